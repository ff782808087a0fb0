package text

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/features"
)

// Most abbreviations can end a sentence, and the models judge each case. But some lead on to
// what follows them, as "Capt." does to a name and "Fig." to a number. A lexicon may list
// those, and then their dot is theirs, and ends nothing.

// Lead says what an abbreviation stands before. Model files depend on the numbers.
type Lead int

// The leads.
const (
	LeadsNowhere Lead = iota
	LeadsToWord
	LeadsToNumber
)

// LeadKey is the key of an abbreviation's Lead in [TokenModel.Lexicon]. It takes the
// RunKey of all but the last dot. One that is listed with a capital counts only with one.
func LeadKey(key uint32, capital bool) uint32 {
	if capital {
		key = CapitalKey(key)
	}
	return features.Key(44, key)
}

// leadsOn reports whether the characters before a dot are an abbreviation that leads to the given text.
func (m *TokenModel) leadsOn(stem []character, following string) bool {
	if stem[len(stem)-1].kind == upper { // "MS." and "Henry V." are not "Ms." and "v."
		return false
	}
	key := hashOf(stem)
	lead := m.Lexicon.Get(LeadKey(key, false))
	if lead < 0 && stem[0].kind == upper {
		lead = m.Lexicon.Get(LeadKey(key, true))
	}
	switch Lead(lead) {
	case LeadsToWord:
		return following != ""
	case LeadsToNumber:
		return startsWithNumber(following)
	default:
		return false
	}
}

// isInitial reports whether the characters before a dot are one capital between two parts of a name, as
// in "John F. Kennedy". It leaves out the Roman numerals, which may end a sentence after a name.
func (m *TokenModel) isInitial(before string, stem []character, following string) bool {
	if len(stem) != 1 || stem[0].kind != upper || strings.ContainsRune("ivx", stem[0].folded) || !isCapitalised(before) {
		return false
	}
	next := following[:len(following)-len(strings.TrimLeftFunc(following, unicode.IsLetter))]
	if !isCapitalised(next) {
		return false
	}
	usualCase := m.Lexicon.Get(CaseKey(&features.Word{Form: new(features.Encoder).Lemma(next)}))
	return usualCase < 0 || usualCase == UsuallyCapitalised
}

func isCapitalised(word string) bool { return capitalOf(word) == 1 }

// startsWithNumber takes "12", "$5", "S3" and "IV" for numbers, but not "I", which is a word too.
func startsWithNumber(text string) bool {
	first, size := utf8.DecodeRuneInString(text)
	second, _ := utf8.DecodeRuneInString(text[size:])
	if unicode.IsNumber(first) || size > 0 && unicode.IsDigit(second) {
		return true
	}
	rest := strings.TrimLeft(text, "IVX")
	next, _ := utf8.DecodeRuneInString(rest)
	return len(text)-len(rest) > 1 && !unicode.IsLetter(next)
}

// CutDot splits an abbreviation from its last dot. It leaves a row of dots, and any other form, whole.
func CutDot(form string) (stem string, dotted bool) {
	stem, dotted = strings.CutSuffix(form, ".")
	if !dotted {
		return form, false
	}
	if last, _ := utf8.DecodeLastRuneInString(stem); !unicode.IsLetter(last) {
		return form, false
	}
	return stem, true
}
