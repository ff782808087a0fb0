package decoders

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func hasCycle(tree Tree) bool {
	var climbs func(word, steps int) bool
	climbs = func(word, steps int) bool {
		if word == 0 || steps > len(tree.Heads) {
			return word != 0
		}
		return climbs(tree.Heads[word-1], steps+1) ||
			slices.ContainsFunc(tree.Extra, func(a Arc) bool { return a.Mod == word && climbs(a.Head, steps+1) })
	}
	for i := range tree.Heads {
		if climbs(i+1, 0) {
			return true
		}
	}
	return false
}

// neighbours lists every analysis that is one legal change away.
func neighbours(a *Algorithm, g *Graph, tree Tree) (list []Tree) {
	for _, arc := range g.Arcs() {
		if tree.Heads[arc.Mod-1] == arc.Head || slices.Contains(tree.Extra, arc) {
			continue
		}
		moved := Tree{Heads: slices.Clone(tree.Heads), Extra: tree.Extra}
		moved.Heads[arc.Mod-1] = arc.Head
		list = append(list, moved)
		if a.Parts&ExtraParent != 0 && arc.Head != 0 {
			list = append(list, Tree{Heads: tree.Heads, Extra: append(slices.Clone(tree.Extra), arc)})
		}
	}
	return slices.DeleteFunc(list, func(t Tree) bool { return !isTree(t.Heads) || hasCycle(t) })
}

func TestGreedySearchClimbsToALocalOptimum(t *testing.T) {
	for _, a := range Algorithms() {
		if a.Exact() {
			continue
		}
		start := a
		start.greedy = false
		crossed, extras := 0, 0
		for seed := range uint64(100) {
			rng := rand.New(rand.NewPCG(seed, 2))
			g, score := randomGraph(rng, 2+rng.IntN(7), []float64{1, 0.6}[seed%2]), randomScores(seed, 1)
			for _, arc := range g.Arcs() {
				if arc.Head != 0 {
					g.AddExtra(arc.Head, arc.Mod)
				}
			}
			tree, err := new(Search).Best(&start, g, score)
			if err != nil {
				continue
			}
			// With the bound raised by one, the search makes the best change from where it stopped.
			for bound := 1; ; bound++ {
				want := scoreByDefinition(&a, tree, score)
				before := want
				for _, next := range neighbours(&a, g, tree) {
					want = max(want, scoreByDefinition(&a, next, score))
				}
				tree, err = (&Search{MaxReattachments: bound}).Best(&a, g, score)
				if err != nil || !isTree(tree.Heads) || hasCycle(tree) || !near(scoreByDefinition(&a, tree, score), want, 1) {
					t.Fatalf("%s, seed %d, change %d: %v (%v) does not score %v", a.Name, seed, bound, tree, err, want)
				}
				if near(before, want, 1) {
					break
				}
			}
			if free, _ := new(Search).Best(&a, g, score); !slices.Equal(free.Heads, tree.Heads) || !slices.Equal(free.Extra, tree.Extra) {
				t.Fatalf("%s, seed %d: ends at %v, want %v", a.Name, seed, free, tree)
			}
			extras += len(tree.Extra)
			if !isProjective(tree.Heads) {
				crossed++
			}
		}
		if crossed == 0 || (extras > 0) != (a.Parts&ExtraParent != 0) {
			t.Errorf("%s: %d trees with crossing arcs, %d extra parents", a.Name, crossed, extras)
		}
	}
}

func TestGreedySearchStartsFromASpanningTreeWhenNoProjectiveOneExists(t *testing.T) {
	want := []int{3, 0, 2, 1}
	var g Graph
	g.Reset(4)
	g.AddTree(want)
	if tree, err := new(Search).Best(mustLookup("second-order"), &g, randomScores(1, 1)); err != nil || !slices.Equal(tree.Heads, want) {
		t.Fatal(tree, err)
	}
}

func TestGreedyMarginalsDoubtTheRoot(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(1, 1)), 2, 1)
	p, err := new(Search).Marginals(mustLookup("second-order"), g, ScoreFunc(func(Part) float64 { return 0 }))
	if root := slices.Index(p.Best.Heads, 0) + 1; err != nil || !near(p.Arcs[g.Index(0, root)], 0.5, 1) {
		t.Fatal(p, err)
	}
}
