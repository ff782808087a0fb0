package names

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/en"
	"github.com/arcstream/arcstream/internal/meaning/meaningtest"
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

func TestTheEdgesOfANameAreMendedByTheTree(t *testing.T) {
	type spans = []document.Span
	one := func(first, last int, kind string) document.Span {
		return document.Span{First: first, Last: last, Type: kind}
	}
	for _, c := range []struct {
		tree        string
		found, want spans
	}{
		{"Ada/NNP/3/compound Quill/NNP/1/flat Corp/NNP/0/root", spans{one(1, 2, person)}, spans{one(1, 3, organisation)}},
		{
			"Quill/NNP/3/compound Mining/NNP/3/compound Co/NNP/0/root",
			spans{one(1, 1, person), one(2, 3, organisation)}, spans{one(1, 3, organisation)},
		},
		{
			"told/VBD/0/root Quill/NNP/1/iobj Litware/NNP/4/compound Co/NNP/5/nsubj won/VBD/1/ccomp",
			spans{one(2, 2, person), one(3, 4, organisation)}, spans{one(2, 2, person), one(3, 4, organisation)},
		},
		{
			"Quill/NNP/0/root &/CC/3/cc Reyes/NNP/1/conj",
			spans{one(1, 1, person), one(3, 3, person)}, spans{one(1, 3, organisation)},
		},
		{"</NFP/2/punct Litware/NNP/0/root >/NFP/2/punct", spans{one(2, 3, organisation)}, spans{one(2, 2, organisation)}},
		{"Litware/NNP/0/root Ltd/NNP/1/flat", spans{one(1, 1, "MAKER")}, spans{one(1, 1, "MAKER")}},
	} {
		if got := Mend(meaningtest.Sentence(t, c.tree).Words, c.found, en.Lexicon()); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.tree, got, c.want)
		}
	}
}
