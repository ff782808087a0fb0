package conll

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// passageBytes is the size at which a paragraph or a line is cut into several
// passages, so that none has to be held whole. It is some 6,000 words.
const passageBytes = 32 << 10

// passagePlace says where a passage stands in its input.
type passagePlace struct {
	// offset is the number of code points before it.
	offset int
	// resumes says that the passage before it stopped in the middle of a paragraph
	// or a line, and unfinished that this one does.
	resumes, unfinished bool
}

// IsText reports whether the format is one of [Text], [Lines] and [Tokens],
// which are read as passages.
func (f Format) IsText() bool { return f == Text || f == Lines || f == Tokens }

// SetPauseCheck is for text that arrives slowly, as from a terminal. Blank lines
// at the very end of the input belong to its last passage, so Read holds each
// passage until it has seen what follows. Before it waits for that it calls
// paused, and returns the passage at once if the answer is true.
func (r *Reader) SetPauseCheck(paused func() bool) { r.paused = paused }

// readPassage returns the next paragraph of running text, or the next line of the
// other two formats. It keeps all white space: a passage starts where the last
// one ended, and ends after the line break that shows that it is over.
func (r *Reader) readPassage() (*Sentence, error) {
	r.source.restoreSkipped()
	scanner := passageScanner{source: &r.source, breaksAtEnd: 1, paused: r.paused}
	if r.options.Format == Text {
		scanner.breaksAtEnd = 2
	}
	end, ending := scanner.scan()
	raw, line := r.source.unread[:end], r.source.line
	r.source.unread = r.source.unread[end:]
	r.source.line += countLineBreaks(raw)

	place := r.nextPassage
	place.unfinished = ending == endsUnfinished
	text, err := r.source.decode(raw, line)
	if err != nil {
		r.nextPassage = passagePlace{offset: place.offset + utf8.RuneCountInString(raw)}
		err = r.locateEncodingError(raw, line, err)
		if place.resumes {
			// The last sentences of the passage before were held back, to be cut again with this one.
			err = fmt.Errorf("%w; this part of a long paragraph is left out, with the last sentences before it", err)
		}
		return nil, err
	}
	r.nextPassage = passagePlace{offset: place.offset + utf8.RuneCountInString(text), resumes: place.unfinished}
	switch ending {
	case endsEmpty:
		return nil, io.EOF
	case endsInTooMuchSpace:
		return nil, limitErrorf(line, "the white space here is longer than the limit of %d bytes", r.options.MaxBytes)
	}
	passage := &Passage{Text: text, Format: r.options.Format, MaxWords: r.options.MaxWords}
	return &Sentence{Line: line, Passage: passage, place: &place}, nil
}

// firstText returns a passage without the white space around it, and the line on which that starts.
func (s *Sentence) firstText() (line int, text string) {
	text = strings.TrimLeftFunc(s.Passage.Text, IsSpace)
	line = s.Line + countLineBreaks(strings.TrimSuffix(s.Passage.Text, text))
	return line, strings.TrimRightFunc(text, IsSpace)
}

// locateEncodingError narrows the error of a passage down to the line at fault.
func (r *Reader) locateEncodingError(raw string, line int, whole error) error {
	for text := range strings.Lines(raw) {
		if _, err := r.source.decode(trimLine(strings.TrimSuffix(text, "\n")), line); err != nil {
			return err
		}
		line += countLineBreaks(text)
	}
	return whole
}

// lineBreaks counts the ends of lines: LF with any CRs before it, or CR alone.
type lineBreaks struct {
	count int
	// returns are the CRs that were seen last, which an LF may yet follow.
	returns int
}

func (b *lineBreaks) add(r rune) {
	switch r {
	case '\r':
		b.returns++
	case '\n':
		b.count, b.returns = b.count+1, 0
	default:
		b.count, b.returns = b.count+b.returns, 0
	}
}

func countLineBreaks(text string) int {
	if strings.IndexByte(text, '\r') < 0 {
		return strings.Count(text, "\n")
	}
	var breaks lineBreaks
	for _, r := range text {
		breaks.add(r)
	}
	return breaks.count + breaks.returns
}

// passageEnding says why a passage ends where it does.
type passageEnding int

const (
	endsComplete       passageEnding = iota // with its paragraph or line
	endsUnfinished                          // at passageBytes
	endsEmpty                               // with the input, having nothing but white space
	endsInTooMuchSpace                      // at the limit of bytes, having nothing but white space
)

// passageScanner finds the end of the passage at the start of a source. It goes a
// character at a time, so its answer does not depend on how the input arrives.
type passageScanner struct {
	source *source
	// breaksAtEnd is the number of line breaks in a row that ends a passage.
	breaksAtEnd int
	paused      func() bool // may be nil

	at int // in source.unread
}

func (p *passageScanner) scan() (end int, ending passageEnding) {
	if !p.skipSpace(false) {
		if p.at > p.source.maxBytes {
			return p.at, endsInTooMuchSpace
		}
		return p.at, endsEmpty
	}
	limit, lastToken := p.at+passageBytes, p.at
	var breaks lineBreaks
	for {
		r, size := p.peek()
		if size == 0 {
			return p.at, endsComplete
		}
		breaks.add(r)
		switch {
		case breaks.count >= p.breaksAtEnd:
			if r == '\n' {
				p.at += size
			}
			return p.endWithTrailingSpace(), endsComplete
		case IsSpace(r) && p.at-lastToken > p.source.maxBytes:
			return p.at, endsComplete
		case IsSpace(r):
		case p.at >= limit:
			return p.at, endsUnfinished
		default:
			breaks, lastToken = lineBreaks{}, p.at
		}
		p.at += size
	}
}

// endWithTrailingSpace returns the end of a passage that is over. The white
// space after it is left for the next one, unless none follows.
func (p *passageScanner) endWithTrailingSpace() int {
	end := p.at
	if p.skipSpace(p.paused != nil) || p.source.input != nil || p.at < len(p.source.unread) {
		return end
	}
	return p.at
}

// skipSpace moves on to the next character of a token, and reports whether it
// found one before the end, the limit of bytes or, if it is to mind one, a pause.
func (p *passageScanner) skipSpace(mindsPause bool) bool {
	for start := p.at; p.at-start <= p.source.maxBytes; {
		if mindsPause && p.at == len(p.source.unread) && p.source.input != nil && p.paused() {
			return false
		}
		r, size := p.peek()
		if size == 0 || !IsSpace(r) {
			return size > 0
		}
		p.at += size
	}
	return false
}

// peek returns the next character, and a size of 0 at the end of the input.
func (p *passageScanner) peek() (r rune, size int) {
	unread := p.source.unread
	if p.at < len(unread) && unread[p.at] < utf8.RuneSelf {
		return rune(unread[p.at]), 1
	}
	for !utf8.FullRuneInString(p.source.unread[p.at:]) {
		if !p.source.fill() {
			break
		}
	}
	// The text is not decoded yet, and may be Windows-1252, which has one space beyond ASCII.
	const noBreakSpace = 0xa0
	r, size = utf8.DecodeRuneInString(p.source.unread[p.at:])
	if size == 1 && p.source.unread[p.at] == noBreakSpace {
		return noBreakSpace, 1
	}
	return r, size
}
