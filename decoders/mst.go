package decoders

import (
	"math"
	"slices"
)

// The maximum spanning tree: Chu and Liu (1965) and Edmonds (1967), in Tarjan's
// (1977) O(n²) form.
//
// Each node takes its best incoming arc. Where those close a cycle, the cycle
// becomes one node, whose arcs are worth what they gain over the arc that they
// would replace. It keeps one arc from each other node, which bounds the work.
//
// An arc from the root is taken only by a node that has no other. That is the
// same as an infinite penalty on such arcs, so the tree has as few of them as
// it can, and is the best among those: one root, in one pass.
type arborist struct {
	graph *Graph
	// A node is a word or a contracted cycle.
	nodes    []node
	entering []entry // the nodes' lists of incoming arcs
	place    []int32 // by source node: where in entering its arc was last put
}

type node struct {
	first, count int32 // its list in entering
	chosen       entry
	cycle        int32 // the node that it was contracted into, or 0
	outer        int32 // a shortcut towards the outermost such node
	walk         int32 // the walk that first reached it
	displaced    bool  // an arc into an enclosing cycle replaced its own
}

type entry struct {
	arc, source int32
	gain        float64
}

// banned is the score of an arc that must not be used.
var banned = math.Inf(-1)

func (a *arborist) best(g *Graph, scores []float64, heads []int) error {
	a.load(g, scores)
	roots := 0
	for start := int32(1); start <= int32(g.words); start++ {
		// Follow best arcs backwards, until they join an earlier walk or the root.
		for v := start; v != 0 && a.nodes[v].walk == 0; {
			a.nodes[v].walk = start
			if !a.choose(v) {
				return ErrNoTree
			}
			v = a.outermost(a.nodes[v].chosen.source)
			if v == 0 {
				roots++
			} else if a.nodes[v].walk == start {
				v = a.contract(v)
			}
		}
	}
	if roots != 1 {
		return ErrNoTree
	}
	// Expand the cycles, last first. An arc replaces those of all the nodes that it enters.
	for v := int32(len(a.nodes) - 1); v > 0; v-- {
		if !a.nodes[v].displaced {
			arc := g.arcs[a.nodes[v].chosen.arc]
			heads[arc.Mod-1] = arc.Head
			for inner := int32(arc.Mod); inner != v; inner = a.nodes[inner].cycle {
				a.nodes[inner].displaced = true
			}
		}
	}
	return nil
}

func (a *arborist) load(g *Graph, scores []float64) {
	a.graph = g
	a.nodes = zeroed(a.nodes, 2*g.words+1)[:g.words+1]
	a.place = zeroed(a.place, 2*g.words+1)
	a.entering = resize(a.entering, len(g.arcs))
	first := int32(0)
	for v := range a.nodes {
		a.nodes[v].first = first
		first += g.heads[v]
	}
	for i, arc := range g.arcs {
		if v := &a.nodes[arc.Mod]; scores[i] != banned {
			a.entering[v.first+v.count] = entry{int32(i), int32(arc.Head), scores[i]}
			v.count++
		}
	}
}

func (a *arborist) outermost(v int32) int32 {
	top := v
	for a.nodes[top].outer != 0 {
		top = a.nodes[top].outer
	}
	for v != top {
		v, a.nodes[v].outer = a.nodes[v].outer, top
	}
	return top
}

func (a *arborist) choose(v int32) bool {
	n := &a.nodes[v]
	for i, e := range a.entering[n.first:][:n.count] {
		if i == 0 || n.chosen.source == 0 || e.source != 0 && e.gain > n.chosen.gain {
			n.chosen = e
		}
	}
	return n.count > 0
}

// contract makes a new node of the cycle through start.
func (a *arborist) contract(start int32) int32 {
	cycle, first := int32(len(a.nodes)), int32(len(a.entering))
	a.nodes = append(a.nodes, node{first: first})
	for v := start; a.nodes[v].cycle == 0; v = a.nodes[v].chosen.source {
		a.nodes[v].chosen.source = a.outermost(a.nodes[v].chosen.source)
		a.nodes[v].cycle = cycle
	}
	for v := start; a.nodes[v].outer == 0; v = a.nodes[v].chosen.source {
		a.nodes[v].outer = cycle
	}
	for v, more := start, true; more; more = v != start {
		member := a.nodes[v]
		for _, e := range a.entering[member.first:][:member.count] {
			e.source, e.gain = a.outermost(e.source), e.gain-member.chosen.gain
			switch at := a.place[e.source]; {
			case e.source == cycle:
			case at < first:
				a.place[e.source] = int32(len(a.entering))
				a.entering = append(a.entering, e)
			case e.gain > a.entering[at].gain:
				a.entering[at] = e
			}
		}
		v = member.chosen.source
	}
	a.nodes[cycle].count = int32(len(a.entering)) - first
	return cycle
}

// subproblem is a set of trees: those that share the heads of its parent's best
// tree before word, and differ from that tree at word.
type subproblem struct {
	parent *subproblem
	word   int
	heads  []int // its best tree, once it has been taken from the queue
}

// kBest splits the trees that remain around each tree that it takes (Lawler, 1972).
func (a *arborist) kBest(g *Graph, scores []float64, k int) (trees []Tree, err error) {
	allowed, heads := make([]float64, len(scores)), make([]int, g.words)
	solve := func(p *subproblem) (score float64, err error) {
		copy(allowed, scores)
		for q := p; q.parent != nil; q = q.parent {
			allowed[g.Index(q.parent.heads[q.word-1], q.word)] = banned
		}
		for i, arc := range g.arcs {
			if arc.Mod < p.word && arc.Head != p.parent.heads[arc.Mod-1] {
				allowed[i] = banned
			}
		}
		if err := a.best(g, allowed, heads); err != nil {
			return 0, err
		}
		for i, head := range heads {
			score += scores[g.Index(head, i+1)]
		}
		return score, nil
	}
	var waiting queue[*subproblem]
	waiting.push(&subproblem{word: 1}, 0)
	for len(trees) < k && len(waiting) > 0 {
		p := waiting.pop()
		score, err := solve(p) // again, which is cheaper than keeping a tree for all that wait
		if err != nil {
			return nil, err
		}
		p.heads = slices.Clone(heads)
		trees = append(trees, Tree{Heads: p.heads, Score: score})
		for word := p.word; word <= g.words && len(trees) < k; word++ {
			if g.heads[word] > 1 {
				child := &subproblem{parent: p, word: word}
				if score, err := solve(child); err == nil {
					waiting.push(child, score)
				}
			}
		}
	}
	return trees, nil
}
