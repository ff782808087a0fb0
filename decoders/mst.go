package decoders

import (
	"math"
	"slices"
)

// chuLiuEdmonds finds the maximum spanning tree: Chu and Liu (1965) and Edmonds
// (1967), in Tarjan's (1977) O(n²) form.
//
// Each node takes its best incoming arc. Where those close a cycle, the cycle
// becomes one node, whose arcs are worth what they gain over the arc that they
// would replace. It keeps one arc from each other node, which bounds the work.
//
// An arc from the root is taken only by a node that has no other. That is the
// same as an infinite penalty on such arcs, so the tree has as few of them as
// it can, and is the best among those: one root, in one pass.
type chuLiuEdmonds struct {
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

func (c *chuLiuEdmonds) best(g *Graph, scores []float64, heads []int) error {
	c.load(g, scores)
	roots := 0
	for start := int32(1); start <= int32(g.words); start++ {
		// Follow best arcs backwards, until they join an earlier walk or the root.
		for v := start; v != 0 && c.nodes[v].walk == 0; {
			c.nodes[v].walk = start
			if !c.choose(v) {
				return ErrNoTree
			}
			v = c.outermost(c.nodes[v].chosen.source)
			if v == 0 {
				roots++
			} else if c.nodes[v].walk == start {
				v = c.contract(v)
			}
		}
	}
	if roots != 1 {
		return ErrNoTree
	}
	// Expand the cycles, last first. An arc replaces those of all the nodes that it enters.
	for v := int32(len(c.nodes) - 1); v > 0; v-- {
		if !c.nodes[v].displaced {
			arc := g.arcs[c.nodes[v].chosen.arc]
			heads[arc.Mod-1] = arc.Head
			for inner := int32(arc.Mod); inner != v; inner = c.nodes[inner].cycle {
				c.nodes[inner].displaced = true
			}
		}
	}
	return nil
}

func (c *chuLiuEdmonds) load(g *Graph, scores []float64) {
	c.graph = g
	c.nodes = zeroed(c.nodes, 2*g.words+1)[:g.words+1]
	c.place = zeroed(c.place, 2*g.words+1)
	c.entering = resize(c.entering, len(g.arcs))
	first := int32(0)
	for v := range c.nodes {
		c.nodes[v].first = first
		first += g.heads[v]
	}
	for i, arc := range g.arcs {
		if v := &c.nodes[arc.Mod]; scores[i] != banned {
			c.entering[v.first+v.count] = entry{int32(i), int32(arc.Head), scores[i]}
			v.count++
		}
	}
}

func (c *chuLiuEdmonds) outermost(v int32) int32 {
	top := v
	for c.nodes[top].outer != 0 {
		top = c.nodes[top].outer
	}
	for v != top {
		v, c.nodes[v].outer = c.nodes[v].outer, top
	}
	return top
}

func (c *chuLiuEdmonds) choose(v int32) bool {
	n := &c.nodes[v]
	for i, e := range c.entering[n.first:][:n.count] {
		if i == 0 || n.chosen.source == 0 || e.source != 0 && e.gain > n.chosen.gain {
			n.chosen = e
		}
	}
	return n.count > 0
}

// contract makes a new node of the cycle through start.
func (c *chuLiuEdmonds) contract(start int32) int32 {
	cycle, first := int32(len(c.nodes)), int32(len(c.entering))
	c.nodes = append(c.nodes, node{first: first})
	for v := start; c.nodes[v].cycle == 0; v = c.nodes[v].chosen.source {
		c.nodes[v].chosen.source = c.outermost(c.nodes[v].chosen.source)
		c.nodes[v].cycle = cycle
	}
	for v := start; c.nodes[v].outer == 0; v = c.nodes[v].chosen.source {
		c.nodes[v].outer = cycle
	}
	for v, more := start, true; more; more = v != start {
		member := c.nodes[v]
		for _, e := range c.entering[member.first:][:member.count] {
			e.source, e.gain = c.outermost(e.source), e.gain-member.chosen.gain
			switch at := c.place[e.source]; {
			case e.source == cycle:
			case at < first:
				c.place[e.source] = int32(len(c.entering))
				c.entering = append(c.entering, e)
			case e.gain > c.entering[at].gain:
				c.entering[at] = e
			}
		}
		v = member.chosen.source
	}
	c.nodes[cycle].count = int32(len(c.entering)) - first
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
func (c *chuLiuEdmonds) kBest(g *Graph, scores []float64, k int) (trees []Tree, err error) {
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
		if err := c.best(g, allowed, heads); err != nil {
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
