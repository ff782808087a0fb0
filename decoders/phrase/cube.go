package phrase

import (
	"cmp"
	"slices"
)

// Scorer scores the subtrees that Cube builds. A tree's score is the sum of Local
// and NonLocal over its phrases.
type Scorer interface {
	// Local scores what a production decides alone. It is called once for each,
	// before NonLocal is called for it.
	Local(phrase, production int32) float32
	// NonLocal scores what depends on the subtrees under the production. They are
	// the given items, and the subtree that they make is the next item: items are
	// numbered in the order of these calls, after one for each word.
	NonLocal(phrase, production int32, children []int32) float32
}

// Item is a subtree that Cube has built.
type Item struct {
	Phrase int32
	// Production is None for a word.
	Production int32
	Score      float32
	first      int32
}

// Cube is Huang's (2008) cube decoding. It visits a hypergraph from the bottom up,
// and keeps k subtrees for each phrase. The subtrees of one production form a
// grid, with an axis for the sorted list of each child. The search scores the best
// corner of every grid, and then explores outwards from the best cell so far.
// Non-local scores make that inexact, unless k is large enough to hold every tree.
// It calls NonLocal at most once a production and k times a phrase.
type Cube struct {
	// Items holds every subtree of the latest search, the words first.
	Items []Item

	graph    *Hypergraph
	children []int32    // of the items
	beams    [][2]int32 // by phrase: where its items are in kept
	kept     []int32
	frontier []gridCell // a max-heap
	ranks    []int32    // of the cells: the place of each child in its beam
}

type gridCell struct {
	// score is exact once there is an item. Until then it assumes the non-local
	// score of the neighbour from which the cell was reached.
	score, local     float32
	production, item int32
	first            int32 // in ranks
	// axis is the last on which the cell has left the corner. Stepping only along
	// this and later axes reaches each cell by one path.
	axis int32
}

// Decode returns the items of up to k trees, best first.
func (c *Cube) Decode(h *Hypergraph, scorer Scorer, k int) []int32 {
	c.graph, c.beams = h, cleared(c.beams, len(h.Phrases))
	c.Items, c.children, c.kept = c.Items[:0], c.children[:0], c.kept[:0]
	for word := range int32(h.Words) {
		c.Items = append(c.Items, Item{Phrase: word, Production: None})
		c.kept, c.beams[word] = append(c.kept, word), [2]int32{word, word + 1}
	}
	for phrase := int32(h.Words); phrase <= h.Root(); phrase++ {
		c.fillBeam(phrase, scorer, k)
	}
	return c.beam(h.Root())
}

// Children returns the items under an item, from left to right.
func (c *Cube) Children(item int32) []int32 {
	if c.Items[item].Production == None {
		return nil
	}
	return c.children[c.Items[item].first:][:len(c.graph.Children(c.Items[item].Production))]
}

func (c *Cube) beam(phrase int32) []int32 { return c.kept[c.beams[phrase][0]:c.beams[phrase][1]] }

func (c *Cube) fillBeam(phrase int32, scorer Scorer, k int) {
	c.frontier, c.ranks = c.frontier[:0], c.ranks[:0]
	for production := c.graph.Phrases[phrase].First; production < c.graph.Phrases[phrase].Last; production++ {
		corner := gridCell{local: scorer.Local(phrase, production), production: production, first: int32(len(c.ranks))}
		c.ranks = append(c.ranks, make([]int32, len(c.graph.Children(production)))...)
		c.build(&corner, phrase, scorer)
		c.push(corner)
	}
	first := len(c.kept)
	for len(c.frontier) > 0 && len(c.kept) < first+k {
		cell := c.pop()
		if cell.item == None {
			c.build(&cell, phrase, scorer)
		}
		c.kept = append(c.kept, cell.item)
		c.pushNeighbours(cell)
	}
	slices.SortStableFunc(c.kept[first:], func(a, b int32) int {
		return cmp.Compare(c.Items[b].Score, c.Items[a].Score)
	})
	c.beams[phrase] = [2]int32{int32(first), int32(len(c.kept))}
}

func (c *Cube) build(cell *gridCell, phrase int32, scorer Scorer) {
	first := int32(len(c.children))
	cell.score = cell.local
	for axis, child := range c.graph.Children(cell.production) {
		item := c.beam(child)[c.ranks[int(cell.first)+axis]]
		c.children = append(c.children, item)
		cell.score += c.Items[item].Score
	}
	cell.score += scorer.NonLocal(phrase, cell.production, c.children[first:])
	cell.item = int32(len(c.Items))
	c.Items = append(c.Items, Item{phrase, cell.production, cell.score, first})
}

func (c *Cube) pushNeighbours(cell gridCell) {
	children := c.graph.Children(cell.production)
	for axis := cell.axis; int(axis) < len(children); axis++ {
		beam, rank := c.beam(children[axis]), c.ranks[cell.first+axis]
		if int(rank)+1 == len(beam) {
			continue
		}
		next := gridCell{
			local:      cell.local,
			production: cell.production,
			item:       None,
			first:      int32(len(c.ranks)),
			axis:       axis,
		}
		next.score = cell.score + c.Items[beam[rank+1]].Score - c.Items[beam[rank]].Score
		c.ranks = append(c.ranks, c.ranks[cell.first:][:len(children)]...)
		c.ranks[next.first+axis]++
		c.push(next)
	}
}

func (c *Cube) push(cell gridCell) {
	c.frontier = append(c.frontier, cell)
	heap := c.frontier
	for at := len(heap) - 1; at > 0 && heap[at].score > heap[(at-1)/2].score; at = (at - 1) / 2 {
		heap[at], heap[(at-1)/2] = heap[(at-1)/2], heap[at]
	}
}

func (c *Cube) pop() gridCell {
	best, last := c.frontier[0], len(c.frontier)-1
	c.frontier[0], c.frontier = c.frontier[last], c.frontier[:last]
	for heap, at := c.frontier, 0; ; {
		child := 2*at + 1
		if child+1 < last && heap[child+1].score > heap[child].score {
			child++
		}
		if child >= last || heap[child].score <= heap[at].score {
			return best
		}
		heap[at], heap[child], at = heap[child], heap[at], child
	}
}
