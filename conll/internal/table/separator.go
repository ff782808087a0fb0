package table

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/tagset"
)

// Separator is what stands between the cells of a row.
type Separator byte

// The separators. Slash, Underscore and Pipe join the fields of a token, and know no quotes.
const (
	// Blanks is a tab or, in a line that has none, a run of spaces.
	Blanks     Separator = ' '
	Comma      Separator = ','
	Semicolon  Separator = ';'
	Slash      Separator = '/'
	Underscore Separator = '_'
	Pipe       Separator = '|'
	// Bars are those of a Markdown table, which also stand at the ends of the line.
	Bars Separator = '!'
)

// Joins reports whether the separator is one of those inside a token.
func (s Separator) Joins() bool { return s == Slash || s == Underscore || s == Pipe }

// Split puts the cells of a line in the memory of cells, without their quotes
// and padding. A cell of nothing but white space is kept as it is: it is a token.
func (s Separator) Split(cells []string, line string) []string {
	cells = cells[:0]
	switch {
	case s == Comma, s == Semicolon:
		return splitCSV(cells, line, byte(s))
	case s == Bars:
		line = strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(line), "|"), "|")
		return splitAt(cells, line, "|", strings.TrimSpace)
	case s.Joins():
		return splitAt(cells, strings.Trim(line, " \t"), string(rune(s)), unpad)
	case strings.Contains(line, "\t"):
		return unquoteCells(splitAt(cells, line, "\t", unpad))
	case len(line) > 1 && line[0] == '"' && line[1] != ' ' && strings.Contains(line, `" "`):
		return splitCSV(cells, line, ' ')
	}
	for line = strings.TrimLeft(line, " "); line != ""; line = strings.TrimLeft(line, " ") {
		if len(cells) == mostCells {
			return append(cells, line)
		}
		var cell string
		cell, line, _ = strings.Cut(line, " ")
		cells = append(cells, cell)
	}
	return unquoteCells(cells)
}

// mostCells bounds the memory for a line of nothing but separators. The rest of a longer line is its last cell.
const mostCells = 1024

func splitAt(cells []string, line, separator string, trim func(string) string) []string {
	for len(cells) < mostCells {
		cell, rest, more := strings.Cut(line, separator)
		if !more {
			break
		}
		cells, line = append(cells, trim(cell)), rest
	}
	return append(cells, trim(line))
}

func unpad(cell string) string {
	if cell == "" || cell[0] != ' ' && cell[len(cell)-1] != ' ' {
		return cell
	}
	trimmed := strings.Trim(cell, " ")
	if trimmed == "" {
		return cell
	}
	return trimmed
}

// splitCSV follows RFC 4180, but takes a quote that nothing closes for a word, as
// a program that merely joins its fields writes it.
func splitCSV(cells []string, line string, separator byte) []string {
	for len(cells) < mostCells {
		rest := strings.TrimLeft(line, " ")
		end := quotedLength(rest, separator)
		if end > 0 {
			cells = append(cells, unquote(rest[:end]))
			line = rest[end:]
		}
		cell, after, more := strings.Cut(line, string(rune(separator)))
		if end == 0 {
			cells = append(cells, unpad(cell))
		}
		if !more {
			return cells
		}
		line = after
	}
	return append(cells, line)
}

// quotedLength measures the quoted cell at the start of text, and is 0 if there is none.
func quotedLength(text string, separator byte) int {
	if !strings.HasPrefix(text, `"`) {
		return 0
	}
	rest, isEscaped := strings.CutPrefix(text, escapedQuoteCell)
	if isEscaped && (rest == "" || rest[0] == separator) {
		return len(escapedQuoteCell)
	}
	for at := 1; at < len(text); at++ {
		switch {
		case text[at] != '"':
		case at+1 < len(text) && text[at+1] == '"':
			at++
		case at+1 == len(text), text[at+1] == separator, strings.TrimLeft(text[at+1:], " ") == "":
			return at + 1
		default:
			return 0
		}
	}
	return 0
}

// escapedQuoteCell is how R writes the word ".
const escapedQuoteCell = `"\""`

func isQuoted(cell string) bool { return len(cell) > 1 && cell[0] == '"' && cell[len(cell)-1] == '"' }

func unquote(cell string) string {
	if cell == escapedQuoteCell {
		return `"`
	}
	return unpad(strings.ReplaceAll(cell[1:len(cell)-1], `""`, `"`))
}

// unquoteCells is for tabs and spaces, where quotes may well be part of a word.
// Spreadsheets quote every cell, or those with a quote or a line break in them.
func unquoteCells(cells []string) []string {
	quotesAll := slices.ContainsFunc(cells[min(1, len(cells)):], func(cell string) bool {
		return isQuoted(cell) && len(cell) > len(`""`) && (cell != cells[0] || tagset.IsKnown(unquote(cell)))
	})
	for i, cell := range cells {
		if !isQuoted(cell) {
			continue
		}
		inside := cell[1 : len(cell)-1]
		if quotesAll || strings.Contains(inside, `""`) || inside != "" && strings.TrimSpace(inside) == "" {
			cells[i] = unquote(cell)
		}
	}
	return cells
}

// IsRule recognises the line under a header, such as "|---|:--|" or "---- ---".
func IsRule(line string) bool {
	const shortest = len("--- ---")
	return len(line) >= shortest && strings.Contains(line, "--") && strings.Trim(line, "-=+|: ") == "" &&
		!strings.HasSuffix(line, " :")
}
