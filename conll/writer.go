package conll

import (
	"bufio"
	"errors"
	"io"
	"slices"
)

// WriteOptions configures writing. The zero value writes CoNLL-U.
type WriteOptions struct {
	Format Format
	// Source says where the sentences came from, such as a file's name or
	// "topic/partition/offset". A missing sent_id is made of it and the
	// sentence's Index.
	Source string
	// Terms adds to JSON the head-label-dependent terms that a search engine indexes.
	Terms bool
}

// encoder turns sentences into bytes, and keeps what a format needs between them.
type encoder struct {
	options  WriteOptions
	isRecord bool
	lines    jsonLines
	picture  picture
}

func (e *encoder) appendSentence(dst []byte, s *Sentence) ([]byte, error) {
	switch e.options.Format {
	case "", CoNLLU:
		return appendCoNLLU(dst, s, e.options.Source), nil
	case CoNLLX:
		return appendCoNLLX(dst, s), nil
	case JSON:
		return e.lines.appendSentence(dst, s, &e.options, e.isRecord), nil
	case Tree:
		return appendTree(dst, s), nil
	case SVG:
		return dst, e.picture.add(s)
	case PTB:
		if s.Constituents == nil {
			return dst, errors.New("the format ptb needs constituents, which only a phrase-structure decoder finds")
		}
		return AppendBrackets(dst, s.Words, s.Constituents), nil
	}
	return dst, unknownFormatError(string(e.options.Format), "output", OutputFormats())
}

func (e *encoder) appendEnd(dst []byte) []byte {
	if e.options.Format == SVG {
		return e.picture.appendTo(dst)
	}
	return e.lines.appendEnd(dst)
}

// AppendRecord appends the sentences to dst as one complete value. In JSON that
// is one object, unless the input was itself several JSON documents.
func AppendRecord(dst []byte, sentences []*Sentence, options WriteOptions) ([]byte, error) {
	const usualBytesPerWord = 80
	words := 0
	for _, s := range sentences {
		words += len(s.Words) + 1
	}
	dst = slices.Grow(dst, words*usualBytesPerWord)
	e := encoder{options: options, isRecord: true}
	for _, s := range sentences {
		var err error
		if dst, err = e.appendSentence(dst, s); err != nil {
			return nil, err
		}
	}
	return e.appendEnd(dst), nil
}

// Writer writes a stream of sentences. In JSON it writes a line for each
// document, and for each sentence that is in none.
type Writer struct {
	output  *bufio.Writer
	encoder encoder
	scratch []byte
}

// NewWriter returns a Writer, which must be closed.
func NewWriter(output io.Writer, options WriteOptions) *Writer {
	return &Writer{output: bufio.NewWriterSize(output, chunkSize), encoder: encoder{options: options}}
}

// Write writes one sentence.
func (w *Writer) Write(s *Sentence) error {
	var err error
	if w.scratch, err = w.encoder.appendSentence(w.scratch[:0], s); err != nil {
		return err
	}
	_, err = w.output.Write(w.scratch)
	return err
}

// SetSource says that the sentences to come are from another source. It ends
// the current document.
func (w *Writer) SetSource(source string) {
	w.encoder.options.Source = source
	_, _ = w.output.Write(w.encoder.lines.appendEnd(nil)) // the next call repeats an error
}

// Flush passes on what has been written so far. An SVG picture waits for Close.
func (w *Writer) Flush() error { return w.output.Flush() }

// Close completes the output and flushes it. It leaves the underlying writer open.
func (w *Writer) Close() error {
	_, _ = w.output.Write(w.encoder.appendEnd(nil)) // Flush repeats an error
	return w.Flush()
}
