// Package enhance goes from a Universal Dependencies tree to its enhanced graph.
//
// A tree gives each word one head. The enhanced graph adds the links that the tree
// leaves to the reader, as https://universaldependencies.org/u/overview/enhanced-syntax.html
// describes them. [Graph] makes all but the empty nodes, by rules over labels.
package enhance

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// Graph returns the enhanced graph of a parsed sentence, for the later stages to read. Release it afterwards.
// Further parents that DEPS had already, from a decoder that finds them, are kept.
//
// Whatever the tree, the graph is one that the UD validator accepts: each word
// can be reached from the root, and no word is its own parent. Labels that are
// not UD's match no rule, and are copied.
func Graph(s *document.Sentence, language *lexicon.Lexicon) *syntax.Graph {
	g := enhancer{syntax.NewGraph(s, language)}
	g.addArcs()
	g.Finish()
	return g.Graph
}

// Words returns a copy of the sentence's words, with the graph in DEPS.
func Words(g *syntax.Graph) []document.Word {
	words := slices.Clone(g.Sentence.Words)
	for i := range words {
		words[i].SetParents(g.Parents[i+1])
	}
	return words
}

// Enhance returns a copy of a parsed sentence, with its [Graph] in DEPS.
func Enhance(s *document.Sentence, language *lexicon.Lexicon) *document.Sentence {
	g := Graph(s, language)
	defer g.Release()
	enhanced := *s
	enhanced.Words = Words(g)
	return &enhanced
}

// enhancer has the rules that add arcs to a graph.
type enhancer struct{ *syntax.Graph }

func (g enhancer) addArcs() {
	for id := 1; id < len(g.Nodes); id++ {
		g.Add(g.Nodes[id].Head, id, g.MarkedLabel(id))
	}
	// Heads come first, so that a subject passes down a chain: "tried to build and sell".
	for _, id := range g.TopDown {
		switch g.Nodes[id].Relation {
		case "conj":
			g.shareSubjects(id)
			g.shareObjects(id)
		case "xcomp":
			g.addControlledSubjects(id)
		}
	}
	for _, id := range g.TopDown {
		g.resolveRelativeClause(id)
	}
	for _, id := range g.TopDown {
		if g.Nodes[id].Relation == "conj" {
			g.shareParents(id)
		}
	}
	g.AddGivenParents()
}
