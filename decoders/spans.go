package decoders

import (
	"math/bits"
	"slices"
)

// spans records which of Eisner's spans a graph can fill at all. A span of a
// higher-order chart can be filled exactly when its first-order span can.
type spans struct {
	right      bitTable // [head][end]: a complete span reaches right to end
	left       bitTable // [head][end-1]: one reaches left to end
	incomplete bitTable // [head][mod]
	touching   bitTable // [word][earlier word]: an arc joins them, either way
	rightHeads bitTable // [mod][earlier head]: incomplete, transposed
	ending     bitTable // [end][head]: right, transposed

	// These are of the graph that the tables were last filled for.
	words     int
	arcs      []Arc
	holdsTree bool
}

// fill reports whether the graph holds a projective tree. A pruner asks that just
// before a decoder searches the same graph, so the tables are kept until it differs.
func (s *spans) fill(g *Graph) bool {
	if s.words != g.words || !slices.Equal(s.arcs, g.arcs) {
		s.words, s.arcs, s.holdsTree = g.words, append(s.arcs[:0], g.arcs...), s.fillTables(g)
	}
	return s.holdsTree
}

// fillTables is Eisner's algorithm on bits, by right end.
func (s *spans) fillTables(g *Graph) bool {
	n := g.words
	for _, table := range [...]*bitTable{&s.right, &s.left, &s.incomplete, &s.touching, &s.rightHeads, &s.ending} {
		table.reset(n + 1)
	}
	for _, arc := range g.arcs {
		s.touching.set(max(arc.Head, arc.Mod), min(arc.Head, arc.Mod))
	}
	for j := 1; j <= n; j++ {
		s.left.set(j, j-1)
		for i := s.touching.previous(j, j); i > 0; i = s.touching.previous(j, i-1) {
			if s.split(i, j, i) >= j {
				continue
			}
			if g.Has(j, i) {
				s.incomplete.set(j, i)
				s.left.include(j, i)
			}
			if g.Has(i, j) {
				s.incomplete.set(i, j)
				s.rightHeads.set(j, i)
			}
		}
		for head := j; head > 0; head = s.ending.previous(j, head-1) {
			s.right.set(head, j)
			for w := range s.ending.stride {
				s.ending.words[j*s.ending.stride+w] |= s.rightHeads.words[head*s.ending.stride+w]
			}
		}
	}
	for range s.roots(g) {
		return true
	}
	return false
}

// roots yields each word that can head the whole sentence.
func (s *spans) roots(g *Graph) func(func(int) bool) {
	return func(yield func(int) bool) {
		n := g.words
		for root := g.mods.next(0, 1, n); root <= n; root = g.mods.next(0, root+1, n) {
			if s.complete(root, 1) && s.complete(root, n) && !yield(root) {
				return
			}
		}
	}
}

func (s *spans) complete(head, end int) bool {
	if end < head {
		return s.left.has(head, end-1)
	}
	return s.right.has(head, end)
}

// split returns the first r >= from at which complete spans from i to r and
// from j to r+1 meet, or j when there is none.
func (s *spans) split(i, j, from int) int {
	stride := s.right.stride
	for ; from < j; from = from&^63 + 64 {
		if word := s.right.words[i*stride+from>>6] & s.left.words[j*stride+from>>6] >> (from & 63); word != 0 {
			return from + bits.TrailingZeros64(word)
		}
	}
	return j
}

// lastMods yields each mod that can be the outermost of a complete span.
func (s *spans) lastMods(head, end int) func(func(int) bool) {
	return func(yield func(int) bool) {
		low, high := min(head, end), max(head, end)
		for mod := s.incomplete.next(head, low, high); mod <= high; mod = s.incomplete.next(head, mod+1, high) {
			if s.complete(mod, end) && !yield(mod) {
				return
			}
		}
	}
}

// sibs yields each modifier of head that can come just before mod, and head
// itself if mod can be the first.
func (s *spans) sibs(head, mod int) func(func(int) bool) {
	return func(yield func(int) bool) {
		if s.complete(mod, head+side(head, mod)) && !yield(head) {
			return
		}
		low, high := min(head, mod)+1, max(head, mod)-1
		for sib := s.incomplete.next(head, low, high); sib <= high; sib = s.incomplete.next(head, sib+1, high) {
			if i, j := min(sib, mod), max(sib, mod); s.split(i, j, i) < j && !yield(sib) {
				return
			}
		}
	}
}

// splits yields each r at which a complete span from i ends and one from j > i starts at r+1.
func (s *spans) splits(i, j int) func(func(int) bool) {
	return func(yield func(int) bool) {
		for r := s.split(i, j, i); r < j && yield(r); r = s.split(i, j, r+1) {
		}
	}
}
