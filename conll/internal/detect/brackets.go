package detect

import (
	"strings"

	"github.com/arcstream/arcstream/conll/internal/brackets"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// opensTree recognises Penn brackets. If strict, it tells them from a remark in
// parentheses: "(see below)" has the form of a tag and its word.
func opensTree(ahead source.Lookahead, strict bool) bool {
	const deepestFirstWord = 40 // in lines
	first := notation.TrimBlanks(ahead.Following())
	if first[0] != '(' || strings.HasPrefix(first, "(\t") && tagset.IsKnown(table.Blanks.Split(nil, first)[1]) {
		return false
	}
	start := ahead.Offset
	for range deepestFirstWord {
		line, more := ahead.Next()
		text := ahead.Source.Unread[start:min(ahead.Offset, start+source.SampleBytes)]
		if brackets.LooksLikeChunks([]byte(text)) {
			return true
		}
		if brackets.LooksLikeBrackets([]byte(text)) {
			return !strict || hasTreeLabels(text, 1)
		}
		if !more || line == "" || strings.Contains(line, ")") {
			return hasTreeLabels(text, 3) // a damaged tree, whose reader will name the fault
		}
	}
	return false
}

// hasTreeLabels reports whether text opens at least so many brackets with labels
// that prose does not have.
func hasTreeLabels(text string, least int) bool {
	const proseDepth = 2
	opening, _, _ := strings.Cut(text, ")")
	depth := strings.Count(opening, "(")
	labels, telling := 0, false
	for bracket := range strings.SplitSeq(text, "(") {
		label, rest, _ := strings.Cut(strings.Replace(bracket, "\n", " ", 1), " ")
		isLabel := tagset.IsCode(label) || label == "S" || tagset.Classify(label) != tagset.Other ||
			tagset.IsTelling(label)
		if isLabel && !strings.Contains(label, ")") {
			labels++
			telling = telling || tagset.IsTelling(label) && strings.Contains(rest, ")")
		}
	}
	isNested := depth > proseDepth && tagset.HasLetter(opening[:strings.LastIndexByte(opening, '(')])
	return labels >= least && (depth > 1 || telling && least == 1) || isNested && least == 1
}
