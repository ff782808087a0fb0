package conll

import (
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll/internal/charset"
)

const chunkSize = 64 << 10

// source hands out the input as substrings of large chunks, so that a word
// costs no allocation. It reads only when it has no whole line left, so a
// sentence that arrives through a pipe is returned without waiting for the next.
type source struct {
	input   io.Reader // nil once it has ended
	err     error     // why input ended, unless it was io.EOF
	scratch []byte
	chunk   strings.Builder // the memory of unread
	unread  string
	atLine  string // unread as it was before the last line was taken from it
	line    int    // the line on which unread starts

	maxBytes int
	newline  byte // 0 until the first line has ended
	valid    bool // all of unread is UTF-8 text
	encoding charset.Guesser

	// Recognising the format passes over white space, which running text must
	// keep. While keepsSkipped is set, skipSpace saves it in skipped.
	keepsSkipped bool
	skipped      []byte
}

// fill adds to unread, and reports whether there was anything to add.
func (s *source) fill() bool {
	if s.input != nil && s.scratch == nil {
		s.scratch = make([]byte, chunkSize)
	}
	for s.input != nil {
		n, err := s.input.Read(s.scratch)
		if err != nil {
			s.input = nil
			if !errors.Is(err, io.EOF) {
				s.err = inputError(err)
			}
		}
		if n > 0 {
			s.add(s.scratch[:n])
			return true
		}
	}
	return false
}

// add appends to unread. A pipe or gzip gives little at a time, so a long line
// takes many calls: each must cost what it adds, and not what is there already.
func (s *source) add(data []byte) {
	kept := len(s.unread)
	// Where unread still is the end of the chunk, the comparison sees one address and stops.
	if s.chunk.Cap()-s.chunk.Len() < len(data) || !strings.HasSuffix(s.chunk.String(), s.unread) {
		s.chunk.Reset()
		s.chunk.Grow(kept + max(kept, len(data)))
		s.chunk.WriteString(s.unread)
		s.valid = s.valid || charset.IsText(s.unread)
	}
	s.chunk.Write(data)
	s.unread = s.chunk.String()[s.chunk.Len()-kept-len(data):]
	s.valid = (s.valid || kept == 0) && charset.IsText(s.unread[kept:])
	if !s.encoding.SawUTF8 && (s.input != nil || !s.valid) { // only an invalid line will ask
		fresh := s.unread[max(0, kept-utf8.UTFMax):]
		_, ascii := countBlanks(fresh)
		s.encoding.SawUTF8 = !ascii && charset.HasMultibyteRune(fresh)
	}
}

// abandon drops the rest of the input.
func (s *source) abandon() { s.unread, s.input = "", nil }

// byteAt returns a byte of unread, for which it may have to wait. It is 0 past
// the end of the input, or past the limit.
func (s *source) byteAt(at int) byte {
	for at >= len(s.unread) {
		if at > s.maxBytes || !s.fill() {
			return 0
		}
	}
	return s.unread[at]
}

// consume drops the first n bytes of unread.
func (s *source) consume(n int) {
	s.line += strings.Count(s.unread[:n], "\n")
	if s.newline != '\n' {
		s.line += strings.Count(s.unread[:n], "\r") - strings.Count(s.unread[:n], "\r\n")
	}
	s.unread = s.unread[n:]
}

// skipSpace consumes white space and byte-order marks, and reports whether
// anything follows.
func (s *source) skipSpace() bool {
	for {
		if s.unread != "" && ' ' < s.unread[0] && s.unread[0] < utf8.RuneSelf {
			return true
		}
		rest := strings.TrimLeft(s.unread, " \t\r\n\x1a"+charset.ByteOrderMark)
		keep := len(rest)
		if rest == "" && s.input != nil && strings.HasSuffix(s.unread, "\r") {
			keep = 1 // its LF may be in the next chunk
		}
		if s.keepsSkipped && len(s.skipped) <= s.maxBytes {
			s.skipped = append(s.skipped, s.unread[:len(s.unread)-keep]...)
		}
		s.consume(len(s.unread) - keep)
		if rest != "" && utf8.FullRuneInString(rest) {
			return true
		}
		if !s.fill() {
			return rest != ""
		}
	}
}

