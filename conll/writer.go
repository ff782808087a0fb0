package conll

import (
	"bufio"
	"io"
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

// AppendRecord appends the sentences to dst as one complete value.
func AppendRecord(dst []byte, sentences []*Sentence, options WriteOptions) ([]byte, error) {
	for _, s := range sentences {
		dst = appendCoNLLU(dst, s, options.Source)
	}
	return dst, nil
}

// Writer writes a stream of sentences.
type Writer struct {
	output  *bufio.Writer
	options WriteOptions
}

// NewWriter returns a Writer, which must be closed.
func NewWriter(output io.Writer, options WriteOptions) *Writer {
	return &Writer{output: bufio.NewWriterSize(output, chunkSize), options: options}
}

// Write writes one sentence.
func (w *Writer) Write(s *Sentence) error {
	_, err := w.output.Write(appendCoNLLU(w.output.AvailableBuffer(), s, w.options.Source))
	return err
}

// Close completes the output and flushes it. It leaves the underlying writer open.
func (w *Writer) Close() error { return w.output.Flush() }
