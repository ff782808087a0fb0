package document

import (
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/internal/notation"
)

// Document is one text with its annotation: a file or a record of plain text, one string of a JSON object, or the
// sentences under one "# newdoc".
//
// A long document goes through the pipeline in chunks, so that memory stays flat. Each chunk is a Document that
// holds the next run of the source, with that run's sentences and spans.
type Document struct {
	// Envelope is the JSON that the document came in, or nil.
	Envelope Envelope
	// Continues says that this is a further chunk of the document before it.
	Continues bool
	// Source is the text as it was read. It is empty if the document came as words.
	Source []*RawText
	// Sentences are in the order of the source.
	Sentences []*Sentence
	// Layers holds spans by the name of their layer. Each layer is in the order of the sentences.
	Layers map[string][]Span
}

// Envelope is the JSON value that surrounds a document. A writer needs it, to return the user's own members beside
// the annotation. Only package conll makes one.
type Envelope interface {
	// ID is the value's "id", or "".
	ID() string
	// Field names the string that the document is, such as "body" or "tags[2]". It is "" unless the input was read
	// for its named fields.
	Field() string
}

// Span is a labelled run of words within one sentence.
type Span struct {
	// Sentence is an index into the document's Sentences.
	Sentence int
	// First and Last are the IDs of words, from 1.
	First, Last int
	// Type says what the span is, such as "ORG". It may be "".
	Type string
}

// FirstLine is the line of the input on which the document or its chunk starts, or 0 if it is empty.
func (d *Document) FirstLine() int {
	switch {
	case len(d.Sentences) > 0:
		return d.Sentences[0].Line
	case len(d.Source) > 0:
		return d.Source[0].Line
	}
	return 0
}

// AddSpan appends a span to a layer.
func (d *Document) AddSpan(layer string, span Span) {
	if d.Layers == nil {
		d.Layers = map[string][]Span{}
	}
	d.Layers[layer] = append(d.Layers[layer], span)
}

// CheckLayer reports why a layer cannot be written: a span lies outside its sentence, or is out of order.
func (d *Document) CheckLayer(layer string) error {
	previous := 0
	for i, span := range d.Layers[layer] {
		if span.Sentence < previous || span.Sentence >= len(d.Sentences) {
			return fmt.Errorf("span %d of the layer %q is in sentence %d, which is not from %d to %d",
				i+1, layer, span.Sentence, previous, len(d.Sentences)-1)
		}
		words := len(d.Sentences[span.Sentence].Words)
		if span.First < 1 || span.Last < span.First || span.Last > words {
			return fmt.Errorf("span %d of the layer %q has the words %d to %d, in a sentence of %d",
				i+1, layer, span.First, span.Last, words)
		}
		previous = span.Sentence
	}
	return nil
}

// Append adds the next chunk of the same document.
func (d *Document) Append(chunk *Document) {
	for layer, spans := range chunk.Layers {
		for _, span := range spans {
			span.Sentence += len(d.Sentences)
			d.AddSpan(layer, span)
		}
	}
	d.Source = append(d.Source, chunk.Source...)
	d.Sentences = append(d.Sentences, chunk.Sentences...)
}

// EnvelopeOf returns that of the unit's document, or nil.
func EnvelopeOf(unit Unit) Envelope { return unit.envelope() }

// GoesOnWith reports whether the unit that is read next belongs to this document.
func (d *Document) GoesOnWith(next Unit) bool {
	if d.Envelope != nil || next.envelope() != nil {
		return d.Envelope == next.envelope()
	}
	return !slices.ContainsFunc(next.comments(), notation.StartsDocument)
}
