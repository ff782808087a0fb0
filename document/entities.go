package document

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/notation"
)

// EntityLayer is the name of the layer that holds a document's named entities.
const EntityLayer = "entities"

// CheckEntities reports why spans cannot be the entities of a sentence of so many words.
func CheckEntities(entities []Span, words int) error {
	end := 0
	for i, entity := range entities {
		switch {
		case entity.First < 1 || entity.Last < entity.First || entity.Last > words:
			return fmt.Errorf("entity %d has the words %d to %d, in a sentence of %d",
				i+1, entity.First, entity.Last, words)
		case entity.First <= end:
			return fmt.Errorf("entity %d starts at word %d, before the last one is over", i+1, entity.First)
		case !isSafeLabel(entity.Type):
			return fmt.Errorf("entity %d has the type %s, which is not safe in a column",
				i+1, notation.Quote(entity.Type))
		}
		end = entity.Last
	}
	return nil
}

// MarkedEntities returns the entities that the words' MISC marks, as in NER=B-ORG, and whether
// any word has such a mark, be it O. It reads IOB1, IOB2, BIOES, BILOU and bare types alike.
func (s *Sentence) MarkedEntities() (entities []Span, marked bool) {
	open := false
	for i := range s.Words {
		tag, found := notation.Attribute(s.Words[i].Misc, notation.EntityAttribute)
		marked = marked || found
		prefix, entityType := notation.SplitEntityTag(tag)
		if entityType == "" {
			open = false
			continue
		}
		last := len(entities) - 1
		if open && entities[last].Type == entityType && !strings.ContainsRune("BSU", prefix) {
			entities[last].Last++
		} else {
			entities = append(entities, Span{First: i + 1, Last: i + 1, Type: entityType})
		}
		open = !strings.ContainsRune("ELSU", prefix)
	}
	return entities, marked
}

// WithMarkedEntities returns a copy of the sentence whose MISC marks these entities, in IOB2, and no others.
func (s *Sentence) WithMarkedEntities(entities []Span) *Sentence {
	marked := *s
	marked.Words = slices.Clone(s.Words)
	for i := range marked.Words {
		marked.Words[i].Misc = notation.WithoutAttribute(marked.Words[i].Misc, notation.EntityAttribute)
	}
	for _, entity := range entities {
		prefix := "=B-"
		for i := entity.First - 1; i < entity.Last; i++ {
			word := &marked.Words[i]
			word.Misc, prefix = notation.WithAttribute(word.Misc, notation.EntityAttribute+prefix+entity.Type), "=I-"
		}
	}
	return &marked
}

// TextsOf returns the words of each span, with one space wherever the text has any.
func (s *Sentence) TextsOf(spans []Span) []string {
	if len(spans) == 0 {
		return nil
	}
	texts, offsets := make([]string, len(spans)), s.Offsets()
	for at, span := range spans {
		var text strings.Builder
		text.WriteString(s.Words[span.First-1].Form)
		for i := span.First; i < span.Last; i++ {
			if offsets[i] == NoRange || offsets[i].Start != offsets[i-1].End {
				text.WriteByte(' ')
			}
			text.WriteString(s.Words[i].Form)
		}
		texts[at] = text.String()
	}
	return texts
}
