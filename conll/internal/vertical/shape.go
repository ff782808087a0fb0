package vertical

import (
	"strings"

	"github.com/arcstream/arcstream/conll/internal/assemble"
	"github.com/arcstream/arcstream/conll/internal/conllu"
	"github.com/arcstream/arcstream/conll/internal/sniff"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// tableShape is how a table is to be read.
type tableShape struct {
	found bool
	// isCoNLLU is set for CoNLL-U's columns, or the first few of them. The layout is then not used.
	isCoNLLU bool
	layout   table.Layout
	// declared is set if a header or the user named the columns.
	declared     bool
	hasKnownTags bool
	// header is the line of names, which comes again where files were joined.
	header string
	// headLines counts the header, and the titles above it, that are still to be skipped.
	headLines int
}

// AdoptTable takes a table's shape, or says why it cannot be read.
func (r *Reader) AdoptTable(s *survey, start *sniff.Preamble, format document.Format) error {
	line, first := start.Content.Line(), notation.Quote(notation.TrimBlanks(start.First))
	switch {
	case s.IsNumberOrWord():
		s.layout.Roles = table.Roles{table.ID, table.Form, table.XPOS}
		if format == document.Vertical {
			s.layout.Roles = table.Roles{table.Form, table.Lemma, table.XPOS}
		}
	case s.isCoNLLU:
	case len(s.lines) == 1 && len(s.Roles) == conllu.ColumnCount+1 && s.Format() == document.CoNLLU && !s.declared:
		s.isCoNLLU = true // one row is too little to tell a wider table from a stray tab
	case s.Rival != nil:
		return r.source.GiveUp(line, "the table that starts with %s has two readings; choose with --columns %s "+
			"or --columns %s (in a stream, input.columns)", first, s.Roles, s.Rival)
	case s.NumberedTags:
		return r.source.GiveUp(line,
			"the table that starts with %s has numbers where its tags should be; write the tags' "+
				"names, or skip the numbers with --columns %s (%s)", first, s.Roles, source.AsText)
	case s.RunningText && s.declared:
		return r.source.GiveUp(line,
			"the table that starts with %s has running text in a column, and no word on each row; "+
				"send that column alone, or the rows as JSON documents", first)
	}
	r.tableShape = s.tableShape
	return nil
}

// AdoptCoNLLU settles on CoNLL-U's ten columns.
func (r *Reader) AdoptCoNLLU() { r.tableShape = tableShape{found: true, isCoNLLU: true} }

// surveyNamedFormat finds the shape of a table whose format is given.
func (r *Reader) surveyNamedFormat(format document.Format) error {
	start := sniff.ReadPreamble(r.source)
	isCoNLL := format != document.Vertical
	usual := table.Layout{Separator: table.Blanks, Roles: assemble.WordAndTag}
	r.tableShape = tableShape{found: true, isCoNLLU: isCoNLL, layout: usual}
	hasTenColumns := isCoNLL && conllu.HasFirstID(start.First) && strings.Count(start.First, "\t") == conllu.ColumnMisc
	if start.First == "" || r.StartsCoNLLU(&start) || hasTenColumns && r.Named == nil && start.Columns == nil {
		r.isCoNLLU = true
		return nil
	}
	found := r.SurveyTable(&start)
	if found.Roles == nil || isCoNLL && !found.declared && found.Format() != document.CoNLLU &&
		!found.IsNumberOrWord() &&
		found.Evidence != table.Plain {
		return nil // the reader will say what is wrong with the rows
	}
	return r.AdoptTable(&found, &start, format)
}

// StartsCoNLLU reports whether the first row has the ten columns, and nothing names others.
func (r *Reader) StartsCoNLLU(start *sniff.Preamble) bool {
	return r.Named == nil && start.Columns == nil && conllu.IsRow(strings.TrimLeft(start.First, " \t"))
}
