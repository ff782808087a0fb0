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
	if r.Source != nil {
		dst = w.appendMention(append(dst, `,"source":`...), r.Source)
	}
	if r.Nominal {
		dst = append(dst, `,"nominal":true`...)
	}
	dst = appendStringField(dst, `,"factuality":`, string(r.Factuality))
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
	return w.appendPhraseEnd(w.appendWords(append(dst, ','), p.First, p.Last), p.Type, p.Referent)
}

func (w *phraseWriter) appendPhraseEnd(dst []byte, entityType string, referent *document.Mention) []byte {
	dst = appendStringField(dst, `,"type":`, entityType)
	if referent != nil {
		dst = w.appendMention(append(dst, `,"referent":`...), referent)
	}
	return append(dst, '}')
}

// appendMention leaves out offsets that count in the text of another sentence, since nothing would say in which.
func (w *phraseWriter) appendMention(dst []byte, m *document.Mention) []byte {
	dst = notation.AppendJSONString(append(dst, `{"lemma":`...), m.Lemma)
	dst = notation.AppendJSONString(append(dst, `,"text":`...), m.Text)
	if m.Within == 0 || m.Within == w.sentence.Index {
		dst = appendNumberField(appendNumberField(dst, `,"start":`, m.Place.Start), `,"end":`, m.Place.End)
	}
	return w.appendPhraseEnd(dst, m.Type, m.Referent)
}

// appendReferences appends each of the sentence's references with a comma after it.
func (w *phraseWriter) appendReferences(dst []byte) []byte {
	for _, r := range w.sentence.References {
		dst = w.appendWords(append(dst, '{'), r.First, r.Last)
		dst = w.appendItemEnd(w.appendMention(append(dst, `,"referent":`...), r.Referent))
	}
	return dst
}
