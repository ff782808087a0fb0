package train

import (
	"math/bits"

	"github.com/arcstream/arcstream/model/internal/text"
)

// An edit rule can make "barr" of "barred" as well as "bar". Which is a word is known from three
// sources: the treebank's lemmas, a lexicon, and the words of any text that stand in their bare
// form. A teacher's lemmas are no source, since it guesses them by the same kind of rule.

const (
	// minBareShare is the share of a tag's words that must be their own lemmas, for the tag to be bare.
	minBareShare = 0.85
	// A form is a lemma if it is tagged as bare so many times, and in this share of its uses.
	// Less than that may be the tagger's mistakes.
	minBareUses     = 2
	minBareUseShare = 0.3
	// maxKnownDegree is reached at some hundred uses.
	maxKnownDegree = 5
)

// knownLemmas is the evidence for each lemma, by its text.LemmaKey.
type knownLemmas struct {
	bareTags map[text.Tag]bool
	listed   map[uint32]bool
	// uses counts the words that show a lemma, by their form in lower case.
	uses map[uint32]map[string]int
}

func newKnownLemmas(gold, labelled *Corpus, lexicon *Lexicon) *knownLemmas {
	k := &knownLemmas{bareTags: bareTagsOf(gold), listed: map[uint32]bool{}, uses: map[uint32]map[string]int{}}
	for _, w := range lexicon.Words {
		k.listed[text.LemmaKey(w.Lemma, listedTag(w))] = true
	}
	for _, e := range gold.entries {
		if e.lemma != "" {
			k.add(text.LemmaKey(e.lemma, e.tag.Hash()), text.Lower(e.form), e.count)
		}
	}
	all, bare := map[uint32]int{}, map[uint32]int{} // by the key that a form would have as a lemma
	for _, e := range labelled.entries {
		key := text.LemmaKey(text.Lower(e.form), e.tag.Hash())
		all[key] += e.count
		if k.bareTags[e.tag] {
			bare[key] += e.count
		}
	}
	for _, e := range labelled.entries {
		lowered := text.Lower(e.form)
		key := text.LemmaKey(lowered, e.tag.Hash())
		isLemma := bare[key] >= minBareUses && float64(bare[key]) >= minBareUseShare*float64(all[key])
		// The teacher's lemma has the right capitals. A rare bare use counts too, where the lexicon agrees.
		if k.bareTags[e.tag] && text.Lower(e.lemma) == lowered && (isLemma || k.listed[key]) {
			k.add(text.LemmaKey(e.lemma, e.tag.Hash()), lowered, e.count)
		}
	}
	return k
}

func listedTag(w ListedWord) text.TagHash { return (&text.Tag{UPOS: w.UPOS}).Hash() }

// bareTagsOf counts distinct words, since the commonest are often irregular.
func bareTagsOf(gold *Corpus) map[text.Tag]bool {
	all, same := map[text.Tag]int{}, map[text.Tag]int{}
	for _, e := range gold.entries {
		all[e.tag]++
		if text.Lower(e.form) == text.Lower(e.lemma) {
			same[e.tag]++
		}
	}
	bare := map[text.Tag]bool{}
	for tag, count := range same {
		if float64(count) >= minBareShare*float64(all[tag]) {
			bare[tag] = true
		}
	}
	return bare
}

func (k *knownLemmas) add(key uint32, lowered string, count int) {
	if k.uses[key] == nil {
		k.uses[key] = map[string]int{}
	}
	k.uses[key][lowered] += count
}

func (k *knownLemmas) hash(tag text.Tag) text.TagHash {
	if k.bareTags[tag] {
		return tag.Hash().Bare()
	}
	return tag.Hash()
}

// degree is a text.Candidate.Known: 1 for a lemma that is only listed, and one more for each
// fourfold of its uses. Those in one form are left out, as they would be if that were a new word.
func (k *knownLemmas) degree(key uint32, without string) int {
	uses := 0
	for form, count := range k.uses[key] {
		if form != without {
			uses += count
		}
	}
	if uses == 0 && !k.listed[key] {
		return 0
	}
	return min(1+(bits.Len(uint(uses))+1)/2, maxKnownDegree)
}

// store adds what a lemmatiser needs of the evidence to the entries of its dictionary.
func (k *knownLemmas) store(entries map[uint32]int) {
	for tag := range k.bareTags {
		entries[text.BareKey(tag.Hash())] = 0
	}
	for key := range k.listed {
		entries[key] = 0
	}
	for key := range k.uses {
		entries[key] = k.degree(key, "") - 1
	}
}
