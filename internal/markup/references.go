package markup

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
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

// mendedReferenceAt is referenceAt, and also takes the two ways in which feeds spoil one. They escape
// it again, as in "didn&amp;#39;t", and they write an emoji as the two halves that it has in UTF-16.
func mendedReferenceAt(text string, needsSemicolon bool) (decoded string, length int) {
	if rest, isEscaped := strings.CutPrefix(text, "&amp;"); isEscaped {
		// A page about HTML means "&amp;lt;" as it is.
		inner, innerLength := referenceAt("&"+rest[:min(len(rest), LongestReference)], true)
		if innerLength > 0 && !strings.ContainsAny(inner, "<>") {
			return inner, len("&amp") + innerLength
		}
	}
	if strings.HasPrefix(text, "&#5") {
		if halves := surrogatePair.FindStringSubmatch(text[:min(len(text), LongestReference)]); halves != nil {
			high, _ := strconv.Atoi(halves[1]) // They are five digits.
			low, _ := strconv.Atoi(halves[2])
			if whole := utf16.DecodeRune(rune(high), rune(low)); whole != utf8.RuneError {
				return string(whole), len(halves[0])
			}
		}
	}
	return referenceAt(text, needsSemicolon)
}

var (
	surrogatePair = regexp.MustCompile(`^&#(5\d{4});&#(5\d{4});`)
	escapedTag    = regexp.MustCompile(`&lt;(/?)([A-Za-z][A-Za-z0-9]*)(\s[^<>]*?|/)?&gt;`)
)

// addProse decodes a source that has no tags. It may be HTML that was escaped whole, as an end tag shows.
func (b *builder) addProse() {
	done := 0
	if strings.Contains(b.source, "&lt;/") {
		for _, at := range escapedTag.FindAllStringSubmatchIndex(b.source, -1) {
			name := strings.ToLower(b.source[at[4]:at[5]])
			if is := elements[name]; is != 0 {
				b.addDecoded(done, at[0], true)
				if done = at[1]; is&(block|omitsEnd) != 0 {
					b.part(blockBreak)
				}
			}
		}
	}
	b.addDecoded(done, len(b.source), true)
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
		if decoded, length := mendedReferenceAt(b.source[at:end], needsSemicolon); length > 0 {
			b.keep(start, at)
			b.replace(at, at+length, decoded)
			start, at = at+length, at+length-1
		}
	}
	b.keep(start, end)
}
