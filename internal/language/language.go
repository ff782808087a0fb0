// Package language says which language a text is in, among the 54 of [Codes].
//
// Each language has a model of its words, which backs off to one of their letters. A text's
// [Evidence] is what each model charges for a sample of its words, and the cheapest language is
// the likeliest. All of it is in integers, so every CPU gives the same answer.
package language

import (
	"slices"
	"strings"
)

// English is the language of a text that is in doubt, unless the user sets another.
const English = "en"

// Undetermined is ISO 639-2's code for a text in a script that none of the languages uses.
const Undetermined = "und"

// Count is the number of languages.
const Count = 54

// codes are in the order of a row's costs.
var codes = [Count]string(strings.Fields(`af ar az be bg bn ca cs cy da de el en es et eu fa fi fr ga gl he hi hr hu hy
	id is it ja ka ko lt lv mk nb nl pl pt ro ru sk sl sq sv sw ta th tl tr uk ur vi zh`))

// Codes returns the ISO 639-1 codes of the languages, in alphabetical order.
func Codes() []string { return slices.Clone(codes[:]) }

// IsKnown reports whether a code is one of [Codes].
func IsKnown(code string) bool { return indexOf(code) >= 0 }

func indexOf(code string) int {
	if index, found := slices.BinarySearch(codes[:], code); found {
		return index
	}
	return -1
}

// IsCode reports whether a text has the form of an ISO 639 code: two or three small letters.
func IsCode(text string) bool {
	isOther := func(r rune) bool { return r < 'a' || r > 'z' }
	return (len(text) == 2 || len(text) == 3) && !strings.ContainsFunc(text, isOther)
}
