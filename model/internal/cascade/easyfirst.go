package cascade

import (
	"math"
	"slices"

	"github.com/arcstream/arcstream/model/internal/nn"
)

// easyFirst is for candidates that hold no tree, as when two words both want to
// be the root. It builds a projective one in O(n²), by making the cheapest
// attachment between two neighbouring subtrees until one is left (Goldberg and Elhadad, 2010).
type easyFirst struct {
	pending []pendingWord
	heads   []int
	// wanted counts, by position, the pending words whose favourite head it is.
	wanted []int
}

// pendingWord is the top of a subtree: a word with no head yet.
type pendingWord struct {
	word int
	// What it loses, against its favourite head, by taking its pending neighbour on each side.
	left, right int64
}

const (
	// An attached word takes no more modifiers. strandingCost is charged for each that still wants it.
	strandingCost = 6 * nn.ArcOne
	// noNeighbour is the loss at either end of the sentence. It leaves room for costs to be added.
	noNeighbour = math.MaxInt64 / 2
)

// parse returns each word's head. The slice is valid until the next call.
func (e *easyFirst) parse(arcs arcScores, favourites []scoredHead) []int {
	e.heads = append(e.heads[:0], make([]int, len(favourites))...)
	e.wanted = append(e.wanted[:0], make([]int, len(favourites)+1)...)
	e.pending = e.pending[:0]
	for i, favourite := range favourites {
		e.pending = append(e.pending, pendingWord{word: i + 1})
		e.wanted[favourite.head]++
	}
	// loss takes two indices into pending.
	loss := func(i, neighbour int) int64 {
		if neighbour < 0 || neighbour == len(e.pending) {
			return noNeighbour
		}
		head, mod := e.pending[neighbour].word, e.pending[i].word
		return int64(favourites[mod-1].score) - int64(arcs.Arc(head, mod))
	}
	for i := range e.pending {
		e.pending[i].left = loss(i, i-1)
		e.pending[i].right = loss(i, i+1)
	}
	for len(e.pending) > 1 {
		i := e.cheapest()
		mod, neighbour := e.pending[i], i+1
		if mod.left < mod.right {
			neighbour = i - 1
		}
		e.heads[mod.word-1] = e.pending[neighbour].word
		e.wanted[favourites[mod.word-1].head]--

		// The words on its two sides become neighbours.
		e.pending = slices.Delete(e.pending, i, i+1)
		if i > 0 {
			e.pending[i-1].right = loss(i-1, i)
		}
		if i < len(e.pending) {
			e.pending[i].left = loss(i, i-1)
		}
	}
	return e.heads
}

// cheapest returns the index of the pending word to attach next.
func (e *easyFirst) cheapest() (index int) {
	least := int64(math.MaxInt64)
	for i, w := range e.pending {
		if cost := min(w.left, w.right) + int64(e.wanted[w.word])*strandingCost; cost < least {
			index, least = i, cost
		}
	}
	return index
}
