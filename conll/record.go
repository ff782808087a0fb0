package conll

import (
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/arcstream/arcstream/document"
)

// recordReaders saves a one-sentence record most of its allocations.
var recordReaders = sync.Pool{New: func() any { return new(Reader) }}

// RecordReader reads the sentences of one value, such as a Kafka record, one at
// a time. It is for values that are too large to hold as sentences all at once;
// [ReadRecord] is simpler for the others.
type RecordReader struct{ reader *Reader }

// OpenRecord returns a reader of data, to which it keeps no reference. It fails
// with a [*SyntaxError] if the value is over the limit or cannot be unpacked.
func OpenRecord(data []byte, options ReadOptions) (RecordReader, error) {
	record := RecordReader{recordReaders.Get().(*Reader)}
	record.reader.reset(nil, options)
	record.reader.record = true
	if err := record.reader.source.Load(data, options.Encoding); err != nil {
		record.Close()
		return RecordReader{}, err
	}
	return record, nil
}

// Read is like [Reader.Read]. A value that holds no sentence gives [ErrNoSentence].
func (r RecordReader) Read() (*Sentence, error) { return r.reader.Read() }

// ReadUnit is like [Reader.ReadUnit].
func (r RecordReader) ReadUnit() (document.Unit, error) { return r.reader.ReadUnit() }

// Close lets a later reader use this one's buffers. The sentences stay valid.
// Call it at most once, and do not read after it.
func (r RecordReader) Close() {
	r.reader.reset(nil, ReadOptions{}) // or it would keep the record alive
	recordReaders.Put(r.reader)
}

// ReadRecord reads all the sentences of one value, and keeps no reference to
// it. It fails with a [*SyntaxError] if any of them is bad or if there is none.
func ReadRecord(data []byte, options ReadOptions) ([]*Sentence, error) {
	record, err := OpenRecord(data, options)
	if err != nil {
		return nil, err
	}
	defer record.Close()
	var sentences []*Sentence
	for {
		s, err := record.Read()
		if errors.Is(err, io.EOF) {
			return sentences, nil
		}
		if err != nil {
			return nil, err
		}
		sentences = append(sentences, s)
	}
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
	encoder := NewRecordEncoder(options)
	for _, s := range sentences {
		var err error
		dst, err = encoder.AppendSentence(dst, s)
		if err != nil {
			return nil, err
		}
	}
	return encoder.AppendEnd(dst), nil
}

// SetFields is like [Reader.SetFields].
func (r RecordReader) SetFields(names []string) { r.reader.SetFields(names) }

// FieldUse is like [Reader.FieldUse].
func (r RecordReader) FieldUse() FieldUse { return r.reader.FieldUse() }
