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
	unread  string
	line    int // the line on which unread starts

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
		if len(s.unread) > len(s.scratch) {
			s.scratch = make([]byte, 2*len(s.unread)) // or a long line would be copied once a chunk
		}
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

func (s *source) add(data []byte) {
	s.unread += string(data)
	s.valid = charset.IsText(s.unread)
	if !s.encoding.SawUTF8 && (s.input != nil || !s.valid) { // only an invalid line will ask
		_, ascii := countBlanks(s.unread)
		s.encoding.SawUTF8 = !ascii && charset.HasMultibyteRune(s.unread)
	}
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

// lineEnd returns the index of the first line ending in text, or -1. Lines end
// in LF or CRLF, unless the first one ends in CR alone.
func (s *source) lineEnd(text string) int {
	if s.newline == 0 {
		end := strings.IndexAny(text, "\r\n")
		if end < 0 {
			return -1
		}
		switch rest := strings.TrimLeft(text[end:], "\r"); {
		case rest == "" && s.input != nil:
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
	end := s.lineEnd(s.unread)
	for end < 0 {
		if len(s.unread) > s.maxBytes {
			tooLong, s.unread = true, ""
		}
		if !s.fill() {
			if s.err != nil {
				s.unread = "" // a line that was cut short
			}
			if s.unread == "" && !tooLong {
				return sourceLine{}, io.EOF
			}
			end = len(s.unread)
			break
		}
		end = s.lineEnd(s.unread)
	}
	line := sourceLine{s.unread[:end], s.line}
	s.unread = s.unread[min(end+1, len(s.unread)):]
	s.line++
	if tooLong || end > s.maxBytes {
		return line, limitErrorf(line.number, "the line is longer than the limit of %d bytes", s.maxBytes)
	}
	var err error
	line.text, err = s.decode(trimLine(line.text), line.number)
	return line, err
}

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
