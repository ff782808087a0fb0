package jsonwrite

import (
	"bytes"
	"slices"

	"github.com/arcstream/arcstream/internal/backlog"
	"github.com/arcstream/arcstream/internal/notation"
)

// annotation writes an object's "sentences", its layers of spans, its "references" and its "relations",
// a sentence at a time.
type annotation struct {
	sentences int
	// The others wait here, each with a comma after it, until the sentences end.
	layers                []backlog.Buffer
	references, relations backlog.Buffer
	ending
}

func (a *annotation) appendEntry(dst []byte, next *entry, options *Options) []byte {
	a.note(next.sentence)
	if next.sentence.IsUnannotated() && next.place.Verbatim() != nil {
		return dst // Its text is in the document's own field.
	}
	a.holdLists(next, options)
	a.sentences++
	switch {
	case options.OmitSentences:
		return dst
	case a.sentences == 1:
		dst = append(dst, `"sentences":[`...)
	default:
		dst = append(dst, ',')
	}
	return appendJSONSentence(dst, next, options)
}

// holdLists keeps a sentence's spans, references and relations for the end of the object.
func (a *annotation) holdLists(next *entry, options *Options) {
	w := phraseWriter{sentence: next.sentence, index: a.sentences, place: next.place, options: options}
	for i, spans := range next.spans {
		layer := a.layer(i)
		layer.Recent = w.appendSpans(layer.Recent, spans)
		layer.Pack()
	}
	if options.References {
		a.references.Recent = w.appendReferences(a.references.Recent)
		a.references.Pack()
	}
	if options.Relations {
		a.relations.Recent = w.appendRelations(a.relations.Recent)
		a.relations.Pack()
	}
}

func (a *annotation) layer(index int) *backlog.Buffer {
	for len(a.layers) <= index {
		a.layers = append(a.layers, backlog.Buffer{})
	}
	return &a.layers[index]
}

// appendEnd completes the members, and makes ready for another object.
func (a *annotation) appendEnd(dst []byte, options *Options) []byte {
	if !options.OmitSentences {
		if a.sentences == 0 {
			dst = append(dst, `"sentences":[`...)
		}
		dst = append(dst, "],"...)
	}
	for i, name := range options.Layers {
		dst = appendHeldList(dst, name, a.layer(i))
	}
	if options.References {
		dst = appendHeldList(dst, "references", &a.references)
	}
	if options.Relations || options.OmitSentences && !options.References && len(options.Layers) == 0 {
		dst = appendHeldList(dst, "relations", &a.relations)
	}
	dst = a.appendLanguage(dst)
	a.sentences = 0
	return dst[:len(dst)-len(",")]
}

// appendHeldList appends a member with a comma after it, and empties the backlog.
func appendHeldList(dst []byte, key string, items *backlog.Buffer) []byte {
	dst = append(notation.AppendJSONString(dst, key), ":["...)
	const closing = 64 // room for what ends a document, so that it does not cost another copy
	dst = bytes.TrimSuffix(items.MoveTo(slices.Grow(dst, items.Len()+closing)), []byte(","))
	return append(dst, "],"...)
}

func (a *annotation) held() int {
	size := a.references.Len() + a.relations.Len()
	for i := range a.layers {
		size += a.layers[i].Len()
	}
	return size
}
