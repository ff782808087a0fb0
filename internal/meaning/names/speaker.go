package names

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
)

// NoteSpeaker takes a lone word for a firm's name if it speaks of itself as a thing: "Contoso said it has bought
// the mill". A recogniser takes an unknown word before "said" for a surname. But a text brings a person
// in with a given name or a title, so this holds only for a name that it has not had.
func (m *Memory) NoteSpeaker(words []document.Word, e document.Span, language *lexicon.Lexicon) {
	name := &words[e.First-1]
	if e.Type != person || e.First != e.Last || name.Deprel != "nsubj" || name.Head < e.First {
		return
	}
	_, isKnown := m.lookUp(name.Form)
	hasTitle := dependentOf(words, e.First, "flat", "compound", "nmod:desc", "appos") != 0
	speech := lexicon.Frame{Word: strings.ToLower(words[name.Head-1].Form), Link: lexicon.Finite}
	clause := dependentOf(words, name.Head, "ccomp")
	if !isKnown && !hasTitle && language.Implications[speech].Effect == lexicon.Reports && clause > name.Head &&
		isDoneByThing(words, clause, language) {
		m.remember(name.Form, organisation)
	}
}

// isDoneByThing reports whether "it" does something to something in a clause, or "its" owns the subject.
func isDoneByThing(words []document.Word, clause int, language *lexicon.Lexicon) bool {
	isThing := func(id int) bool {
		pronoun, isListed := language.Pronouns[strings.ToLower(words[max(id, 1)-1].Form)]
		return id != 0 && isListed && pronoun == lexicon.Pronoun{}
	}
	subject := dependentOf(words, clause, "nsubj")
	return isThing(subject) && dependentOf(words, clause, "obj", "xcomp") != 0 ||
		subject != 0 && isThing(dependentOf(words, subject, "nmod:poss"))
}

// dependentOf returns the ID of a word's first dependent with one of the labels, or 0.
func dependentOf(words []document.Word, head int, labels ...string) int {
	for i := range words {
		if words[i].Head == head && slices.Contains(labels, words[i].Deprel) {
			return i + 1
		}
	}
	return 0
}
