package jsonwrite

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/tagset"
)

// termsOf returns "head-label-dependent" for each arc between two words, but for punctuation, and
// then "entity-TYPE-name" for each entity. A word stands as its lemma, or else its form.
func termsOf(s *document.Sentence, entities []document.Span) []string {
	key := func(word *document.Word) string { return termPart(cmp.Or(word.Lemma, word.Form)) }
	var terms []string
	for _, arc := range s.Arcs() {
		dependent := &s.Words[arc.Dependent-1]
		if arc.Head > 0 && !tagset.IsPunctuationWord(dependent.Form, dependent.UPOS, dependent.XPOS) {
			terms = append(terms, key(&s.Words[arc.Head-1])+"-"+arc.Label+"-"+key(dependent))
		}
	}
	for i, name := range s.TextsOf(entities) {
		terms = append(terms, "entity-"+entities[i].Type+"-"+termPart(name))
	}
	return terms
}

// termPart returns text in lower case, and with nothing that would part a term.
func termPart(text string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || unicode.IsSpace(r) || unicode.IsControl(r) {
			return '_'
		}
		return unicode.ToLower(r)
	}, text)
}
