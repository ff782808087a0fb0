package entities

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
)

// Corpus holds sentences with their entities, in four bytes a word. Its zero value is empty.
type Corpus struct {
	// forms lists each distinct form once, and counts says how often it occurs.
	forms       []string
	counts      []int
	formNumbers map[string]uint32

	sentences []sentence
	words     int
	// types counts the entities of each type.
	types map[string]int
}

type sentence struct {
	forms    []uint32
	entities []document.Span
}

// Add copies a sentence's forms, and takes its entities.
func (c *Corpus) Add(words []document.Word, entities []document.Span) {
	if c.formNumbers == nil {
		c.formNumbers, c.types = map[string]uint32{}, map[string]int{}
	}
	forms := make([]uint32, len(words))
	for i := range words {
		number, known := c.formNumbers[words[i].Form]
		if !known {
			// A form is a part of the whole file's text, which it would keep alive.
			form := strings.Clone(words[i].Form)
			number = uint32(len(c.forms))
			c.formNumbers[form] = number
			c.forms, c.counts = append(c.forms, form), append(c.counts, 0)
		}
		c.counts[number]++
		forms[i] = number
	}
	for i := range entities {
		entities[i].Type = strings.Clone(entities[i].Type)
		c.types[entities[i].Type]++
	}
	c.sentences, c.words = append(c.sentences, sentence{forms, entities}), c.words+len(words)
}

// Types lists those of the entities, most frequent first.
func (c *Corpus) Types() []string {
	return slices.SortedFunc(maps.Keys(c.types), func(a, b string) int {
		return cmp.Or(c.types[b]-c.types[a], cmp.Compare(a, b))
	})
}

func (c *Corpus) appendWords(words []document.Word, forms []uint32) []document.Word {
	for _, number := range forms {
		words = append(words, document.Word{Form: c.forms[number]})
	}
	return words
}
