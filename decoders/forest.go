package decoders

// A forest packs all the trees of a chart. An item is a chart entry, and an
// edge is one way to derive it: from up to two smaller items, and up to three
// parts. Items are numbered so that each comes after those that it is made of.
type forest struct {
	edges []edge
	first []int32 // item i has edges[first[i]:first[i+1]]
	parts []Part
}

type (
	item int32 // 0 is the empty span, whose score is 0
	slot int32 // an index into parts; 0 is no part, and 1+i is the graph's arc i
)

type edge struct {
	left, right item
	parts       [3]slot
}

func (f *forest) items() int { return len(f.first) - 1 }
func (f *forest) top() item  { return item(f.items() - 1) }

// chart is the state of one algorithm's recursion while it builds a forest.
type chart struct {
	forest
	spans
	graph     *Graph
	algorithm *Algorithm
	// skipCertain leaves out the parts that all trees share.
	skipCertain bool
	maxEdges    int
	pending     []edge // of the items that are under construction
	memo        memo
	outermosts  []slot // by arc
	bareSides   []item // by word and side
}

// completeFunc is an algorithm's entry: the item for a complete span.
type completeFunc func(c *chart, grand, head, end, side int) item

// build fills the forest, given spans that hold a tree:
//
//	TOP = max over r of  C[0,r,1] + C[0,r,n] + dependency(0,r)
func (c *chart) build() error {
	g, complete := c.graph, c.algorithm.complete
	n := g.words
	c.edges, c.first = c.edges[:0], append(c.first[:0], 0, 0)
	c.parts = resize(c.parts, 1+len(g.arcs)) // the arcs' slots are scored from the graph
	c.memo.reset(len(g.arcs))
	if c.algorithm.Parts&Outermost != 0 {
		c.outermosts, c.bareSides = zeroed(c.outermosts, len(g.arcs)), zeroed(c.bareSides, 2*n+2)
	}
	for root := range c.roots(g) {
		c.add(complete(c, 0, root, 1, -1), complete(c, 0, root, n, 1), c.arc(0, root), 0, 0)
	}
	c.close(0)
	if c.full() {
		return ErrTooAmbiguous
	}
	return nil
}

func (c *chart) full() bool { return len(c.edges) > c.maxEdges }

// The kinds of chart item.
const (
	completeSpan = iota
	incompleteSpan
	siblingSpan
	incompleteSSpan
)

// draft is an item under construction.
type draft struct {
	key   uint64
	start int
}

// find returns an item that is already built, or else a draft for it.
func (c *chart) find(kind, a, b, d int) (it item, span draft, found bool) {
	key := uint64(kind)<<48 | uint64(a)<<32 | uint64(b)<<16 | uint64(d)
	value := c.memo.find(key).value
	// Once the forest is full, every item counts as built, which unwinds the recursion.
	return item(value), draft{key, len(c.pending)}, value != 0 || c.full()
}

func (c *chart) add(left, right item, a, b, d slot) {
	c.pending = append(c.pending, edge{left, right, [3]slot{a, b, d}})
}

// finish makes an item of the edges that were added since the draft began.
func (c *chart) finish(d draft) item {
	it := c.close(d.start)
	c.memo.put(d.key, int32(it))
	return it
}

func (c *chart) close(start int) item {
	c.edges = append(c.edges, c.pending[start:]...)
	c.pending = c.pending[:start]
	c.first = append(c.first, int32(len(c.edges)))
	return c.top()
}

func (c *chart) arc(head, mod int) slot { return slot(1 + c.graph.Index(head, mod)) }

func (c *chart) part(kind Kind, head, mod, sib, other int) slot {
	if c.algorithm.Parts&kind == 0 {
		return 0
	}
	return c.record(part(kind, head, mod, sib, other))
}

func (c *chart) record(p Part) slot {
	if c.skipCertain && c.graph.certain(p, c.algorithm.outerGrandchildren) {
		return 0
	}
	c.parts = append(c.parts, p)
	return slot(len(c.parts) - 1)
}

// outermost returns the part that ends a side at mod. Many spans share it.
func (c *chart) outermost(head, mod int) slot {
	if c.algorithm.Parts&Outermost == 0 {
		return 0
	}
	known := &c.outermosts[c.graph.Index(head, mod)]
	if *known == 0 {
		*known = c.record(outermost(head, mod, side(head, mod)))
	}
	return *known
}

// bareSide returns the complete span of a head that has no modifier on a side.
func (c *chart) bareSide(head, side int) item {
	if c.algorithm.Parts&Outermost == 0 {
		return 0
	}
	known := &c.bareSides[2*head+(side+1)/2]
	if *known == 0 {
		if p := c.record(outermost(head, head, side)); p != 0 {
			c.add(0, 0, p, 0, 0)
			*known = c.close(len(c.pending) - 1)
		}
	}
	return *known
}
