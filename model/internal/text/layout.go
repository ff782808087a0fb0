package text

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// A treebank's text has no line breaks, so what they say of sentences cannot be
// learned from it. Most are where a line was full, and say nothing. The others end
// headings, items of lists and lines of addresses.
const (
	// A line is full when the next word would take it past this share of the paragraph's longest.
	fullNumerator, fullDenominator = 3, 4
	// Text is not wrapped at fewer columns than minWidth, nor at more than maxWidth.
	minWidth, maxWidth = 36, 132

	// What a break that the writer chose adds to the odds that a sentence ends. Before a
	// lower-case word, it is often only a line of verse, or a wrap that was edited since.
	beforeCapital   = 9 * nn.ClassOne
	beforeLowerCase = 4 * nn.ClassOne
	// certain outweighs whatever the network says.
	certain = 1000 * nn.ClassOne
)

// itemMarker matches the start of an item of a list, or of a heading in Markdown.
var itemMarker = regexp.MustCompile(`^([-*+•‣◦▪·–—]|#{1,6}|\(?\d{1,3}[.)]|\(?[a-z]\))[\pZ\t]`)

// line is a line of a paragraph that has tokens.
type line struct {
	first, last int // tokens
	width       int // in characters
	// markerEnd is the offset at which its item's marker ends, or 0.
	markerEnd int
}

// lineBreaks counts those in some white space.
func lineBreaks(space string) (count int) {
	for i, r := range space {
		switch r {
		case '\n', '\v', '\u0085', '\u2028':
			count++
		case '\r':
			if !strings.HasPrefix(space[i+1:], "\n") {
				count++
			}
		case '\f', '\u2029': // a new page, a new paragraph
			count += 2
		}
	}
	return count
}

func appendLines(lines []line, text string, tokens []document.Token) []line {
	first := 0
	for i, token := range tokens {
		if i+1 < len(tokens) && lineBreaks(text[token.End:tokens[i+1].Start]) == 0 {
			continue
		}
		start := tokens[first].Start
		next := line{first: first, last: i, width: utf8.RuneCountInString(text[start:token.End])}
		const longestMarker = 8
		if marker := itemMarker.FindString(text[start:min(token.End, start+longestMarker)]); marker != "" {
			next.markerEnd = start + len(marker)
		}
		lines = append(lines, next)
		first = i + 1
	}
	return lines
}

// addLayout adds what a paragraph's lines say to the odds that a sentence ends after each token.
func addLayout(odds []int32, text string, tokens []document.Token, lines []line) {
	width, items := minWidth, 0
	for _, l := range lines {
		width = max(width, l.width)
		if l.markerEnd > 0 {
			items++
		}
	}
	wrapped := width <= maxWidth
	for i, l := range lines {
		// A dash or a number may fall at the start of a wrapped line, but hardly twice.
		isItem := l.markerEnd > 0 && items > 1
		if i > 0 {
			previous := &lines[i-1]
			start, end := nextChunk(text, tokens[l.first].Start, maxTokenBytes)
			filled := previous.width + 1 + utf8.RuneCountInString(text[start:end])
			full := wrapped && filled*fullDenominator > width*fullNumerator
			first, _ := utf8.DecodeRuneInString(text[start:])
			switch {
			case isItem, l.markerEnd > 0 && !full:
				isItem = true
				odds[previous.last] += certain
			case full:
			case unicode.IsLower(first) && previous.width >= minWidth/2:
				odds[previous.last] += beforeLowerCase
			default:
				odds[previous.last] += beforeCapital
			}
		}
		// The dot of "1." ends no sentence.
		for token := l.first; (isItem || i == 0) && tokens[token].End < l.markerEnd; token++ {
			odds[token] -= certain
		}
	}
}
