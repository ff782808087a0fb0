package conll

import (
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/conll/internal/tagset"
)

// CheckColumns reports whether a list can be a [ReadOptions] Columns.
func CheckColumns(list string) error {
	if list == "" {
		return nil
	}
	_, err := table.ParseRoles(list)
	return err
}

// tableState is what a Reader knows of a table, or of joined tokens.
type tableState struct {
	named table.Roles // by the user
	tableShape
	// tokenPerLine is set for joined tokens that stand as the rows of a table do.
	tokenPerLine bool
	hasSentence  bool // one has been read

	// sawBreak is set once the input has marked the end of a sentence. Until then
	// a full stop, or in CoNLL-U a new first ID, may do so.
	sawBreak bool
	// restarts is set once CoNLL-U's IDs have started again with no blank line before them.
	restarts bool
	// endsAtStops is set once a look ahead has found no other mark.
	endsAtStops bool
	lastID      int // of the sentence before

	cells   []string // kept to be reused
	builder sentenceBuilder
}

// readTable reads a sentence that has a word on each line.
func (r *Reader) readTable() (s *Sentence, err error) {
	t := &r.table
	if !t.found {
		if err := r.surveyNamedFormat(); err != nil {
			return nil, err
		}
	}
	if t.isCoNLLU {
		s, err = r.readCoNLL()
	} else {
		s, err = r.readRows(nil)
	}
	t.hasSentence = t.hasSentence || err == nil
	if !t.hasSentence && !t.declared {
		t.found = false // a shape that was inferred from a bad sentence may be wrong for the others
	}
	return s, err
}

