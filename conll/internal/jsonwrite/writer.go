// Package jsonwrite writes JSON, a sentence at a time. The schema is docs/parse.schema.json.
package jsonwrite

import (
	"errors"
	"slices"

	"github.com/arcstream/arcstream/conll/internal/envelope"
	"github.com/arcstream/arcstream/document"
)

// Options say what is written. Package conll describes them.
type Options struct {
	Source                       string
	Terms, Relations, References bool
	Layers                       []string
	OmitWords, OmitSentences     bool
	Into                         string
	// IsRecord makes the output one value, where it would be a stream of lines.
	IsRecord bool
}

// Writer writes JSON a sentence at a time, and keeps the object that is open between them.
type Writer struct {
	Options
	lines jsonLines
	into  intoWriter
}

// entry is the next thing to write: a sentence with its spans or, if sentence is nil, an object with no text.
type entry struct {
	sentence *document.Sentence
	// spans has a list for each of the options' Layers, or is nil.
	spans [][]document.Span
	place envelope.Place
	// last says that nothing more is in the object.
	last bool
}

// layer returns the sentence's spans in the layer of that name, if that is written.
func (e *entry) layer(name string, options *Options) []document.Span {
	at := slices.Index(options.Layers, name)
	if at < 0 || e.spans == nil {
		return nil
	}
	return e.spans[at]
}

// AppendSentence appends a sentence. spans has its own spans in each of the options' Layers, or is nil.
func (w *Writer) AppendSentence(dst []byte, s *document.Sentence, spans [][]document.Span) ([]byte, error) {
	next := entry{sentence: s, spans: spans}
	if s.Origin != nil {
		next.place, next.last = envelope.PlaceOf(s.Origin.Envelope), s.Origin.EndsEnvelope
	}
	return w.appendEntry(dst, &next)
}

// AppendEmpty appends an object whose fields have no text.
func (w *Writer) AppendEmpty(dst []byte, of document.Envelope) ([]byte, error) {
	return w.appendEntry(dst, &entry{place: envelope.PlaceOf(of), last: true})
}

func (w *Writer) appendEntry(dst []byte, next *entry) ([]byte, error) {
	switch {
	case w.Into == "":
		return w.lines.appendEntry(dst, next, &w.Options), nil
	case next.place.Verbatim() == nil:
		return dst, errors.New("the sentence is from no field of a JSON document, so there is none to annotate")
	}
	return w.into.appendEntry(dst, next, &w.Options), nil
}

// AppendEnd completes the object that is open.
func (w *Writer) AppendEnd(dst []byte) []byte {
	return w.into.appendEnd(w.lines.appendEnd(dst, &w.Options), &w.Options)
}

// Held returns the number of bytes that wait for the end of the open object.
func (w *Writer) Held() int { return w.lines.held() + w.into.held() }

// replaces reports whether the output has a list of its own under a key, so that the input's must go.
func (o *Options) replaces(key string) bool {
	return key == "relations" && o.Relations || key == "references" && o.References ||
		slices.Contains(o.Layers, key)
}
