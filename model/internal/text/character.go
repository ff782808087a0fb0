package text

import (
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
	"golang.org/x/text/unicode/norm"
)

// character is what a reader sees as one: a letter with its accents, or a whole emoji sequence.
// No token ends inside it.
type character struct {
	start int // in the chunk, in bytes
	// folded is the character in lower case, with digits alike and typographic marks as they are typed.
	folded rune
	kind   kind
}

// kind is a class of characters. Model files depend on the numbers.
type kind uint8

const (
	edge kind = iota // beyond the chunk
	lower
	upper
	uncased // a letter of a script without capitals
	digit
	mark // punctuation or a symbol
	emoji
)

func (k kind) isLetter() bool { return k == lower || k == upper || k == uncased }

// inTemplates is the kind as features see it. What a treebank teaches of its own letters then holds for other scripts.
func (k kind) inTemplates() uint32 {
	if k == uncased {
		return uint32(lower)
	}
	return uint32(k)
}

// typed has the keyboard's form of typographic marks, which a treebank of web text has seen far more often.
var typed = map[rune]rune{
	'‘': '\'', '’': '\'', 'ʼ': '\'', '´': '\'',
	'“': '"', '”': '"', '„': '"', '«': '"', '»': '"',
	'‐': '-', '‑': '-', '−': '-',
}

func describe(r rune) character {
	if uint32(r) < utf8.RuneSelf {
		return asciiCharacters[r]
	}
	return describeByUnicode(r)
}

func describeByUnicode(r rune) character {
	if plain, found := typed[r]; found {
		r = plain
	}
	switch {
	case unicode.IsUpper(r), unicode.IsTitle(r):
		return character{folded: unicode.ToLower(r), kind: upper}
	case unicode.IsLower(r):
		return character{folded: r, kind: lower}
	case unicode.IsLetter(r), unicode.IsMark(r):
		return character{folded: r, kind: uncased}
	case unicode.IsNumber(r):
		return character{folded: '0', kind: digit}
	case r > unicode.MaxLatin1 && unicode.Is(unicode.So, r):
		return character{folded: r, kind: emoji}
	case r > unicode.MaxASCII && unicode.Is(unicode.Sc, r):
		return character{folded: '$', kind: mark}
	case r > unicode.MaxASCII && (unicode.In(r, unicode.Pd, unicode.Terminal_Punctuation) || r == '…'):
		return character{folded: ';', kind: mark} // Unlike a hyphen or a dot, these always stand apart.
	}
	return character{folded: r, kind: mark}
}

var asciiCharacters = func() (table [utf8.RuneSelf]character) {
	for r := range table {
		table[r] = describeByUnicode(rune(r))
	}
	return table
}()

// appendCharacters appends those of a chunk of text.
func appendCharacters(dst []character, chunk string) []character {
	for at := 0; at < len(chunk); {
		var next character
		size := 1
		if chunk[at] < utf8.RuneSelf && (at+1 == len(chunk) || chunk[at+1] < utf8.RuneSelf) {
			next = asciiCharacters[chunk[at]]
		} else {
			next, size = firstCharacter(chunk[at:])
		}
		next.start = at
		at += size
		// An invisible character, such as a soft hyphen, belongs to the one before it.
		invisible := next.folded > unicode.MaxASCII && unicode.Is(unicode.Cf, next.folded)
		if !invisible || next.start == 0 {
			dst = append(dst, next)
		}
	}
	return dst
}

func firstCharacter(text string) (c character, size int) {
	const emojiPresentation = '\ufe0f'
	cluster, _, _, _ := uniseg.FirstGraphemeClusterInString(text, -1)
	first, firstSize := utf8.DecodeRuneInString(cluster)
	if firstSize == len(cluster) {
		return describe(first), firstSize
	}
	if second, _ := utf8.DecodeRuneInString(cluster[firstSize:]); second == emojiPresentation {
		return character{folded: first, kind: emoji}, len(cluster)
	}
	composed, _ := utf8.DecodeRuneInString(norm.NFC.String(cluster))
	return describe(composed), len(cluster)
}
