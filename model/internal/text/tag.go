package text

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// Tag is a class of the tagger. There is one for each combination that the
// treebank has, so that a word's three columns always agree.
type Tag struct {
	UPOS  string `json:"upos,omitempty"`
	XPOS  string `json:"xpos,omitempty"`
	Feats string `json:"feats,omitempty"`
}

// TagHash is a tag as the lemmatiser's keys see it.
type TagHash struct {
	// coarse is the part of speech, from whichever column the treebank has it in.
	coarse, fine, feats uint32
	// bare says that a word with this tag is nearly always its own lemma, as an infinitive is.
	bare bool
}

// Hash hashes the tag's columns. [LemmaModel.Hash] also finds whether it is bare.
func (t *Tag) Hash() TagHash {
	return TagHash{
		coarse: features.Hash(cmp.Or(t.UPOS, t.XPOS)),
		fine:   features.Hash(t.XPOS),
		feats:  features.Hash(t.Feats),
	}
}

// Tagger chooses tags and lemmas, for one sentence at a time. Words count from 0.
type Tagger struct {
	tags       []Tag
	scorer     *nn.ClassScorer
	lemmatiser *Lemmatiser
	hasher     features.Encoder

	// By class: its tags as the templates and the lemmatiser see them, and the index of its UPOS, or -1.
	hashed []features.Word
	hashes []TagHash
	coarse []int
	// The classes that a word may have: any, or those with the hash of its fine tag.
	all    []int
	ofFine map[uint32][]int

	// bestOfCoarse has the best class of the ranked word that has no listed UPOS, and then that for each UPOS.
	ranked       rankedWord
	bestOfCoarse []scoredClass
}

// NewTagger returns a tagger that scores with a head. coarseTags numbers the UPOS tags for [Tagger.Best].
func (m *Model) NewTagger(head *nn.ClassHead, coarseTags []string) *Tagger {
	t := &Tagger{
		tags:         m.Tags,
		scorer:       head.NewScorer(),
		lemmatiser:   m.Lemmas.NewLemmatiser(),
		ofFine:       map[uint32][]int{},
		bestOfCoarse: make([]scoredClass, 1+len(coarseTags)),
	}
	for class, tag := range m.Tags {
		t.hashed = t.hasher.Encode(t.hashed, []document.Word{{UPOS: tag.UPOS, XPOS: tag.XPOS, Feats: tag.Feats}})
		t.hashes = append(t.hashes, m.Lemmas.Hash(&tag))
		t.coarse = append(t.coarse, slices.Index(coarseTags, tag.UPOS))
		t.all = append(t.all, class)
		if fine := t.hashed[class].Fine; fine != 0 {
			t.ofFine[fine] = append(t.ofFine[fine], class)
		}
	}
	return t
}

// Read starts on a sentence that the parser's network has encoded.
func (t *Tagger) Read(encoded nn.Encoded) {
	t.scorer.Read(encoded)
	t.ranked.word = -1
}

// Best returns the best class for a word, with its score and the index of its
// UPOS. It keeps to the fine tag, unless that is 0 or unknown, and leaves out the
// UPOS tags whose bits are set in banned. The class is -1 if none is left.
func (t *Tagger) Best(word int, fine uint32, banned uint64) (class, coarse int, score int32) {
	scores := t.scorer.Scores(word)
	if fine == 0 && banned == 0 {
		class = t.scorer.Best(word)
		return class, t.coarse[class], int32(scores[class])
	}
	if asked := (rankedWord{word, fine}); t.ranked != asked {
		t.ranked = asked
		t.rank(scores, fine)
	}
	best := noClass
	for i, own := range t.bestOfCoarse {
		if banned>>uint(i-1)&1 == 0 {
			best = max(best, own)
		}
	}
	if best == noClass {
		return -1, -1, 0
	}
	class = math.MaxInt32 - int(int32(best))
	return class, t.coarse[class], int32(scores[class])
}

// scoredClass packs a score above its class, which counts down. So max finds the first of the best.
type scoredClass int64

const noClass scoredClass = math.MinInt64

type rankedWord struct {
	word int
	fine uint32
}

// rank fills t.bestOfCoarse. The labeller asks about one word many times, with other tags banned each time.
func (t *Tagger) rank(scores []int16, fine uint32) {
	choices := t.ofFine[fine]
	if choices == nil {
		choices = t.all
	}
	for i := range t.bestOfCoarse {
		t.bestOfCoarse[i] = noClass
	}
	for _, class := range choices {
		best := &t.bestOfCoarse[t.coarse[class]+1]
		*best = max(*best, scoredClass(scores[class])<<32|scoredClass(math.MaxInt32-class))
	}
}

// Prefetch asks the CPU's cache for what [Tagger.Assign] will look up. The
// dictionary is too large for that cache, and this way a sentence's misses overlap.
func (t *Tagger) Prefetch(form string, class int) { t.lemmatiser.prefetch(form, t.hashes[class]) }

// Assign returns the tags and the lemma of a form in a class, and sets them in its hashed word.
func (t *Tagger) Assign(w *features.Word, form string, class int) document.Tags {
	tag, hashed := &t.tags[class], &t.hashed[class]
	w.Coarse, w.Fine, w.Morph, w.Attributes = hashed.Coarse, hashed.Fine, hashed.Morph, hashed.Attributes
	lemma := t.lemmatiser.Lemma(form, t.hashes[class])
	switch lemma {
	case "":
		w.Lemma = 0
	case form:
		w.Lemma = w.Form
	default:
		w.Lemma = t.hasher.Lemma(lemma)
	}
	return document.Tags{Lemma: lemma, UPOS: tag.UPOS, XPOS: tag.XPOS, Feats: tag.Feats}
}

// AuxiliaryLemma returns the lemma that the tree gives to an auxiliary, or "" if its form settles that.
func (t *Tagger) AuxiliaryLemma(form, label string, head *document.Tags) string {
	return t.lemmatiser.AuxiliaryLemma(form, label, &Tag{UPOS: head.UPOS, XPOS: head.XPOS, Feats: head.Feats})
}
