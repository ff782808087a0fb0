package train

import (
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/text"
)

// The sentence ends that go wrong are of kinds that are rare in any corpus, and that a
// teacher gets wrong too. But each can be made from ordinary sentences, whose ends are known.

// The shares of the sentences that are rewritten in each way, of those that can be.
const (
	endInAbbreviationRate = 0.06  // "… with Kestrel Inc. The …"
	endInLetterRate       = 0.025 // "… in vitamin C. Children …"
	noSpaceRate           = 0.02  // "… in 2021.Members …"
	exclaimedQuoteRate    = 0.4   // "Stop!" she said. "Stop!" She left.
	titleInsideRate       = 0.05  // "… choose Save As to keep …"
	longNameRate          = 0.15  // "Kestrel Mining Corp said …"
)

// maxTitleWords is enough for the name of a button or of a song.
const maxTitleWords = 3

// spacedWord is a word of running text.
type spacedWord struct {
	form, upos string
	spaceAfter bool
}

func (c *Corpus) spacedWords(sentence int) []spacedWord {
	stored := c.stored(sentence)
	words := make([]spacedWord, len(stored))
	for i, w := range stored {
		e := &c.entries[w.entry]
		words[i] = spacedWord{e.form, e.tag.UPOS, w.spaceAfter}
	}
	return words
}

func (w spacedWord) isNoun() bool { return w.upos == "NOUN" || w.upos == "PROPN" }

func (w spacedWord) isQuote() bool {
	r, size := utf8.DecodeRuneInString(w.form)
	return size == len(w.form) && unicode.Is(unicode.Quotation_Mark, r)
}

// sentenceOf names a sentence of one of the corpora.
type sentenceOf struct {
	corpus *Corpus
	number int
}

// breakRewriter holds what the corpora offer for rewriting.
type breakRewriter struct {
	// endings has, for each abbreviation that can end a phrase, the words that it followed there.
	endings [][][2]spacedWord
	// titles are the starts of sentences and of commands.
	titles [][]spacedWord
	// quotes are the sentences in which a speaker follows a quotation, and speechVerbs counts their verbs.
	quotes      []sentenceOf
	speechVerbs map[string]int
	capitals    []string
	// nouns has each distinct noun and name once, so that most are rare.
	nouns []string
}

func newBreakRewriter(corpora ...*Corpus) *breakRewriter {
	r := &breakRewriter{speechVerbs: map[string]int{}}
	endingNumbers := map[string]int{}
	for _, c := range corpora {
		for _, e := range c.entries {
			if (spacedWord{upos: e.tag.UPOS}).isNoun() && isLetters(e.form) {
				r.nouns = append(r.nouns, text.Capitalise(e.form))
			}
		}
		for number := range c.sentences {
			words := c.spacedWords(number)
			r.learnEndings(words, endingNumbers)
			r.learnTitle(words)
			if comma := quotedComma(words); comma >= 0 {
				if verb := slices.IndexFunc(words[comma:], isVerb); verb >= 0 {
					r.speechVerbs[words[comma+verb].form]++
					r.quotes = append(r.quotes, sentenceOf{c, number})
				}
			}
		}
	}
	return r
}

func isVerb(w spacedWord) bool { return w.upos == "VERB" }

func (r *breakRewriter) learnEndings(words []spacedWord, numbers map[string]int) {
	for i := 1; i+1 < len(words); i++ {
		stem, dotted := text.CutDot(words[i].form)
		if !dotted {
			continue
		}
		if utf8.RuneCountInString(stem) == 1 {
			if startsWithCapital(stem) && !slices.Contains(r.capitals, stem) {
				r.capitals = append(r.capitals, stem)
			}
			continue
		}
		// A phrase ends where no name, number or noun follows.
		if next := words[i+1].upos; next != "PUNCT" && next != "ADP" && next != "AUX" && next != "VERB" {
			continue
		}
		if _, seen := numbers[stem]; !seen {
			numbers[stem] = len(r.endings)
			r.endings = append(r.endings, nil)
		}
		if own := &r.endings[numbers[stem]]; len(*own) < maxPhrases {
			*own = append(*own, [2]spacedWord{words[i-1], words[i]})
		}
	}
}

func (r *breakRewriter) learnTitle(words []spacedWord) {
	start := max(slices.IndexFunc(words, isVerb), 0)
	if len(r.titles)%2 == 0 {
		start = 0
	}
	title := words[start:min(start+maxTitleWords, len(words))]
	isWords := !slices.ContainsFunc(title, func(w spacedWord) bool { return !isLetters(w.form) })
	if isWords && len(r.titles) < maxPhrases {
		r.titles = append(r.titles, slices.Clone(title))
	}
}

// quotedComma returns the place of the comma that ends a quotation before its speaker, or -1.
func quotedComma(words []spacedWord) int {
	for i := 1; i+3 < len(words); i++ {
		if words[i].form == "," && !words[i].spaceAfter && words[i+1].isQuote() && words[i+1].spaceAfter {
			return i
		}
	}
	return -1
}

// isSpeaker reports whether a sentence only says who spoke the quotation that ends the one before,
// as in `"Stop!" / Marta shouted.` A teacher makes two sentences of many such.
func (r *breakRewriter) isSpeaker(c *Corpus, sentence int) bool {
	const minSpeechUses = 2
	before := c.spacedWords(sentence - 1)
	last := len(before) - 1
	if last < 1 || !before[last].isQuote() || before[last-1].form != "?" && before[last-1].form != "!" {
		return false
	}
	words := c.sentence(sentence)
	root := rootOf(words)
	saysMore := func(w document.Word) bool {
		return w.Head == root+1 && (w.Deprel == "obj" || w.Deprel == "ccomp" || w.Deprel == "xcomp")
	}
	return root <= maxTitleWords && !startsWithQuote(words) &&
		r.speechVerbs[words[root].Form] >= minSpeechUses && !slices.ContainsFunc(words, saysMore)
}

