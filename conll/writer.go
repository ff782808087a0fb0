package conll

import (
	"bufio"
	"errors"
	"io"

	"github.com/arcstream/arcstream/conll/internal/draw"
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
	// Relations adds to each JSON document a list of its sentences' [Sentence.Relations].
	Relations bool
	// Omit leaves out of JSON what an index does not need.
	Omit Omission
	// Into makes JSON the input's own document, with the annotation of each field under
	// this key. The sentences must have been read under [Reader.SetFields].
	Into string
}

// Omission names a part of JSON output that can be left out. The zero value names none.
type Omission string

// The omissions.
const (
	// OmitWords keeps a sentence's text, terms and warnings, without what refers to its words.
	OmitWords Omission = "words"
	// OmitSentences keeps only the relations.
	OmitSentences Omission = "sentences"
)

// Encoder turns sentences into bytes, and keeps what a format needs between
// them, such as the JSON document that is open. [Writer] and [AppendRecord] are
// built on it.
type Encoder struct {
	options  WriteOptions
	isRecord bool
	lines    jsonLines
	into     intoWriter
	picture  draw.Picture
	previous *Sentence // the last that was written as CoNLL-U
}

// NewEncoder returns an Encoder whose output is a stream, like a [Writer]'s.
func NewEncoder(options WriteOptions) *Encoder {
	return &Encoder{options: options}
}

// NewRecordEncoder returns an Encoder whose output is one value, like [AppendRecord]'s.
func NewRecordEncoder(options WriteOptions) *Encoder {
	return &Encoder{options: options, isRecord: true}
}

// AppendSentence appends one sentence to dst. An SVG picture waits for AppendEnd.
func (e *Encoder) AppendSentence(dst []byte, s *Sentence) ([]byte, error) {
	if s.HasNoText() && e.options.Format != JSON {
		return dst, nil
	}
	switch e.options.Format {
	case "", CoNLLU:
		s, e.previous = s.after(e.previous), s
		return appendCoNLLU(dst, s, e.options.Source), nil
	case CoNLLX:
		return appendCoNLLX(dst, s), nil
	case JSON:
		return e.appendJSON(dst, s)
	case Tree:
		return draw.AppendTree(dst, s.drawing()), nil
	case SVG:
		return dst, e.picture.Add(s.drawing())
	case PTB:
		if s.Constituents == nil {
			return dst, errors.New("the format ptb needs constituents, which only a phrase-structure decoder finds")
		}
		return AppendBrackets(dst, s.Words, s.Constituents), nil
	}
	return dst, unknownFormatError(string(e.options.Format), "output", OutputFormats())
}

func (e *Encoder) appendJSON(dst []byte, s *Sentence) ([]byte, error) {
	switch {
	case e.options.Into == "":
		return e.lines.appendSentence(dst, s, &e.options, e.isRecord), nil
	case s.ownDocument() == nil:
		return dst, errors.New("the sentence is from no field of a JSON document, so there is none to annotate")
	}
	return e.into.appendSentence(dst, s, &e.options, e.isRecord), nil
}

func (e *Encoder) appendDocumentEnd(dst []byte) []byte {
	return e.into.appendEnd(e.lines.appendEnd(dst, &e.options), &e.options)
}

// Held returns the number of bytes that wait for the end of the open JSON
// document: its relations, which are written after its sentences.
func (e *Encoder) Held() int { return e.lines.relations.size() + e.into.relations.size() }

// AppendBreak ends the current document, and says that the sentences to come
// are from another source.
func (e *Encoder) AppendBreak(dst []byte, source string) []byte {
	e.options.Source = source
	return e.appendDocumentEnd(dst)
}

// AppendEnd appends what completes the output.
func (e *Encoder) AppendEnd(dst []byte) []byte {
	if e.options.Format == SVG {
		return e.picture.AppendTo(dst)
	}
	return e.appendDocumentEnd(dst)
}

// Writer writes a stream of sentences. In JSON it writes a line for each
// document, and for each sentence that is in none.
type Writer struct {
	output  *bufio.Writer
	encoder *Encoder
	scratch []byte
}

// NewWriter returns a Writer, which must be closed.
func NewWriter(output io.Writer, options WriteOptions) *Writer {
	return &Writer{output: bufio.NewWriterSize(output, chunkSize), encoder: NewEncoder(options)}
}

// Write writes one sentence.
func (w *Writer) Write(s *Sentence) error {
	var err error
	w.scratch, err = w.encoder.AppendSentence(w.scratch[:0], s)
	if err != nil {
		return err
	}
	_, err = w.output.Write(w.scratch)
	return err
}

// SetSource says that the sentences to come are from another source. It ends
// the current document.
func (w *Writer) SetSource(source string) {
	_, _ = w.output.Write(w.encoder.AppendBreak(nil, source)) // the next call repeats an error
}

// Flush passes on what has been written so far. An SVG picture waits for Close.
func (w *Writer) Flush() error { return w.output.Flush() }

// Close completes the output and flushes it. It leaves the underlying writer open.
func (w *Writer) Close() error {
	_, _ = w.output.Write(w.encoder.AppendEnd(nil)) // Flush repeats an error
	return w.Flush()
}
