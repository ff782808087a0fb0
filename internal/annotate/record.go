package annotate

import (
	"errors"
	"io"
	"slices"

	"github.com/arcstream/arcstream/conll"
)

// usualBytesPerWord is room for a word in most outputs.
const usualBytesPerWord = 80

// Record is a value that has been read, such as a Kafka record or the body of a
// request. The caller parses its [Record.Sentences], gives the answers to
// [Record.Apply], and calls [Record.Append] for each output.
type Record struct {
	// Size is that of the whole record.
	Size Size

	first piece
}

// Read reads data as the record. It fails with a [*conll.SyntaxError] if any
// sentence is bad, or if there is none.
func (r *Record) Read(data []byte, input Input) error {
	reader, err := conll.OpenRecord(data, input.ReadOptions)
	if err != nil {
		return err
	}
	defer reader.Close()
	*r = Record{}
	for err == nil {
		err = r.first.read(reader)
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	r.Size = r.first.size
	return nil
}

// Sentences returns what is to be parsed.
func (r *Record) Sentences() []*conll.Sentence { return r.first.sentences }

// Apply takes an analysis for each of the Sentences.
func (r *Record) Apply(analyses []*conll.Analysis) { r.first.apply(analyses) }

// Append appends the parsed record to dst, as one complete value.
func (r *Record) Append(dst []byte, output Output) ([]byte, error) {
	w := writer{
		encoder: conll.NewRecordEncoder(output.WriteOptions),
		buffer:  slices.Grow(dst, (r.Size.Words+r.Size.Sentences)*usualBytesPerWord),
	}
	if err := w.append(r.first.sentences...); err != nil {
		return nil, err
	}
	w.end()
	return w.buffer, nil
}
