// Package normal spells a word as a model should see it.
//
// Typesetters, PDF extractors and keyboards write one word in many ways: with a ligature,
// with a soft hyphen inside, or with an accent for its apostrophe. A reader sees no difference,
// but to a model each would be a word that it has never met.
package normal

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// lookalikes are the characters that only stand for others, which Unicode's NFKC gives. The rest
// of NFKC is left out, since it changes what is meant: "10²" is not "102".
var lookalikes = &unicode.RangeTable{
	R16: []unicode.Range16{
		{Lo: 'Ĳ', Hi: 'ĳ', Stride: 1},
		{Lo: 'ſ', Hi: 'ſ', Stride: 1},
		{Lo: 'ﬀ', Hi: 'ﬆ', Stride: 1}, // the Latin ligatures
		{Lo: '０', Hi: '９', Stride: 1}, // full-width digits and letters
		{Lo: 'Ａ', Hi: 'Ｚ', Stride: 1},
		{Lo: 'ａ', Hi: 'ｚ', Stride: 1},
	},
	R32: []unicode.Range32{{Lo: 0x1D400, Hi: 0x1D7FF, Stride: 1}}, // mathematical letters, which posts use for bold
}

// IsApostrophe recognises the keyboard's apostrophe, and all that is typed or set in its place.
func IsApostrophe(r rune) bool { return strings.ContainsRune("'’‘‛ʼ´＇`′ʹ", r) }

// hasOtherUses reports whether such a character is a mark of its own where no letter is beside it, as in 5′.
func hasOtherUses(apostrophe rune) bool { return apostrophe == '`' || apostrophe == '′' }

// IsInvisible recognises soft hyphens, direction marks, control characters and their kin. The
// two joiners are not among them: they tell Persian words apart, and make up emoji.
func IsInvisible(r rune) bool {
	const nonJoiner, joiner, firstEmojiTag = '\u200c', '\u200d', 0xE0020
	if r < utf8.RuneSelf {
		return r < ' ' || r == unicode.MaxASCII
	}
	return unicode.In(r, unicode.Cf, unicode.Cc) && r != nonJoiner && r != joiner && r < firstEmojiTag
}

// IsPlain is a quick test for the forms that [Form] is sure to leave alone.
func IsPlain(form string) bool {
	for i := range len(form) {
		if c := form[i]; c < ' ' || c >= unicode.MaxASCII || c == '`' {
			return false
		}
	}
	return true
}

// Lower returns a word's normal spelling in lower case.
func Lower(form string) string {
	for i := range len(form) {
		if form[i]-'a' > 'z'-'a' {
			return strings.ToLower(Form(form))
		}
	}
	return form
}

// Form returns a word's normal spelling. It is empty only if the form is.
func Form(form string) string {
	if IsPlain(form) {
		return form
	}
	hasLetter := strings.ContainsFunc(form, unicode.IsLetter)
	var spelled strings.Builder
	spelled.Grow(len(form))
	for _, r := range form {
		switch {
		case IsInvisible(r):
		case IsApostrophe(r) && (hasLetter || !hasOtherUses(r)):
			spelled.WriteByte('\'')
		case r == '‐', r == '‑': // Unicode's own hyphen, and the one that does not break
			spelled.WriteByte('-')
		case unicode.Is(lookalikes, r):
			spelled.WriteString(norm.NFKC.String(string(r)))
		default:
			spelled.WriteRune(r)
		}
	}
	if spelled.Len() == 0 {
		return form
	}
	return norm.NFC.String(spelled.String())
}
