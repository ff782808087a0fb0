package conll

import (
	"slices"
	"strings"
)

// intoWriter writes a user's document as it came, with the annotation of its
// fields under one key, a sentence at a time:
//
//	{"id": 7, "body": "…", "tags": ["…", null],"syntax":{"body":{…},"tags":[{…},{…}]}}
type intoWriter struct {
	document *fieldDocument // nil between documents
	// tail is the document's text after the annotation.
	tail string
	// item is the string whose annotation is open. Its field is nil before the first.
	item fieldItem
	annotation
}

// appendSentence takes a sentence of a field. In a stream, which has a document a
// line, a document that came on several loses its line breaks.
func (w *intoWriter) appendSentence(dst []byte, s *Sentence, options *WriteOptions, isRecord bool) []byte {
	if s.ownDocument() != w.document {
		dst = w.appendEnd(dst, options)
		dst = w.appendStart(dst, s.ownDocument(), options.Into, isRecord)
	}
	if !s.HasNoText() {
		dst = w.appendItemStart(dst, s.origin.item, options)
		dst = w.annotation.appendSentence(dst, s, options)
	}
	if s.origin.last {
		dst = w.appendEnd(dst, options)
	}
	return dst
}

// appendStart appends the document up to the annotation, which takes the place of
// the key's old value, or else comes after the last member.
func (w *intoWriter) appendStart(dst []byte, document *fieldDocument, key string, keepsLines bool) []byte {
	start, end, found := document.placeOf(key)
	head, tail := document.text[:start], document.text[end:]
	if !keepsLines {
		head, tail = joinLines(head), joinLines(tail)
	}
	dst = append(dst, head...)
	if !found && len(document.members) > 0 {
		dst = append(dst, ',')
	}
	if !found {
		dst = append(appendJSONString(dst, key), ':')
	}
	w.document, w.tail, w.item = document, tail, fieldItem{}
	return append(dst, '{')
}

// placeOf returns where the key's value stands in the text, or where a new member would start.
func (d *fieldDocument) placeOf(key string) (start, end int, found bool) {
	for _, m := range slices.Backward(d.members) {
		if m.key == key {
			return m.start, m.end, true
		}
	}
	start = len("{")
	if len(d.members) > 0 {
		start = d.members[len(d.members)-1].end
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
func (w *intoWriter) appendItemStart(dst []byte, item fieldItem, options *WriteOptions) []byte {
	if item == w.item {
		return dst
	}
	next := 0
	switch w.item.field {
	case item.field:
		dst = append(w.appendItemEnd(dst, options), ',')
		next = w.item.index + 1
	case nil:
		dst = appendFieldStart(dst, item.field)
	default:
		dst = append(w.appendFieldEnd(dst, options), ',')
		dst = appendFieldStart(dst, item.field)
	}
	for range item.index - next {
		dst = append(w.appendItemEnd(append(dst, '{'), options), ',')
	}
	w.item = item
	return append(dst, '{')
}

func (w *intoWriter) appendItemEnd(dst []byte, options *WriteOptions) []byte {
	return append(w.annotation.appendEnd(dst, options), '}')
}

func appendFieldStart(dst []byte, field *textField) []byte {
	dst = append(appendJSONString(dst, field.name), ':')
	if field.isList {
		dst = append(dst, '[')
	}
	return dst
}

func (w *intoWriter) appendFieldEnd(dst []byte, options *WriteOptions) []byte {
	dst = w.appendItemEnd(dst, options)
	if !w.item.field.isList {
		return dst
	}
	for range len(w.item.field.items) - w.item.index - 1 {
		dst = w.appendItemEnd(append(dst, ",{"...), options)
	}
	return append(dst, ']')
}

func (w *intoWriter) appendEnd(dst []byte, options *WriteOptions) []byte {
	if w.document == nil {
		return dst
	}
	if w.item.field != nil {
		dst = w.appendFieldEnd(dst, options)
	}
	dst = append(append(dst, '}'), w.tail...)
	w.document, w.tail, w.item = nil, "", fieldItem{}
	return append(dst, '\n')
}

// appendMembers appends the document's members as they came, each with a comma after
// it, for an output that has no key to put the annotation under. It leaves out those
// whose keys that output needs.
func (d *fieldDocument) appendMembers(dst []byte, options *WriteOptions) []byte {
	for _, m := range d.members {
		if m.key == "sentences" || m.key == "relations" && options.Relations {
			continue
		}
		dst = append(appendJSONString(dst, m.key), ':')
		dst = append(append(dst, joinLines(d.text[m.start:m.end])...), ',')
	}
	return dst
}

// appendItemName says which string a sentence or a relation is in, where its place does not.
func appendItemName(dst []byte, s *Sentence, options *WriteOptions) []byte {
	if s.ownDocument() == nil || options.Into != "" {
		return dst
	}
	item := s.origin.item
	dst = appendStringField(dst, `,"field":`, item.field.name)
	if item.field.isList {
		dst = appendNumberField(dst, `,"item":`, item.index)
	}
	return dst
}

// placesField reports whether a comment says which document or field a sentence is
// in. JSON shows that by its own structure.
func placesField(comment string) bool {
	_, namesField := commentValue(comment, fieldComment)
	return namesField || startsDocument(comment)
}
