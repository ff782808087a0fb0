package entities

import (
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/text"
)

// A network that saw each sentence only as it stands would learn its names by heart, and
// take a capital for the whole of the evidence. So it sees them in other forms too.

const (
	// The shares of the sentences that are seen with no capitals, as people type; all in
	// capitals; and with a capital to each longer word, as in a headline.
	lowerCaseRate = 0.08
	upperCaseRate = 0.01
	titleCaseRate = 0.02
	// minTitleLetters leaves "of" and "the" as they are.
	minTitleLetters = 4
	// swapRate is the share of the names for which another of the same type is put.
	swapRate = 0.25
)

// mentions has the forms of the distinct names of each type.
type mentions map[string][][]uint32

// namesOf leaves out numbers, dates and the like, which do not fit each other's places, and what
// starts with an article.
func namesOf(c *Corpus) mentions {
	names, seen := mentions{}, map[string]bool{}
	for _, s := range c.sentences {
		for _, entity := range s.entities {
			forms := s.forms[entity.First-1 : entity.Last]
			key := entity.Type
			for _, form := range forms {
				key += " " + c.forms[form]
			}
			if c.isName(forms) && !seen[key] {
				names[entity.Type], seen[key] = append(names[entity.Type], forms), true
			}
		}
	}
	return names
}

func (c *Corpus) isName(forms []uint32) bool {
	isCapitalised := func(form uint32) bool { return strings.IndexFunc(c.forms[form], unicode.IsUpper) == 0 }
	return isCapitalised(forms[0]) && isCapitalised(forms[len(forms)-1])
}

// vary returns a sentence's words and entities, perhaps in another form.
func (t *trainer) vary(s sentence, rng *rand.Rand) ([]document.Word, []document.Span) {
	words, entities := make([]document.Word, 0, len(s.forms)), slices.Clone(s.entities)
	next := 0
	for i := range entities {
		entity := &entities[i]
		words = t.corpus.appendWords(words, s.forms[next:entity.First-1])
		forms := s.forms[entity.First-1 : entity.Last]
		if others := t.names[entity.Type]; t.corpus.isName(forms) && rng.Float64() < swapRate {
			forms = others[rng.IntN(len(others))]
		}
		next = entity.Last
		entity.First, entity.Last = len(words)+1, len(words)+len(forms)
		words = t.corpus.appendWords(words, forms)
	}
	words = t.corpus.appendWords(words, s.forms[next:])

	var recase func(string) string
	switch draw := rng.Float64(); {
	case draw < lowerCaseRate:
		recase = strings.ToLower
	case draw < lowerCaseRate+upperCaseRate:
		recase = strings.ToUpper
	case draw < lowerCaseRate+upperCaseRate+titleCaseRate:
		recase = titleCase
	default:
		return words, entities
	}
	for i := range words {
		words[i].Form = recase(words[i].Form)
	}
	return words, entities
}

func titleCase(form string) string {
	if len(form) < minTitleLetters {
		return form
	}
	return text.Capitalise(form)
}
