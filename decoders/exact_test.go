package decoders

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func near(a, b, size float64) bool { return math.Abs(a-b) <= 1e-8*max(size, 1) }

func mustLookup(name string) *Algorithm {
	a, _ := Lookup(name)
	return &a
}

// exactAlgorithms includes Koo and Collins' ablations.
func exactAlgorithms() (list []Algorithm) {
	for _, a := range Algorithms() {
		if a.Exact() {
			list = append(list, a)
		}
		if a.Projective() && a.Parts&GrandSibling != 0 {
			for _, without := range []Kind{GrandSibling | TriSibling, Grandchild | InnerGrandchild | GrandSibling, GrandSibling | TriSibling | InnerGrandchild | Outermost} {
				ablated := a
				ablated.Parts &^= without
				list = append(list, ablated)
			}
		}
	}
	return list
}

func TestExactSearchesAgreeWithEnumeration(t *testing.T) {
	for _, a := range exactAlgorithms() {
		t.Run(fmt.Sprintf("%s/%08b", a.Name, a.Parts), func(t *testing.T) {
			var search Search // one for all sentences, so that stale memory would show
			compared := 0
			for seed := range uint64(240) {
				rng := rand.New(rand.NewPCG(seed, 1))
				g := randomGraph(rng, 1+int(seed)%5, 1)
				if seed >= 15 {
					g = randomGraph(rng, 2+rng.IntN(6), 0.25+0.3*rng.Float64())
				}
				if seed%2 == 0 && seed >= 60 {
					g = nearlyOneTree(rng, 3+rng.IntN(6))
				}
				size := []float64{1, 3, 1e4}[rng.IntN(3)]
				if checkAgainstEnumeration(t, &search, &a, g, randomScores(seed, size), size) {
					compared++
				}
				if t.Failed() {
					t.Fatalf("seed %d, arcs %v", seed, g.Arcs())
				}
			}
			if compared < 40 {
				t.Errorf("only %d graphs held a tree", compared)
			}
		})
	}
}

// nearlyOneTree is what the pruner leaves: most parts are in every tree, and Best skips them.
func nearlyOneTree(rng *rand.Rand, words int) *Graph {
	heads, _ := new(Search).AnyProjective(randomGraph(rng, words, 1), func(int, int) float64 { return rng.Float64() })
	g := randomGraph(rng, words, 0.12)
	g.AddTree(heads)
	return g
}

func checkAgainstEnumeration(t *testing.T, search *Search, a *Algorithm, g *Graph, score ScoreFunc, size float64) bool {
	trees := allTrees(g, a.Projective())
	best, err := search.Best(a, g, score)
	if len(trees) == 0 || err != nil {
		if len(trees) > 0 || !errors.Is(err, ErrNoTree) {
			t.Errorf("%d trees, but the error is %v", len(trees), err)
		}
		return false
	}
	scores := make([]float64, len(trees))
	for i, heads := range trees {
		scores[i] = scoreByDefinition(a, Tree{Heads: heads}, score)
	}
	top, z := slices.Max(scores), 0.0
	if want := trees[slices.Index(scores, top)]; !slices.Equal(best.Heads, want) {
		t.Errorf("best tree %v, want %v", best.Heads, want)
	}
	sum := 0.0
	for _, p := range a.AppendParts(nil, best) {
		sum += score(p)
	}
	if !near(sum, top, size) {
		t.Errorf("the parts add up to %v, want %v", sum, top)
	}

	marginals := make([]float64, len(g.Arcs()))
	for i, heads := range trees {
		z += math.Exp(scores[i] - top)
		for word, head := range heads {
			marginals[g.Index(head, word+1)] += math.Exp(scores[i] - top)
		}
	}
	posterior, err := search.Marginals(a, g, score)
	if err != nil || !near(posterior.LogZ, top+math.Log(z), size) {
		t.Errorf("log Z = %v (%v), want %v", posterior.LogZ, err, top+math.Log(z))
	}
	for i, p := range posterior.Arcs {
		if !near(p, marginals[i]/z, 1) {
			t.Errorf("arc %v has probability %v, want %v", g.Arcs()[i], p, marginals[i]/z)
		}
	}
	if _, err := search.Best(a, g, ScoreFunc(func(p Part) float64 { return score(p) / 2 })); err != nil {
		t.Fatal(err)
	}
	reused, ok := search.MarginalsAfterBest(a, 2)
	isRight := func(p, sum float64) bool { return near(p, sum/z, 1) }
	if ok != a.Projective() || ok && !slices.EqualFunc(reused, marginals, isRight) {
		t.Errorf("after Best, the marginals are %v, want %v over %v", reused, marginals, z)
	}

	list, err := search.KBest(a, g, score, 25)
	if err != nil || len(list) != min(25, len(trees)) {
		t.Errorf("%d best trees of %d (%v)", len(list), len(trees), err)
	}
	slices.Sort(scores)
	for rank, tree := range list {
		want := scores[len(scores)-1-rank]
		if !isTree(tree.Heads) || !near(tree.Score, want, size) || !near(scoreByDefinition(a, tree, score), want, size) {
			t.Errorf("rank %d is %v, want the score %v", rank, tree, want)
		}
	}
	return true
}

