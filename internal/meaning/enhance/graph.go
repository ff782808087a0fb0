package enhance

import (
	"slices"

	"github.com/arcstream/arcstream/conll"
)

// maxParents bounds the arcs into one word. Sharing multiplies: a list of 500
// subjects before a list of 500 verbs would have 250,000 arcs. No word of the
// English, Czech or Latin treebank comes near the bound.
const maxParents = 64

// graph is a tree with further arcs.
type graph struct {
	*tree
	// parents[id] holds the arcs into a word, and dependents[id] those out of it.
	parents    [][]conll.Parent
	dependents [][]dependent
}

type dependent struct {
	id    int
	label string
}

// Enhance returns a copy of a parsed sentence, with its enhanced graph in DEPS.
// Further parents that DEPS had already, from a decoder that finds them, are kept.
//
// Whatever the tree, the graph is one that the UD validator accepts: each word
// can be reached from the root, and no word is its own parent. Labels that are
// not UD's match no rule, and are copied.
func Enhance(s *conll.Sentence) *conll.Sentence {
	g := newGraph(s.Words)
	enhanced := *s
	enhanced.Words = slices.Clone(s.Words)
	for i := range enhanced.Words {
		enhanced.Words[i].SetParents(g.parents[i+1])
	}
	return &enhanced
}

func newGraph(words []conll.Word) *graph {
	g := emptyGraph(words)
	for id := 1; id < len(g.nodes); id++ {
		g.add(g.nodes[id].Head, id, g.markedLabel(id))
	}
	// Heads come first, so that a subject passes down a chain: "tried to build and sell".
	for _, id := range g.topDown {
		switch g.nodes[id].relation {
		case "conj":
			g.shareSubjects(id)
			g.shareObjects(id)
		case "xcomp":
			g.addControlledSubjects(id)
		}
	}
	for _, id := range g.topDown {
		g.resolveRelativeClause(id)
	}
	for _, id := range g.topDown {
		if g.nodes[id].relation == "conj" {
			g.shareParents(id)
		}
	}
	g.addGivenParents()
	return g
}

// givenGraph returns the graph that the words have in DEPS.
func givenGraph(words []conll.Word) *graph {
	g := emptyGraph(words)
	g.addGivenParents()
	return g
}

func emptyGraph(words []conll.Word) *graph {
	g := &graph{
		tree:       newTree(words),
		parents:    make([][]conll.Parent, len(words)+1),
		dependents: make([][]dependent, len(words)+1),
	}
	// Most words get no arcs but the tree's, for which two arrays have room.
	parents := make([]conll.Parent, len(g.nodes))
	dependents := make([]dependent, len(words))
	for id := range g.nodes {
		count := len(g.nodes[id].children)
		g.parents[id] = parents[id : id : id+1]
		g.dependents[id], dependents = dependents[:0:count], dependents[count:]
	}
	return g
}

func (g *graph) addGivenParents() {
	for id := 1; id < len(g.nodes); id++ {
		// The tree's own arc is in DEPS too. Where a rule has removed it, it must not come back.
		placed := len(g.parents[id]) > 0
		for _, parent := range g.nodes[id].Parents() {
			isKnown := placed && parent.Head == g.nodes[id].Head
			if parent.Head < len(g.nodes) && !isKnown {
				g.add(parent.Head, id, parent.Label)
			}
		}
	}
}

// add adds an arc, unless the two words have one in that direction already.
func (g *graph) add(head, id int, label string) {
	parents := g.parents[id]
	fromHead := func(parent conll.Parent) bool { return parent.Head == head }
	if head == id || len(parents) >= maxParents || slices.ContainsFunc(parents, fromHead) {
		return
	}
	g.parents[id] = append(parents, conll.Parent{Head: head, Label: label})
	g.dependents[head] = append(g.dependents[head], dependent{id, label})
}

// detach removes the arcs into a word, and returns them.
func (g *graph) detach(id int) []conll.Parent {
	parents := g.parents[id]
	g.parents[id] = nil
	isWord := func(d dependent) bool { return d.id == id }
	for _, parent := range parents {
		g.dependents[parent.Head] = slices.DeleteFunc(g.dependents[parent.Head], isWord)
	}
	return parents
}

// dependentsIn returns the word's dependents in any of the universal relations.
func (g *graph) dependentsIn(id int, relations ...string) []dependent {
	var found []dependent
	for _, d := range g.dependents[id] {
		if slices.Contains(relations, conll.UniversalLabel(d.label)) {
			found = append(found, d)
		}
	}
	return found
}

func (g *graph) subjects(id int) []dependent { return g.dependentsIn(id, "nsubj", "csubj") }
