package pcfg_test

import (
	"math"
	"testing"

	"github.com/arcstream/arcstream/model/internal/constituency/phrasetest"
	"github.com/arcstream/arcstream/model/internal/train/grammar"
)

// The expected values are the products of relative frequencies, worked out from the
// unbinarised trees.
func TestTreebankGrammarProbabilities(t *testing.T) {
	trees := phrasetest.Read(t, `
		(S (NP (P a)) (VP (V b) (NP (D c) (J d) (N e))))
		(S (NP (P a)) (VP (V b) (NP (D c) (J d) (J d) (N e))))`)
	for markov, want := range map[grammar.Markov]float64{
		{Vertical: 1, Horizontal: grammar.Unlimited}: 0.5 * 0.25,            // NP → P, NP → D J N
		{Vertical: 2, Horizontal: grammar.Unlimited}: 0.5,                   // NP under VP → D J N
		{Vertical: 1, Horizontal: 0}:                 0.5 * 0.5 * 2.0 / 3.0, // NP → P, NP → D @NP, @NP → J N
	} {
		m, err := grammar.Train(t.Context(), trees, grammar.Config{Markov: markov}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := m.BestProbability(trees[0].Words); math.Abs(got-want) > 1e-6 {
			t.Errorf("%v: the probability is %v, want %v", markov, got, want)
		}
	}
}
