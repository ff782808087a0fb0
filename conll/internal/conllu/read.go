// Package conllu reads and writes CoNLL-U and CoNLL-X, in their standard ten columns.
package conllu

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/assemble"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// Reader reads CoNLL-U and CoNLL-X, which need not be told apart.
type Reader struct {
	source *source.Source
	// SawBreak is set once the input has marked the end of a sentence. Until then a new first ID may do so.
	SawBreak bool
	// restarts is set once the IDs have started again with no blank line before them.
	restarts bool
	lines    []source.Line // the current sentence's; kept to be reused
}

// Reset makes the reader new, for another source. It keeps its memory, unless a long sentence has made that large.
func (r *Reader) Reset(from *source.Source) {
	const keptLines = 128
	lines := r.lines[:0]
	if cap(lines) > keptLines {
		lines = nil
	}
	clear(lines[:cap(lines)]) // or they would keep the last input alive
	*r = Reader{source: from, lines: lines}
}

// Read returns the next sentence, or io.EOF.
func (r *Reader) Read() (*document.Sentence, error) {
	comments, err := r.readBlock()
	if err != nil {
		return nil, err
	}
	s := &document.Sentence{Line: r.lines[0].Number, Words: make([]document.Word, 0, len(r.lines)-comments)}
	if comments > 0 {
		s.Comments = make([]string, 0, comments)
	}
	multiwordLine, hasSpaceWord := 0, false
	for _, line := range r.lines {
		if line.Text[0] == '#' {
			s.Comments = append(s.Comments, line.Text)
			continue
		}
		var columns row
		if err := r.splitRow(line, &columns); err != nil {
			return nil, err
		}
		id, isWord := notation.ParseNumber(columns[columnID])
		switch {
		case isWord && id != len(s.Words)+1:
			return nil, WrongIDError(line, id, len(s.Words)+1)
		case isWord && columns[columnForm] == "" && !isSpaceRow(line.Text, &columns):
			return nil, noFormError(line, id)
		case isWord:
			hasSpaceWord = hasSpaceWord || assemble.IsWhiteSpace(columns[columnForm])
			s.Words = append(s.Words, wordOf(&columns))
		case notation.IsNumberPair(columns[columnID], "."): // an empty node belongs to the old tree
		case notation.IsNumberPair(columns[columnID], "-"):
			if err := addMultiwordToken(s, line, &columns); err != nil {
				return nil, err
			}
			multiwordLine = line.Number
		default:
			return nil, source.SyntaxErrorf(line.Number,
				"the ID %s is not a number, a range such as 2-3 or an empty node such as 2.1: %s",
				notation.Quote(columns[columnID]), notation.Quote(line.Text))
		}
	}
	if len(s.Words) == 0 {
		return nil, source.SyntaxErrorf(s.Line, "the sentence has no words")
	}
	last := assemble.LastMultiwordToken(s)
	if last.Last > len(s.Words) {
		return nil, source.SyntaxErrorf(multiwordLine, "the range %d-%d goes past the last word, %d",
			last.First, last.Last, len(s.Words))
	}
	if hasSpaceWord {
		assemble.DropSpaceWords(s)
	}
	return s, nil
}

// isSpaceRow tells a white-space token, which has lost its form as padding, from a row that never had one.
func isSpaceRow(line string, columns *row) bool {
	_, rest, _ := strings.Cut(line, "\t")
	return strings.HasPrefix(rest, " ") || slices.ContainsFunc(columns[ColumnUPOS:columnFeats], tagset.IsSpaceTag)
}

func noFormError(line source.Line, id int) error {
	hint := ""
	if notation.IsID(line.Text) {
		hint = " (is it a white-space token with a line break in it? Leave those out)"
	}
	return source.SyntaxErrorf(line.Number, "word %d has no form%s: %s", id, hint, notation.Quote(line.Text))
}

