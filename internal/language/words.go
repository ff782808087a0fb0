package language

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// maxLetters cuts a word short, so that a row for each letter and one for its end fit a rowSum.
const maxLetters = maxRows - 1

// Word is a run of letters.
type Word struct {
	// Letters are in lower case, with an [Edge] at each end. They are valid until the next word.
	Letters []rune
	// Capital says that it starts with one, and AllCapitals that it has several and no small letter.
	Capital, AllCapitals bool
	// Latin says that its first letter is of that script.
	Latin bool
}

// Bare returns the letters without the edges.
func (w *Word) Bare() []rune { return w.Letters[1 : len(w.Letters)-1] }

// Splitter finds the words of texts. Its zero value is ready.
type Splitter struct {
	word    Word
	letters [maxLetters + 2]rune
}

// Split calls visit with each word of a text. It passes over addresses, paths and the names in programs,
// which are alike in all languages.
func (s *Splitter) Split(text string, visit func(*Word)) {
	for chunk := range strings.FieldsSeq(text) {
		isASCII, isCode := inspect(chunk)
		if isCode {
			continue
		}
		if !isASCII {
			chunk = norm.NFKC.String(chunk)
		}
		for chunk != "" {
			if chunk = s.next(chunk); len(s.word.Letters) > len("  ") {
				visit(&s.word)
			}
		}
	}
}

// inspect looks at what stands between white space. In a script without spaces that is a whole sentence, and no code.
func inspect(chunk string) (isASCII, isCode bool) {
	for i := range len(chunk) {
		switch c := chunk[i]; {
		case c >= utf8.RuneSelf:
			return false, isCode && strings.Contains(chunk, "://") && i > len("http://")
		case c == '/', c == '@', c == '_', c == '=', c == '\\', c == '#', c >= '0' && c <= '9':
			isCode = true
		case c == '.' && i > 0 && i+1 < len(chunk) && chunk[i+1] >= 'a' && chunk[i+1] <= 'z':
			isCode = true
		}
	}
	return true, isCode
}

// next reads the first word of a chunk, if it has one, and returns what is left.
func (s *Splitter) next(chunk string) (rest string) {
	letters, capitals := append(s.letters[:0], Edge), 0
	for i, r := range chunk {
		isLetter := r|0x20 >= 'a' && r|0x20 <= 'z' || r >= utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsMark(r))
		if !isLetter && len(letters) == 1 {
			continue
		}
		if !isLetter || len(letters) > 1 && endsBefore(letters[1:], r) {
			rest = chunk[i:]
			break
		}
		lower := unicode.ToLower(r)
		if len(letters) == 1 {
			s.word.Capital, s.word.Latin = lower != r, r < utf8.RuneSelf || unicode.Is(unicode.Latin, r)
		}
		if len(letters) <= maxLetters {
			letters = append(letters, lower)
			if lower != r {
				capitals++
			}
		}
	}
	s.word.AllCapitals = capitals > 1 && capitals == len(letters)-1
	s.word.Letters = append(letters, Edge)
	return rest
}

// endsBefore cuts the scripts that put no spaces between words into pieces of about a word's length.
func endsBefore(letters []rune, next rune) bool {
	const ideographsPerWord, thaiLettersPerWord = 2, 4
	switch {
	case next < 0x0E00 && letters[0] < 0x0E00:
		return false
	case isIdeographic(next) != isIdeographic(letters[0]):
		return true
	case isIdeographic(next):
		return len(letters) == ideographsPerWord
	}
	return unicode.Is(unicode.Thai, next) && len(letters) >= thaiLettersPerWord
}

// isIdeographic covers Han and the kana.
func isIdeographic(r rune) bool { return r >= 0x3040 && r <= 0x9FFF || r >= 0x20000 }
