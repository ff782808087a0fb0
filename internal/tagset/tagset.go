// Package tagset knows the Penn Treebank's and the universal part-of-speech tags,
// and the other labels that stand beside them in files.
package tagset

import (
	"slices"
	"strings"
	"unicode"
)

// Class says which set a tag belongs to.
type Class uint8

// The classes.
const (
	Other     Class = iota
	Universal       // of Universal Dependencies
	Penn            // of the Penn Treebank, with the web and OntoNotes additions
	Shared          // in both sets
)

// Classify returns the class of a tag in its standard spelling.
func Classify(tag string) Class {
	switch tag {
	case "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
		"PUNCT", "SCONJ", "VERB", "X":
		return Universal
	case "CC", "CD", "DT", "EX", "FW", "IN", "JJ", "JJR", "JJS", "LS", "MD", "NN", "NNS", "NNP", "NNPS",
		"PDT", "POS", "PRP", "PRP$", "RB", "RBR", "RBS", "RP", "TO", "UH", "VB", "VBD", "VBG", "VBN",
		"VBP", "VBZ", "WDT", "WP", "WP$", "WRB", "ADD", "AFX", "GW", "HYPH", "NFP", "XX",
		".", ",", ":", "``", "''", "$", "#", "-LRB-", "-RRB-":
		return Penn
	case "SYM":
		return Shared
	}
	return Other
}

// spellings gives the standard name of tags that well-known taggers spell their own way.
var spellings = map[string]string{
	// NLTK's Penn tags, and its older universal set
	"(": "-LRB-", ")": "-RRB-", "CONJ": "CCONJ", "PRT": "PART",
	// TreeTagger's English
	"NP": "NNP", "NPS": "NNPS", "PP": "PRP", "PP$": "PRP$", "SENT": ".", "IN/THAT": "IN",
	"VV": "VB", "VVD": "VBD", "VVG": "VBG", "VVN": "VBN", "VVP": "VBP", "VVZ": "VBZ",
	"VH": "VB", "VHD": "VBD", "VHG": "VBG", "VHN": "VBN", "VHP": "VBP", "VHZ": "VBZ",
}

// Standard returns a tag's standard spelling, and any other tag unchanged.
func Standard(tag string) (string, Class) {
	class := Classify(tag)
	if class != Other || tag == "" || len(tag) > len("IN/THAT") {
		return tag, class
	}
	upper := strings.ToUpper(tag)
	standard, found := spellings[upper]
	if !found {
		standard = upper
	}
	class = Classify(standard)
	if class == Other {
		return tag, Other
	}
	return standard, class
}

// IsKnown reports whether a tag is of either set, in any case or spelling.
func IsKnown(tag string) bool {
	_, class := Standard(tag)
	return class != Other
}

// IsTelling reports whether a tag is known, and is not also a word, an
// abbreviation or a mark that prose may have: "NNS" is, and "IN", "CD" and "noun" are not.
func IsTelling(tag string) bool {
	_, class := Standard(tag)
	if class == Other || !HasLetter(tag) {
		return false
	}
	upper := strings.ToUpper(tag)
	switch upper {
	case "IN", "TO", "CD", "EX", "MD", "ADD", "PART", "UH", "CC", "POS", "LS", "FW", "RP", "WP", "XX", "GW", "X",
		"NP", "NPS", "PP", "SENT", "PRT", "VV", "VH", "VHD", "PDT":
		return false
	}
	return tag == upper || class == Penn
}

// IsCode reports whether a field is written as the tags of most sets are, and as
// few words are: it starts with two capitals, or with a letter and a digit. "VVFIN",
// "VER:pres", "n1" and "n-s---fa-" are codes.
func IsCode(field string) bool {
	if len(field) < 2 {
		return false
	}
	if strings.Contains(field, "---") {
		return HasLetter(field) // a tag with a place for each feature
	}
	isCapital := func(c byte) bool { return 'A' <= c && c <= 'Z' }
	first, second := field[0], field[1]
	if '0' <= second && second <= '9' {
		return isCapital(first) || 'a' <= first && first <= 'z'
	}
	return isCapital(first) && (isCapital(second) || !HasLower(field) && second != '.')
}

// IsNumberTag reports whether a tag is one that a number takes.
func IsNumberTag(tag string) bool {
	standard, _ := Standard(tag)
	return standard == "CD" || standard == "NUM" || standard == "LS"
}

// IsSpaceTag reports whether a tag is one that spaCy gives to white space.
func IsSpaceTag(tag string) bool { return tag == "SPACE" || tag == "_SP" }

// HasLetter reports whether there is a letter in text.
func HasLetter(text string) bool { return strings.ContainsFunc(text, unicode.IsLetter) }

// HasLower reports whether there is a letter in text that is no capital.
func HasLower(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return unicode.IsLetter(r) && !unicode.IsUpper(r) })
}

// IsAlphanumeric reports whether a character is a letter or a digit.
func IsAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// IsPunctuation reports whether a field has something in it, but no letter or digit.
func IsPunctuation(field string) bool {
	return field != "" && !strings.ContainsFunc(field, IsAlphanumeric)
}

// IsPunctuationWord goes by a universal tag; failing that by the five Penn tags
// that the parsing papers leave out; failing that, as CoNLL-X did, by the form.
func IsPunctuationWord(form, upos, xpos string) bool {
	if class := Classify(upos); class == Universal || class == Shared {
		return upos == "PUNCT"
	}
	if Classify(xpos) == Penn {
		return slices.Contains([]string{"``", "''", ":", ",", "."}, xpos)
	}
	return !strings.ContainsFunc(form, func(r rune) bool { return !unicode.IsPunct(r) })
}
