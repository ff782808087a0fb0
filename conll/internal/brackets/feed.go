package brackets

import (
	"cmp"
	"errors"
	"io"

	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/document"
)

// bracketFeed gives a [BracketReader] the source's lines, decoded, one at a time.
type bracketFeed struct {
	source    *source.Source
	trees     *BracketReader
	skipped   int                // the lines that the source had passed when the feed began
	pending   string             // the rest of the current line
	size      int                // the bytes given since the last tree
	fault     error              // from the first line that was left out since the last tree
	faultLine int                // the last such line
	held      *document.Sentence // a good tree after the fault, which is reported first
}

func (f *bracketFeed) Read(p []byte) (int, error) {
	if f.pending == "" {
		if f.size > f.source.MaxBytes {
			return 0, document.ErrLimit
		}
		line, err := f.source.NextLine()
		if errors.Is(err, io.EOF) {
			return 0, err
		}
		if err != nil {
			f.fault, f.faultLine, line.Text = cmp.Or(f.fault, err), line.Number, ""
		}
		f.pending = line.Text + "\n"
		f.size += len(f.pending)
	}
	n := copy(p, f.pending)
	f.pending = f.pending[n:]
	return n, nil
}

// SentenceReader reads a source's trees as sentences.
type SentenceReader struct {
	Source *source.Source
	feed   *bracketFeed
}

// Read returns the next sentence, or io.EOF.
func (r *SentenceReader) Read() (*document.Sentence, error) {
	if r.feed == nil {
		r.feed = &bracketFeed{source: r.Source, skipped: r.Source.Line - 1}
		r.feed.trees = NewBracketReader(r.feed)
	}
	feed := r.feed
	held := feed.held
	if held != nil {
		feed.held = nil
		return held, nil
	}
	feed.size, feed.fault = 0, nil
	tree, err := feed.trees.Read()
	var malformed *BracketError
	switch {
	case err == nil:
		s := &document.Sentence{Words: tree.Words, Line: tree.Line + feed.skipped, Constituents: tree.Root}
		if feed.fault == nil {
			return s, nil
		}
		if s.Line > feed.faultLine {
			feed.held = s
		}
		return nil, feed.fault
	case feed.fault != nil && !errors.Is(err, document.ErrLimit):
		return nil, feed.fault
	case errors.As(err, &malformed):
		return nil, source.SyntaxErrorf(malformed.Line+feed.skipped, "%s", malformed.Cause)
	case errors.Is(err, io.EOF):
		return nil, err
	}
	r.feed = nil // its scanner has stopped for good
	return nil, r.Source.TooManyBytes(r.Source.Line - 1)
}
