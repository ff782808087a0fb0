package phrase

import (
	"math/bits"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Spelling holds hashes of a word's form, from the most to the least telling.
// All digits count as 0.
type Spelling struct {
	Exact uint64
	// Folded is Exact without the capital of a word that has just the first.
	Folded uint64
	// Suffix is Shape with the last three characters, and Ending with the last two.
	Suffix, Ending uint64
	// Shape says which kinds of character the folded word has.
	Shape uint64
}

const hashSeed = 0xcbf29ce484222325

// Mix combines two hashes. The order matters.
func Mix(a, b uint64) uint64 {
	h := (bits.RotateLeft64(a, 23) ^ b) * 0x9e3779b97f4a7c15
	return h ^ h>>29
}

// Hash hashes a tag or a label.
func Hash(name string) uint64 {
	h := uint64(hashSeed)
	for _, r := range name {
		h = Mix(h, uint64(r))
	}
	return h
}

// bracketForms are the treebank's names for the brackets.
var bracketForms = map[string]string{"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}

func plainForm(form string) string {
	if len(form) == len("-LRB-") && form[0] == '-' && bracketForms[form] != "" {
		return bracketForms[form]
	}
	return norm.NFC.String(form)
}

// The bits of a shape.
const (
	hasLower = 1 << iota
	hasUpper
	hasDigit
	hasHyphen
	hasOther
	startsWithDigit
	isShort
	isSingle
)

// Spell hashes a form.
func Spell(form string) Spelling {
	form = plainForm(form)
	first, size := utf8.DecodeRuneInString(form)
	foldFirst := true
	for _, r := range form[size:] {
		foldFirst = foldFirst && unicode.IsLower(r)
	}
	s := Spelling{Exact: hashSeed, Folded: hashSeed}
	var last [3]rune
	length := 0
	for _, r := range form {
		if unicode.IsDigit(r) {
			r = '0'
		}
		s.Exact = Mix(s.Exact, uint64(r))
		if length == 0 && foldFirst && size < len(form) {
			r = unicode.ToLower(r)
		}
		s.Folded = Mix(s.Folded, uint64(r))
		s.Shape |= shapeOf(r)
		last, length = [3]rune{last[1], last[2], r}, length+1
	}
	if unicode.IsDigit(first) {
		s.Shape |= startsWithDigit
	}
	if length <= 3 {
		s.Shape |= isShort
	}
	if length == 1 {
		s.Shape |= isSingle
	}
	s.Shape = Mix(1, s.Shape)
	s.Ending = Mix(Mix(s.Shape, uint64(last[2])), uint64(last[1]))
	s.Suffix = Mix(s.Ending, uint64(last[0]))
	return s
}

func shapeOf(r rune) uint64 {
	switch {
	case r == '0':
		return hasDigit
	case r == '-':
		return hasHyphen
	case unicode.IsUpper(r):
		return hasUpper
	case unicode.IsLetter(r):
		return hasLower
	}
	return hasOther
}