func startsWithQuote(words []document.Word) bool { return spacedWord{form: words[0].Form}.isQuote() }

// rewrite may change a sentence. next is the first word of the one that follows.
func (r *breakRewriter) rewrite(words []spacedWord, next spacedWord, rng *rand.Rand) []spacedWord {
	if rng.Float64() < exclaimedQuoteRate {
		exclaim(words, next, rng)
	}
	if rng.Float64() < titleInsideRate {
		words = r.withTitle(words, rng)
	}
	last := len(words) - 1
	if last < 2 || words[last].form != "." {
		return words
	}
	if rng.Float64() < longNameRate {
		words = r.withLongName(words, rng)
		last = len(words) - 1
	}
	if rng.Float64() < noSpaceRate {
		words[last].spaceAfter = false
	}
	// Before a name, even a reader could not tell such an end from "U.S. Army" or "C. Okafor".
	if !words[last-1].isNoun() || next.upos == "PROPN" || !startsWithCapital(next.form) {
		return words
	}
	switch draw := rng.Float64(); {
	case draw < endInAbbreviationRate && len(r.endings) > 0:
		return r.endInAbbreviation(words[:last], rng)
	case draw > 1-endInLetterRate && len(r.capitals) > 0:
		return r.endInLetter(words[:last], rng)
	}
	return words
}

// exclaim ends a quotation with another mark than its comma or its stop.
func exclaim(words []spacedWord, next spacedWord, rng *rand.Rand) {
	mark := [...]string{"?", "!"}[rng.IntN(2)]
	if comma := quotedComma(words); comma >= 0 {
		words[comma].form = mark
	} else if last := len(words) - 1; last > 0 && words[last].isQuote() &&
		words[last-1].form == "." && !next.isQuote() {
		words[last-1].form = mark
	}
}

// drawEnding gives an abbreviation a chance that grows with its uses, but far more slowly, so that rare ones come too.
func (r *breakRewriter) drawEnding(rng *rand.Rand) [2]spacedWord {
	uses := slices.MaxFunc([][][2]spacedWord{
		r.endings[rng.IntN(len(r.endings))],
		r.endings[rng.IntN(len(r.endings))],
		r.endings[rng.IntN(len(r.endings))],
	}, func(a, b [][2]spacedWord) int { return len(a) - len(b) })
	return uses[rng.IntN(len(uses))]
}

// endInAbbreviation takes a sentence without its stop, and puts a phrase in the place of its last noun.
func (r *breakRewriter) endInAbbreviation(words []spacedWord, rng *rand.Rand) []spacedWord {
	ending := r.drawEnding(rng)
	ending[1].spaceAfter = true
	noun := len(words) - 1
	if words[noun-1].upos == "DET" {
		noun--
	}
	return append(words[:noun], ending[:]...)
}

// endInLetter takes a sentence without its stop, and adds a letter to its last noun.
func (r *breakRewriter) endInLetter(words []spacedWord, rng *rand.Rand) []spacedWord {
	noun := &words[len(words)-1]
	noun.spaceAfter = true
	if rng.IntN(2) == 0 {
		noun.form = text.Capitalise(noun.form)
	}
	return append(words, spacedWord{r.capitals[rng.IntN(len(r.capitals))] + ".", "NOUN", true})
}

// withLongName puts a name of several words in the place of a first word that is the subject. In web
// text a lone name before a capital is often a signature, and so a sentence, which in news it never is.
func (r *breakRewriter) withLongName(words []spacedWord, rng *rand.Rand) []spacedWord {
	isSubject := (words[0].upos == "PROPN" || words[0].upos == "PRON") && isVerb(words[1])
	if !isSubject || len(r.nouns) == 0 {
		return words
	}
	name := make([]spacedWord, 2+rng.IntN(maxTitleWords))
	for i := range name {
		name[i] = spacedWord{r.nouns[rng.IntN(len(r.nouns))], "PROPN", true}
	}
	if len(r.endings) > 0 && rng.IntN(2) == 0 {
		if stem, _ := text.CutDot(r.drawEnding(rng)[1].form); startsWithCapital(stem) {
			name[len(name)-1].form = stem
		}
	}
	return slices.Replace(words, 0, 1, name...)
}

// withTitle puts a few words with capitals in the place of what follows a verb, up to a noun.
func (r *breakRewriter) withTitle(words []spacedWord, rng *rand.Rand) []spacedWord {
	from := rng.IntN(len(words))
	verb := slices.IndexFunc(words[from:], isVerb)
	if verb < 0 || len(r.titles) == 0 {
		return words
	}
	start := from + verb + 1
	noun := slices.IndexFunc(words[start:min(start+maxTitleWords, len(words))], spacedWord.isNoun)
	if noun < 0 || !words[start-1].spaceAfter {
		return words
	}
	title := r.titles[rng.IntN(len(r.titles))]
	title = slices.Clone(title[:1+rng.IntN(len(title))])
	for i := range title {
		title[i].form, title[i].spaceAfter = text.Capitalise(strings.ToLower(title[i].form)), true
	}
	title[len(title)-1].spaceAfter = words[start+noun].spaceAfter
	return slices.Replace(words, start, start+noun+1, title...)
}
