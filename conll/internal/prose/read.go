// Package prose reads plain text, a paragraph or a line at a time, with its offsets in the source.
package prose

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/markup"
	"github.com/arcstream/arcstream/internal/notation"
)

// Reader reads running text, or a sentence a line, as raw text for a segmenter.
type Reader struct {
	Source *source.Source
	// Offset counts the code points that have been read.
	Offset int
	// Midway says that the last text stopped in the middle of a paragraph or a line.
	Midway bool
	// Markup with no Kind leaves the text as it is.
	Markup markup.Options

	begun bool
	whole *extracted
}

// readPassage keeps all white space: a passage starts where the last one
// ended, and ends after the line break that shows that it is over.
func (r *Reader) readPassage(format document.Format) (*document.RawText, error) {
	scanner := passageScanner{source: r.Source, breaksAtEnd: 1}
	if format == document.Text {
		scanner.breaksAtEnd = 2
	}
	end, ending := scanner.scan()
	if ending == endsUnfinished && r.Markup.Kind != "" {
		end = beforeReference(r.Source.Unread[:end])
	}
	raw, line := r.Source.Unread[:end], r.Source.Line
	r.Source.Unread = r.Source.Unread[end:]
	r.Source.Line += notation.CountLineBreaks(raw)

	offset, resumes := r.Offset, r.Midway
	text, err := r.Source.DecodeProse(raw, line)
	if err != nil {
		r.Offset, r.Midway = offset+utf8.RuneCountInString(raw), false
		err = r.locateEncodingError(raw, line, err)
		if resumes {
			// The last sentences of the passage before were held back, to be segmented again with this one.
			err = fmt.Errorf("%w; this part of a long paragraph is left out, with the last sentences before it", err)
		}
		return nil, err
	}
	r.Offset, r.Midway = offset+utf8.RuneCountInString(text), ending == endsUnfinished
	switch ending {
	case endsEmpty:
		return nil, io.EOF
	case endsInTooMuchSpace:
		return nil, source.LimitErrorf(line, "the white space here is longer than the limit of %d bytes",
			r.Source.MaxBytes)
	}
	passage := document.Passage{Text: text, Format: format, MaxWords: r.Source.MaxWords}
	return &document.RawText{Passage: passage, Line: line, Offset: offset, Resumes: resumes, Unfinished: r.Midway}, nil
}

// FirstText returns a passage without the white space around it, and the line on which that starts.
func FirstText(raw *document.RawText) (line int, text string) {
	text = strings.TrimLeftFunc(raw.Text, document.IsSpace)
	line = raw.Line + notation.CountLineBreaks(strings.TrimSuffix(raw.Text, text))
	return line, strings.TrimRightFunc(text, document.IsSpace)
}

// locateEncodingError narrows the error of a passage down to the line at fault.
func (r *Reader) locateEncodingError(raw string, line int, whole error) error {
	for text := range strings.Lines(raw) {
		if _, err := r.Source.DecodeProse(source.TrimLine(strings.TrimSuffix(text, "\n")), line); err != nil {
			return err
		}
		line += notation.CountLineBreaks(text)
	}
	return whole
}

// passageEnding says why a passage ends where it does.
type passageEnding int

const (
	endsComplete       passageEnding = iota // with its paragraph or line
	endsUnfinished                          // at MaxPassageBytes
	endsEmpty                               // with the input, having nothing but white space
	endsInTooMuchSpace                      // at the limit of bytes, having nothing but white space
)

// passageScanner finds the end of the passage at the start of a source. It goes a
// character at a time, so its answer does not depend on how the input arrives.
type passageScanner struct {
	source *source.Source
	// breaksAtEnd is the number of line breaks in a row that ends a passage.
	breaksAtEnd int

	at int // in source.unread
}

func (p *passageScanner) scan() (end int, ending passageEnding) {
	if !p.skipSpace(false) {
		if p.at > p.source.MaxBytes {
			return p.at, endsInTooMuchSpace
		}
		return p.at, endsEmpty
	}
	limit, lastToken := p.at+document.MaxPassageBytes, p.at
	var breaks notation.LineBreaks
	for {
		r, size := p.peek()
		if size == 0 {
			return p.at, endsComplete
		}
		breaks.Add(r)
		switch {
		case breaks.Count >= p.breaksAtEnd:
			if r == '\n' {
				p.at += size
			}
			return p.endWithTrailingSpace(), endsComplete
		case document.IsSpace(r) && p.at-lastToken > p.source.MaxBytes:
			return p.at, endsComplete
		case document.IsSpace(r):
		case p.at >= limit:
			return p.at, endsUnfinished
		default:
			breaks, lastToken = notation.LineBreaks{}, p.at
		}
		p.at += size
	}
}

// endWithTrailingSpace returns the end of a passage that is over. The white
// space after it is left for the next one, unless none follows.
func (p *passageScanner) endWithTrailingSpace() int {
	end := p.at
	if p.skipSpace(p.source.Paused != nil) || p.source.Input != nil || p.at < len(p.source.Unread) {
		return end
	}
	return p.at
}

// skipSpace moves on to the next character of a token, and reports whether it
// found one before the end, the limit of bytes or, if it is to mind one, a pause.
func (p *passageScanner) skipSpace(mindsPause bool) bool {
	for start := p.at; p.at-start <= p.source.MaxBytes; {
		if mindsPause && p.at == len(p.source.Unread) && p.source.Input != nil && p.source.Paused() {
			return false
		}
		r, size := p.peek()
		if size == 0 || !document.IsSpace(r) {
			return size > 0
		}
		p.at += size
	}
	return false
}

// peek returns the next character, and a size of 0 at the end of the input.
func (p *passageScanner) peek() (r rune, size int) {
	unread := p.source.Unread
	if p.at < len(unread) && unread[p.at] < utf8.RuneSelf {
		return rune(unread[p.at]), 1
	}
	for !utf8.FullRuneInString(p.source.Unread[p.at:]) {
		if !p.source.Fill() {
			break
		}
	}
	// The text is not decoded yet, and may be Windows-1252, which has one space beyond ASCII.
	const noBreakSpace = 0xa0
	r, size = utf8.DecodeRuneInString(p.source.Unread[p.at:])
	if size == 1 && p.source.Unread[p.at] == noBreakSpace {
		return noBreakSpace, 1
	}
	return r, size
}
