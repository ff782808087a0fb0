package train

import (
	"maps"
	"math/bits"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/text"
)

// A treebank has the same few abbreviations many times over. A tokenizer learns those by heart,
// and then has no reason to heed the lexicon, or to see that a dot before a small letter ends no
// sentence. So it also learns from copies of the sentences, in which made-up words stand before the dots.
// The same goes for a mark inside a word, and for a stop with no space after it.

const (
	// madeUpCopies is how many copies are made of a sentence that has an abbreviation.
	madeUpCopies = 2
	// An abbreviation is made of so many of a long word's first letters.
	fewestMadeUpLetters, mostMadeUpLetters = 2, 6
	// madeUpEndRate is the share of the other sentences whose last word is made up,
	// since a short new word can end one too.
	madeUpEndRate = 0.05
	// runTogetherRate is the share of the sentences that are also seen with no space before the next.
	runTogetherRate = 0.02
)

// inventor makes words up, and enters them into a lexicon that serves for training alone.
type inventor struct {
	uses      map[uint32]int
	longWords []string
	rng       *rand.Rand
}

// withMadeUpWords returns the copies, and the lexicon in which to look their words up.
func withMadeUpWords(
	sentences []*document.Sentence, uses map[uint32]int, rng *rand.Rand,
) ([]*document.Sentence, text.Dictionary) {
	v := &inventor{uses: maps.Clone(uses), longWords: longWordsOf(sentences), rng: rng}
	var copies []*document.Sentence
	for i, s := range sentences {
		if slices.ContainsFunc(s.Words, hasMarkInside) {
			copies = append(copies, v.withNewCompounds(s))
		}
		if i+1 < len(sentences) && canRunTogether(s, sentences[i+1]) && rng.Float64() < runTogetherRate {
			copies = append(copies, v.runningOn(s), sentences[i+1])
		}
		if slices.ContainsFunc(s.Words[:len(s.Words)-1], isDottedWord) {
			for range madeUpCopies {
				copies = append(copies, v.withNewAbbreviations(s))
			}
		} else if endsInWordAndDot(s) && rng.Float64() < madeUpEndRate {
			copies = append(copies, v.withNewEnd(s))
		}
	}
	return copies, newLexicon(v.uses)
}

func endsInWordAndDot(s *document.Sentence) bool {
	last := len(s.Words) - 1
	return last > 0 && s.Words[last].Form == "." && isLetters(s.Words[last-1].Form) && isToken(s, last-1)
}

// isToken reports whether a word, from 0, lies in no multiword token.
func isToken(s *document.Sentence, word int) bool {
	return !slices.ContainsFunc(s.MultiwordTokens, func(m document.MultiwordToken) bool {
		return m.First <= word+1 && word+1 <= m.Last
	})
}

func isLetters(form string) bool {
	return form != "" && !strings.ContainsFunc(form, func(r rune) bool { return !unicode.IsLetter(r) })
}

// isDottedWord leaves out a lone letter, which is an initial.
func isDottedWord(w document.Word) bool {
	letters, dotted := strings.CutSuffix(w.Form, ".")
	return dotted && isLetters(letters) && utf8.RuneCountInString(letters) > 1
}

func startsWithCapital(form string) bool {
	first, _ := utf8.DecodeRuneInString(form)
	return unicode.IsUpper(first)
}

func longWordsOf(sentences []*document.Sentence) []string {
	words := map[string]bool{}
	for _, s := range sentences {
		for _, w := range s.Words {
			if isLetters(w.Form) && utf8.RuneCountInString(w.Form) > mostMadeUpLetters {
				words[strings.ToLower(w.Form)] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(words))
}

func copyOf(s *document.Sentence) *document.Sentence {
	return &document.Sentence{Comments: s.Comments, Words: slices.Clone(s.Words), MultiwordTokens: s.MultiwordTokens}
}

func (v *inventor) withNewAbbreviations(s *document.Sentence) *document.Sentence {
	s = copyOf(s)
	for i := range len(s.Words) - 1 {
		if !isDottedWord(s.Words[i]) || !isToken(s, i) {
			continue
		}
		// Before a capital, only the lexicon can tell an abbreviation from the end of a sentence.
		uses := []int{text.Abbreviation}
		if !startsWithCapital(s.Words[i+1].Form) {
			uses = append(uses, text.SometimesAbbreviation, text.PlainWord, unknownWord)
		}
		if word, ok := v.invent(s.Words[i].Form, uses); ok {
			s.Words[i].Form = word + "."
		}
	}
	return s
}

func (v *inventor) withNewEnd(s *document.Sentence) *document.Sentence {
	s = copyOf(s)
	end := &s.Words[len(s.Words)-2]
	if word, ok := v.invent(end.Form, []int{text.PlainWord, text.SometimesAbbreviation, unknownWord}); ok {
		end.Form = word
	}
	return s
}

// markInside matches a token with a mark between two runs of letters, such as "O'Dea" or "index.html".
var markInside = regexp.MustCompile(`^(\pL+)([.'’])(\pL{2,})$`)

func hasMarkInside(w document.Word) bool { return markInside.MatchString(w.Form) }

// withNewCompounds makes up the longer part of each such token.
func (v *inventor) withNewCompounds(s *document.Sentence) *document.Sentence {
	s = copyOf(s)
	for i := range s.Words {
		parts := markInside.FindStringSubmatch(s.Words[i].Form)
		if parts == nil || !isToken(s, i) {
			continue
		}
		longer := &parts[1]
		if len(parts[3]) > len(*longer) {
			longer = &parts[3]
		}
		if word, ok := v.invent(*longer, []int{text.PlainWord, unknownWord}); ok {
			*longer = word
			s.Words[i].Form = strings.Join(parts[1:], "")
		}
	}
	return s
}

func canRunTogether(s, next *document.Sentence) bool {
	return len(s.Words) > 1 && s.Words[len(s.Words)-1].Form == "." && startsWithCapital(next.Words[0].Form)
}

// runningOn takes away the space after a sentence. Half are made to end in a number, after which a dot
// is seldom a stop.
func (v *inventor) runningOn(s *document.Sentence) *document.Sentence {
	const largestNumber = 3000
	s = copyOf(s)
	last := len(s.Words) - 1
	s.Words[last].Misc = noSpaceAfter
	if endsInWordAndDot(s) && v.rng.IntN(2) == 0 {
		s.Words[last-1].Form = strconv.Itoa(v.rng.IntN(largestNumber) >> v.rng.IntN(bits.Len(largestNumber)))
	}
	return s
}

// invent returns a word with the capital of another, and with one of the given uses in the lexicon.
func (v *inventor) invent(like string, uses []int) (word string, ok bool) {
	const tries = 20
	use := uses[v.rng.IntN(len(uses))]
	for range min(tries, len(v.longWords)) {
		letters := []rune(v.longWords[v.rng.IntN(len(v.longWords))])
		word = string(letters[:fewestMadeUpLetters+v.rng.IntN(mostMadeUpLetters-fewestMadeUpLetters+1)])
		key := text.RunKey(word)
		if earlier, taken := v.uses[key]; taken && earlier != use {
			continue
		}
		v.uses[key] = use
		if startsWithCapital(like) {
			word = text.Capitalise(word)
		}
		return word, true
	}
	return "", false
}
