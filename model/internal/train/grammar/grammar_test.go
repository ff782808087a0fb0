package grammar

import (
	"math"
	"slices"
	"strings"
	"testing"

	search "github.com/arcstream/arcstream/decoders/phrase"
	"github.com/arcstream/arcstream/model/internal/constituency/pcfg"
	"github.com/arcstream/arcstream/model/internal/constituency/phrasetest"
)

func TestRoundsMergeHalfTheSplitsAndKeepADistribution(t *testing.T) {
	trees := phrasetest.Read(t, phrasetest.Text(100, 1))
	inv, derivations, err := readTreebank(trees, Markov{Vertical: 1})
	if err != nil {
		t.Fatal(err)
	}
	l := newLearner(newCorpus(inv, trees, derivations), 1, 0)
	splittable := len(inv.SymbolLabels) - 1
	for range 3 {
		l.round()
		splittable = 2*splittable - splittable/2
		substates := 0
		for _, n := range l.model.Substates() {
			substates += n
		}
		if substates != splittable+1 {
			t.Fatalf("there are %d substates, want %d", substates, splittable+1)
		}
		totals := map[[2]int]float32{}
		for r, rule := range inv.Rules {
			weights, shape := l.model.Tensor(r)
			for i, weight := range weights {
				totals[[2]int{int(rule.Parent), i / (shape.Left * shape.Stride)}] += weight
			}
		}
		for substate, total := range totals {
			if math.Abs(float64(total-1)) > 0.02 {
				t.Fatalf("the rules of %v sum to %v", substate, total)
			}
		}
	}
}

// The E-step's counts must be those of summing over every choice of substates.
func TestExpectedCountsEqualThoseOfEnumeration(t *testing.T) {
	trees := phrasetest.Read(t, "(S (A (X x) (Y y)) (Y z))\n(S (X x) (A (X w) (Y y)))")
	inv, derivations, err := readTreebank(trees, Markov{Vertical: 1})
	if err != nil {
		t.Fatal(err)
	}
	l := newLearner(newCorpus(inv, trees, derivations), 1, 0)
	l.split()
	for _, weights := range [][]float32{l.model.Weights, l.model.Words} {
		for i := range weights {
			weights[i] *= 0.2 + l.random.Float32()
		}
	}
	want := pcfg.NewLatent(inv, l.lexicon, l.model.Substates())
	for tree := range trees {
		var total float32
		eachAssignment(l, tree, want, func(probability float32, _ []*float32) { total += probability })
		eachAssignment(l, tree, want, func(probability float32, used []*float32) {
			for _, count := range used {
				*count += probability / total
			}
		})
	}
	l.expect([]int{0, 1})
	near := func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-5 }
	if !slices.EqualFunc(l.batch.Weights, want.Weights, near) || !slices.EqualFunc(l.batch.Words, want.Words, near) {
		t.Errorf("got %v and %v, want %v and %v", l.batch.Weights, l.batch.Words, want.Weights, want.Words)
	}
}

// eachAssignment visits every way to give a tree's nodes one or two substates each,
// with its probability, and the places in counts of the weights that it uses.
func eachAssignment(l *learner, tree int, counts *pcfg.Latent, visit func(float32, []*float32)) {
	forest := l.derivations[tree]
	for choice := range 1 << (len(forest.Nodes) - 1) { // The last node is the start symbol, which is not split.
		substate := func(node int32) int {
			if node == search.None {
				return 0
			}
			return choice >> node & 1
		}
		probability := float32(1)
		var used []*float32
		for n, node := range forest.Nodes {
			var weights, tally []float32
			at := substate(int32(n))
			if node.First == node.Last {
				entry := l.words[tree][node.Start]
				weights, tally = l.model.Entry(entry), counts.Entry(entry)
			} else {
				edge := forest.Edges[node.First]
				var shape search.Shape
				weights, shape = l.model.Tensor(int(edge.Rule))
				tally, _ = counts.Tensor(int(edge.Rule))
				at = (at*shape.Left+substate(edge.Left))*shape.Stride + substate(edge.Right)
			}
			probability *= weights[at]
			used = append(used, &tally[at])
		}
		visit(probability, used)
	}
}

// counts ← (keep·counts + scale·batch), scaled back to the treebank's total
func TestAStepBlendsABatchIntoTheCounts(t *testing.T) {
	counts := []float32{6, 2}
	blend(counts, []float32{0, 2}, 0.5, 3, 8)
	if math.Abs(float64(counts[0])-2.4) > 1e-6 || math.Abs(float64(counts[1])-5.6) > 1e-6 {
		t.Errorf("got %v, want 3 and 7 scaled to a total of 8", counts)
	}
}

// With so many trees that smoothing towards independence vanishes, the M-step is
// P(rule | substate) by relative frequency, with a hundredth of the symbol's mean.
func TestTheMStepIsRelativeFrequency(t *testing.T) {
	trees := phrasetest.Read(t, strings.Repeat("(S (X x) (Y y))\n(S (Y y) (X x))\n(S (X x) (Y y))\n", 2000))
	inv, derivations, err := readTreebank(trees, Markov{Vertical: 1})
	if err != nil {
		t.Fatal(err)
	}
	l := newLearner(newCorpus(inv, trees, derivations), 1, 0)
	l.split()
	for r, rule := range inv.Rules {
		counts, shape := l.counts.Tensor(r)
		weights, _ := l.model.Tensor(r)
		row, frequencies := shape.Left*shape.Stride, l.frequencies[rule.Parent]
		for i, weight := range weights {
			var mean float32
			for parent := range shape.Parent {
				mean += counts[parent*row+i%row] / sumOf(frequencies)
			}
			if want := 0.99*counts[i]/frequencies[i/row] + 0.01*mean; math.Abs(float64(weight-want)) > 1e-4 {
				t.Errorf("rule %d, weight %d is %v, want %v", r, i, weight, want)
			}
		}
	}
}
