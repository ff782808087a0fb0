package phrase

import (
	"math"
	"math/rand/v2"
	"testing"
)

// The test grammars have the tags 0 and 1, the phrases 2 and 3, the symbol 4 that
// binarisation made, and the start symbol 5.
const (
	testTags    = 2
	testPartial = 4
	testSymbols = 6
)

func randomGrammar(t testing.TB, random *rand.Rand) *Grammar {
	t.Helper()
	var rules []Rule
	var probs []float32
	for parent := int32(testTags); parent < testSymbols; parent++ {
		for left := int32(None); left < testSymbols-1; left++ {
			for right := range int32(testSymbols - 1) {
				unary, start := left == None, parent == testSymbols-1
				if start && !unary || unary && (parent == testPartial || right == testPartial) {
					continue
				}
				if start || random.Float32() < 0.22 {
					rules, probs = append(rules, Rule{parent, left, right}), append(probs, 0.01+random.Float32()/5)
				}
			}
		}
	}
	g, err := NewGrammar(testTags, testSymbols, rules, probs)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// tree is a derivation. A tag has the rule None.
type tree struct {
	symbol, rule, start, end int32
	left, right              *tree
}

// anchor names an anchored rule.
type anchor struct{ rule, start, split, end int32 }

func (t *tree) each(visit func(anchor)) {
	if t != nil && t.rule != None {
		visit(anchor{t.rule, t.start, t.right.start, t.end})
		t.left.each(visit)
		t.right.each(visit)
	}
}

func (t *tree) prob(g *Grammar) float64 {
	prob := 1.0
	t.each(func(a anchor) { prob *= float64(g.probs[a.rule]) })
	return prob
}

// enumerate lists every derivation of a symbol over a span, with no chart.
func enumerate(g *Grammar, tags []int32, symbol, start, end int32, mayBeUnary bool) (trees []*tree) {
	if symbol < g.tags {
		if start+1 == end && tags[start] == symbol {
			return []*tree{{symbol: symbol, rule: None, start: start, end: end}}
		}
		return nil
	}
	for r, rule := range g.rules {
		if rule.Parent != symbol {
			continue
		}
		if rule.Left == None && mayBeUnary {
			for _, child := range enumerate(g, tags, rule.Right, start, end, symbol == g.start()) {
				trees = append(trees, &tree{symbol, int32(r), start, end, nil, child})
			}
		}
		for split := start + 1; split < end && rule.Left != None; split++ {
			lefts := enumerate(g, tags, rule.Left, start, split, true)
			if len(lefts) == 0 {
				continue
			}
			for _, right := range enumerate(g, tags, rule.Right, split, end, true) {
				for _, left := range lefts {
					trees = append(trees, &tree{symbol, int32(r), start, end, left, right})
				}
			}
		}
	}
	return trees
}

// testCase is a grammar and a sentence, with all its derivations and its whole forest.
type testCase struct {
	random  *rand.Rand
	grammar *Grammar
	tags    []int32
	trees   []*tree
	forest  *Forest
}

// eachCase visits the sentences that have a derivation. Of the others, it checks
// that neither parser finds one.
func eachCase(t *testing.T, visit func(c testCase)) {
	t.Helper()
	ambiguous, underivable := 0, 0
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		g := randomGrammar(t, random)
		chart, cky := NewChart(g), NewCKY(g)
		for _, n := range []int32{4, 1, 3, 5, 2} {
			c := testCase{random: random, grammar: g, forest: new(Forest)}
			for range n {
				c.tags = append(c.tags, random.Int32N(testTags))
			}
			c.trees = enumerate(g, c.tags, g.start(), 0, n, true)
			_, byCKY := cky.Parse(new(Forest), c.tags)
			if byChart := chart.Parse(c.forest, c.tags, 0); byChart != (len(c.trees) > 0) || byCKY != byChart {
				t.Fatalf("seed %d: %d derivations, but the chart says %v and CKY %v", seed, len(c.trees), byChart, byCKY)
			}
			if len(c.trees) == 0 {
				underivable++
				continue
			}
			visit(c)
			if len(c.trees) > 20 {
				ambiguous++
			}
		}
	}
	if ambiguous < 30 || underivable == 0 {
		t.Errorf("only %d sentences were ambiguous, and %d underivable", ambiguous, underivable)
	}
}

// byAnchor sums a value over the edges of each anchored rule.
func byAnchor(f *Forest, value func(Edge) float32) map[anchor]float64 {
	sums := map[anchor]float64{}
	for n, node := range f.Nodes {
		for _, edge := range f.edgesOf(int32(n)) {
			if edge.Rule != None {
				sums[anchor{edge.Rule, node.Start, f.Nodes[edge.Right].Start, node.End}] += float64(value(edge))
			}
		}
	}
	return sums
}

// forestTrees lists the derivations under a node, and their scores.
func forestTrees(f *Forest, n int32) (trees []*tree, scores []float64) {
	if n == None {
		return []*tree{nil}, []float64{0}
	}
	node := f.Nodes[n]
	if node.First == node.Last {
		return []*tree{{symbol: node.Symbol, rule: None, start: node.Start, end: node.End}}, []float64{0}
	}
	for _, edge := range f.edgesOf(n) {
		lefts, leftScores := forestTrees(f, edge.Left)
		rights, rightScores := forestTrees(f, edge.Right)
		for i, left := range lefts {
			for j, right := range rights {
				if edge.Rule != None {
					right = &tree{node.Symbol, edge.Rule, node.Start, node.End, left, right}
				}
				trees, scores = append(trees, right), append(scores, float64(edge.Score)+leftScores[i]+rightScores[j])
			}
		}
	}
	return trees, scores
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-4*max(1, math.Abs(a)) }

// checkPosteriors compares a forest with the weights of all derivations.
func checkPosteriors(t *testing.T, c testCase, weight func(*tree) float64) map[anchor]float64 {
	t.Helper()
	want, total := map[anchor]float64{}, 0.0
	for _, derivation := range c.trees {
		w := weight(derivation)
		total += w
		derivation.each(func(a anchor) { want[a] += w })
	}
	got := byAnchor(c.forest, func(e Edge) float32 { return e.Posterior })
	for a := range want {
		want[a] /= total
		if !near(got[a], want[a]) || len(got) != len(want) {
			t.Fatalf("%v has the posterior %v, want %v (%d anchored rules, want %d)", a, got[a], want[a], len(got), len(want))
		}
	}
	return want
}
