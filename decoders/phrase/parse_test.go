package phrase

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCKYFindsTheMostProbableDerivation(t *testing.T) {
	eachCase(t, func(c testCase) {
		want := math.Inf(-1)
		for _, derivation := range c.trees {
			want = max(want, math.Log(derivation.prob(c.grammar)))
		}
		var best Forest
		logProb, _ := NewCKY(c.grammar).Parse(&best, c.tags)
		found, _ := forestTrees(&best, best.Root())
		if len(found) != 1 || !near(float64(logProb), want) || !near(math.Log(found[0].prob(c.grammar)), want) {
			t.Fatalf("got %d derivations and the log probability %v, want %v", len(found), logProb, want)
		}
	})
}

func TestChartPosteriorsEqualEnumeration(t *testing.T) {
	eachCase(t, func(c testCase) {
		if found, _ := forestTrees(c.forest, c.forest.Root()); len(found) != len(c.trees) {
			t.Fatalf("the forest has %d derivations, want %d", len(found), len(c.trees))
		}
		spans := map[[3]int32]float64{}
		for a, posterior := range checkPosteriors(t, c, func(d *tree) float64 { return d.prob(c.grammar) }) {
			spans[[3]int32{c.grammar.rules[a.rule].Parent, a.start, a.end}] += posterior
		}
		for span, want := range spans {
			if got := c.forest.SpanPosterior(span[0], span[1], span[2]); !near(got, want) {
				t.Fatalf("%v has the posterior %v, want %v", span, got, want)
			}
		}
	})
}

func randomLatent(c testCase) (*Latent, [][]float32) {
	substates := []int{2, 9, 3, 5, 1 + c.random.IntN(10), 1}
	l := NewLatent(c.grammar, substates)
	for r := range c.grammar.rules {
		shape := l.Shape(int32(r))
		for i := range shape.Size() {
			if i%shape.Stride < shape.Right {
				l.Weights[shape.Offset+i] = c.random.Float32() / 50
			}
		}
	}
	words := make([][]float32, len(c.tags))
	for i, tag := range c.tags {
		for range substates[tag] {
			words[i] = append(words[i], c.random.Float32())
		}
	}
	return l, words
}

// latentWeights sums a derivation over its substates, for each of its root's.
func latentWeights(l *Latent, words [][]float32, d *tree, known map[*tree][]float64) (weights []float64) {
	if d == nil {
		return []float64{1}
	}
	if known[d] != nil {
		return known[d]
	}
	if d.rule == None {
		for _, weight := range words[d.start] {
			weights = append(weights, float64(weight))
		}
		return weights
	}
	shape, lefts, rights := l.Shape(d.rule), latentWeights(l, words, d.left, known), latentWeights(l, words, d.right, known)
	weights = make([]float64, shape.Parent)
	for a := range weights {
		for b, left := range lefts {
			for c, right := range rights {
				weights[a] += float64(l.Weights[shape.Offset+(a*shape.Left+b)*shape.Stride+c]) * left * right
			}
		}
	}
	known[d] = weights
	return weights
}

func TestLatentPosteriorsAndCountsEqualEnumeration(t *testing.T) {
	var refiner Refiner
	eachCase(t, func(c testCase) {
		l, words := randomLatent(c)
		gradient, known := make([]float32, len(l.Weights)), map[*tree][]float64{}
		if !refiner.Refine(c.forest, l, words, gradient) {
			t.Fatal("no derivation")
		}
		want := make([]float64, len(c.grammar.rules))
		for a, posterior := range checkPosteriors(t, c, func(d *tree) float64 { return latentWeights(l, words, d, known)[0] }) {
			want[a.rule] += posterior
		}
		for r := range want {
			shape, got := l.Shape(int32(r)), 0.0
			for i := shape.Offset; i < shape.Offset+shape.Size(); i++ {
				got += float64(gradient[i] * l.Weights[i])
			}
			if !near(got, want[r]) {
				t.Fatalf("rule %d has the expected count %v, want %v", r, got, want[r])
			}
		}
	})
}

