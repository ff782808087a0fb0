package jsonwrite

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/envelope"
	"github.com/arcstream/arcstream/internal/notation"
)

// intoWriter writes a user's document as it came, with the annotation of its
// fields under one key, a sentence at a time:
//
//	{"id": 7, "body": "…", "tags": ["…", null],"syntax":{"body":{…},"tags":[{…},{…}]}}
type intoWriter struct {
	object *envelope.Verbatim // nil between documents
	// tail is the document's text after the annotation.
	tail string
	// item is the string whose annotation is open. Its field is nil before the first.
	item envelope.Item
	annotation
}

// appendEntry takes a sentence of a field. In a stream, which has a document a
// line, a document that came on several loses its line breaks.
func (w *intoWriter) appendEntry(dst []byte, next *entry, options *Options) []byte {
	if object := next.place.Verbatim(); object != w.object {
		dst = w.appendEnd(dst, options)
		dst = w.appendStart(dst, object, options.Into, options.IsRecord)
	}
	if next.sentence != nil {
		dst = w.appendItemStart(dst, next.place.Item, options)
		dst = w.annotation.appendEntry(dst, next, options)
	}
	if next.last {
		dst = w.appendEnd(dst, options)
	}
	return dst
}

// appendStart appends the document up to the annotation, which takes the place of
// the key's old value, or else comes after the last member.
func (w *intoWriter) appendStart(dst []byte, object *envelope.Verbatim, key string, keepsLines bool) []byte {
	start, end, found := findMember(object, key)
	head, tail := object.Text[:start], object.Text[end:]
	if !keepsLines {
		head, tail = joinLines(head), joinLines(tail)
	}
	dst = append(dst, head...)
	if !found && len(object.Members) > 0 {
		dst = append(dst, ',')
	}
	if !found {
		dst = append(notation.AppendJSONString(dst, key), ':')
	}
	w.object, w.tail, w.item = object, tail, envelope.Item{}
	return append(dst, '{')
}

// findMember returns where the key's value stands in the text, or where a new member would start.
func findMember(d *envelope.Verbatim, key string) (start, end int, found bool) {
	for _, m := range slices.Backward(d.Members) {
		if m.Key == key {
			return m.Start, m.End, true
		}
	}
	start = len("{")
	if len(d.Members) > 0 {
		start = d.Members[len(d.Members)-1].End
	}
	return start, start, false
}

// joinLines drops the line breaks in JSON, with the indentation after them. No string can hold one.
func joinLines(text string) string {
	if !strings.ContainsAny(text, "\r\n") {
		return text
	}
	var joined strings.Builder
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\r' || r == '\n' }) {
		joined.WriteString(strings.TrimLeft(line, " \t"))
	}
	return joined.String()
}

// appendItemStart opens the annotation of a string, unless it is open. In a list, the
// items with no text get an empty one, so that each has the index of its string.
func (w *intoWriter) appendItemStart(dst []byte, item envelope.Item, options *Options) []byte {
	if item == w.item {
		return dst
	}
	next := 0
	switch w.item.Field {
	case item.Field:
		dst = append(w.appendItemEnd(dst, options), ',')
		next = w.item.Index + 1
	case nil:
		dst = appendFieldStart(dst, item.Field)
	default:
		dst = append(w.appendFieldEnd(dst, options), ',')
		dst = appendFieldStart(dst, item.Field)
	}
	dst = appendEmptyItems(dst, item.Index-next, options)
	w.item = item
	return append(dst, '{')
}

func (w *intoWriter) appendItemEnd(dst []byte, options *Options) []byte {
	return append(w.annotation.appendEnd(dst, options), '}')
}

func appendFieldStart(dst []byte, field *envelope.Field) []byte {
	dst = append(notation.AppendJSONString(dst, field.Name), ':')
	if field.IsList {
		dst = append(dst, '[')
	}
	return dst
}

func (w *intoWriter) appendFieldEnd(dst []byte, options *Options) []byte {
	dst = w.appendItemEnd(dst, options)
	if !w.item.Field.IsList {
		return dst
	}
	dst = appendEmptyItems(append(dst, ','), w.item.Field.Items-w.item.Index-1, options)
	return append(dst[:len(dst)-len(",")], ']')
}

// appendEmptyItems appends the annotation of so many strings with no text, each with a comma
// after it. There may be millions, so it makes room once: growing by steps takes several times as much.
func appendEmptyItems(dst []byte, count int, options *Options) []byte {
	if count <= 0 {
		return dst
	}
	var empty annotation
	item := append(empty.appendEnd([]byte("{"), options), "},"...)
	// What follows is mostly small, and should not cost another copy.
	const spare = 64 << 10
	dst = slices.Grow(dst, count*len(item)+min(count*len(item), spare))
	for range count {
		dst = append(dst, item...)
	}
	return dst
}

func (w *intoWriter) appendEnd(dst []byte, options *Options) []byte {
	if w.object == nil {
		return dst
	}
	if w.item.Field != nil {
		dst = w.appendFieldEnd(dst, options)
	}
	dst = append(append(dst, '}'), w.tail...)
	w.object, w.tail, w.item = nil, "", envelope.Item{}
	return append(dst, '\n')
}

// appendItemName says which string a sentence or a relation is in, where its place does not.
func appendItemName(dst []byte, place envelope.Place, options *Options) []byte {
	if place.Verbatim() == nil || options.Into != "" {
		return dst
	}
	item := place.Item
	dst = appendStringField(dst, `,"field":`, item.Field.Name)
	if item.Field.IsList {
		dst = appendNumberField(dst, `,"item":`, item.Index)
	}
	return dst
}

// placesField reports whether a comment says which document or field a sentence is
// in. JSON shows that by its own structure.
func placesField(comment string) bool {
	_, namesField := notation.CommentValue(comment, notation.FieldComment)
	return namesField || notation.StartsDocument(comment)
}