// readBlock puts the lines up to the next blank one in r.lines, and counts the
// comments among them. Comments that stand alone go with the next sentence. It
// consumes the whole of a bad block, so that the next one can be read.
func (r *Reader) readBlock() (comments int, fault error) {
	r.lines = r.lines[:0]
	rows, words, size := 0, 0, 0
	for {
		line, err := r.source.NextLine()
		switch {
		case err == nil && line.Text == "":
			if rows > 0 || fault != nil {
				r.SawBreak = true
				return comments, fault
			}
			continue
		case errors.Is(err, io.EOF):
			if fault == nil && (rows == 0 || r.source.Err != nil) {
				fault = io.EOF
			}
			return comments, fault
		case fault != nil:
			continue
		case err != nil:
			fault = err
			continue
		}
		if line.Text[0] <= ' ' {
			line.Text = strings.TrimLeft(line.Text, " \t")
		}
		if rows > 0 && !r.SawBreak && (line.Text[0] == '1' || line.Text[0] == '#') && r.startsAgain(line.Text) {
			return comments, nil
		}
		r.lines = append(r.lines, line)
		if line.Text[0] == '#' {
			comments++
		} else {
			rows++
		}
		if rows > r.source.MaxWords {
			words = max(words, notation.LeadingNumber(line.Text))
		}
		size += len(line.Text)
		if size > r.source.MaxBytes {
			fault = r.source.TooManyBytes(r.lines[0].Number)
		} else if words > r.source.MaxWords || rows/4 > r.source.MaxWords {
			fault = source.TooManyWords(r.lines[0].Number, r.source.MaxWords)
		}
	}
}

// startsAgain is for a file that has shown no blank line. It reports whether the
// line that was just read starts a sentence, and then puts it back.
func (r *Reader) startsAgain(line string) bool {
	previous := r.lines[len(r.lines)-1].Text
	if previous[0] == '#' || line[0] == '1' && !HasFirstID(line) {
		return false
	}
	// Two words with the ID 1 are a mistake, unless the file has shown that it has no blank lines.
	if notation.LeadingNumber(previous) < 2 && (!r.restarts || strings.HasPrefix(previous, "1-")) {
		return false
	}
	r.source.PutBack()
	ahead := r.source.Ahead()
	line = ahead.Following()
	for strings.HasPrefix(line, "#") {
		line, _ = ahead.Next()
	}
	if !HasFirstID(line) {
		_, _ = r.source.NextLine() // as before
		return false
	}
	r.restarts = true
	return true
}

// WrongIDError says that a word is not numbered in turn.
func WrongIDError(line source.Line, id, want int) error {
	hint := ""
	switch {
	case id == 0:
		hint = " (IDs count from 1)"
	case id == 1:
		hint = " (a new sentence needs a blank line before it)"
	case want == 1:
		hint = " (has the sentence been cut, by a blank line or into several records?)"
	}
	return source.SyntaxErrorf(line.Number, "the word has the ID %d where %d should come%s: %s",
		id, want, hint, notation.Quote(line.Text))
}

func addMultiwordToken(s *document.Sentence, line source.Line, columns *row) error {
	id := columns[columnID]
	first, last := notation.LeadingNumber(id), notation.LeadingNumber(id[strings.IndexByte(id, '-')+1:])
	if last < first {
		return source.SyntaxErrorf(line.Number, "the range %s ends before it starts", id)
	}
	previous := assemble.LastMultiwordToken(s)
	if previous.Last >= max(first, 1) {
		return source.SyntaxErrorf(line.Number, "the range %s overlaps the range %d-%d",
			id, previous.First, previous.Last)
	}
	if first != len(s.Words)+1 {
		return source.SyntaxErrorf(line.Number, "the range %s should start at the next word, %d", id, len(s.Words)+1)
	}
	if columns[columnForm] == "" {
		return source.SyntaxErrorf(line.Number, "the range %s has no form", id)
	}
	s.MultiwordTokens = append(s.MultiwordTokens, document.MultiwordToken{
		First: first, Last: last,
		Form: columns[columnForm], Feats: notation.Present(columns[columnFeats]),
		Misc: notation.Present(columns[ColumnMisc]),
	})
	return nil
}