// restoreSkipped puts back the white space that skipSpace has saved.
func (s *source) restoreSkipped() {
	if len(s.skipped) > 0 {
		s.line = max(1, s.line-countLineBreaks(string(s.skipped)))
		s.unread, s.skipped = string(s.skipped)+s.unread, nil
	}
}

// mostReturns is the longest run of CRs that an LF is awaited after.
const mostReturns = 8

// awaitLineEnd returns the index in unread of the first line ending from start on.
// It returns -1 if the input ends before one, or if unread is over the limit.
func (s *source) awaitLineEnd(start int) int {
	if s.newline != 0 { // as for nearly every line, which has also arrived
		end := strings.IndexByte(s.unread[start:], s.newline)
		if end >= 0 {
			return start + end
		}
	}
	for from := start; ; {
		end := s.lineEnd(s.unread[from:])
		if end >= 0 {
			return from + end
		}
		from = max(start, len(s.unread)-mostReturns)
		if len(s.unread) > s.maxBytes || s.input == nil {
			return -1
		}
		s.fill()
	}
}

// lineEnd returns the index of the first line ending in text, or -1. Lines end
// in LF or CRLF, unless the first one ends in CR alone.
func (s *source) lineEnd(text string) int {
	if s.newline == 0 {
		end := strings.IndexAny(text, "\r\n")
		if end < 0 {
			return -1
		}
		rest := strings.TrimLeft(text[end:], "\r")
		switch {
		case rest == "" && s.input != nil && len(text)-end <= mostReturns:
			return -1
		case strings.Contains(rest, "\n"):
			s.newline = '\n'
		default:
			s.newline = '\r'
		}
	}
	return strings.IndexByte(text, s.newline)
}

// sourceLine is a line without its ending. It is empty if it was blank.
type sourceLine struct {
	text   string
	number int
}

// nextLine returns io.EOF at the end. A line that is too long or badly encoded
// is consumed, and gives an error.
func (s *source) nextLine() (sourceLine, error) {
	tooLong := false
	end := s.awaitLineEnd(0)
	for end < 0 && s.input != nil {
		tooLong, s.unread = true, ""
		end = s.awaitLineEnd(0)
	}
	if end < 0 {
		if s.err != nil {
			s.unread = "" // a line that was cut short
		}
		if s.unread == "" && !tooLong {
			return sourceLine{}, io.EOF
		}
		end = len(s.unread)
	}
	s.atLine = s.unread
	line := sourceLine{s.unread[:end], s.line}
	s.unread = s.unread[min(end+1, len(s.unread)):]
	s.line++
	if tooLong || end > s.maxBytes {
		return line, s.lineTooLong(line.number)
	}
	var err error
	line.text, err = s.decode(trimLine(line.text), line.number)
	return line, err
}

func (s *source) lineTooLong(line int) error {
	return limitErrorf(line, "the line is longer than the limit of %d bytes", s.maxBytes)
}

// putBack undoes nextLine. Nothing else may have read from the source since.
func (s *source) putBack() {
	s.unread = s.atLine
	s.line--
}

// lookahead walks over lines without consuming them. They are not decoded.
type lookahead struct {
	source *source
	offset int
}

// next returns a line without its ending. Of one that is over the limit it returns a part.
func (l *lookahead) next() (line string, ok bool) {
	start, end := l.offset, l.source.awaitLineEnd(l.offset)
	if end < 0 {
		l.offset = len(l.source.unread)
		return trimLine(l.source.unread[start:]), l.offset > start
	}
	l.offset = end + 1
	return trimLine(l.source.unread[start:end]), true
}

// following returns the next line, and leaves l where it is.
func (l lookahead) following() string {
	line, _ := l.next()
	return line
}

// line returns the number of the next line.
func (l lookahead) line() int { return l.source.line + countLineBreaks(l.source.unread[:l.offset]) }

// trimLine also removes a byte-order mark, which files that were joined have in
// their middle, and the end-of-file mark of DOS.
func trimLine(text string) string {
	text = strings.TrimPrefix(text, charset.ByteOrderMark)
	for text != "" && (text[len(text)-1] == '\r' || text[len(text)-1] == '\x1a') {
		text = text[:len(text)-1]
	}
	if text != "" && (text[0] <= ' ' || text[0] >= 0x80) && strings.TrimSpace(text) == "" {
		return ""
	}
	return text
}
