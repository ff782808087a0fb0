package pipeline

import (
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning"
	"github.com/arcstream/arcstream/internal/meaning/enhance"
	"github.com/arcstream/arcstream/internal/meaning/relations"
)

// The layers that a [document.Sentence] holds in the field of that name.
const (
	// Language is the language whose words the later stages know the sentence by.
	Language = "language"
	// Enhanced is the enhanced dependency graph.
	Enhanced = "enhanced"
	// Relations are the predicates with their arguments.
	Relations = "relations"
)

var meaningStages = []Stage{
	{
		Adds: Language,
		Start: eachSentence(func(s *document.Sentence) {
			s.Language = meaning.Identify(s)
		}).start,
	},
	{
		Adds:  Enhanced,
		Needs: []string{Language},
		Usage: "fill DEPS with enhanced dependencies",
		Start: eachSentence(func(s *document.Sentence) {
			s.Enhanced = enhance.Enhance(s, meaning.LexiconOf(s.Language)).Words
		}).start,
	},
	{
		Adds:  Relations,
		Needs: []string{Language, Enhanced},
		Usage: "add predicates with their arguments to JSON",
		Start: eachSentence(func(s *document.Sentence) {
			s.Relations = relations.Read(s.WithEnhanced(), meaning.LexiconOf(s.Language))
		}).start,
	},
}

// eachSentence is the work of a stage that needs no context beyond a sentence.
type eachSentence func(*document.Sentence)

func (annotate eachSentence) start() StageFunc {
	return func(d *document.Document) error {
		for _, s := range d.Sentences {
			annotate(s)
		}
		return nil
	}
}
