// Package sheet reads a table of documents, such as a CSV file, as one JSON object a row.
package sheet

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/internal/notation"
)

// Reader reads the rows under a header.
type Reader struct {
	source    *source.Source
	separator rune
	// Columns are the keys of each object: the header's cells, made distinct.
	Columns []string
}

// Next returns the next row that is not empty, with its line, or io.EOF. After an error it goes on with the next row.
func (r *Reader) Next() (object string, line int, err error) {
	for {
		line = r.source.Line
		cells, err := r.nextCells()
		if err != nil {
			return "", line, err
		}
		cells = withoutEmptyEnd(cells)
		switch {
		case len(cells) == 0, r.isHeader(cells): // Files that were joined repeat it.
		case len(cells) > len(r.Columns):
			return "", line, source.SyntaxErrorf(line, "the row has %d cells, and the header has %d; "+
				"a cell that holds %q must be in double quotes", len(cells), len(r.Columns), r.separator)
		default:
			return r.objectOf(cells), line, nil
		}
	}
}

func (r *Reader) isHeader(cells []string) bool {
	return len(cells) > 1 &&
		slices.EqualFunc(cells, r.Columns, func(cell, name string) bool { return trim(cell) == name })
}

func (r *Reader) objectOf(cells []string) string {
	object := []byte{'{'}
	for i, name := range r.Columns {
		if i >= len(cells) && name == placeholder(i) {
			continue
		}
		cell := ""
		if i < len(cells) {
			cell = cells[i]
		}
		object = append(notation.AppendJSONString(object, name), ':')
		object = append(notation.AppendJSONString(object, cell), ',')
	}
	object[len(object)-1] = '}'
	return string(object)
}

// nextCells consumes a row.
func (r *Reader) nextCells() ([]string, error) {
	s, line := r.source, r.source.Line
	if s.Unread == "" && !s.Fill() {
		return nil, io.EOF
	}
	end, isClosed := rowEnd(s, 0, r.separator)
	if isClosed && end <= s.MaxBytes {
		if cells, err := r.cellsOf(s.Unread[:end], line); err == nil || !hasSeveralLines(s.Unread[:end]) {
			s.Consume(end)
			return cells, err
		}
	}
	// Its quote may be a stray one, and the rows below it sound. So only its first line is taken.
	first, err := s.NextLine()
	switch {
	case err != nil:
		return nil, err
	case r.separator == '\t':
		return strings.Split(first.Text, "\t"), nil
	case end > s.MaxBytes:
		return nil, source.LimitErrorf(line, "a quoted cell is not closed within the limit of %d bytes", s.MaxBytes)
	}
	return nil, source.SyntaxErrorf(line, "a cell in this row opens a double quote, and never closes it")
}

func hasSeveralLines(row string) bool {
	return strings.ContainsAny(strings.TrimRight(row, "\r\n"), "\r\n")
}

func (r *Reader) cellsOf(row string, line int) ([]string, error) {
	text, err := r.source.DecodeProse(source.TrimLine(strings.TrimSuffix(row, "\n")), line)
	if err != nil {
		return nil, err
	}
	cells, err := split(text, r.separator)
	if err != nil {
		return nil, source.SyntaxErrorf(line, "%v", err)
	}
	return cells, nil
}

// rowEnd returns the place in Unread after the line break that ends a row. Within quotes a line break ends none.
func rowEnd(s *source.Source, start int, separator rune) (end int, isClosed bool) {
	has := func(at int) bool { return at < len(s.Unread) || at <= s.MaxBytes && s.Fill() }
	atCellStart, isQuoted := true, false
	for end = start; has(end); end++ {
		switch c := s.Unread[end]; {
		case c == '"' && !isQuoted:
			isQuoted, atCellStart = atCellStart, false
		case c == '"' && has(end+1) && s.Unread[end+1] == '"':
			end++
		case c == '"':
			isQuoted = false
		case isQuoted:
		case c == '\n', c == '\r' && (!has(end+1) || s.Unread[end+1] != '\n'):
			return end + 1, true
		default:
			atCellStart = rune(c) == separator || atCellStart && c == ' ' && separator != '\t'
		}
	}
	return end, !isQuoted
}

// split takes one whole row.
func split(row string, separator rune) ([]string, error) {
	if !strings.Contains(row, `"`) {
		return strings.Split(row, string(separator)), nil
	}
	read := func(isLazy bool) ([]string, error) {
		cells := csv.NewReader(strings.NewReader(row))
		cells.Comma, cells.TrimLeadingSpace, cells.LazyQuotes = separator, separator != '\t', isLazy
		return cells.Read()
	}
	found, err := read(false)
	switch {
	case errors.Is(err, csv.ErrBareQuote): // as in: a 12" record
		return read(true)
	case err == nil:
		return found, nil
	case separator == '\t' && !hasSeveralLines(row):
		// Many programs that write tabs never quote, and a text may then start with a quotation.
		return strings.Split(row, "\t"), nil
	}
	return nil, fmt.Errorf("%s has a double quote inside a quoted cell, where it must be doubled", notation.Quote(row))
}

func trim(cell string) string { return strings.TrimSpace(strings.TrimPrefix(cell, "\ufeff")) }

func withoutEmptyEnd(cells []string) []string {
	for len(cells) > 0 && trim(cells[len(cells)-1]) == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// placeholder names a column that the header does not.
func placeholder(index int) string { return "column_" + strconv.Itoa(index+1) }