// bandedGraph lets each word of a long sentence attach nearby, or to the first.
func bandedGraph(words int) *Graph {
	g := new(Graph)
	g.Reset(words)
	g.Add(0, 1)
	for mod := 2; mod <= words; mod++ {
		g.Add(1, mod)
		for head := max(mod-2, mod/5*5, 1); head <= min(mod+2, mod/5*5+4, words); head++ {
			g.Add(head, mod)
		}
	}
	return g
}

func TestLongSentencesAndLargeScoresDoNotOverflow(t *testing.T) {
	g := bandedGraph(300)
	for _, a := range Algorithms() {
		for _, size := range []float64{2, 1e5} {
			p, err := new(Search).Marginals(&a, g, randomScores(1, size))
			if err != nil || !isTree(p.Best.Heads) || a.Projective() && !isProjective(p.Best.Heads) {
				t.Fatalf("%s: %v, %v", a.Name, p.Best, err)
			}
			totals := make([]float64, g.Words()+1)
			for i, arc := range g.Arcs() {
				totals[arc.Mod] += p.Arcs[i]
			}
			for word, total := range totals[1:] {
				if !near(total, 1, 100) {
					t.Fatalf("%s, scores of %g: word %d's heads add up to %v", a.Name, size, word+1, total)
				}
			}
		}
	}
}

// A chart of over 64 words spans several words of each bit table.
func TestAPlantedTreeIsFoundInALongSentence(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	g := randomGraph(rng, 150, 0.01)
	planted, err := new(Search).AnyProjective(randomGraph(rng, 150, 1), func(h, m int) float64 {
		return randomScores(3, 1)(part(Dependency, h, m, 0, 0))
	})
	if err != nil || !isTree(planted) || !isProjective(planted) {
		t.Fatal(planted, err)
	}
	g.AddTree(planted)
	for _, a := range Algorithms() {
		tree, err := new(Search).Best(&a, g, ScoreFunc(func(p Part) float64 {
			if p.Kind == Dependency && planted[p.Mod-1] == int(p.Head) {
				return 1
			}
			return 0
		}))
		if err != nil || !slices.Equal(tree.Heads, planted) {
			t.Errorf("%s: %v, %v", a.Name, tree.Heads, err)
		}
	}
}

func TestMaxEdgesStopsADenseChart(t *testing.T) {
	g, search := randomGraph(rand.New(rand.NewPCG(1, 1)), 60, 1), Search{MaxEdges: 1000}
	for _, a := range exactAlgorithms() {
		if _, err := search.Marginals(&a, g, randomScores(1, 1)); !errors.Is(err, ErrTooAmbiguous) {
			t.Errorf("%s: %v", a.Name, err)
		}
	}
}

func TestClosestProjectiveKeepsTheMostArcs(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(1, 1)), 5, 1)
	projective := allTrees(g, true)
	shared := func(a, b []int) (count int) {
		for i := range a {
			if a[i] == b[i] {
				count++
			}
		}
		return count
	}
	for _, heads := range allTrees(g, false) {
		if _, _, crossed := Crossing(heads); crossed == isProjective(heads) {
			t.Fatalf("Crossing(%v) = %v", heads, crossed)
		}
		got := new(Search).ClosestProjective(heads)
		better := func(other []int) bool { return shared(other, heads) > shared(got, heads) }
		if !isTree(got) || !isProjective(got) || slices.ContainsFunc(projective, better) {
			t.Fatalf("%v became %v", heads, got)
		}
	}
}

func TestModel2ScoresAGrandchildOnlyWhileItIsOutermost(t *testing.T) {
	var g Graph
	g.Reset(3)
	g.AddTree([]int{0, 1, 1})
	g.Add(2, 3)
	scores := map[Part]float64{part(Grandchild, 1, 2, 0, 0): 10, part(Dependency, 1, 3, 0, 0): 1}
	tree, err := new(Search).Best(mustLookup("tri-sibling"), &g, ScoreFunc(func(p Part) float64 { return scores[p] }))
	if err != nil || !slices.Equal(tree.Heads, []int{0, 1, 2}) {
		t.Fatal(tree, err)
	}
}

func TestClosestProjectiveOfADeepTree(t *testing.T) {
	heads := make([]int, 300)
	for i := range heads {
		heads[i] = i
	}
	heads[200], heads[201] = 199, 200
	if got := new(Search).ClosestProjective(heads); isProjective(heads) || !isTree(got) || !isProjective(got) || !slices.Equal(got[202:], heads[202:]) {
		t.Fatal(got)
	}
}

func TestExpAndLog(t *testing.T) {
	for x := 0.0; x < 690; x += 0.0371 {
		if math.Abs(exp(-x)/math.Exp(-x)-1) > 1e-11 || math.Abs(log(1+x)-math.Log1p(x)) > 1e-11 {
			t.Fatalf("at %v: exp %v, log %v", x, exp(-x), log(1+x))
		}
	}
}
