package pipeline

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning"
	"github.com/arcstream/arcstream/internal/meaning/enhance"
	"github.com/arcstream/arcstream/internal/meaning/references"
	"github.com/arcstream/arcstream/internal/meaning/relations"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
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
		Adds:          Enhanced,
		Usage:         "fill DEPS with enhanced dependencies",
		startOnGraphs: startEnhanced,
	},
	{
		Adds:          References,
		Needs:         []string{Entities},
		Usage:         `add what pronouns, short names and "the company" refer to, to JSON`,
		startOnGraphs: startReferences,
	},
	{
		Adds:          Relations,
		Needs:         []string{Entities, References},
		Usage:         "add who did what to JSON, with whether it happened and who says so",
		startOnGraphs: startRelations,
	},
}

// chunkGraphs holds the enhanced graphs of the chunk in hand, which all the stages of meaning read. They
// are made for the first that asks, and get into DEPS only if the layer [Enhanced] is wanted.
type chunkGraphs struct{ graphs []*syntax.Graph }

// of returns a graph for each of the chunk's sentences.
func (c *chunkGraphs) of(d *document.Document) []*syntax.Graph {
	for _, s := range d.Sentences[len(c.graphs):] {
		c.graphs = append(c.graphs, enhance.Graph(s, meaning.LexiconOf(s)))
	}
	return c.graphs
}

// release makes ready for the next chunk.
func (c *chunkGraphs) release() {
	for _, g := range c.graphs {
		g.Release()
	}
	c.graphs = c.graphs[:0]
}

func startEnhanced(graphs *chunkGraphs) StageFunc {
	return func(d *document.Document) error {
		for _, g := range graphs.of(d) {
			g.Sentence.Enhanced = enhance.Words(g)
		}
		return nil
	}
}

func startReferences(graphs *chunkGraphs) StageFunc {
	var resolver references.Resolver
	return func(d *document.Document) error {
		if !d.Continues {
			resolver = references.Resolver{}
		}
		for _, g := range graphs.of(d) {
			g.Sentence.References = resolver.Resolve(g)
		}
		return nil
	}
}

func startRelations(graphs *chunkGraphs) StageFunc {
	var reader relations.Reader
	return func(d *document.Document) error {
		if !d.Continues {
			reader = relations.Reader{}
		}
		all := graphs.of(d)
		for first := 0; first < len(all); {
			length := lookahead(d, d.Sentences[first:])
			reader.Read(all[first:][:length])
			first += length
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
