package jsonwrite

import (
	"strings"

	"github.com/arcstream/arcstream/conll/internal/envelope"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// phraseWriter writes what refers to runs of one sentence's words: its spans and its relations.
type phraseWriter struct {
	sentence *document.Sentence
	// index is the sentence's place in the list that it is written to.
	index   int
	place   envelope.Place
	options *Options

	// text is the sentence's, in which ranges places each word. Both are nil until they are needed.
	text   []rune
	ranges []document.Range
	// sourceRanges differ from those where the source has markup.
	sourceRanges []document.Range
}

// appendSpans appends each span with a comma after it.
func (w *phraseWriter) appendSpans(dst []byte, spans []document.Span) []byte {
	for _, span := range spans {
		dst = append(dst, '{')
		if span.Type != "" {
			dst = append(notation.AppendJSONString(append(dst, `"type":`...), span.Type), ',')
		}
		dst = w.appendItemEnd(w.appendWords(dst, span.First, span.Last))
	}
	return dst
}

// appendItemEnd says which sentence a span or a relation is in, and closes its object.
func (w *phraseWriter) appendItemEnd(dst []byte) []byte {
	dst = appendNumberField(dst, `,"sentence":`, w.index)
	return append(appendItemName(dst, w.place, w.options), "},"...)
}

// appendWords appends the text of the words with these IDs, and its offsets in the document's source.
func (w *phraseWriter) appendWords(dst []byte, firstID, lastID int) []byte {
	s := w.sentence
	if w.ranges == nil {
		w.text, w.ranges = []rune(s.Text()), s.Offsets()
		if w.sourceRanges = w.ranges; s.Origin != nil && s.Origin.Plain != nil {
			_, w.sourceRanges = s.Source()
		}
	}
	dst = append(dst, `"text":`...)
	first, last := w.ranges[firstID-1], w.ranges[lastID-1]
	if first == document.NoRange || last == document.NoRange {
		return notation.AppendJSONString(dst, joinForms(s.Words[firstID-1:lastID]))
	}
	offset := 0
	if s.Origin != nil {
		offset = max(s.Origin.Start, 0)
	}
	dst = notation.AppendJSONString(dst, string(w.text[first.Start:last.End]))
	first, last = w.sourceRanges[firstID-1], w.sourceRanges[lastID-1]
	dst = appendNumberField(dst, `,"start":`, offset+first.Start)
	return appendNumberField(dst, `,"end":`, offset+last.End)
}

// joinForms stands in for a phrase that the sentence's text does not hold.
func joinForms(words []document.Word) string {
	forms := make([]string, len(words))
	for i := range words {
		forms[i] = words[i].Form
	}
	return strings.Join(forms, " ")
}
