package phrase

import (
	"cmp"
	"slices"
)

// Hypergraph packs trees as the treebank has them: an edge is a whole production,
// with any number of children. The first nodes are the words, children come
// before their parents, and the root is last.
type Hypergraph struct {
	Words       int
	Phrases     []Phrase
	Productions []Production
	children    []int32
}

// Phrase is a node over the words [Start, End). Its alternatives are
// Productions[First:Last]. A word has none, and its Label is None.
type Phrase struct {
	Label       int32
	Start, End  int32
	First, Last int32
}

// Production is one way to build a phrase.
type Production struct {
	// Score is the sum of the scores of the forest edges that it stands for.
	Score       float32
	first, last int32
}

// Root returns the index of the root.
func (h *Hypergraph) Root() int32 { return int32(len(h.Phrases) - 1) }

// Children returns the nodes under a production, from left to right.
func (h *Hypergraph) Children(production int32) []int32 {
	return h.children[h.Productions[production].first:h.Productions[production].last]
}

// Clone returns a copy that shares no memory with h.
func (h *Hypergraph) Clone() *Hypergraph {
	return &Hypergraph{h.Words, slices.Clone(h.Phrases), slices.Clone(h.Productions), slices.Clone(h.children)}
}

// Unbinariser undoes a grammar's binarisation and its joining of unary chains.
type Unbinariser struct {
	// Labels gives each phrase symbol's label, or None if binarisation made it.
	Labels []int32
	// Chains gives, for each rule, the labels between a unary rule's parent and
	// its child, from the top down.
	Chains [][]int32

	forest     *Forest
	graph      Hypergraph
	margin     float32
	limit      int
	slack      []float32 // by node: how far its best tree is behind the best of all
	expansions []expansion
	lists      [][2]int // by node: where its expansions are
	phrases    []int32  // by node: 1 + its phrase
	pending    []expansion
	stack      []int32
}

// expansion is a sequence of children. Each half is a forest node n, written ^n,
// or another expansion.
type expansion struct {
	rule, left, right int32
	unary             bool
	// regret is how far it is behind the best expansion of its node.
	score, regret float32
}

// Unbinarise keeps the productions that are in a tree within margin of the best
// score, and of those at most limit for each phrase. The root has the label of
// the start symbol.
func (u *Unbinariser) Unbinarise(f *Forest, margin float32, limit int) *Hypergraph {
	u.forest, u.margin, u.limit = f, margin, limit
	f.viterbi()
	u.findSlack()
	u.expansions = u.expansions[:0]
	u.lists = cleared(u.lists, len(f.Nodes))
	u.phrases = cleared(u.phrases, len(f.Nodes))
	words := f.Nodes[f.Root()].End
	u.graph = Hypergraph{int(words), u.graph.Phrases[:0], u.graph.Productions[:0], u.graph.children[:0]}
	for word := range words {
		u.graph.Phrases = append(u.graph.Phrases, Phrase{Label: None, Start: word, End: word + 1})
	}
	for n := range f.Nodes {
		if u.slack[n] <= margin {
			u.expand(int32(n))
		}
	}
	u.phrase(f.Root())
	return &u.graph
}

func (u *Unbinariser) findSlack() {
	f := u.forest
	u.slack = cleared(u.slack, len(f.Nodes))
	for n := range f.Root() {
		u.slack[n] = -impossible
	}
	for n := f.Root(); n >= 0; n-- {
		for _, edge := range f.edgesOf(n) {
			slack := u.slack[n] + (f.inside[n] - f.through(&edge))
			u.slack[edge.Right] = min(u.slack[edge.Right], slack)
			if edge.Left != None {
				u.slack[edge.Left] = min(u.slack[edge.Left], slack)
			}
		}
	}
}

// alternatives calls visit for each way to write a child: a labelled node or a
// tag stands for itself, and any other node for each of its expansions.
func (u *Unbinariser) alternatives(n int32, visit func(half int32, score, regret float32)) {
	if node := u.forest.Nodes[n]; node.First == node.Last || u.Labels[node.Symbol] != None {
		visit(^n, 0, 0)
		return
	}
	for i := u.lists[n][0]; i < u.lists[n][1]; i++ {
		visit(int32(i), u.expansions[i].score, u.expansions[i].regret)
	}
}

