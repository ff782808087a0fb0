package source

import (
	"io"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/charset"
	"github.com/arcstream/arcstream/internal/notation"
)

// mostReturns is the longest run of CRs that an LF is awaited after.
const mostReturns = 8

// awaitLineEnd returns the index in unread of the first line ending from start on.
// It returns -1 if the input ends before one, or if unread is over the limit.
func (s *Source) awaitLineEnd(start int) int {
	if s.newline != 0 { // as for nearly every line, which has also arrived
		end := strings.IndexByte(s.Unread[start:], s.newline)
		if end >= 0 {
			return start + end
		}
	}
	for from := start; ; {
		end := s.lineEnd(s.Unread[from:])
		if end >= 0 {
			return from + end
		}
		from = max(start, len(s.Unread)-mostReturns)
		if len(s.Unread) > s.MaxBytes || s.Input == nil {
			return -1
		}
		s.Fill()
	}
}

// lineEnd returns the index of the first line ending in text, or -1. Lines end
// in LF or CRLF, unless the first one ends in CR alone.
func (s *Source) lineEnd(text string) int {
	if s.newline == 0 {
		end := strings.IndexAny(text, "\r\n")
		if end < 0 {
			return -1
		}
		rest := strings.TrimLeft(text[end:], "\r")
		switch {
		case rest == "" && s.Input != nil && len(text)-end <= mostReturns:
			return -1
		case strings.Contains(rest, "\n"):
			s.newline = '\n'
		default:
			s.newline = '\r'
		}
	}
	return strings.IndexByte(text, s.newline)
}

// Line is a line without its ending. It is empty if it was blank.
type Line struct {
	Text   string
	Number int
}

// NextLine returns io.EOF at the end. A line that is too long or badly encoded
// is consumed, and gives an error.
func (s *Source) NextLine() (Line, error) {
	tooLong := false
	end := s.awaitLineEnd(0)
	for end < 0 && s.Input != nil {
		tooLong, s.Unread = true, ""
		end = s.awaitLineEnd(0)
	}
	if end < 0 {
		if s.Err != nil {
			s.Unread = "" // a line that was cut short
		}
		if s.Unread == "" && !tooLong {
			return Line{}, io.EOF
		}
		end = len(s.Unread)
	}
	s.atLine = s.Unread
	line := Line{s.Unread[:end], s.Line}
	s.Unread = s.Unread[min(end+1, len(s.Unread)):]
	s.Line++
	if tooLong || end > s.MaxBytes {
		return line, s.LineTooLong(line.Number)
	}
	var err error
	line.Text, err = s.Decode(TrimLine(line.Text), line.Number)
	return line, err
}

// LineTooLong is the error of a line over the limit of bytes.
func (s *Source) LineTooLong(line int) error {
	return LimitErrorf(line, "the line is longer than the limit of %d bytes", s.MaxBytes)
}

// PutBack undoes nextLine. Nothing else may have read from the source since.
func (s *Source) PutBack() {
	s.Unread = s.atLine
	s.Line--
}

// Lookahead walks over lines without consuming them. They are not decoded.
type Lookahead struct {
	Source *Source
	Offset int
}

// Next returns a line without its ending. Of one that is over the limit it returns a part.
func (l *Lookahead) Next() (line string, ok bool) {
	start, end := l.Offset, l.Source.awaitLineEnd(l.Offset)
	if end < 0 {
		l.Offset = len(l.Source.Unread)
		return TrimLine(l.Source.Unread[start:]), l.Offset > start
	}
	l.Offset = end + 1
	return TrimLine(l.Source.Unread[start:end]), true
}

// Following returns the next line, and leaves l where it is.
func (l Lookahead) Following() string {
	line, _ := l.Next()
	return line
}

// Line returns the number of the next line.
func (l Lookahead) Line() int {
	return l.Source.Line + notation.CountLineBreaks(l.Source.Unread[:l.Offset])
}

// TrimLine also removes a byte-order mark, which files that were joined have in
// their middle, and the end-of-file mark of DOS.
func TrimLine(text string) string {
	text = strings.TrimPrefix(text, charset.ByteOrderMark)
	for text != "" && (text[len(text)-1] == '\r' || text[len(text)-1] == '\x1a') {
		text = text[:len(text)-1]
	}
	if text != "" && (text[0] <= ' ' || text[0] >= 0x80) && strings.TrimSpace(text) == "" {
		return ""
	}
	return text
}

// Ahead returns a lookahead that stands at the start of what is unread.
func (s *Source) Ahead() Lookahead { return Lookahead{Source: s} }

// CanLookPast is false where the input has paused: its writer may be waiting for a parse.
func (l Lookahead) CanLookPast() bool {
	return l.Offset < len(l.Source.Unread) || l.Source.Paused == nil || !l.Source.Paused()
}

// The most that is looked at to recognise a format.
const (
	SampleLines = 64
	SampleBytes = 16 << 10
)
