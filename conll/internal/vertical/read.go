// Package vertical reads tables that have a word on each line, whatever their columns.
package vertical

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/assemble"
	"github.com/arcstream/arcstream/conll/internal/conllu"
	"github.com/arcstream/arcstream/conll/internal/sniff"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// Reader reads sentences that have a word on each line, in any layout of columns.
type Reader struct {
	source *source.Source
	Named  table.Roles // by the user
	tableShape
	// conll reads a table that has CoNLL-U's columns, and is faster.
	conll conllu.Reader
	// tokenPerLine is set for joined tokens that stand as the rows of a table do.
	tokenPerLine bool
	hasSentence  bool // one has been read

	// sawBreak is set once the input has marked the end of a sentence. Until then a full stop may do so.
	sawBreak bool
	// endsAtStops is set once a look ahead has found no other mark.
	endsAtStops bool
	lastID      int // of the sentence before

	cells   []string // kept to be reused
	builder assemble.Builder
}

// Reset makes the reader new, for another source. named has the roles of the columns, if the user gave them.
func (r *Reader) Reset(from *source.Source, named table.Roles) {
	r.conll.Reset(from)
	*r = Reader{source: from, Named: named, conll: r.conll}
}

// NewTokenReader returns a reader of tokens such as word/TAG, which stand one on a line.
func NewTokenReader(from *source.Source, layout table.Layout) *Reader {
	return &Reader{source: from, tokenPerLine: true, tableShape: tableShape{layout: layout}}
}

// Read returns the next sentence of input in that format, or io.EOF.
func (r *Reader) Read(format document.Format) (s *document.Sentence, err error) {
	if !r.found {
		if err := r.surveyNamedFormat(format); err != nil {
			return nil, err
		}
	}
	if r.isCoNLLU {
		r.conll.SawBreak = r.sawBreak
		s, err = r.conll.Read()
		r.sawBreak = r.conll.SawBreak
	} else {
		s, err = r.ReadRows(nil)
	}
	r.hasSentence = r.hasSentence || err == nil
	if !r.hasSentence && !r.declared {
		r.found = false // a shape that was inferred from a bad sentence may be wrong for the others
	}
	return s, err
}

// ReadRows reads a sentence of any table but CoNLL-U, whose reader is faster. It
// consumes the whole of a bad sentence, so that the next one can be read.
func (r *Reader) ReadRows(comments []string) (*document.Sentence, error) {
	s := &document.Sentence{Comments: comments}
	b := &r.builder
	b.Start(s, r.source.MaxWords)
	breaks := assemble.BreakFinder{CountsWords: true}
	for size := 0; ; {
		line, err := r.source.NextLine()
		if errors.Is(err, io.EOF) {
			if b.Fault == nil && (!breaks.Started || r.source.Err != nil) {
				return nil, io.EOF
			}
			break
		}
		if s.Line == 0 && line.Text != "" {
			s.Line = line.Number
		}
		if err != nil {
			b.FailWith(err)
			continue
		}
		kind, e := r.readRow(line.Text)
		if (breaks.Started || b.Fault != nil) && r.endsSentence(kind, &e, &breaks) {
			break
		}
		size += len(line.Text)
		switch {
		case kind == breakLine || kind == skippedLine:
		case size > r.source.MaxBytes && b.Fault == nil:
			b.FailWith(r.source.TooManyBytes(s.Line))
		case kind == commentLine && b.Fault == nil:
			s.Comments = append(s.Comments, notation.TrimBlanks(line.Text))
		case kind == wordLine:
			r.addRow(line, &e, &breaks)
			breaks.Pass(&e)
		}
	}
	r.lastID = breaks.Previous.ID
	if len(s.Words) == 0 && b.Fault == nil {
		b.Fail("the sentence has no words")
	}
	return b.Finish()
}

// lineKind says what a line of a table is.
type lineKind uint8

const (
	wordLine lineKind = iota
	breakLine
	commentLine
	skippedLine  // markup, a header, an empty node
	sentenceLine // several joined tokens, where the other lines have one
)

