// Package iob reads the column files in which named entities are usually marked: a word
// on each line, with a tag such as B-ORG, and a blank line after each sentence.
package iob

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// ErrNoEntities says that no column of a file marks entities.
var ErrNoEntities = errors.New("no column marks entities, with tags such as B-ORG, I-ORG and O")

// documentStart stands between the documents of CoNLL-2003.
const documentStart = "-DOCSTART-"

// chunkTypes mark the column that CoNLL-2003 has before that of its entities.
var chunkTypes = []string{"NP", "VP", "PP", "ADJP", "ADVP", "SBAR", "PRT", "CONJP", "INTJ", "LST", "UCP"}

// row is a line's cells. It has none if the line ends a sentence.
type row struct {
	cells []string
	line  int
}

// Read returns all the sentences. Their words have a form, and NER in MISC.
func Read(from *source.Source) ([]*document.Sentence, error) {
	rows, err := readRows(from)
	if err != nil {
		return nil, err
	}
	form := formColumn(rows)
	tag := tagColumn(rows, form)
	if tag == 0 {
		return nil, ErrNoEntities
	}
	var sentences []*document.Sentence
	var open *document.Sentence
	for _, r := range rows {
		switch {
		case len(r.cells) == 0:
			open = nil
			continue
		case !isTag(r.cell(tag)):
			return nil, source.SyntaxErrorf(r.line, "%s lacks a tag such as O or B-ORG, where the other lines have one",
				notation.Quote(strings.Join(r.cells, " ")))
		case open == nil:
			open = &document.Sentence{Line: r.line, Index: len(sentences) + 1}
			sentences = append(sentences, open)
		case len(open.Words) == from.MaxWords:
			return nil, source.TooManyWords(open.Line, from.MaxWords)
		}
		misc := notation.EntityAttribute + "=" + r.cell(tag)
		open.Words = append(open.Words, document.Word{Form: r.cells[form], Head: document.NoHead, Misc: misc})
	}
	return sentences, nil
}

// cell returns "" for a column that the row lacks.
func (r row) cell(column int) string {
	if column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func readRows(from *source.Source) (rows []row, err error) {
	for {
		line, err := from.NextLine()
		if errors.Is(err, io.EOF) {
			return rows, from.Err
		}
		if err != nil {
			return nil, err
		}
		cells := splitCells(line.Text)
		switch {
		case len(cells) > 0 && cells[0] == documentStart:
			cells = nil
		case isComment(line.Text, cells):
			continue
		}
		rows = append(rows, row{cells, line.Number})
	}
}

// splitCells lets a word have spaces only between tabs.
func splitCells(line string) []string {
	if !strings.Contains(strings.TrimSpace(line), "\t") {
		return strings.FieldsFunc(line, notation.IsBlank)
	}
	cells := strings.Split(notation.TrimBlanks(line), "\t")
	for i := range cells {
		cells[i] = notation.TrimBlanks(cells[i])
	}
	return cells
}

// isComment is false for the word "#" and for a hashtag, which have a tag beside them.
func isComment(line string, cells []string) bool {
	return strings.HasPrefix(line, "#") && (!slices.ContainsFunc(cells[1:], isTag) || slices.Contains(cells, "="))
}

func isTag(cell string) bool {
	_, entityType := notation.SplitEntityTag(cell)
	return cell == "O" || entityType != "" && entityType != cell && !strings.ContainsAny(cell, " |")
}

// formColumn is 1 if the words are numbered, and otherwise 0.
func formColumn(rows []row) int {
	isUnnumbered := func(r row) bool { return len(r.cells) > 0 && (len(r.cells) < 3 || !notation.IsID(r.cells[0])) }
	if slices.ContainsFunc(rows, isUnnumbered) {
		return 0
	}
	return 1
}

// tagColumn returns the first column after the form in which most cells are tags, and not those of
// chunks. Of nested entities that is the outer layer. It is 0 if there is none.
func tagColumn(rows []row, form int) int {
	first := slices.IndexFunc(rows, func(r row) bool { return len(r.cells) > 0 })
	if first < 0 {
		return 0
	}
	width := len(rows[first].cells)
	for column := form + 1; column < width; column++ {
		words, tags, spans, chunks := 0, 0, 0, 0
		for _, r := range rows {
			if len(r.cells) == 0 {
				continue
			}
			words++
			if !isTag(r.cell(column)) {
				continue
			}
			tags++
			if _, spanType := notation.SplitEntityTag(r.cell(column)); spanType != "" {
				spans++
				if slices.Contains(chunkTypes, spanType) {
					chunks++
				}
			}
		}
		if 2*tags > words && 2*chunks <= spans {
			return column
		}
	}
	return 0
}
