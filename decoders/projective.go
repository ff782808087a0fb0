package decoders

import "slices"

// Crossing returns two arcs that cross, if any do. An arc from the root counts,
// and a negative head stands for a word that has none yet.
func Crossing(heads []int) (a, b Arc, found bool) {
	for i, head := range heads {
		low, high := min(head, i+1), max(head, i+1)
		for word := low + 1; word < high && head >= 0; word++ {
			if other := heads[word-1]; other >= 0 && (other < low || other > high) {
				return Arc{head, i + 1}, Arc{other, word}, true
			}
		}
	}
	return Arc{}, Arc{}, false
}

// Up to denseWords words ClosestProjective tries every arc, and beyond only maxLifts ancestors.
const (
	denseWords = 100
	maxLifts   = 2
)

// ClosestProjective returns the projective tree that shares most arcs with a
// tree. Among equals it prefers to move a word to a near ancestor, and in a
// sentence of over 100 words it tries only the nearest, and the root's word.
func (s *Search) ClosestProjective(heads []int) []int {
	if _, _, crossed := Crossing(heads); !crossed {
		return heads
	}
	n := len(heads)
	var g Graph
	g.Reset(n)
	var worth []float64 // by arc, for the ancestors, which are added first
	for mod := 1; mod <= n; mod++ {
		head := heads[mod-1]
		g.Add(head, mod)
		worth = append(worth, float64(2*n))
		for lifts := 1; head != 0 && heads[head-1] != 0 && (n <= denseWords || lifts <= maxLifts); lifts++ {
			head = heads[head-1]
			g.Add(head, mod)
			worth = append(worth, 1/float64(lifts))
		}
	}
	for mod, root := 1, slices.Index(heads, 0)+1; mod <= n; mod++ {
		g.Add(root, mod)
		if n <= denseWords {
			g.AddAll(mod)
		}
	}
	defer func(limit int) { s.MaxEdges = limit }(s.MaxEdges)
	s.MaxEdges = 0
	eisner, _ := Lookup("eisner")
	// Attaching every word to the root's word is projective, so there is a tree.
	tree, _ := s.Best(&eisner, &g, ScoreFunc(func(p Part) float64 {
		if i := g.Index(int(p.Head), int(p.Mod)); i < len(worth) {
			return worth[i]
		}
		return 0
	}))
	return slices.Clone(tree.Heads)
}

// AnyProjective returns some projective tree of a graph, at once however many
// it holds. Wherever it has a choice it takes the arc that scores most.
func (s *Search) AnyProjective(g *Graph, score func(head, mod int) float64) ([]int, error) {
	c, n := &s.chart, g.words
	if !c.fill(g) {
		return nil, ErrNoTree
	}
	heads := make([]int, n)
	attachBest := func(head int, mods func(func(int) bool)) (best int) {
		for mod := range mods {
			if best == 0 || score(head, mod) > score(head, best) {
				best = mod
			}
		}
		heads[best-1] = head
		return best
	}
	var complete func(head, end int)
	complete = func(head, end int) {
		if head != end {
			mod := attachBest(head, c.lastMods(head, end))
			i, j := min(head, mod), max(head, mod)
			r := c.split(i, j, i)
			complete(i, r)
			complete(j, r+1)
			complete(mod, end)
		}
	}
	root := attachBest(0, c.roots(g))
	complete(root, 1)
	complete(root, n)
	return heads, nil
}
