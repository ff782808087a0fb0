package names

import (
	"slices"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
)

// Mend corrects the edges of a sentence's entities, which the recogniser finds without the tree. It changes
// entities, and returns what becomes of them. It leaves alone types other than OntoNotes' people and organisations.
func Mend(words []document.Word, entities []document.Span, language *lexicon.Lexicon) []document.Span {
	for i := range entities {
		if isName(entities[i]) {
			trimBrackets(words, &entities[i])
		}
	}
	return completeFirms(words, joinSurnames(words, entities), language.LegalForms)
}

func isName(e document.Span) bool { return e.Type == person || e.Type == organisation }

// trimBrackets leaves out a bracket or a quotation mark at an edge, unless its partner is in the name too.
func trimBrackets(words []document.Word, e *document.Span) {
	isMark := func(w document.Word) bool {
		return len(w.Form) <= len("“") && strings.ContainsAny(w.Form, `<>()[]"“”`)
	}
	if e.First < e.Last && isMark(words[e.First-1]) && !slices.ContainsFunc(words[e.First:e.Last], isMark) {
		e.First++
	}
	if e.First < e.Last && isMark(words[e.Last-1]) && !slices.ContainsFunc(words[e.First-1:e.Last-1], isMark) {
		e.Last--
	}
}

// joinSurnames makes one organisation of two surnames with "&" between them.
func joinSurnames(words []document.Word, entities []document.Span) []document.Span {
	isSurname := func(e document.Span) bool { return e.First == e.Last && isName(e) }
	for i := 1; i < len(entities); i++ {
		first, second := entities[i-1], entities[i]
		if isSurname(first) && isSurname(second) && second.First == first.Last+2 && words[first.Last].Form == "&" {
			entities[i-1].Last, entities[i-1].Type = second.Last, organisation
			entities = slices.Delete(entities, i, i+1)
		}
	}
	return entities
}

// completeFirms joins a name that ends in a legal form to one that touches it on the left, if the tree has them
// as one phrase: "Ada Quill" and "Mining Corp". It also takes in a legal form that was left just outside a name.
func completeFirms(words []document.Word, entities []document.Span, legalForms lexicon.Set) []document.Span {
	for i := 0; i < len(entities); i++ {
		e := &entities[i]
		if !isName(*e) {
			continue
		}
		isFree := i+1 == len(entities) || entities[i+1].First > e.Last+1
		if isFree && e.Last < len(words) && legalForms[words[e.Last].Form] && isOnePhrase(words, e.First, e.Last+1) {
			e.Last, e.Type = e.Last+1, organisation
		}
		for i > 0 && legalForms[words[e.Last-1].Form] && isName(entities[i-1]) && entities[i-1].Last+1 == e.First &&
			!legalForms[words[e.First-2].Form] && isOnePhrase(words, entities[i-1].First, e.Last) {
			entities[i-1].Last, entities[i-1].Type = e.Last, organisation
			entities = slices.Delete(entities, i, i+1)
			i--
			e = &entities[i]
		}
	}
	return entities
}

// isOnePhrase reports whether just one of the words from first to last hangs from outside them, and
// none is an ending such as "'s".
func isOnePhrase(words []document.Word, first, last int) bool {
	tops := 0
	for _, w := range words[first-1 : last] {
		if w.Deprel == "case" && strings.IndexFunc(w.Form, unicode.IsLetter) != 0 {
			return false
		}
		if w.Head < first || w.Head > last {
			tops++
		}
	}
	return tops == 1
}
