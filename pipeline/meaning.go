package pipeline

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning"
	"github.com/arcstream/arcstream/internal/meaning/enhance"
	"github.com/arcstream/arcstream/internal/meaning/references"
	"github.com/arcstream/arcstream/internal/meaning/relations"
)

// The layers that a [document.Sentence] holds in the field of that name.
const (
	// Enhanced is the enhanced dependency graph.
	Enhanced = "enhanced"
	// References say what pronouns, short names and descriptions refer to.
	References = "references"
	// Relations are the predicates with their arguments.
	Relations = "relations"
)

var meaningStages = []Stage{
	{
		Adds:  Enhanced,
		Usage: "fill DEPS with enhanced dependencies",
		Start: eachSentence(func(s *document.Sentence) {
			s.Enhanced = enhance.Enhance(s, meaning.LexiconOf(s)).Words
		}).start,
	},
	{
		Adds:  References,
		Needs: []string{Entities, Enhanced},
		Usage: `add what pronouns, short names and "the company" refer to, to JSON`,
		Start: startReferences,
	},
	{
		Adds:  Relations,
		Needs: []string{Entities, Enhanced, References},
		Usage: "add who did what to JSON, with whether it happened and who says so",
		Start: startRelations,
	},
}

func startReferences() StageFunc {
	var resolver references.Resolver
	return func(d *document.Document) error {
		if !d.Continues {
			resolver = references.Resolver{}
		}
		for _, s := range d.Sentences {
			s.References = resolver.Resolve(s, meaning.LexiconOf(s))
		}
		return nil
	}
}

func startRelations() StageFunc {
	var reader relations.Reader
	return func(d *document.Document) error {
		if !d.Continues {
			reader = relations.Reader{}
		}
		for rest := d.Sentences; len(rest) > 0; {
			length := lookahead(d, rest)
			reader.Read(rest[:length], meaning.LexiconOf)
			rest = rest[length:]
		}
		return nil
	}
}

// lookahead counts the sentences that are sure to be in the first one's chunk, however the input
// is chunked: the rest of a paragraph of running text. In any other input a chunk can end at any sentence.
func lookahead(d *document.Document, sentences []*document.Sentence) int {
	if len(d.Source) == 0 || d.Source[0].Format != document.Text {
		return 1
	}
	if next := slices.IndexFunc(sentences[1:], (*document.Sentence).StartsParagraph); next >= 0 {
		return next + 1
	}
	return len(sentences)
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
