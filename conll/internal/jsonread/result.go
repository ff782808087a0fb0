package jsonread

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// readResult is a sentence, a text, or the error in the place of one. The zero value is none of them.
type readResult struct {
	sentence *document.Sentence
	raw      *document.RawText
	err      error
}

func resultOf(s *document.Sentence, err error) readResult { return readResult{sentence: s, err: err} }

func (r readResult) exists() bool { return r.sentence != nil || r.raw != nil || r.err != nil }

func (r readResult) unit() document.Unit {
	switch {
	case r.sentence != nil:
		return r.sentence
	case r.raw != nil:
		return r.raw
	}
	return nil
}

// startDocument gives the result a "newdoc" comment, unless it has one.
func (r readResult) startDocument(id string) {
	comment := "# newdoc id = " + withoutSpaces(id)
	switch {
	case r.raw != nil:
		r.raw.Comments = []string{comment}
	case r.sentence != nil && !slices.ContainsFunc(r.sentence.Comments, notation.StartsDocument):
		r.sentence.Comments = slices.Insert(r.sentence.Comments, 0, comment)
	}
}

// endEnvelope marks the result as the last of its JSON value.
func (r readResult) endEnvelope() {
	switch {
	case r.raw != nil:
		r.raw.EndsEnvelope = true
	case r.sentence != nil:
		r.sentence.Origin.EndsEnvelope = true
	}
}
