package names

import (
	"fmt"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
)

// lastTypeOf takes entities such as "Ada Lim/PERSON", and returns the type that the last one gets.
func (m *Memory) lastTypeOf(entities string) (last string) {
	for entity := range strings.SplitSeq(entities, ", ") {
		name, found, _ := strings.Cut(entity, "/")
		var words []document.Word
		for form := range strings.FieldsSeq(name) {
			words = append(words, document.Word{Form: form})
		}
		last = m.TypeOf(words, found)
	}
	return last
}

func TestAShortNameHasTheTypeOfTheWholeOne(t *testing.T) {
	for entities, want := range map[string]string{
		"Ines Harbour/PERSON, Harbour/LOC":                        "PERSON",
		"Ines Harbour/PERSON, Tom Harbour/PERSON, Harbour/ORG":    "PERSON",
		"Tailspin Airways/ORG, Tailspin/PERSON":                   "ORG",
		"Harbour/LOC":                                             "LOC",
		"Harbour/PERSON, Harbour/LOC":                             "LOC",
		"Ines Harbour/PERSON, Harbour Street/FAC":                 "FAC",
		"Ines Harbour/PERSON, Ines/ORG":                           "ORG",
		"Ines May/PERSON, May/DATE":                               "DATE",
		"Leeds Paper/ORG, Leeds/GPE":                              "GPE",
		"Ines Harbour/PERSON, Harbour Motors/ORG, Harbour/ORG":    "ORG",
		"Harbour Motors/ORG, Ines Harbour/PERSON, Harbour/PERSON": "PERSON",
		"Harbour Motors/ORG, Ines Harbour/PERSON, Harbour/ORG":    "ORG",
		"Ines Harbour/PERSON, Ines Design/ORG, Ines/PERSON":       "PERSON",
		"Ines Harbour/PATIENT, Harbour/ORG":                       "ORG",
	} {
		if got := new(Memory).lastTypeOf(entities); got != want {
			t.Errorf("%s: got %s, want %s", entities, got, want)
		}
	}
}

func TestOnlyTheLatestNamesOfTheSameDocumentCount(t *testing.T) {
	for others, want := range map[int]string{generationNames: "PERSON", 2 * generationNames: "LOC"} {
		var m Memory
		m.lastTypeOf("Ines Harbour/PERSON")
		for i := range others {
			m.lastTypeOf(fmt.Sprintf("Firm%d Limited/ORG", i))
		}
		if got := m.lastTypeOf("Harbour/LOC"); got != want {
			t.Errorf("after %d other names: got %s, want %s", others, got, want)
		}
		m.Forget()
		if got := m.lastTypeOf("Harbour/LOC"); got != "LOC" {
			t.Errorf("in the next document: got %s", got)
		}
	}
}
