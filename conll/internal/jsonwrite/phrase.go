package jsonwrite

import (
	"strings"

	"github.com/arcstream/arcstream/conll/internal/envelope"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/bytescan"
	"github.com/arcstream/arcstream/internal/notation"
)

// phraseWriter writes what refers to runs of one sentence's words: its spans and its relations.
type phraseWriter struct {
	sentence *document.Sentence
	// index is the sentence's place in the list that it is written to.
	index   int
	place   envelope.Place
	options *Options

	// text is the sentence's, in which ranges places each word. Neither is set until it is needed.
	text string
	// starts has the byte at which each code point of the text starts, and then its length. It is nil for ASCII.
	starts []int32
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
		w.text, w.ranges = s.Text(), s.Offsets()
		w.starts = codePointStarts(w.text)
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
	start, end := first.Start, last.End
	if w.starts != nil {
		start, end = int(w.starts[start]), int(w.starts[end])
	}
	dst = notation.AppendJSONString(dst, w.text[start:end])
	first, last = w.sourceRanges[firstID-1], w.sourceRanges[lastID-1]
	dst = appendNumberField(dst, `,"start":`, offset+first.Start)
	return appendNumberField(dst, `,"end":`, offset+last.End)
}

func codePointStarts(text string) []int32 {
	if _, isASCII := bytescan.CountBlanks(text); isASCII {
		return nil
	}
	starts := make([]int32, 0, len(text)+1)
	for at := range text {
		starts = append(starts, int32(at))
	}
	return append(starts, int32(len(text)))
}

// joinForms stands in for a phrase that the sentence's text does not hold.
func joinForms(words []document.Word) string {
	forms := make([]string, len(words))
	for i := range words {
		forms[i] = words[i].Form
	}
	return strings.Join(forms, " ")
}
