package conll

import (
	"cmp"
	"errors"
	"io"
)

// bracketFeed gives a [BracketReader] the source's lines, decoded, one at a time.
type bracketFeed struct {
	source    *source
	trees     *BracketReader
	skipped   int       // the lines that the source had passed when the feed began
	pending   string    // the rest of the current line
	size      int       // the bytes given since the last tree
	fault     error     // from the first line that was left out since the last tree
	faultLine int       // the last such line
	held      *Sentence // a good tree after the fault, which is reported first
}

func (f *bracketFeed) Read(p []byte) (int, error) {
	if f.pending == "" {
		if f.size > f.source.maxBytes {
			return 0, ErrLimit
		}
		line, err := f.source.nextLine()
		if errors.Is(err, io.EOF) {
			return 0, err
		}
		if err != nil {
			f.fault, f.faultLine, line.text = cmp.Or(f.fault, err), line.number, ""
		}
		f.pending = line.text + "\n"
		f.size += len(f.pending)
	}
	n := copy(p, f.pending)
	f.pending = f.pending[n:]
	return n, nil
}

func (r *Reader) readPTB() (*Sentence, error) {
	if r.brackets == nil {
		r.brackets = &bracketFeed{source: &r.source, skipped: r.source.line - 1}
		r.brackets.trees = NewBracketReader(r.brackets)
	}
	feed := r.brackets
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
		s := &Sentence{Words: tree.Words, Line: tree.Line + feed.skipped, Constituents: tree.Root}
		if feed.fault == nil {
			return s, nil
		}
		if s.Line > feed.faultLine {
			feed.held = s
		}
		return nil, feed.fault
	case feed.fault != nil && !errors.Is(err, ErrLimit):
		return nil, feed.fault
	case errors.As(err, &malformed):
		return nil, syntaxErrorf(malformed.Line+feed.skipped, "%s", malformed.Cause)
	case errors.Is(err, io.EOF):
		return nil, err
	}
	r.brackets = nil // its scanner has stopped for good
	return nil, r.tooManyBytes(r.source.line - 1)
}
