package pipeline

import (
	"errors"
	"io"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

const (
	// recordChunkWords is the size at which a record is split into chunks. A word
	// takes some hundred bytes on its way, so a chunk takes a few megabytes, and is
	// still as much as a plugin is given in one call.
	recordChunkWords = 16384
	// usualBytesPerWord is room for a word in most outputs.
	usualBytesPerWord = 80
)

// Record is a value that has been read, such as a Kafka record or the body of a
// request. The caller has its [Record.Units] annotated, gives the answers to
// [Record.Apply], and calls [Record.Append] for each output.
//
// A [Record.Large] one holds only its first chunk, and takes
// [Record.AnnotateInChunks] in place of those steps.
type Record struct {
	// Size is that of the whole record. For plain text it is exact once that is annotated.
	Size Size
	// Language is that of most of its text.
	Language string
	// FieldUse says whether its documents have the input's fields.
	FieldUse conll.FieldUse

	first     chunk
	documents []*document.Document
	// units counts those of all the chunks.
	units int
	// A large record is read again when it is annotated.
	data  []byte
	input Input
}

// Read reads data as the record, which may keep it. It fails with a
// [*document.SyntaxError] if any sentence is bad, or if there is none.
func (r *Record) Read(data []byte, input Input) error {
	*r = Record{data: data, input: input}
	reader, err := r.open()
	if err != nil {
		return err
	}
	defer reader.Close()
	units := input.identifying(reader)
	var first chunk
	err = first.fill(units)
	var languages document.LanguageTally
	TallyLanguages(&languages, first.units...)

	// The rest is checked and measured now, since a bad sentence anywhere fails
	// the record, and the longest one may choose its decoder.
	rest := chunk{size: first.size}
	for err == nil {
		rest.units = rest.units[:0]
		err = rest.read(units)
		TallyLanguages(&languages, rest.units...)
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	r.Size, r.first, r.units = rest.size, first, rest.size.Sentences
	r.FieldUse, r.Language = reader.FieldUse(), languages.Main()
	return nil
}

func (r *Record) open() (conll.RecordReader, error) {
	reader, err := conll.OpenRecord(r.data, r.input.readOptions())
	if err == nil {
		reader.SetFields(r.input.Fields)
	}
	return reader, err
}

// fill reads until a record's chunk is full, or returns the reader's error.
func (c *chunk) fill(from unitReader) error {
	for c.size.Words < recordChunkWords && !c.endsUnfinished() {
		if err := c.read(from); err != nil {
			return err
		}
	}
	return nil
}

// Large reports whether the record has more than one chunk.
func (r *Record) Large() bool { return r.units > len(r.first.units) }

// Units returns those of the first chunk.
func (r *Record) Units() []document.Unit { return r.first.units }

// Apply takes an analysis for each of the Units, and runs the stages that the outputs need.
func (r *Record) Apply(analyses []*document.Analysis, outputs ...Output) error {
	if r.Large() {
		return errors.New("a large record can only be annotated in chunks")
	}
	stages, err := plan(outputs...)
	if err != nil {
		return err
	}
	r.first.analyses, r.documents, r.Size = analyses, nil, Size{}
	d := newDriver(stages, func(d *document.Document) error {
		r.documents = append(r.documents, d)
		r.Size.addSentences(d)
		return nil
	})
	return d.drive(&r.first)
}

func (s *Size) addSentences(d *document.Document) {
	for _, sentence := range d.Sentences {
		s.add(sentence)
	}
}

// Append appends the annotated record to dst, as one complete value. The output must
// be one that [Record.Apply] was given.
func (r *Record) Append(dst []byte, output Output) ([]byte, error) {
	if r.documents == nil {
		return nil, errors.New("the record is not annotated")
	}
	encoder := conll.NewRecordEncoder(output.writeOptions())
	encoder.SetLayers(output.spanLayers())
	dst = slices.Grow(dst, (r.Size.Words+r.Size.Sentences)*usualBytesPerWord)
	for _, d := range r.documents {
		var err error
		dst, err = encoder.AppendDocument(dst, d)
		if err != nil {
			return nil, err
		}
	}
	return encoder.AppendEnd(dst), nil
}
