package syntax

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
)

// maxParents bounds the arcs into one word. Sharing multiplies: a list of 500
// subjects before a list of 500 verbs would have 250,000 arcs. No word of the
// English, Czech or Latin treebank comes near the bound.
const maxParents = 64

// Graph is a tree with further arcs.
type Graph struct {
	*Tree
	// Parents[id] holds the arcs into a word, and Dependents[id] those out of it.
	Parents    [][]document.Parent
	Dependents [][]Dependent
}

// Dependent is the far end of an arc.
type Dependent struct {
	ID    int
	Label string
}

// NewGraph returns the graph of a parsed sentence, as yet without any arcs.
func NewGraph(words []document.Word, language *lexicon.Lexicon) *Graph {
	g := &Graph{
		Tree:       newTree(words, language),
		Parents:    make([][]document.Parent, len(words)+1),
		Dependents: make([][]Dependent, len(words)+1),
	}
	// Most words get no arcs but the tree's, for which two arrays have room.
	parents := make([]document.Parent, len(g.Nodes))
	dependents := make([]Dependent, len(words))
	for id := range g.Nodes {
		count := len(g.Nodes[id].Children)
		g.Parents[id] = parents[id : id : id+1]
		g.Dependents[id], dependents = dependents[:0:count], dependents[count:]
	}
	return g
}

// GraphOf returns a sentence's enhanced graph, with its entities and the extents of its phrases.
func GraphOf(s *document.Sentence, language *lexicon.Lexicon) *Graph {
	g := NewGraph(s.WithEnhanced().Words, language)
	g.Sentence = s
	g.AddGivenParents()
	g.measurePhrases()
	if language.UsesEntities {
		g.addEntities(s.Entities)
	}
	return g
}

// AddGivenParents adds the arcs that the words have in DEPS.
func (g *Graph) AddGivenParents() {
	for id := 1; id < len(g.Nodes); id++ {
		// The tree's own arc is in DEPS too. Where a rule has removed it, it must not come back.
		placed := len(g.Parents[id]) > 0
		for _, parent := range g.Nodes[id].Parents() {
			isKnown := placed && parent.Head == g.Nodes[id].Head
			if parent.Head < len(g.Nodes) && !isKnown {
				g.Add(parent.Head, id, parent.Label)
			}
		}
	}
}

// Add adds an arc, unless the two words have one in that direction already.
func (g *Graph) Add(head, id int, label string) {
	parents := g.Parents[id]
	fromHead := func(parent document.Parent) bool { return parent.Head == head }
	if head == id || len(parents) >= maxParents || slices.ContainsFunc(parents, fromHead) {
		return
	}
	g.Parents[id] = append(parents, document.Parent{Head: head, Label: label})
	g.Dependents[head] = append(g.Dependents[head], Dependent{ID: id, Label: label})
}

// Detach removes the arcs into a word, and returns them.
func (g *Graph) Detach(id int) []document.Parent {
	parents := g.Parents[id]
	g.Parents[id] = nil
	isWord := func(d Dependent) bool { return d.ID == id }
	for _, parent := range parents {
		g.Dependents[parent.Head] = slices.DeleteFunc(g.Dependents[parent.Head], isWord)
	}
	return parents
}

// DependentsIn returns the word's dependents in any of the universal relations.
func (g *Graph) DependentsIn(id int, relations ...string) []Dependent {
	var found []Dependent
	for _, d := range g.Dependents[id] {
		if slices.Contains(relations, document.UniversalLabel(d.Label)) {
			found = append(found, d)
		}
	}
	return found
}

// Subjects returns the word's subjects, be they nouns or clauses.
func (g *Graph) Subjects(id int) []Dependent { return g.DependentsIn(id, "nsubj", "csubj") }

// Datives returns the obliques that are a verb's arguments, and no reflexive pronouns.
func (g *Graph) Datives(verb int) []Dependent {
	return slices.DeleteFunc(g.DependentsIn(verb, "obl"), func(d Dependent) bool {
		return !HasSubtype(d.Label, "arg") || g.IsReflexive(d.ID)
	})
}
