package markup

import (
	"fmt"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
)

// The parser's time grows with the square of some things that no real document has many of.
const (
	// maxNesting bounds the columns of indentation, quotation marks and list markers before a line's text.
	maxNesting = 120
	// maxMarks bounds the brackets and marks of emphasis in one paragraph. Those after it stay text.
	maxMarks = 1000
	// spareCells is how many cells the tables may have beyond one for each byte. A short row is filled up.
	spareCells = 10_000
	// maxDefinitions bounds those of links in one paragraph. The parser copies the rest of it for each.
	maxDefinitions = 1000
)

// CheckMarkdown returns the [*LimitError] that [Extract] would.
func CheckMarkdown(source string) error {
	at, columns, cells, definitions := 0, 0, 0, 0
	for line := range strings.Lines(withLineFeeds(source)) {
		content := strings.TrimSpace(line)
		prefix := line[:len(line)-len(strings.TrimLeft(line, " \t>-+*0123456789.)"))]
		width := len(prefix) + 3*strings.Count(prefix, "\t")
		// A row of dashes or of digits nests nothing.
		if width > maxNesting && (strings.Contains(prefix, ">") || hasListMarker(prefix)) {
			return &LimitError{at,
				fmt.Sprintf("the Markdown is nested deeper than the limit of %d columns", maxNesting)}
		}
		if strings.Trim(content, " \t>") == "" {
			columns, definitions = 0, 0
		} else if strings.Trim(content, " \t>|:-") == "" {
			columns = max(columns, strings.Count(content, "|"))
		}
		if cells += columns; cells > len(source)+spareCells {
			return &LimitError{at, "the Markdown's tables have more cells than it has bytes"}
		}
		if strings.Contains(content, "]:") {
			if definitions++; definitions > maxDefinitions {
				return &LimitError{at,
					fmt.Sprintf("the Markdown defines over %d links with no blank line", maxDefinitions)}
			}
		}
		at += len(line)
	}
	return nil
}

func hasListMarker(prefix string) bool {
	for field := range strings.FieldsSeq(prefix) {
		if marker := strings.TrimLeft(field, "0123456789"); len(marker) == 1 {
			return true
		}
	}
	return false
}

// markCounter goes before the other inline parsers, and takes each mark past maxMarks as text.
type markCounter struct{}

type markCount struct {
	block ast.Node
	marks int
}

var markCountKey = parser.NewContextKey()

// Trigger lists the marks.
func (markCounter) Trigger() []byte { return []byte("[]!*_~`<") }

// Parse returns nil to leave a mark to the other parsers.
func (markCounter) Parse(block ast.Node, reader text.Reader, context parser.Context) ast.Node {
	count, _ := context.Get(markCountKey).(*markCount)
	if count == nil || count.block != block {
		count = &markCount{block: block}
		context.Set(markCountKey, count)
	}
	if count.marks++; count.marks <= maxMarks {
		return nil
	}
	_, position := reader.Position()
	reader.Advance(1)
	return ast.NewTextSegment(text.NewSegment(position.Start, position.Start+1))
}
