package train

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/model/internal/text"
)

// A treebank has few of a language's abbreviations, but they stand out in any large
// text, however it was cut: they are hardly ever seen without a dot (Kiss and Strunk, 2006).
const (
	minLexiconCount = 3
	// maxLexiconLetters leaves out words that are too long to be taken for abbreviations.
	maxLexiconLetters = 8
	minDottedShare    = 0.8
	// A word that happens to have ended its few sentences is dotted too. So it takes this
	// many dots, or else two after which the sentence plainly goes on.
	minDotsAlone, minDotsInside = 8, 2
)

// wordUses counts how a word stands in the text.
type wordUses struct{ all, dotted, dottedInside int }

func (u wordUses) isAbbreviation() bool {
	return float64(u.dotted) >= minDottedShare*float64(u.all) &&
		(u.dotted >= minDotsAlone || u.dottedInside >= minDotsInside)
}

// countUses adds those of a corpus's short words, by their text.RunKey.
func countUses(uses map[uint32]wordUses, c *Corpus) {
	keys := make([]uint32, len(c.entries)) // 0 for what is no short word
	for i, e := range c.entries {
		letters := strings.TrimSuffix(e.form, ".")
		isWord := !strings.ContainsFunc(letters, func(r rune) bool { return !unicode.IsLetter(r) })
		if isWord && utf8.RuneCountInString(letters) <= maxLexiconLetters {
			keys[i] = text.RunKey(letters)
		}
	}
	formAt := func(i int) string {
		if i >= len(c.words) {
			return ""
		}
		return c.entries[c.words[i].entry].form
	}
	for i, w := range c.words {
		if keys[w.entry] == 0 {
			continue
		}
		u, next := uses[keys[w.entry]], i+1
		dotted := strings.HasSuffix(formAt(i), ".")
		if !dotted && !w.spaceAfter && formAt(next) == "." {
			dotted = true
			next++
		}
		u.all++
		if dotted {
			u.dotted++
			if first, _ := utf8.DecodeRuneInString(formAt(next)); unicode.In(first, unicode.Ll, unicode.Nd) || first == ',' {
				u.dottedInside++
			}
		}
		uses[keys[w.entry]] = u
	}
}

func newLexicon(corpora ...*Corpus) text.Dictionary {
	uses := map[uint32]wordUses{}
	for _, c := range corpora {
		countUses(uses, c)
	}
	maps.DeleteFunc(uses, func(_ uint32, u wordUses) bool { return u.all < minLexiconCount && !u.isAbbreviation() })
	lexicon := text.NewDictionary(len(uses))
	for _, key := range slices.Sorted(maps.Keys(uses)) {
		use := text.PlainWord
		if uses[key].isAbbreviation() {
			use = text.Abbreviation
		}
		lexicon.Set(key, use)
	}
	return lexicon
}