func (u *Unbinariser) expand(n int32) {
	f := u.forest
	u.pending = u.pending[:0]
	offer := func(e expansion) {
		if u.slack[n]+e.regret <= u.margin {
			u.pending = append(u.pending, e)
		}
	}
	for _, edge := range f.edgesOf(n) {
		regret := f.inside[n] - f.through(&edge)
		switch {
		case !(u.slack[n]+regret <= u.margin):
		case edge.Rule == None:
			for _, e := range u.expansions[u.lists[edge.Right][0]:u.lists[edge.Right][1]] {
				e.score, e.regret = e.score+edge.Score, e.regret+regret
				offer(e)
			}
		case edge.Left == None:
			offer(expansion{rule: edge.Rule, right: ^edge.Right, unary: true, score: edge.Score, regret: regret})
		default:
			u.alternatives(edge.Left, func(left int32, leftScore, leftRegret float32) {
				u.alternatives(edge.Right, func(right int32, rightScore, rightRegret float32) {
					score := edge.Score + leftScore + rightScore
					offer(expansion{edge.Rule, left, right, false, score, regret + leftRegret + rightRegret})
				})
			})
		}
	}
	slices.SortStableFunc(u.pending, func(a, b expansion) int { return cmp.Compare(a.regret, b.regret) })
	first := len(u.expansions)
	u.expansions = append(u.expansions, u.pending[:min(len(u.pending), u.limit)]...)
	u.lists[n] = [2]int{first, len(u.expansions)}
}

// phrase returns the hypergraph's node for a forest node, and makes it if need be.
func (u *Unbinariser) phrase(n int32) int32 {
	node := u.forest.Nodes[n]
	if node.First == node.Last {
		return node.Start
	}
	if u.phrases[n] != 0 {
		return u.phrases[n] - 1
	}
	// The children of all productions are made first, and wait on the stack, each
	// production's after their count.
	base, expansions := len(u.stack), u.expansions[u.lists[n][0]:u.lists[n][1]]
	for _, e := range expansions {
		count := len(u.stack)
		u.stack = append(u.stack, 0)
		u.pushChildren(e)
		u.stack[count] = int32(len(u.stack) - count - 1)
	}
	first, waiting := int32(len(u.graph.Productions)), u.stack[base:]
	for _, e := range expansions {
		u.addProduction(e.score, waiting[1:1+waiting[0]]...)
		waiting = waiting[1+waiting[0]:]
	}
	u.stack = u.stack[:base]
	u.phrases[n] = 1 + u.addPhrase(u.Labels[node.Symbol], node, first)
	return u.phrases[n] - 1
}

func (u *Unbinariser) pushChildren(e expansion) {
	if e.unary {
		child := u.phrase(^e.right)
		for _, label := range slices.Backward(u.Chains[e.rule]) {
			u.addProduction(0, child)
			child = u.addPhrase(label, u.forest.Nodes[^e.right], int32(len(u.graph.Productions)-1))
		}
		u.stack = append(u.stack, child)
		return
	}
	for _, half := range [2]int32{e.left, e.right} {
		if half >= 0 {
			u.pushChildren(u.expansions[half])
		} else {
			child := u.phrase(^half)
			u.stack = append(u.stack, child)
		}
	}
}

func (u *Unbinariser) addProduction(score float32, children ...int32) {
	first := int32(len(u.graph.children))
	u.graph.children = append(u.graph.children, children...)
	u.graph.Productions = append(u.graph.Productions, Production{score, first, int32(len(u.graph.children))})
}

func (u *Unbinariser) addPhrase(label int32, span Node, first int32) int32 {
	last := int32(len(u.graph.Productions))
	u.graph.Phrases = append(u.graph.Phrases, Phrase{label, span.Start, span.End, first, last})
	return u.graph.Root()
}
