package model

import (
	"math"
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model/internal/network"
)

// complete adds a tree to candidates that hold none with the fixed heads.
func (p *pruner) complete(c cut) error {
	all := &p.kept
	allowAllBut(all, c.fixed)
	if c.crossing {
		tree, err := p.search.Best(&matrixTree, all, decoders.ScoreFunc(func(arc decoders.Part) float64 {
			return p.nats(int(arc.Head), int(arc.Mod))
		}))
		p.candidates.AddTree(tree.Heads)
		return err
	}
	heads, err := p.search.AnyProjective(all, p.nats)
	p.candidates.AddTree(heads)
	return err
}

// allowAllBut allows every arc into a word that has no fixed head.
func allowAllBut(g *decoders.Graph, fixed []int) {
	g.Reset(len(fixed))
	for i, head := range fixed {
		if head < 0 {
			g.AddAll(i + 1)
		} else {
			g.Add(head, i+1)
		}
	}
}

// pendingWord is a word with no head yet.
type pendingWord struct {
	word int
	// What it loses, against its favourite head, by taking its pending neighbour on each side.
	left, right int64
}

// strandingCost is charged for attaching a word that a pending word would like as its head.
const strandingCost = 6 * network.ArcOne

// easyFirst is for candidates that hold no tree, as when two words both want to
// be the root. It builds a projective one in O(n²), by making the cheapest
// attachment between two neighbouring subtrees until one is left.
func (p *pruner) easyFirst() []int {
	n := len(p.favourites)
	p.heads = slices.Grow(p.heads[:0], 2*n+1)[:2*n+1]
	clear(p.heads)
	heads, waiting := p.heads[:n], p.heads[n:]
	pending := p.pending[:0]
	for i, favourite := range p.favourites {
		pending = append(pending, pendingWord{word: i + 1})
		waiting[favourite.head]++
	}
	loss := func(mod, neighbour int) int64 {
		if neighbour < 0 || neighbour == len(pending) {
			return math.MaxInt64 / 2
		}
		return int64(p.favourites[pending[mod].word-1].score) - int64(p.runner.Arc(pending[neighbour].word, pending[mod].word))
	}
	for i := range pending {
		pending[i].left, pending[i].right = loss(i, i-1), loss(i, i+1)
	}
	for len(pending) > 1 {
		mod, least := 0, int64(math.MaxInt64)
		for i, w := range pending {
			if cost := min(w.left, w.right) + int64(waiting[w.word])*strandingCost; cost < least {
				mod, least = i, cost
			}
		}
		w, head := pending[mod], mod+1
		if w.left < w.right {
			head = mod - 1
		}
		heads[w.word-1] = pending[head].word
		waiting[p.favourites[w.word-1].head]--
		if pending = slices.Delete(pending, mod, mod+1); mod > 0 {
			pending[mod-1].right = loss(mod-1, mod)
		}
		if mod < len(pending) {
			pending[mod].left = loss(mod, mod-1)
		}
	}
	p.pending = pending
	return heads
}
