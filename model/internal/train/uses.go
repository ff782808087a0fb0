package train

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/text"
)

// A treebank has few of a language's abbreviations, but they stand out in any large
// text, however it was tokenized: they are hardly ever seen without a dot (Kiss and Strunk, 2006).
const (
	minLexiconCount = 3
	// maxLexiconLetters leaves out words that are too long to be taken for abbreviations.
	maxLexiconLetters = 8
	minDottedShare    = 0.8
	// minDotsInside counts dots after which the sentence plainly goes on.
	minDotsInside = 2
	// A word such as "no" or "fig" is an abbreviation at times, if this share of its dots are of that kind.
	minInsideShare = 0.25
	// wordsPerCommonUse says which words are common: a few thousand of a language.
	wordsPerCommonUse = 20_000
)

// unknownWord is the use of a word that the lexicon lacks.
const unknownWord = -1

// wordUses counts how a word stands in the text.
type wordUses struct{ letters, all, dotted, dottedInside int }

// use judges a word in a text of so many words.
func (u wordUses) use(words int) int {
	// A word that happens to have ended its few sentences is dotted too. The
	// longer it is, the more dots it takes to show that it is an abbreviation.
	enoughDots := u.dotted >= max(2, 2*u.letters-5)
	goesOn := u.dottedInside >= minDotsInside
	switch {
	case float64(u.dotted) >= minDottedShare*float64(u.all) && (enoughDots || goesOn):
		return text.Abbreviation
	case goesOn && float64(u.dottedInside) >= minInsideShare*float64(u.dotted):
		return text.SometimesAbbreviation
	case u.all < minLexiconCount:
		return unknownWord
	case u.all*wordsPerCommonUse >= words:
		return text.CommonWord
	}
	return text.PlainWord
}

// countUses adds those of a corpus's short words, by their text.RunKey. A word with a
// capital counts under its text.CapitalKey as well: "Rep" may be what "rep" is not.
func countUses(uses map[uint32]wordUses, c *Corpus) {
	keys := make([][]uint32, len(c.entries)) // none for what is no short word
	for i, e := range c.entries {
		letters := strings.TrimSuffix(e.form, ".")
		if !isLetters(letters) || utf8.RuneCountInString(letters) > maxLexiconLetters {
			continue
		}
		keys[i] = []uint32{text.RunKey(letters)}
		if startsWithCapital(letters) {
			keys[i] = append(keys[i], text.CapitalKey(keys[i][0]))
		}
	}
	formAt := func(i int) string {
		if i >= len(c.words) {
			return ""
		}
		return c.entries[c.words[i].entry].form
	}
	for i, w := range c.words {
		letters, dotted := strings.CutSuffix(formAt(i), ".")
		next := i + 1
		if !dotted && !w.spaceAfter && formAt(next) == "." {
			dotted = true
			next++
		}
		first, _ := utf8.DecodeRuneInString(formAt(next))
		goesOn := unicode.In(first, unicode.Ll, unicode.Nd) || first == ','
		for _, key := range keys[w.entry] {
			u := uses[key]
			u.letters = utf8.RuneCountInString(letters)
			u.all++
			if dotted {
				u.dotted++
			}
			if dotted && goesOn {
				u.dottedInside++
			}
			uses[key] = u
		}
	}
}

// usesIn returns the use of each short word that the corpora tell enough about.
func usesIn(corpora ...*Corpus) map[uint32]int {
	counts, words := map[uint32]wordUses{}, 0
	for _, c := range corpora {
		countUses(counts, c)
		words += len(c.words)
	}
	uses := map[uint32]int{}
	for key, u := range counts {
		if use := u.use(words); use != unknownWord {
			uses[key] = use
		}
	}
	return uses
}

func newLexicon(uses map[uint32]int) text.Dictionary {
	lexicon := text.NewDictionary(len(uses))
	for _, key := range slices.Sorted(maps.Keys(uses)) {
		if uses[key] != unknownWord {
			lexicon.Set(key, uses[key])
		}
	}
	return lexicon
}

// A word is usually in one case if at most this share of its uses inside a sentence are in the other.
const maxOtherCaseShare = 0.2

// addCases enters how each word is written where no sentence starts, under its text.CaseKey.
func addCases(uses map[uint32]int, corpora ...*Corpus) {
	type cases struct{ lower, capital float64 }
	counts := map[uint32]cases{}
	for _, c := range corpora {
		inside := make([]float64, len(c.entries))
		for sentence := range c.sentences {
			words := c.stored(sentence)
			for i := 1; i < len(words); i++ {
				if c.entries[words[i-1].entry].tag.UPOS != "PUNCT" { // which may open a quotation
					inside[words[i].entry]++
				}
			}
		}
		for i, e := range c.entries {
			if !isLetters(e.form) {
				continue
			}
			key := text.CaseKey(&hashWords([]document.Word{{Form: e.form}})[0])
			count := counts[key]
			if startsWithCapital(e.form) {
				count.capital += inside[i]
			} else {
				count.lower += inside[i]
			}
			counts[key] = count
		}
	}
	for key, count := range counts {
		switch all := count.lower + count.capital; {
		case all < minLexiconCount:
		case count.capital <= maxOtherCaseShare*all:
			uses[key] = text.UsuallyLowerCase
		case count.lower <= maxOtherCaseShare*all:
			uses[key] = text.UsuallyCapitalised
		default:
			uses[key] = text.EitherCase
		}
	}
}