func TestBestHasTheHighestProductOfPosteriors(t *testing.T) {
	eachCase(t, func(c testCase) {
		c.forest.Vote(1)
		for _, edge := range c.forest.Edges {
			if edge.Rule != None && !near(math.Exp(float64(edge.Score)), float64(edge.Posterior)) {
				t.Fatalf("the posterior %v has the score %v", edge.Posterior, edge.Score)
			}
		}
		var best Forest
		c.forest.Best(&best)
		_, all := forestTrees(c.forest, c.forest.Root())
		if _, got := forestTrees(&best, best.Root()); len(got) != 1 || !near(got[0], slices.Max(all)) {
			t.Fatalf("got the scores %v, want %v", got, slices.Max(all))
		}
	})
}

func TestPruningLeavesWholeDerivations(t *testing.T) {
	eachCase(t, func(c testCase) {
		for _, threshold := range []float32{0.05, 2} {
			var byPrune, byChart Forest
			c.forest.Prune(&byPrune, threshold)
			NewChart(c.grammar).Parse(&byChart, c.tags, threshold)
			for _, f := range []*Forest{&byPrune, &byChart} {
				for _, node := range f.Nodes {
					if (node.First == node.Last) != (node.Symbol < testTags) {
						t.Fatalf("at %v, the node %v is a dead end", threshold, node)
					}
				}
				if found, _ := forestTrees(f, f.Root()); len(found) == 0 || len(c.trees) > 100 && len(found) >= len(c.trees) {
					t.Fatalf("at %v, %d of %d derivations are left", threshold, len(found), len(c.trees))
				}
			}
		}
	})
}

// With X → X X, every bracketing is as likely as any other, and the sentence's
// probability is far below the smallest float64.
func TestLongAmbiguousSentence(t *testing.T) {
	g, err := NewGrammar(1, 3, []Rule{{1, None, 0}, {1, 1, 1}, {2, None, 1}}, []float32{1e-4, 1e-4, 1})
	if err != nil {
		t.Fatal(err)
	}
	const words = 120
	var f Forest
	if !NewChart(g).Parse(&f, make([]int32, words), 1e-9) || len(f.Edges) > maxEdgesPerWord*words {
		t.Fatalf("the forest has %d edges", len(f.Edges))
	}
	l := NewLatent(g, []int{1, 1, 1})
	for r, prob := range g.probs {
		l.Weights[l.Shape(int32(r)).Offset] = prob
	}
	if !new(Refiner).Refine(&f, l, slices.Repeat([][]float32{{1}}, words), nil) || !near(f.SpanPosterior(1, 0, words), 1) || !near(f.SpanPosterior(1, 7, 8), 1) {
		t.Errorf("certain spans have the posteriors %v and %v", f.SpanPosterior(1, 0, words), f.SpanPosterior(1, 7, 8))
	}
}

func TestPiecesCoverAnUnderivableSentence(t *testing.T) {
	g, err := NewGrammar(2, 4, []Rule{{2, 0, 1}, {3, None, 2}}, []float32{1, 1})
	if err != nil {
		t.Fatal(err)
	}
	var f Forest
	cky := NewCKY(g)
	if _, ok := cky.Parse(&f, []int32{0, 1, 1, 0, 1}); ok {
		t.Fatal("the sentence was derived")
	}
	var got [][3]int32
	for _, n := range cky.Pieces(&f, make([]float32, 4)) {
		got = append(got, [3]int32{f.Nodes[n].Symbol, f.Nodes[n].Start, f.Nodes[n].End})
	}
	if want := [][3]int32{{2, 0, 2}, {1, 2, 3}, {2, 3, 5}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNewGrammarRefusesBadRules(t *testing.T) {
	for _, rule := range []Rule{{0, None, 1}, {3, None, 1}, {1, 2, 0}, {1, 0, None}, {2, 1, 1}} {
		if _, err := NewGrammar(1, 3, []Rule{rule}, []float32{1}); err == nil {
			t.Errorf("%v is accepted", rule)
		}
	}
	if _, err := NewGrammar(1, 3, []Rule{{1, 0, 0}}, []float32{float32(math.NaN())}); err == nil {
		t.Error("NaN is accepted")
	}
}

func BenchmarkChart(b *testing.B) {
	random := rand.New(rand.NewPCG(3, 0))
	chart, tags := NewChart(randomGrammar(b, random)), make([]int32, 40)
	for i := range tags {
		tags[i] = random.Int32N(testTags)
	}
	var f Forest
	for b.Loop() {
		chart.Parse(&f, tags, 1e-5)
	}
}