// readRow leaves the row's cells in r.cells.
func (r *Reader) readRow(line string) (lineKind, assemble.Entry) {
	text := notation.TrimBlanks(line)
	switch {
	case text == "" || text == "</s>":
		return breakLine, assemble.Entry{}
	case r.tokenPerLine && strings.ContainsFunc(text, notation.IsBlank):
		return sentenceLine, assemble.Entry{}
	case text[0] == '#' && sniff.IsComment(text) && !r.tokenPerLine && !r.isHashtagRow(text):
		if strings.Contains(text, sniff.ColumnsComment) {
			return skippedLine, assemble.Entry{} // it would be wrong about the output
		}
		return commentLine, assemble.Entry{}
	case sniff.IsMarkup(text) || table.IsRule(text) || text == r.header && r.headLines == 0:
		return skippedLine, assemble.Entry{}
	case r.headLines > 0:
		r.headLines--
		return skippedLine, assemble.Entry{}
	}
	r.cells = r.layout.Cells(r.cells, line)
	e := assemble.EntryOfCells(r.layout.Roles, r.cells)
	if r.layout.Separator == table.Slash {
		e.Form = strings.ReplaceAll(e.Form, `\/`, "/")
	}
	id := slices.Index(r.layout.Roles, table.ID)
	switch {
	case e.Word == assemble.NewEntry().Word && len(r.cells) >= len(r.layout.Roles) && !r.tokenPerLine:
		return breakLine, e // a spreadsheet's empty row
	case e.ID == assemble.NoID && id >= 0 && id < len(r.cells) && notation.IsNumberPair(r.cells[id], "."):
		return skippedLine, e
	}
	return wordLine, e
}

// isHashtagRow recognises a row that starts with "#" and is too wide for isComment to
// tell, now that the columns are known: it has them all, and a tag in its place.
func (r *Reader) isHashtagRow(line string) bool {
	tag := r.layout.Roles.TagColumn()
	if tag < 0 || strings.HasPrefix(line, "# ") {
		return false
	}
	cells := r.layout.Separator.Split(nil, line)
	return len(cells) == len(r.layout.Roles) && tagset.IsKnown(cells[tag])
}

// endsSentence reports whether the sentence ends at the line that was just read.
// It puts back a line that belongs to the next.
func (r *Reader) endsSentence(kind lineKind, e *assemble.Entry, breaks *assemble.BreakFinder) bool {
	switch {
	case kind == breakLine:
		r.sawBreak = true
		return true
	case kind == sentenceLine:
	case kind != wordLine:
		return false
	case breaks.MarksBreak(e):
		r.sawBreak = r.sawBreak || !r.endsAtStops
	case r.sawBreak || r.layout.Roles.Has(table.Sentence):
		return false
	default:
		stop := breaks.StopBefore(e)
		if stop == assemble.NoStop {
			return false
		}
		if stop == assemble.LikelyStop && !r.endsAtStops {
			return r.decideOnStops(*breaks)
		}
	}
	r.source.PutBack()
	return true
}

// decideOnStops is called at the first full stop that might end a sentence. It
// does only in a table that has no other way to mark the end, so this looks ahead for one.
func (r *Reader) decideOnStops(breaks assemble.BreakFinder) bool {
	const (
		reach = 200 // lines, which few sentences exceed
		// manyStops are too many for one sentence, even if the IDs count on through them.
		manyStops = 2
	)
	r.source.PutBack()
	ahead := r.source.Ahead()
	stops, marked, hasWords := 0, false, false
	for range reach {
		line, _ := ahead.Next()
		kind, e := r.readRow(line)
		if kind == breakLine && r.onlyBlankLinesFollow(ahead) {
			isNumbered := r.builder.FirstID == 1 && r.layout.Roles.Has(table.ID)
			marked = isNumbered && stops < manyStops || !hasWords || notation.TrimBlanks(line) == "</s>"
			break
		}
		if kind == breakLine || kind == wordLine && breaks.MarksBreak(&e) {
			marked = true
			break
		}
		if kind == wordLine {
			if breaks.StopBefore(&e) != assemble.NoStop {
				stops++
			}
			breaks.Pass(&e)
			hasWords = hasWords || !tagset.IsPunctuation(e.Form)
		}
	}
	r.sawBreak, r.endsAtStops = marked, !marked
	if marked {
		line, _ := r.source.NextLine() // as before
		r.readRow(line.Text)
	}
	return !marked
}

// onlyBlankLinesFollow reports whether the input is over. Blank lines at its end
// say nothing of how its sentences are parted.
func (r *Reader) onlyBlankLinesFollow(ahead source.Lookahead) bool {
	for r.source.Input == nil || ahead.CanLookPast() {
		line, ok := ahead.Next()
		if !ok || line != "" {
			return !ok
		}
	}
	return false
}

