package pcfg

import (
	"math"
	"testing"

	search "github.com/arcstream/arcstream/decoders/phrase"
	"github.com/arcstream/arcstream/model/internal/phrase/phrasetest"
)

// The expected values are the products of relative frequencies, worked out from the
// unbinarised trees.
func TestTreebankGrammarProbabilities(t *testing.T) {
	trees := phrasetest.Read(t, `
		(S (NP (P a)) (VP (V b) (NP (D c) (J d) (N e))))
		(S (NP (P a)) (VP (V b) (NP (D c) (J d) (J d) (N e))))`)
	for markov, want := range map[Markov]float64{
		{1, Unlimited}: 0.5 * 0.25,            // NP → P, NP → D J N
		{2, Unlimited}: 0.5,                   // NP under VP → D J N
		{1, 0}:         0.5 * 0.5 * 2.0 / 3.0, // NP → P, NP → D @NP, @NP → J N
	} {
		inv, _, err := readTreebank(trees, markov)
		if err != nil {
			t.Fatal(err)
		}
		p := (&Model{inventory: inv, lexicon: newLexicon(inv.tags, trees)}).NewParser()
		p.Load(trees[0].Words)
		if logProb, _ := p.cky.Parse(new(search.Forest), p.tags); math.Abs(math.Exp(float64(logProb))-want) > 1e-6 {
			t.Errorf("%v: the probability is %v, want %v", markov, math.Exp(float64(logProb)), want)
		}
	}
}

func TestRoundsMergeHalfTheSplitsAndKeepADistribution(t *testing.T) {
	trees := phrasetest.Read(t, phrasetest.Text(100, 1))
	inv, derivations, err := readTreebank(trees, Markov{Vertical: 1})
	if err != nil {
		t.Fatal(err)
	}
	l := newLearner(newCorpus(inv, newLexicon(inv.tags, trees), trees, derivations), 1, 0)
	splittable := len(inv.symbolLabels) - 1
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
		for r, rule := range inv.rules {
			weights, shape := l.model.tensor(r)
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

func TestWeightsSurviveTheirOneByte(t *testing.T) {
	for weight := float32(1); weight > 1e-9; weight *= 0.93 {
		if got := decodeWeight(encodeWeight(weight)); math.Abs(float64(got/weight-1)) > 1.0/16 {
			t.Errorf("%v comes back as %v", weight, got)
		}
	}
	if decodeWeight(encodeWeight(0)) != 0 {
		t.Error("0 is not kept")
	}
}
