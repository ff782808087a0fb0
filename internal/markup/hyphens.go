package markup

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/internal/markup/en"
)

// These two only ever break a word. The second is what PDFium writes.
const softHyphen, pdfiumHyphen = "\u00ad", "\ufffe"

var (
	compoundStarts = strings.Fields(en.CompoundStarts)
	compoundEnds   = strings.Fields(en.CompoundEnds)
	conjunctions   = strings.Fields(en.Conjunctions)
)

// hyphens tells the hyphen of "govern-ment" from that of "long-term", mostly by the document's own words.
type hyphens struct {
	// words has them in lower case, but for the halves of those that are broken at a line's end.
	words map[string]bool
}

func newHyphens(source string) *hyphens {
	h := &hyphens{words: map[string]bool{}}
	isHalf := false
	for field := range strings.FieldsSeq(source) {
		_, hyphen := cutHyphen(field)
		if !isHalf && hyphen == "" {
			h.words[strings.ToLower(strings.TrimFunc(field, isNoLetter))] = true
		}
		isHalf = hyphen != ""
	}
	return h
}

func isNoLetter(r rune) bool { return !unicode.IsLetter(r) }

// cutHyphen returns a line's last word and its hyphen, or no hyphen if it ends otherwise.
func cutHyphen(text string) (stem, hyphen string) {
	for _, hyphen := range []string{"-", "‐", softHyphen, pdfiumHyphen} {
		if before, found := strings.CutSuffix(text, hyphen); found {
			if last, _ := utf8.DecodeLastRuneInString(before); unicode.IsLetter(last) || unicode.IsDigit(last) {
				return before[strings.LastIndexByte(before, ' ')+1:], hyphen
			}
		}
	}
	return "", ""
}

func firstWord(text string) string {
	word, _, _ := strings.Cut(text, " ")
	return strings.ToLower(strings.TrimRightFunc(word, isNoLetter))
}

// isSuspended recognises the line after "pre-", in "pre- and post-war".
func (h *hyphens) isSuspended(following string) bool {
	_, rest, _ := strings.Cut(following, " ")
	return slices.Contains(conjunctions, firstWord(following)) && strings.Contains(firstWord(rest), "-")
}

// belongs reports whether the hyphen after a line's last word would be there in the middle of a line too.
func (h *hyphens) belongs(stem, hyphen, following string) bool {
	const shortestWord = 3 // "in-to" and "be-come" have words for halves by chance
	first, second := strings.ToLower(strings.TrimLeft(stem, `("“'‘[`)), firstWord(following)
	switch {
	case hyphen == softHyphen, hyphen == pdfiumHyphen, h.words[first+second]:
		return false
	case h.words[first+hyphen+second], strings.ContainsFunc(first, unicode.IsDigit), h.isSuspended(following):
		return true
	case len(stem) > 1 && isCapitals(stem) && !isCapitals(following),
		strings.Contains(stem, "/"): // "EU-wide"; an address
		return true
	}
	lastPart, nextPart := first[strings.LastIndexByte(first, '-')+1:], strings.Split(second, "-")[0]
	areWords := h.words[lastPart] && h.words[nextPart] && min(len(lastPart), len(nextPart)) > shortestWord
	isChain := lastPart != first && h.words[lastPart] || nextPart != second && h.words[nextPart] // "state-of-the-art"
	return areWords || isChain || slices.Contains(compoundStarts, first) || slices.Contains(compoundEnds, second)
}