// addRow checks the row whose cells are in r.cells, and adds it to the sentence.
func (r *Reader) addRow(line source.Line, e *assemble.Entry, breaks *assemble.BreakFinder) {
	r.joinQuotedLines(&line, e)
	roles, cells := r.layout.Roles, r.cells
	if len(cells) == 1 && tagset.IsSpaceTag(cells[0]) {
		e.Form, e.XPOS = "", cells[0] // the spaces between the cells have swallowed the word
	}
	surplus := slices.DeleteFunc(cells[min(len(cells), len(roles)):], func(cell string) bool {
		return notation.Present(notation.TrimBlanks(cell)) == "" || table.IsScore(cell) ||
			assemble.IsSpanLabel(cell, e.Form)
	})
	// Where lemmas are optional, the first sentence may have had none.
	mayHaveLemma := slices.Equal(roles, assemble.WordAndTag) && !r.declared && r.layout.Separator == table.Blanks
	if mayHaveLemma && len(surplus) == 1 && len(cells) == len(assemble.UsualTuple) {
		e.Lemma, surplus = assemble.EntryOfCells(assemble.UsualTuple, cells).Lemma, nil
	}
	if assemble.IsSpanLabel(e.Lemma, e.Form) && !r.declared {
		e.Lemma = ""
	}
	text, tag := notation.TrimBlanks(line.Text), roles.TagColumn()
	isTagless := tag >= 0 && e.UPOS == "" && e.XPOS == "" && (tag >= len(cells) || cells[tag] != "_")
	var err error
	switch {
	case e.IsSpaceToken():
	case e.Form == "":
		err = source.SyntaxErrorf(line.Number, "the word is empty: %s", notation.Quote(text))
	case isTagless && e.Last == 0:
		err = source.SyntaxErrorf(line.Number, "%s has no tag; the table's columns are %s", notation.Quote(text), roles)
	case len(surplus) > 0 && roles[len(roles)-1] != table.Skip:
		err = source.SyntaxErrorf(line.Number, "%d columns, where the table has %d (%s): %s",
			len(cells), len(roles), roles, notation.Quote(text))
	case r.isShifted(e):
		err = source.SyntaxErrorf(line.Number, "a column is missing or misplaced, where the table has %s: %s",
			roles, notation.Quote(text))
	}
	if err == nil && roles.Has(table.ID) {
		err = r.checkID(line, e, breaks)
	}
	if err != nil {
		r.builder.FailWith(err)
	}
	r.builder.Add(e)
}

// isShifted recognises a short row in which something else has moved to the tag's place.
func (r *Reader) isShifted(e *assemble.Entry) bool {
	return len(r.cells) < len(r.layout.Roles) && r.hasKnownTags && !tagset.IsKnown(e.XPOS) && !tagset.IsKnown(e.UPOS) &&
		e.Last == 0 && (!tagset.IsCode(e.XPOS) || tagset.IsSpanLabel(e.XPOS))
}

// checkID lets IDs count from 0 or 1 in each sentence, or run on through all.
func (r *Reader) checkID(line source.Line, e *assemble.Entry, breaks *assemble.BreakFinder) error {
	previous := &breaks.Previous
	want := previous.ID + 1
	switch {
	case e.ID == assemble.NoID:
		return source.SyntaxErrorf(line.Number, "the ID is not a number: %s", notation.Quote(line.Text))
	case !breaks.Started && (e.ID <= 1 || r.declared || r.hasSentence && e.ID > r.lastID):
		return nil
	case !breaks.Started:
		want = 1
	case previous.Last != 0:
		want = previous.ID
	case r.builder.FirstID != 1 && e.ID > want:
		return nil // a data frame's index, from which rows were filtered out
	}
	if e.ID != want {
		return conllu.WrongIDError(line, e.ID, want)
	}
	return nil
}

// joinQuotedLines completes a row that stops inside quotes, as that of a white-space
// token with a line break does.
func (r *Reader) joinQuotedLines(line *source.Line, e *assemble.Entry) {
	const mostLines = 32
	if len(r.cells) >= len(r.layout.Roles) || notation.TrimBlanks(r.cells[len(r.cells)-1]) != `"` {
		return
	}
	ahead, text := r.source.Ahead(), line.Text
	for lines := 1; lines <= mostLines; lines++ {
		next, ok := ahead.Next()
		if !ok || next != "" && notation.TrimBlanks(next)[0] != '"' {
			return
		}
		text += "\n" + next
		if strings.Count(text, `"`)%2 == 0 {
			for range lines {
				_, _ = r.source.NextLine() // the row is dropped, so its encoding does not matter
			}
			r.cells = r.layout.Cells(r.cells, text)
			*e = assemble.EntryOfCells(r.layout.Roles, r.cells)
			e.Word = document.Word{Form: " ", Head: e.Head}
			return
		}
	}
}
