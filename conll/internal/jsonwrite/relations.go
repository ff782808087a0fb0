package jsonwrite

import (
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// appendRelations appends each of the sentence's relations with a comma after it.
func (w *phraseWriter) appendRelations(dst []byte) []byte {
	for i := range w.sentence.Relations {
		dst = w.appendItemEnd(w.appendRelation(dst, &w.sentence.Relations[i]))
	}
	return dst
}

// appendRelation leaves the object open.
func (w *phraseWriter) appendRelation(dst []byte, r *document.Relation) []byte {
	dst = w.appendPhrase(append(dst, `{"predicate":{`...), &r.Predicate)
	if r.Subject != nil {
		dst = w.appendPhrase(append(dst, `,"subject":{`...), r.Subject)
	}
	if r.Object != nil {
		dst = w.appendPhrase(append(dst, `,"object":{`...), r.Object)
	}
	dst = appendList(dst, `,"arguments":`, r.Arguments, func(dst []byte, _ int, a document.Argument) []byte {
		dst = notation.AppendJSONString(append(dst, `{"role":`...), a.Role)
		return w.appendPhrase(append(dst, ','), &a.Phrase)
	})
	if r.Negated {
		dst = append(dst, `,"negated":true`...)
	}
	dst = appendList(dst, `,"modality":`, r.Modality, appendJSONItem)
	if w.sentence.Confidence(0) != document.NoConfidence {
		dst = notation.AppendConfidence(append(dst, `,"confidence":`...), r.Confidence)
	}
	return dst
}

// appendPhrase appends the phrase's members, and closes their object.
func (w *phraseWriter) appendPhrase(dst []byte, p *document.Phrase) []byte {
	dst = notation.AppendJSONString(append(dst, `"lemma":`...), p.Lemma)
	return append(w.appendWords(append(dst, ','), p.First, p.Last), '}')
}
