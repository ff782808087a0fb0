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

	// These have room for the tree's arcs, and for the few more that most words get.
	parentRoom    []document.Parent
	dependentRoom []Dependent
}

// spareArcs is how many arcs a word can get, in each direction, before its list needs memory of its own.
const spareArcs = 1

// Dependent is the far end of an arc.
type Dependent struct {
	ID    int
	Label string
}

// released keeps the memory of graphs that are done with, since allocating one would cost more than filling it.
var released = sync.Pool{New: func() any { return &Graph{Tree: new(Tree)} }}

// NewGraph returns the graph of a parsed sentence, as yet without any arcs.
func NewGraph(s *document.Sentence, language *lexicon.Lexicon) *Graph {
	g := released.Get().(*Graph)
	g.reset(s, language)
	nodes := len(g.Nodes)
	g.Parents, g.Dependents = Resized(g.Parents, nodes), Resized(g.Dependents, nodes)
	g.parentRoom = Resized(g.parentRoom, nodes*(1+spareArcs))
	g.dependentRoom = Resized(g.dependentRoom, nodes*(1+spareArcs))
	parents, dependents := g.parentRoom, g.dependentRoom
	for id, children := range g.counts {
		g.Parents[id], parents = parents[:0:1+spareArcs], parents[1+spareArcs:]
		g.Dependents[id], dependents = dependents[:0:children+spareArcs], dependents[children+spareArcs:]
	}
	return g
}

// Release lets another sentence have the graph's memory. None of its slices may be used afterwards.
func (g *Graph) Release() {
	// One string that stayed behind would hold on to a plugin's whole answer, or to the whole document.
	clear(g.Nodes)
	clear(g.entities)
	clear(g.Parents)
	clear(g.Dependents)
	clear(g.parentRoom)
	clear(g.dependentRoom)
	g.Sentence, g.offsets = nil, nil
	released.Put(g)
}

// Finish is called once the graph has all its arcs. It puts each word's dependents in the order of
// the sentence, and adds the entities, the event nouns and the extents of the phrases.
func (g *Graph) Finish() {
	for _, dependents := range g.Dependents {
		if len(dependents) > 1 {
			slices.SortFunc(dependents, func(a, b Dependent) int { return a.ID - b.ID })
		}
	}
	g.measurePhrases()
	if g.Lexicon.UsesEntities {
		g.addEntities(g.Sentence.Entities)
	}
	g.markEventNouns()
}

// AddGivenParents adds the arcs that the words have in DEPS, other than the tree's own.
func (g *Graph) AddGivenParents() {
	var given []document.Parent
	for id := 1; id < len(g.Nodes); id++ {
		if g.Nodes[id].Deps == "" {
			continue
		}
		given = g.Nodes[id].AppendParents(given[:0])
		for _, parent := range given {
			// The tree's own arc is in DEPS too. Where a rule has removed it, it must not come back.
			if parent.Head < len(g.Nodes) && parent.Head != g.Nodes[id].Head {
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
