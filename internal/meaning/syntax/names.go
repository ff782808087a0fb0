package syntax

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/normal"
)

// The types of entity that the rules know, as OntoNotes spells them.
const (
	PersonType       = "PERSON"
	OrganisationType = "ORG"
)

// IsAmount reports whether a type of entity is that of a date or a quantity, and so of no name.
func IsAmount(entityType string) bool {
	switch entityType {
	case "DATE", "TIME", "MONEY", "PERCENT", "QUANTITY", "ORDINAL", "CARDINAL":
		return true
	}
	return false
}

// IsTime reports whether a type of entity is that of a date or a time of day.
func IsTime(entityType string) bool { return entityType == "DATE" || entityType == "TIME" }

// addEntities marks the words of each, less an article or a possessive ending that was taken into a name.
func (t *Tree) addEntities(entities []document.Span) {
	t.entities = append(t.entities[:0], entities...)
	for i := range t.entities {
		e := &t.entities[i]
		isEdge := func(id int) bool {
			return e.First < e.Last && !IsAmount(e.Type) && t.Lexicon.NameEdges[t.Nodes[id].Key]
		}
		if isEdge(e.First) {
			e.First++
		}
		if isEdge(e.Last) {
			e.Last--
		}
		for id := e.First; id <= e.Last; id++ {
			t.Nodes[id].Entity = e
		}
	}
}

// IsCapitalised reports whether the word starts with a capital.
func (n *Node) IsCapitalised() bool {
	initial, _ := utf8.DecodeRuneInString(n.Form)
	return unicode.IsUpper(initial)
}

// Citation returns the word's lemma. It falls back on the form, which only in a name keeps its capitals.
func (n *Node) Citation() string {
	if n.IsName() {
		return cmp.Or(n.Lemma, n.Form)
	}
	return cmp.Or(n.Lemma, n.Key)
}

// InsideName reports whether a word is part of a name, and is not the one that heads it.
func (t *Tree) InsideName(id int) bool {
	word := &t.Nodes[id]
	return word.Entity != nil && word.Entity == t.Nodes[word.Head].Entity
}

// EntityOf returns the entity that a word's phrase is, or nil. The tree may have a title
// for the head of "President Okafor", where the entity is the name alone.
func (t *Tree) EntityOf(id int) *document.Span {
	word := &t.Nodes[id]
	if word.IsPronoun() || word.IsVerb() {
		return nil
	}
	if word.Entity != nil {
		return word.Entity
	}
	if !word.IsName() {
		return t.titleHolder(id)
	}
	for _, child := range slices.Backward(word.Children) {
		if part := &t.Nodes[child]; part.Relation == "flat" && part.Entity != nil {
			return part.Entity
		}
	}
	return t.titleHolder(id)
}

// titleHolder returns the person whose name ends a long title: "the chair of Contoso Ada Okafor".
func (t *Tree) titleHolder(title int) *document.Span {
	e := t.Nodes[t.Nodes[title].modifier.Last].Entity
	if e == nil || e.Type != PersonType || e.First <= title || t.Lexicon.ClassOf(t.Nodes[title].Key) != lexicon.Person {
		return nil
	}
	// Only a body or a place ends a title. "The son of actor Bo Reyes" is another man.
	if before := t.Nodes[e.First-1].Entity; before == nil || before.Type != OrganisationType && before.Type != "GPE" {
		return nil
	}
	return e
}

// Name returns the whole of the name or the entity that a word heads, and otherwise that word alone.
func (t *Tree) Name(id int) document.Phrase {
	word := &t.Nodes[id]
	if e := t.EntityOf(id); e != nil {
		return document.Phrase{Head: id, First: e.First, Last: e.Last, Lemma: t.Spell(e.First, e.Last), Type: e.Type}
	}
	if !word.IsName() && !t.endsName(id) {
		return document.Phrase{Head: id, First: id, Last: id, Lemma: word.Citation()}
	}
	parts := t.appendNameParts(nil, id)
	slices.Sort(parts)
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = t.Nodes[part].Citation()
		if t.Lexicon.NamesKeepForms { // "Northwind Traders"
			names[i] = normal.Form(t.Nodes[part].Form)
		}
	}
	return document.Phrase{Head: id, First: parts[0], Last: parts[len(parts)-1], Lemma: strings.Join(names, " ")}
}

// Spell returns a run of words in their normal spelling, with one space wherever the text has any.
func (t *Tree) Spell(first, last int) string {
	if first == last {
		return normal.Form(t.Nodes[first].Form)
	}
	var text strings.Builder
	multiwords := t.Sentence.MultiwordTokens
	for id := first; id <= last; id++ {
		if id > first && !t.Touches(id-1) {
			text.WriteByte(' ')
		}
		form := t.Nodes[id].Form
		at, starts := slices.BinarySearchFunc(multiwords, id, func(m document.MultiwordToken, id int) int { return m.First - id })
		if starts && multiwords[at].Last <= last { // "Banco do Brasil", whose words are "de" and "o"
			form, id = multiwords[at].Form, max(id, multiwords[at].Last)
		}
		text.WriteString(normal.Form(form))
	}
	return text.String()
}

// Touches reports whether no space stands between a word and the next.
func (t *Tree) Touches(id int) bool {
	if t.offsets == nil {
		t.offsets = t.Sentence.Offsets()
	}
	return id >= 1 && id < len(t.offsets) && t.offsets[id] != document.NoRange &&
		t.offsets[id].Start == t.offsets[id-1].End
}

// endsName reports whether a common noun has a capital, and a name before it: "Contoso Bank".
func (t *Tree) endsName(id int) bool {
	before := &t.Nodes[id-1]
	return before.Head == id && before.Relation == "compound" && before.IsName() && t.Nodes[id].IsCapitalised()
}

func (t *Tree) appendNameParts(parts []int, id int) []int {
	for _, child := range t.Nodes[id].Children {
		word := &t.Nodes[child]
		isModifier := word.Relation == "compound" || word.Relation == "amod"
		if word.Relation == "flat" || isModifier && word.IsName() {
			parts = t.appendNameParts(parts, child)
		}
	}
	return append(parts, id)
}

// CanAct reports whether a word stands for people: a person or a body, by name, by noun or by pronoun.
func (t *Tree) CanAct(id int) bool {
	word := &t.Nodes[id]
	if e := t.EntityOf(id); e != nil {
		return !IsAmount(e.Type)
	}
	if word.IsPronoun() || word.IsName() {
		return true
	}
	if _, describes := t.Lexicon.Descriptions[word.Key]; describes || t.Lexicon.ClassOf == nil {
		return describes
	}
	class := t.Lexicon.ClassOf(word.Key)
	return class == lexicon.Person || class == lexicon.Group
}
