package decoders

import (
	"hash/fnv"
	"math/rand/v2"
	"slices"
)

// This file is the oracle. It shares no code with the searches, nor with AppendParts.

func isTree(heads []int) bool {
	roots := 0
	for i := range heads {
		if heads[i] == 0 {
			roots++
		}
		if !descendsFrom(heads, i+1, 0) {
			return false
		}
	}
	return roots == 1
}

func descendsFrom(heads []int, word, ancestor int) bool {
	for range len(heads) + 1 {
		if word == ancestor || word == 0 {
			break
		}
		word = heads[word-1]
	}
	return word == ancestor
}

func isProjective(heads []int) bool {
	for i, head := range heads {
		for word := min(head, i+1) + 1; word < max(head, i+1); word++ {
			if !descendsFrom(heads, word, head) {
				return false
			}
		}
	}
	return true
}

func allTrees(g *Graph, projective bool) (trees [][]int) {
	heads := make([]int, g.Words())
	var assign func(mod int)
	assign = func(mod int) {
		if mod > len(heads) {
			if isTree(heads) && (!projective || isProjective(heads)) {
				trees = append(trees, slices.Clone(heads))
			}
			return
		}
		for head := range len(heads) + 1 {
			if g.Has(head, mod) {
				heads[mod-1] = head
				assign(mod + 1)
			}
		}
	}
	assign(1)
	return trees
}

// scoreByDefinition adds up a tree's parts as the papers define them.
func scoreByDefinition(a *Algorithm, tree Tree, score ScoreFunc) (total float64) {
	add := func(kind Kind, head, mod, sib, other int) {
		if a.Parts&kind != 0 {
			total += score(Part{kind, uint16(head), uint16(mod), uint16(sib), uint16(other)})
		}
	}
	for _, arc := range tree.Extra {
		add(ExtraParent, arc.Head, arc.Mod, 0, tree.Heads[arc.Mod-1])
	}
	for i, grand := range tree.Heads {
		head := i + 1
		add(Dependency, grand, head, 0, 0)
		for right, step := range []int{-1, 1} {
			chain := []int{head}
			for mod := head + step; mod >= 1 && mod <= len(tree.Heads); mod += step {
				if tree.Heads[mod-1] == head || slices.Contains(tree.Extra, Arc{head, mod}) {
					chain = append(chain, mod)
				}
			}
			last := len(chain) - 1
			add(Outermost, head, chain[last], 0, right)
			for k := 1; k <= last; k++ {
				add(Sibling, head, chain[k], chain[k-1], 0)
				if k >= 2 {
					add(TriSibling, head, chain[k], chain[k-1], chain[k-2])
				}
				if a.Name != "tri-sibling" || k == last {
					add(Grandchild, head, chain[k], 0, grand)
					add(GrandSibling, head, chain[k], chain[k-1], grand)
				} else if k == last-1 {
					add(InnerGrandchild, head, chain[k], 0, grand)
				}
			}
		}
	}
	return total
}

// randomScores gives each part its own score in ±size.
func randomScores(seed uint64, size float64) ScoreFunc {
	return func(p Part) float64 {
		h := fnv.New64a()
		h.Write([]byte{byte(p.Kind), byte(p.Head), byte(p.Mod), byte(p.Sib), byte(p.Other), byte(p.Head >> 8), byte(p.Mod >> 8)})
		return size * (float64(rand.NewPCG(seed, h.Sum64()).Uint64()>>11)/(1<<52) - 1)
	}
}

func randomGraph(rng *rand.Rand, words int, density float64) *Graph {
	g := new(Graph)
	g.Reset(words)
	for _, i := range rng.Perm(words * (words + 1)) {
		if rng.Float64() < density {
			g.Add(i/words, i%words+1)
		}
	}
	return g
}
