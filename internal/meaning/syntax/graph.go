package syntax

import (
	"slices"
	"sync"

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

	// Most words get no arcs but the tree's, for which these have room.
	treeParents    []document.Parent
	treeDependents []Dependent
}

// Dependent is the far end of an arc.
type Dependent struct {
	ID    int
	Label string
}

// released keeps the memory of graphs that are done with. Each stage makes a graph of every
// sentence, and allocating those would cost more than filling them.
var released = sync.Pool{New: func() any { return &Graph{Tree: new(Tree)} }}

// NewGraph returns the graph of a parsed sentence, as yet without any arcs.
func NewGraph(words []document.Word, language *lexicon.Lexicon) *Graph {
	g := released.Get().(*Graph)
	g.reset(words, language)
	g.Parents, g.Dependents = resized(g.Parents, len(g.Nodes)), resized(g.Dependents, len(g.Nodes))
	g.treeParents, g.treeDependents = resized(g.treeParents, len(g.Nodes)), resized(g.treeDependents, len(words))
	room := g.treeDependents
	for id, count := range g.counts {
		g.Parents[id] = g.treeParents[id : id : id+1]
		g.Dependents[id], room = room[:0:count], room[count:]
	}
	return g
}

// Release lets another sentence have the graph's memory. None of its slices may be used afterwards.
func (g *Graph) Release() { released.Put(g) }

// GraphOf returns a sentence's enhanced graph, with its entities and the extents of its phrases.
func GraphOf(s *document.Sentence, language *lexicon.Lexicon) *Graph {
	words := s.Words
	if s.Enhanced != nil {
		words = s.Enhanced
	}
	g := NewGraph(words, language)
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
	var given []document.Parent
	for id := 1; id < len(g.Nodes); id++ {
		given = g.Nodes[id].AppendParents(given[:0])
		// The tree's own arc is in DEPS too. Where a rule has removed it, it must not come back.
		placed := len(g.Parents[id]) > 0
		for _, parent := range given {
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
