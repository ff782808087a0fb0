package conll

import (
	"bytes"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/jsonscan"
)

// annotation writes the members "sentences" and "relations" of an object, a
// sentence at a time.
type annotation struct {
	sentences int
	// relations wait here, each with a comma after it, until the sentences end.
	relations backlog
}

func (a *annotation) appendSentence(dst []byte, s *Sentence, options *WriteOptions) []byte {
	if options.Relations {
		a.relations.recent = appendJSONRelations(a.relations.recent, s, a.sentences, options)
		a.relations.pack()
	}
	a.sentences++
	switch {
	case options.Omit == OmitSentences:
		return dst
	case a.sentences == 1:
		dst = append(dst, `"sentences":[`...)
	default:
		dst = append(dst, ',')
	}
	return appendJSONSentence(dst, s, options)
}

// appendEnd completes the members, and makes ready for another object.
func (a *annotation) appendEnd(dst []byte, options *WriteOptions) []byte {
	hasSentences := options.Omit != OmitSentences
	if hasSentences && a.sentences == 0 {
		dst = append(dst, `"sentences":[`...)
	}
	if hasSentences {
		dst = append(dst, ']')
	}
	if hasSentences && options.Relations {
		dst = append(dst, ',')
	}
	if options.Relations || !hasSentences {
		dst = append(dst, `"relations":[`...)
		dst = bytes.TrimSuffix(a.relations.moveTo(dst), []byte(","))
		dst = append(dst, ']')
	}
	a.sentences = 0
	return dst
}

// appendCarriedFields appends the members of an input document, each of which has
// a comma after it. If that was our own output, new relations replace the old.
func appendCarriedFields(dst []byte, members string, options *WriteOptions) []byte {
	if !options.Relations || !strings.Contains(members, `"relations"`) {
		return append(dst, members...)
	}
	object, _ := jsonscan.Index("{"+strings.TrimSuffix(members, ",")+"}", nil)
	for key, value := range object.Members {
		if key != "relations" {
			dst = append(appendJSONString(dst, key), ':')
			dst = append(append(dst, value.Text...), ',')
		}
	}
	return dst
}

// relationWriter writes the relations of one sentence.
type relationWriter struct {
	sentence *Sentence
	// index is the sentence's place in the list that it is written to.
	index int
	// text is the sentence's, in which spans places each word. It starts at
	// offset in the document's text.
	text   []rune
	spans  []span
	offset int
}

// appendJSONRelations appends each relation with a comma after it.
func appendJSONRelations(dst []byte, s *Sentence, index int, options *WriteOptions) []byte {
	if len(s.Relations) == 0 {
		return dst
	}
	text := s.Text()
	w := relationWriter{sentence: s, index: index, text: []rune(text)}
	w.spans = s.locate(text)
	if s.origin != nil {
		w.offset = max(s.origin.start, 0)
	}
	for i := range s.Relations {
		dst = w.appendRelation(dst, &s.Relations[i])
		dst = append(appendItemName(dst, s, options), "},"...)
	}
	return dst
}

// appendRelation leaves the object open.
func (w *relationWriter) appendRelation(dst []byte, r *Relation) []byte {
	dst = w.appendPhrase(append(dst, `{"predicate":{`...), &r.Predicate)
	if r.Subject != nil {
		dst = w.appendPhrase(append(dst, `,"subject":{`...), r.Subject)
	}
	if r.Object != nil {
		dst = w.appendPhrase(append(dst, `,"object":{`...), r.Object)
	}
	dst = appendList(dst, `,"arguments":`, r.Arguments, func(dst []byte, _ int, a Argument) []byte {
		dst = appendJSONString(append(dst, `{"role":`...), a.Role)
		return w.appendPhrase(append(dst, ','), &a.Phrase)
	})
	if r.Negated {
		dst = append(dst, `,"negated":true`...)
	}
	dst = appendList(dst, `,"modality":`, r.Modality, appendJSONItem)
	if w.sentence.confidence(0) != noConfidence {
		dst = appendConfidence(append(dst, `,"confidence":`...), r.Confidence)
	}
	return appendNumberField(dst, `,"sentence":`, w.index)
}

// appendPhrase appends the phrase's fields, and closes their object.
func (w *relationWriter) appendPhrase(dst []byte, p *Phrase) []byte {
	dst = appendJSONString(append(dst, `"lemma":`...), p.Lemma)
	dst = append(dst, `,"text":`...)
	first, last := w.spans[p.First-1], w.spans[p.Last-1]
	if first == noSpan || last == noSpan {
		return append(appendJSONString(dst, w.forms(p)), '}')
	}
	dst = appendJSONString(dst, string(w.text[first.start:last.end]))
	dst = appendNumberField(dst, `,"start":`, w.offset+first.start)
	dst = appendNumberField(dst, `,"end":`, w.offset+last.end)
	return append(dst, '}')
}

// forms stands in for a phrase that the sentence's text does not hold.
func (w *relationWriter) forms(p *Phrase) string {
	var forms []string
	for _, word := range w.sentence.Words[p.First-1 : p.Last] {
		forms = append(forms, word.Form)
	}
	return strings.Join(forms, " ")
}
