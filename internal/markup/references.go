package markup

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html"
)

// LongestReference is the length of "&CounterClockwiseContourIntegral;".
const LongestReference = 33

// referenceAt decodes the character reference that a text starts with, and returns its length, or 0 if
// there is none. A browser takes "&amp" without its semicolon too, but in prose that may be part of a URL.
func referenceAt(text string, needsSemicolon bool) (decoded string, length int) {
	length = len("&")
	for length < min(len(text), LongestReference) && (isAlphanumeric(text[length]) || length == 1 && text[1] == '#') {
		length++
	}
	hasSemicolon := strings.HasPrefix(text[length:], ";")
	if hasSemicolon {
		length++
	}
	decoded = html.UnescapeString(text[:length])
	if decoded == text[:length] || needsSemicolon && !hasSemicolon {
		return "", 0
	}
	// Of "&notice;" a browser decodes only "&not". No reference stands for more than two characters.
	const mostCharacters = 2
	if utf8.RuneCountInString(decoded) <= mostCharacters && hasSemicolon {
		return decoded, length
	}
	if needsSemicolon {
		return "", 0
	}
	_, size := utf8.DecodeRuneInString(decoded)
	return decoded[:size], length - len(decoded[size:])
}

func isAlphanumeric(c byte) bool { return isLetter(c) || c >= '0' && c <= '9' }
func isLetter(c byte) bool       { return c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' }

// addDecoded adds a stretch of the source, with its character references decoded.
func (b *builder) addDecoded(start, end int, needsSemicolon bool) {
	for at := start; ; at++ {
		skipped := strings.IndexByte(b.source[at:end], '&')
		if skipped < 0 {
			break
		}
		at += skipped
		if decoded, length := referenceAt(b.source[at:end], needsSemicolon); length > 0 {
			b.keep(start, at)
			b.replace(at, at+length, decoded)
			start, at = at+length, at+length-1
		}
	}
	b.keep(start, end)
}