// readRows reads a sentence of any table but CoNLL-U, whose reader is faster. It
// consumes the whole of a bad sentence, so that the next one can be read.
func (r *Reader) readRows(comments []string) (*Sentence, error) {
	t, s := &r.table, &Sentence{Comments: comments}
	b := &t.builder
	b.start(s, r.options.MaxWords)
	breaks := breakFinder{countsWords: true}
	for size := 0; ; {
		line, err := r.source.nextLine()
		if errors.Is(err, io.EOF) {
			if b.fault == nil && (!breaks.started || r.source.err != nil) {
				return nil, io.EOF
			}
			break
		}
		if s.Line == 0 && line.text != "" {
			s.Line = line.number
		}
		if err != nil {
			b.failWith(err)
			continue
		}
		kind, e := r.readRow(line.text)
		if (breaks.started || b.fault != nil) && r.endsSentence(kind, &e, &breaks) {
			break
		}
		size += len(line.text)
		switch {
		case kind == breakLine || kind == skippedLine:
		case size > r.options.MaxBytes && b.fault == nil:
			b.failWith(r.tooManyBytes(s.Line))
		case kind == commentLine && b.fault == nil:
			s.Comments = append(s.Comments, trimBlanks(line.text))
		case kind == wordLine:
			r.addRow(line, &e, &breaks)
			breaks.pass(&e)
		}
	}
	t.lastID = breaks.previous.id
	if len(s.Words) == 0 && b.fault == nil {
		b.fail("the sentence has no words")
	}
	return b.finish()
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

// readRow leaves the row's cells in r.table.cells.
func (r *Reader) readRow(line string) (lineKind, entry) {
	t, text := &r.table, trimBlanks(line)
	switch {
	case text == "" || text == "</s>":
		return breakLine, entry{}
	case t.tokenPerLine && strings.ContainsFunc(text, isBlank):
		return sentenceLine, entry{}
	case text[0] == '#' && isComment(text) && !t.tokenPerLine && !t.isHashtagRow(text):
		if strings.Contains(text, columnsComment) {
			return skippedLine, entry{} // it would be wrong about the output
		}
		return commentLine, entry{}
	case isMarkup(text) || table.IsRule(text) || text == t.header && t.headLines == 0:
		return skippedLine, entry{}
	case t.headLines > 0:
		t.headLines--
		return skippedLine, entry{}
	}
	t.cells = t.layout.Cells(t.cells, line)
	e := entryOfCells(t.layout.Roles, t.cells)
	if t.layout.Separator == table.Slash {
		e.Form = strings.ReplaceAll(e.Form, `\/`, "/")
	}
	id := slices.Index(t.layout.Roles, table.ID)
	switch {
	case e.Word == newEntry().Word && len(t.cells) >= len(t.layout.Roles) && !t.tokenPerLine:
		return breakLine, e // a spreadsheet's empty row
	case e.id == noID && id >= 0 && id < len(t.cells) && isNumberPair(t.cells[id], "."):
		return skippedLine, e
	}
	return wordLine, e
}

// isHashtagRow recognises a row that starts with "#" and is too wide for isComment to
// tell, now that the columns are known: it has them all, and a tag in its place.
func (t *tableState) isHashtagRow(line string) bool {
	tag := t.layout.Roles.TagColumn()
	if tag < 0 || strings.HasPrefix(line, "# ") {
		return false
	}
	cells := t.layout.Separator.Split(nil, line)
	return len(cells) == len(t.layout.Roles) && tagset.IsKnown(cells[tag])
}

// endsSentence reports whether the sentence ends at the line that was just read.
// It puts back a line that belongs to the next.
func (r *Reader) endsSentence(kind lineKind, e *entry, breaks *breakFinder) bool {
	t := &r.table
	switch {
	case kind == breakLine:
		t.sawBreak = true
		return true
	case kind == sentenceLine:
	case kind != wordLine:
		return false
	case breaks.marksBreak(e):
		t.sawBreak = t.sawBreak || !t.endsAtStops
	case t.sawBreak || t.layout.Roles.Has(table.Sentence):
		return false
	default:
		stop := breaks.stopBefore(e)
		if stop == noStop {
			return false
		}
		if stop == likelyStop && !t.endsAtStops {
			return r.decideOnStops(*breaks)
		}
	}
	r.source.putBack()
	return true
}

// decideOnStops is called at the first full stop that might end a sentence. It
// does only in a table that has no other way to mark the end, so this looks ahead for one.
func (r *Reader) decideOnStops(breaks breakFinder) bool {
	const (
		reach = 200 // lines, which few sentences exceed
		// manyStops are too many for one sentence, even if the IDs count on through them.
		manyStops = 2
	)
	t := &r.table
	r.source.putBack()
	ahead := lookahead{source: &r.source}
	stops, marked, hasWords := 0, false, false
	for range reach {
		line, _ := ahead.next()
		kind, e := r.readRow(line)
		if kind == breakLine && r.onlyBlankLinesFollow(ahead) {
			isNumbered := t.builder.firstID == 1 && t.layout.Roles.Has(table.ID)
			marked = isNumbered && stops < manyStops || !hasWords || trimBlanks(line) == "</s>"
			break
		}
		if kind == breakLine || kind == wordLine && breaks.marksBreak(&e) {
			marked = true
			break
		}
		if kind == wordLine {
			if breaks.stopBefore(&e) != noStop {
				stops++
			}
			breaks.pass(&e)
			hasWords = hasWords || !tagset.IsPunctuation(e.Form)
		}
	}
	t.sawBreak, t.endsAtStops = marked, !marked
	if marked {
		line, _ := r.source.nextLine() // as before
		r.readRow(line.text)
	}
	return !marked
}

// onlyBlankLinesFollow reports whether the input is over. Blank lines at its end
// say nothing of how its sentences are parted.
func (r *Reader) onlyBlankLinesFollow(ahead lookahead) bool {
	for r.source.input == nil || r.canLookPast(ahead) {
		line, ok := ahead.next()
		if !ok || line != "" {
			return !ok
		}
	}
	return false
}

// addRow checks the row whose cells are in r.table.cells, and adds it to the sentence.
func (r *Reader) addRow(line sourceLine, e *entry, breaks *breakFinder) {
	t := &r.table
	r.joinQuotedLines(&line, e)
	roles, cells := t.layout.Roles, t.cells
	if len(cells) == 1 && tagset.IsSpaceTag(cells[0]) {
		e.Form, e.XPOS = "", cells[0] // the spaces between the cells have swallowed the word
	}
	surplus := slices.DeleteFunc(cells[min(len(cells), len(roles)):], func(cell string) bool {
		return present(trimBlanks(cell)) == "" || table.IsScore(cell) || isSpanLabel(cell, e.Form)
	})
	// Where lemmas are optional, the first sentence may have had none.
	mayHaveLemma := slices.Equal(roles, wordAndTag) && !t.declared && t.layout.Separator == table.Blanks
	if mayHaveLemma && len(surplus) == 1 && len(cells) == len(usualTuple) {
		e.Lemma, surplus = entryOfCells(usualTuple, cells).Lemma, nil
	}
	if isSpanLabel(e.Lemma, e.Form) && !t.declared {
		e.Lemma = ""
	}
	text, tag := trimBlanks(line.text), roles.TagColumn()
	isTagless := tag >= 0 && e.UPOS == "" && e.XPOS == "" && (tag >= len(cells) || cells[tag] != "_")
	var err error
	switch {
	case e.isSpaceToken():
	case e.Form == "":
		err = syntaxErrorf(line.number, "the word is empty: %s", quote(text))
	case isTagless && e.last == 0:
		err = syntaxErrorf(line.number, "%s has no tag; the table's columns are %s", quote(text), roles)
	case len(surplus) > 0 && roles[len(roles)-1] != table.Skip:
		err = syntaxErrorf(line.number, "%d columns, where the table has %d (%s): %s",
			len(cells), len(roles), roles, quote(text))
	case r.isShifted(e):
		err = syntaxErrorf(line.number, "a column is missing or misplaced, where the table has %s: %s",
			roles, quote(text))
	}
	if err == nil && roles.Has(table.ID) {
		err = r.checkID(line, e, breaks)
	}
	if err != nil {
		t.builder.failWith(err)
	}
	t.builder.add(e)
}

// isShifted recognises a short row in which something else has moved to the tag's place.
func (r *Reader) isShifted(e *entry) bool {
	t := &r.table
	return len(t.cells) < len(t.layout.Roles) && t.hasKnownTags && !tagset.IsKnown(e.XPOS) && !tagset.IsKnown(e.UPOS) &&
		e.last == 0 && (!tagset.IsCode(e.XPOS) || tagset.IsSpanLabel(e.XPOS))
}

// checkID lets IDs count from 0 or 1 in each sentence, or run on through all.
func (r *Reader) checkID(line sourceLine, e *entry, breaks *breakFinder) error {
	previous := &breaks.previous
	want := previous.id + 1
	switch {
	case e.id == noID:
		return syntaxErrorf(line.number, "the ID is not a number: %s", quote(line.text))
	case !breaks.started && (e.id <= 1 || r.table.declared || r.table.hasSentence && e.id > r.table.lastID):
		return nil
	case !breaks.started:
		want = 1
	case previous.last != 0:
		want = previous.id
	case r.table.builder.firstID != 1 && e.id > want:
		return nil // a data frame's index, from which rows were filtered out
	}
	if e.id != want {
		return wrongIDError(line, e.id, want)
	}
	return nil
}

// joinQuotedLines completes a row that stops inside quotes, as that of a white-space
// token with a line break does.
func (r *Reader) joinQuotedLines(line *sourceLine, e *entry) {
	const mostLines = 32
	t := &r.table
	if len(t.cells) >= len(t.layout.Roles) || trimBlanks(t.cells[len(t.cells)-1]) != `"` {
		return
	}
	ahead, text := lookahead{source: &r.source}, line.text
	for lines := 1; lines <= mostLines; lines++ {
		next, ok := ahead.next()
		if !ok || next != "" && trimBlanks(next)[0] != '"' {
			return
		}
		text += "\n" + next
		if strings.Count(text, `"`)%2 == 0 {
			for range lines {
				_, _ = r.source.nextLine() // the row is dropped, so its encoding does not matter
			}
			t.cells = t.layout.Cells(t.cells, text)
			*e = entryOfCells(t.layout.Roles, t.cells)
			e.Word = Word{Form: " ", Head: e.Head}
			return
		}
	}
}

// isSpanLabel recognises the label of a chunk or an entity, unless it could be the form's lemma.
func isSpanLabel(label, form string) bool {
	return tagset.IsSpanLabel(label) && !strings.HasPrefix(strings.ToUpper(form), strings.ToUpper(label)) ||
		label == "O" && !strings.EqualFold(form, label)
}

// isMarkup recognises the SGML lines, such as <s>, that TreeTagger passes on,
// CoNLL-2003's line between documents, and the fence around code in Markdown.
func isMarkup(line string) bool {
	language, isFence := strings.CutPrefix(line, "```")
	if strings.HasPrefix(line, "-DOCSTART-") || isFence && strings.TrimFunc(language, unicode.IsLetter) == "" {
		return true
	}
	return len(line) > 2 && line[0] == '<' && line[len(line)-1] == '>' && !strings.Contains(line, "\t") &&
		!strings.HasSuffix(line, "<unknown>")
}
