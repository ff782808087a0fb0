// Package names mends the edges of names, and lets a name keep its type through a document.
//
// A recogniser sees one sentence. In "Bolt won again" it cannot tell a runner from a
// firm, but a reader can, who has met "Usain Bolt" before.
package names

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
)

// The types whose names are shortened, as OntoNotes spells them. Types of a user's own are left as they are.
const (
	person       = "PERSON"
	organisation = "ORG"
)

// ambiguous is the type of a short name that settles nothing.
const ambiguous = ""

// takenFor lists what a recogniser mistakes a short name of each type for. A firm's first word
// is often a real place, as in "Boston Scientific", so a place is never made a firm.
var takenFor = map[string][]string{
	person:       {organisation, "GPE", "LOC", "FAC", "NORP", "PRODUCT", "WORK_OF_ART"},
	organisation: {person, "PRODUCT"},
}

// generationNames bounds the memory. So many of the latest names are known, and up to as many before them.
const generationNames = 256

// Memory holds the short forms of a document's names so far. Its zero value is empty.
type Memory struct {
	// Each has the type of a short name.
	recent, older map[string]string
}

// Forget starts another document.
func (m *Memory) Forget() {
	clear(m.recent)
	clear(m.older)
}

// TypeOf takes the document's next entity, with the type that was found for it, and returns the type that it has.
func (m *Memory) TypeOf(words []document.Word, found string) string {
	first, last := words[0].Form, words[len(words)-1].Form
	switch {
	case len(words) == 1:
		if known, _ := m.lookUp(first); slices.Contains(takenFor[known], found) {
			return known
		}
	case found == person:
		m.remember(last, person)
		m.remember(first, ambiguous)
	case found == organisation:
		m.remember(first, organisation)
	}
	return found
}

func (m *Memory) lookUp(short string) (known string, found bool) {
	if known, found = m.recent[short]; !found {
		known, found = m.older[short]
	}
	return known, found
}

// remember leaves "Ford" to the recogniser, once there are both "Henry Ford" and "Ford Motor".
func (m *Memory) remember(short, entityType string) {
	if known, found := m.lookUp(short); found && known != entityType {
		entityType = ambiguous
	}
	if m.recent == nil || len(m.recent) == generationNames {
		m.recent, m.older = map[string]string{}, m.recent
	}
	m.recent[strings.Clone(short)] = entityType // The form is a part of a chunk, which it would keep alive.
}
