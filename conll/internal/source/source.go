// Package source unpacks and decodes the input, and hands it to the readers within their limits.
package source

import (
	"errors"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll/internal/charset"
	"github.com/arcstream/arcstream/conll/internal/filetype"
	"github.com/arcstream/arcstream/internal/bytescan"
	"github.com/arcstream/arcstream/internal/notation"
)

const chunkSize = 64 << 10

// Options are those of reading that every family of formats heeds. Package conll describes them.
type Options struct {
	MaxWords, MaxBytes int
	AllowText          bool
	SpacesInWords      bool
}

// New returns a source that has no input yet.
func New(options Options) Source { return Source{Line: 1, Options: options} }

// OfText returns a source of text that is in memory, and is decoded already.
func OfText(text string, maxWords int) Source {
	return Source{Unread: text, valid: true, Options: Options{MaxWords: maxWords, MaxBytes: len(text) + 1}}
}

// Source hands out the input as substrings of large chunks, so that a word
// costs no allocation. It reads only when it has no whole line left, so a
// sentence that arrives through a pipe is returned without waiting for the next.
type Source struct {
	Input   io.Reader // nil once it has ended
	Err     error     // why Input ended, unless it was io.EOF
	scratch []byte
	chunk   strings.Builder // the memory of Unread
	Unread  string
	atLine  string // Unread as it was before the last line was taken from it
	Line    int    // the line on which Unread starts

	Options
	// Paused, if not nil, reports whether the next read of a live input would have to wait.
	Paused func() bool

	newline  byte // 0 until the first line has ended
	valid    bool // all of Unread is UTF-8 text
	Encoding charset.Guesser

	// Recognising the format passes over white space, which running text must
	// keep. While KeepsSkipped is set, SkipSpace saves it in skipped.
	KeepsSkipped bool
	skipped      []byte
}

// Fill adds to Unread, and reports whether there was anything to add.
func (s *Source) Fill() bool {
	if s.Input != nil && s.scratch == nil {
		s.scratch = make([]byte, chunkSize)
	}
	for s.Input != nil {
		n, err := s.Input.Read(s.scratch)
		if err != nil {
			s.Input = nil
			if !errors.Is(err, io.EOF) {
				s.Err = inputError(err)
			}
		}
		if n > 0 {
			s.add(s.scratch[:n])
			return true
		}
	}
	return false
}

// add appends to Unread. A pipe or gzip gives little at a time, so a long line
// takes many calls: each must cost what it adds, and not what is there already.
func (s *Source) add(data []byte) {
	kept := len(s.Unread)
	// Where unread still is the end of the chunk, the comparison sees one address and stops.
	if s.chunk.Cap()-s.chunk.Len() < len(data) || !strings.HasSuffix(s.chunk.String(), s.Unread) {
		s.chunk.Reset()
		s.chunk.Grow(kept + max(kept, len(data)))
		s.chunk.WriteString(s.Unread)
		s.valid = s.valid || charset.IsText(s.Unread)
	}
	s.chunk.Write(data)
	s.Unread = s.chunk.String()[s.chunk.Len()-kept-len(data):]
	s.valid = (s.valid || kept == 0) && charset.IsText(s.Unread[kept:])
	if !s.Encoding.SawUTF8 && (s.Input != nil || !s.valid) { // only an invalid line will ask
		fresh := s.Unread[max(0, kept-utf8.UTFMax):]
		_, ascii := bytescan.CountBlanks(fresh)
		s.Encoding.SawUTF8 = !ascii && charset.HasMultibyteRune(fresh)
	}
}

// Head returns so many bytes of Unread, or fewer if the input ends or pauses before them.
func (s *Source) Head(size int) string {
	for len(s.Unread) < size && (s.Unread == "" || s.Paused == nil || !s.Paused()) {
		if !s.Fill() {
			break
		}
	}
	return s.Unread[:min(len(s.Unread), size)]
}

// Abandon drops the rest of the input.
func (s *Source) Abandon() { s.Unread, s.Input = "", nil }

// ByteAt returns a byte of Unread, for which it may have to wait. It is 0 past
// the end of the input, or past the limit.
func (s *Source) ByteAt(at int) byte {
	for at >= len(s.Unread) {
		if at > s.MaxBytes || !s.Fill() {
			return 0
		}
	}
	return s.Unread[at]
}

// Consume drops the first n bytes of Unread.
func (s *Source) Consume(n int) {
	s.Line += strings.Count(s.Unread[:n], "\n")
	if s.newline != '\n' {
		s.Line += strings.Count(s.Unread[:n], "\r") - strings.Count(s.Unread[:n], "\r\n")
	}
	s.Unread = s.Unread[n:]
}

// SkipSpace consumes white space and byte-order marks, and reports whether
// anything follows.
func (s *Source) SkipSpace() bool {
	for {
		if s.Unread != "" && ' ' < s.Unread[0] && s.Unread[0] < utf8.RuneSelf {
			return true
		}
		rest := strings.TrimLeft(s.Unread, " \t\r\n\x1a"+charset.ByteOrderMark)
		keep := len(rest)
		if rest == "" && s.Input != nil && strings.HasSuffix(s.Unread, "\r") {
			keep = 1 // its LF may be in the next chunk
		}
		if s.KeepsSkipped && len(s.skipped) <= s.MaxBytes {
			s.skipped = append(s.skipped, s.Unread[:len(s.Unread)-keep]...)
		}
		s.Consume(len(s.Unread) - keep)
		if rest != "" && utf8.FullRuneInString(rest) {
			return true
		}
		if !s.Fill() {
			return rest != ""
		}
	}
}

// RestoreSkipped puts back the white space that skipSpace has saved.
func (s *Source) RestoreSkipped() {
	if len(s.skipped) > 0 {
		s.Line = max(1, s.Line-notation.CountLineBreaks(string(s.skipped)))
		s.Unread, s.skipped = string(s.skipped)+s.Unread, nil
	}
}

// SkipRegistryPrefix drops the five bytes that a schema registry's serializers put before a value, if
// text follows them. An id is far below 2^24, so the prefix starts with two zeros.
func (s *Source) SkipRegistryPrefix() {
	const size = 5
	if s.ByteAt(0) != 0 || s.ByteAt(1) != 0 || s.ByteAt(size) < '\t' {
		return
	}
	rest := s.Unread[size:]
	if filetype.Describe(rest) != "" || startsWithLength(rest) {
		return
	}
	s.Unread = rest // not by Consume: a byte of the id is no line break
}

// startsWithLength recognises a value of Avro or Protobuf that is nearly all text. It has a byte that no text
// has, or it is short strings from end to end, each after its length, which Avro doubles.
func startsWithLength(value string) bool {
	head := value[:min(len(value), SampleBytes)]
	for at, r := range head {
		isInvalid := r == utf8.RuneError && !strings.HasPrefix(head[at:], "\uFFFD") && utf8.FullRuneInString(head[at:])
		if r < '\t' || r > '\r' && r < ' ' || isInvalid {
			return true
		}
	}
	// Prose may fall so by chance, but seldom with only marks and digits in the place of its lengths.
	at := 0
	for at < len(value) && value[at]%2 == 0 && (value[at] < 'a' || at == 0) {
		if value[at] == ' ' && at > 0 ||
			at == 0 && value[0] >= 'A' && !unicode.IsUpper(rune(value[min(1, len(value)-1)])) {
			break
		}
		at += 1 + int(value[at])/2
	}
	return at == len(value)
}
