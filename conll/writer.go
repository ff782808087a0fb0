package conll

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/brackets"
	"github.com/arcstream/arcstream/conll/internal/conllu"
	"github.com/arcstream/arcstream/conll/internal/draw"
	"github.com/arcstream/arcstream/conll/internal/jsonwrite"
	"github.com/arcstream/arcstream/conll/internal/spacy"
	"github.com/arcstream/arcstream/document"
)

// Encoder turns sentences into bytes, and keeps what a format needs between
// them, such as the JSON document that is open. [Writer] and [AppendRecord] are
// built on it.
type Encoder struct {
	options WriteOptions
	conllu  conllu.Writer
	json    jsonwrite.Writer
	spacy   spacy.Writer
	picture draw.Picture
}

// NewEncoder returns an Encoder whose output is a stream, like a [Writer]'s.
func NewEncoder(options WriteOptions) *Encoder {
	return &Encoder{options: options, json: jsonwrite.Writer{Options: options.forJSON(false)}}
}

// NewRecordEncoder returns an Encoder whose output is one value, like [AppendRecord]'s.
func NewRecordEncoder(options WriteOptions) *Encoder {
	return &Encoder{
		options: options,
		json:    jsonwrite.Writer{Options: options.forJSON(true)},
		spacy:   spacy.Writer{IsRecord: true},
	}
}

func (o *WriteOptions) forJSON(isRecord bool) jsonwrite.Options {
	return jsonwrite.Options{
		Source: o.Source, Terms: o.Terms, Relations: o.Relations, References: o.References, Into: o.Into,
		OmitWords: o.Omit == OmitWords, OmitSentences: o.Omit == OmitSentences, IsRecord: isRecord,
	}
}

// SetLayers names the layers of spans that are written. JSON has each as a list under its name.
// The other formats have only [document.EntityLayer]. Call it before writing.
func (e *Encoder) SetLayers(names []string) { e.json.Layers = names }

// AppendDocument appends a document, or its next chunk.
func (e *Encoder) AppendDocument(dst []byte, d *document.Document) ([]byte, error) {
	if len(d.Source) > 0 && d.Source[0].Text == "" {
		return e.appendEmpty(dst, d.Envelope)
	}
	e.spacy.EndsInSpace = len(d.Source) > 0 && strings.HasSuffix(d.Source[len(d.Source)-1].Text, " ")
	// Each layer is in the order of the sentences, so a sentence's spans are at the front of what is left.
	left, own := make([][]document.Span, len(e.json.Layers)), make([][]document.Span, len(e.json.Layers))
	for i, name := range e.json.Layers {
		if err := d.CheckLayer(name); err != nil {
			return dst, err
		}
		left[i] = d.Layers[name]
	}
	for index, s := range d.Sentences {
		for i, spans := range left {
			count := 0
			for count < len(spans) && spans[count].Sentence == index {
				count++
			}
			own[i], left[i] = spans[:count], spans[count:]
		}
		var err error
		dst, err = e.appendSentence(dst, s, own)
		if err != nil {
			return dst, err
		}
	}
	return dst, nil
}

// appendEmpty is for a JSON object whose fields have no text. Only the two kinds of JSON have anything to say of it.
func (e *Encoder) appendEmpty(dst []byte, of document.Envelope) ([]byte, error) {
	switch {
	case of != nil && e.options.Format == JSON:
		return e.json.AppendEmpty(dst, of)
	case of != nil && e.options.Format == SpaCy:
		return e.spacy.AppendEmpty(dst, of), nil
	}
	return dst, nil
}

// AppendSentence appends one sentence to dst. An SVG picture waits for AppendEnd.
func (e *Encoder) AppendSentence(dst []byte, s *Sentence) ([]byte, error) {
	if s.HasNoText() {
		return e.appendEmpty(dst, s.Unit().(*document.RawText).Envelope)
	}
	return e.appendSentence(dst, s, nil)
}

func (e *Encoder) appendSentence(dst []byte, s *Sentence, spans [][]document.Span) ([]byte, error) {
	if e.options.Enhanced {
		s = s.WithEnhanced()
	}
	var entities []document.Span
	if layer := slices.Index(e.json.Layers, document.EntityLayer); layer >= 0 && spans != nil {
		entities = spans[layer]
		s = e.withEntities(s, entities)
	}
	switch e.options.Format {
	case "", CoNLLU:
		return e.conllu.AppendSentence(dst, s, e.options.Source), nil
	case CoNLLX:
		return conllu.AppendCoNLLX(dst, s, entities), nil
	case JSON:
		return e.json.AppendSentence(dst, s, spans)
	case SpaCy:
		return e.spacy.AppendSentence(dst, s, entities), nil
	case Tree:
		return draw.AppendTree(dst, draw.Of(s, entities)), nil
	case SVG:
		return dst, e.picture.Add(draw.Of(s, entities))
	case PTB:
		if s.Constituents == nil {
			return dst, errors.New("the format ptb needs constituents, which only a phrase-structure decoder finds")
		}
		return brackets.AppendBrackets(dst, s.Words, s.Constituents), nil
	}
	return dst, unknownFormatError(string(e.options.Format), "output", OutputFormats())
}

// withEntities returns the sentence with MISC as the format has it. Entities that the input marked are replaced.
func (e *Encoder) withEntities(s *Sentence, entities []document.Span) *Sentence {
	if e.options.Format != "" && e.options.Format != CoNLLU {
		entities = nil // The format has another place for them.
	}
	if _, marked := s.MarkedEntities(); !marked && len(entities) == 0 {
		return s
	}
	return s.WithMarkedEntities(entities)
}

// Held returns the number of bytes that wait for the end of the open JSON
// document: its spans and relations, which are written after its sentences.
func (e *Encoder) Held() int { return e.json.Held() + e.spacy.Held() }

// AppendBreak ends the current document, and says that the sentences to come
// are from another source.
func (e *Encoder) AppendBreak(dst []byte, source string) []byte {
	e.options.Source, e.json.Source = source, source
	return e.spacy.AppendEnd(e.json.AppendEnd(dst))
}

// AppendEnd appends what completes the output.
func (e *Encoder) AppendEnd(dst []byte) []byte {
	if e.options.Format == SVG {
		return e.picture.AppendTo(dst)
	}
	return e.spacy.AppendEnd(e.json.AppendEnd(dst))
}

// Writer writes a stream of sentences. In JSON it writes a line for each
// document, and for each sentence that is in none.
type Writer struct {
	output  *bufio.Writer
	encoder *Encoder
	scratch []byte
}

// writeBufferBytes is what a pipe holds.
const writeBufferBytes = 64 << 10

// NewWriter returns a Writer, which must be closed.
func NewWriter(output io.Writer, options WriteOptions) *Writer {
	return &Writer{output: bufio.NewWriterSize(output, writeBufferBytes), encoder: NewEncoder(options)}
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
