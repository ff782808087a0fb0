package text

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/features"
)

// Some multiword tokens are not their words put end to end: "du" is "de le". The tokenizer
// looks their words up, and asks its classifier whether the token stands for them here.

const (
	// MinStemBytes is what an ending leaves of a token, and MaxEndingBytes the most that it takes.
	MinStemBytes, MaxEndingBytes = 2, 12
	// longStemBytes is the length from which a stem's own says nothing more.
	longStemBytes = 6
)

// expansionOf returns the words that a token in lower case may stand for, or nil. known is
// the part of it by which they were found: all of it, or its longest listed ending.
func (m *TokenModel) expansionOf(lowered string) (words []string, known string) {
	if words := m.Expansions[lowered]; words != nil || len(m.Endings) == 0 {
		return words, lowered
	}
	for start := max(len(lowered)-MaxEndingBytes, MinStemBytes); start < len(lowered)-1; start++ {
		if words := m.Endings[lowered[start:]]; words != nil {
			return slices.Concat([]string{lowered[:start] + words[0]}, words[1:]), lowered[start:]
		}
	}
	return nil, ""
}

func capitalOf(word string) uint32 {
	if first, _ := utf8.DecodeRuneInString(word); unicode.IsUpper(first) {
		return 1
	}
	return 0
}

// expansion returns the words that a token stands for here, in its own capitals, or nil.
func (t *Tokenizer) expansion(form string, offset int) []string {
	if len(t.model.Expansions) == 0 {
		return nil
	}
	lowered := strings.ToLower(form)
	words, known := t.model.expansionOf(lowered)
	if words == nil {
		return nil
	}
	own, before, after := features.Hash(known), strings.ToLower(t.chunk.before), strings.ToLower(t.chunk.after)
	t.question.Keys = append(t.question.Keys[:0],
		features.Key(50),
		features.Key(51, own),
		features.Key(52, own, features.Hash(before)),
		features.Key(53, own, features.Hash(after)),
		features.Key(54, own, features.Hash(lastLetters(before, 2))),
		features.Key(55, own, features.Hash(lastLetters(after, 2))),
	)
	if t.model.Revision >= Revision3 {
		// The French "des" is one word after most verbs, and two after a noun. The word before
		// that one shows which it is, and its first letters show the verb in any of its forms.
		earlier := strings.ToLower(t.chunk.earlier)
		t.question.Keys = append(t.question.Keys,
			features.Key(62, own, features.Hash(earlier)),
			features.Key(63, own, features.Hash(earlier), features.Hash(lastLetters(before, 1))),
			features.Key(64, own, features.Hash(lastLetters(earlier, 2)), features.Hash(lastLetters(before, 2))),
			features.Key(65, own, features.Hash(before[:min(len(before), 4)])),
			features.Key(66, own, features.Hash(before[:min(len(before), 6)])),
			features.Key(56, own, features.Hash(lastLetters(before, 1)), capitalOf(t.chunk.before)),
			features.Key(57, own, features.Hash(lastLetters(before, 3))),
			features.Key(58, own, features.Hash(lastLetters(before, 4))),
			features.Key(59, own, features.Hash(before), features.Hash(after)),
			features.Key(60, own, capitalOf(t.chunk.after)),
			features.Key(61, own, capitalOf(form), uint32(min(len(lowered)-len(known), longStemBytes))),
		)
	}
	t.question.Offset, t.question.Expansion = offset, true
	if t.Answer(&t.question) != Expand {
		return nil
	}
	return withCapitalsOf(form, words)
}

func withCapitalsOf(form string, words []string) []string {
	first, size := utf8.DecodeRuneInString(form)
	allCapitals := unicode.IsUpper(first) && size < len(form) && form == strings.ToUpper(form)
	cased := make([]string, len(words))
	for i, word := range words {
		switch {
		case allCapitals:
			word = strings.ToUpper(word)
		case i == 0 && unicode.IsUpper(first):
			word = Capitalise(word)
		}
		cased[i] = word
	}
	return cased
}

// Capitalise makes a word's first letter a capital.
func Capitalise(word string) string {
	first, size := utf8.DecodeRuneInString(word)
	if !unicode.IsLower(first) {
		return word
	}
	return string(unicode.ToTitle(first)) + word[size:]
}

func lastLetters(word string, letters int) string {
	start := len(word)
	for range letters {
		if start > 0 && word[start-1] < utf8.RuneSelf {
			start--
			continue
		}
		_, size := utf8.DecodeLastRuneInString(word[:start])
		start -= size
	}
	return word[start:]
}
