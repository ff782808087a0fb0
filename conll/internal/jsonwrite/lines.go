package jsonwrite

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/envelope"
	"github.com/arcstream/arcstream/conll/internal/jsonscan"
	"github.com/arcstream/arcstream/internal/notation"
)

// jsonLines writes each document as a line, a sentence at a time. The schema is
// docs/parse.schema.json.
type jsonLines struct {
	open   bool
	object *envelope.Object // of the open line; nil unless it came as JSON
	annotation
}

// appendEntry starts a new line at each document. A sentence outside any is
// a line of its own, except in a record, where all those share one.
func (j *jsonLines) appendEntry(dst []byte, next *entry, options *Options) []byte {
	object := next.place.Object
	startsNew := object == nil && slices.ContainsFunc(next.sentence.Comments, notation.StartsDocument)
	if object != j.object || startsNew && !options.IsRecord {
		dst = j.appendEnd(dst, options)
	}
	alone := !j.open && object == nil && !startsNew && !options.IsRecord
	if !j.open {
		dst = appendLineStart(dst, next, options)
		j.open, j.object = true, object
		j.giveWayTo(object)
	}
	if next.sentence != nil {
		dst = j.annotation.appendEntry(dst, next, options)
	}
	if alone || object != nil && next.last {
		dst = j.appendEnd(dst, options)
	}
	return dst
}

// appendLineStart opens an object, with the members that come before the annotation.
func appendLineStart(dst []byte, first *entry, options *Options) []byte {
	dst = append(dst, '{')
	switch object := first.place.Object; {
	case first.place.Verbatim() != nil:
		return appendMembers(dst, object.Verbatim, options)
	case object != nil:
		return appendCarriedFields(dst, string(object.Carried), options)
	}
	if id, _ := first.sentence.Comment("newdoc id"); id != "" {
		dst = append(notation.AppendJSONString(append(dst, `"id":`...), id), ',')
	}
	return dst
}

func (j *jsonLines) appendEnd(dst []byte, options *Options) []byte {
	if !j.open {
		return dst
	}
	j.open, j.object = false, nil
	return append(j.annotation.appendEnd(dst, options), "}\n"...)
}

// appendMembers appends the document's members as they came, each with a comma after
// it, for an output that has no key to put the annotation under. It leaves out those
// whose keys that output needs.
func appendMembers(dst []byte, d *envelope.Verbatim, options *Options) []byte {
	for _, m := range d.Members {
		if m.Key == "sentences" || options.replaces(m.Key) {
			continue
		}
		dst = append(notation.AppendJSONString(dst, m.Key), ':')
		dst = append(append(dst, joinLines(d.Text[m.Start:m.End])...), ',')
	}
	return dst
}

// appendCarriedFields appends the members of an input document, each of which has
// a comma after it. If that was our own output, new relations and spans replace the old.
func appendCarriedFields(dst []byte, members string, options *Options) []byte {
	mayReplace := options.Relations && strings.Contains(members, `"relations"`) || options.References ||
		len(options.Layers) > 0
	if !mayReplace {
		return append(dst, members...)
	}
	object, _ := jsonscan.Index("{"+strings.TrimSuffix(members, ",")+"}", nil)
	for key, value := range object.Members {
		if !options.replaces(key) {
			dst = append(notation.AppendJSONString(dst, key), ':')
			dst = append(append(dst, value.Text...), ',')
		}
	}
	return dst
}
