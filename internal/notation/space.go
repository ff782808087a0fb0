package notation

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// TrimBlanks is strings.Trim for spaces and tabs, small enough to be inlined.
func TrimBlanks(s string) string {
	for s != "" && (s[0] == ' ' || s[0] == '\t') {
		s = s[1:]
	}
	for s != "" && (s[len(s)-1] == ' ' || s[len(s)-1] == '\t') {
		s = s[:len(s)-1]
	}
	return s
}

// IsBlank recognises a space and a tab.
func IsBlank(r rune) bool { return r == ' ' || r == '\t' }

// ColumnText makes a value safe in a column, where an empty one is "_".
func ColumnText(value string) string {
	value = OneLine(value)
	if value == "" {
		return "_"
	}
	return value
}

// OneLine turns each run of spaces and control characters into one space, and
// drops those at the ends, so that the text cannot break a line or a column.
func OneLine(text string) string {
	for i := range len(text) {
		// The Unicode line breaks start with one of these two bytes.
		if c := text[i]; c <= ' ' || c == 0xc2 || c == 0xe2 {
			if !strings.ContainsFunc(text, BreaksLine) {
				break
			}
			return strings.Join(strings.FieldsFunc(text, BreaksLine), " ")
		}
	}
	return text
}

// BreaksLine recognises what some reader takes for the end of a line or a column, and a space.
func BreaksLine(r rune) bool { return r <= ' ' || r == '\u0085' || r == '\u2028' || r == '\u2029' }

// LineBreaks counts the ends of lines: LF with any CRs before it, or CR alone.
type LineBreaks struct {
	Count int
	// returns are the CRs that were seen last, which an LF may yet follow.
	returns int
}

// Add takes the next character.
func (b *LineBreaks) Add(r rune) {
	switch r {
	case '\r':
		b.returns++
	case '\n':
		b.Count, b.returns = b.Count+1, 0
	default:
		b.Count, b.returns = b.Count+b.returns, 0
	}
}

// CountLineBreaks counts a whole text's, as [LineBreaks] does.
func CountLineBreaks(text string) int {
	if strings.IndexByte(text, '\r') < 0 {
		return strings.Count(text, "\n")
	}
	var breaks LineBreaks
	for _, r := range text {
		breaks.Add(r)
	}
	return breaks.Count + breaks.returns
}

// IsSpace is document.IsSpace, which says what counts.
func IsSpace(r rune) bool {
	const zeroWidthSpace, byteOrderMark = '\u200b', '\ufeff'
	if r < utf8.RuneSelf {
		return r <= ' ' || r == unicode.MaxASCII
	}
	return unicode.IsSpace(r) || unicode.IsControl(r) || r == zeroWidthSpace || r == byteOrderMark
}
