package rerank

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model/internal/phrase/pcfg"
	"github.com/arcstream/arcstream/model/internal/phrase/phrasetest"
)

// testExamples come from a grammar that allows every bracketing, and gold trees that
// it may lack.
func testExamples(t *testing.T) (examples []*Example) {
	t.Helper()
	grammar, err := pcfg.Train(context.Background(), phrasetest.Read(t, `
		(NP (NP (NP (NN a)) (CC and) (NP (NN b))) (PP (IN of) (NP (NN c) (NN d))))
		(NP (NP (NN a)) (CC and) (NP (NP (NN b)) (PP (IN of) (NP (NP (NN c)) (NN d)))))
		(NP (NP (NN a) (CC and) (NN b)) (PP (IN of) (NP (NN c))) (PP (IN of) (NP (NN c))))`),
		pcfg.Options{Rounds: 1, Grammars: 1}, func(int, int) {})
	if err != nil {
		t.Fatal(err)
	}
	for _, gold := range phrasetest.Read(t, `
		(NP (NP (NN a)) (PP (IN of) (NP (NP (NN b)) (CC and) (NP (NP (NN c)) (PP (IN of) (NP (NN d)))))))
		(NP (NML (NN a) (NN b)) (CC and) (NN c) (PP (IN of) (NN d) (CC and) (NN e)))
		(NP (NP (NN a) (NN b)) (PP (IN of) (NP (NN c))) (CC and) (NP (NN d) (NN d)))`) {
		p := grammar.NewParser()
		p.Load(gold.Words)
		examples = append(examples, NewExample(Forest{p.Forest(), NewLabels(grammar.Labels()), gold.Words}, gold))
	}
	return examples
}

func allDerivations(f *Forest, phrase int32) (all []derivation) {
	if int(phrase) < f.Words {
		return []derivation{nil}
	}
	for production := f.Phrases[phrase].First; production < f.Phrases[phrase].Last; production++ {
		prefixes := []derivation{nil}
		for _, child := range f.Children(production) {
			var longer []derivation
			for _, next := range allDerivations(f, child) {
				for _, prefix := range prefixes {
					longer = append(longer, slices.Concat(prefix, next))
				}
			}
			prefixes = longer
		}
		for _, prefix := range prefixes {
			all = append(all, append(prefix, choice{phrase, production}))
		}
	}
	return all
}

func TestWideBeamEqualsScoringEveryTreeWithAllFeatures(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	d := &Decoder{mixture: mixture{1, 0.7, 2}}
	for set := range d.tables {
		d.tables[set] = newTable(minTableBits)
		for i := range d.tables[set].weights {
			d.tables[set].weights[i] = random.Float32() - 0.5
		}
	}
	for _, e := range testExamples(t) {
		trees := allDerivations(&e.Forest, e.Root())
		if len(trees) < 10 {
			t.Fatalf("the forest has only %d trees", len(trees))
		}
		var want, got []float32
		var found treeFeatures
		d.beam = len(trees)
		for _, item := range slices.Backward(d.decode(&e.Forest)) {
			got = append(got, d.cube.Items[item].Score)
		}
		for _, tree := range trees {
			d.extract(&found, tree)
			want = append(want, d.tables[0].sum(found.keys[0])+0.7*d.tables[1].sum(found.keys[1])+2*found.generative)
		}
		if slices.Sort(want); !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-3 }) {
			t.Errorf("got the scores %v, want %v", got, want)
		}
	}
}

func TestOracleHasTheHighestF1(t *testing.T) {
	for _, e := range testExamples(t) {
		want := 0.0
		for _, tree := range allDerivations(&e.Forest, e.Root()) {
			want = max(want, e.evaluate(tree).F1())
		}
		if got := e.evaluate(e.oracle).F1(); got != want {
			t.Errorf("line %d: the oracle has %.1f F1, want %.1f", e.gold.Line, got, want)
		}
	}
}

func TestLineSearchAgreesWithRescoring(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	candidates := make(pool, 40)
	for i := range candidates {
		for range 8 {
			candidates[i] = append(candidates[i], candidate{
				mixture{random.Float32(), float32(random.IntN(4)), random.Float32()},
				conll.BracketScore{Gold: 9, Predicted: 7 + random.IntN(4), Matched: random.IntN(8)},
			})
		}
	}
	f1At := func(weight float32) float64 {
		var total conll.BracketScore
		for _, trees := range candidates {
			score := func(c candidate) float64 { return float64(c.scores[0] + weight*c.scores[1] + c.scores[2]) }
			total.Add(slices.MaxFunc(trees, func(a, b candidate) int { return int(math.Copysign(1, score(a)-score(b))) }).evalb)
		}
		return total.F1()
	}
	for point, f1 := range candidates.curve(mixture{1, 1, 1}, 1) {
		if want := f1At(float32(gridWeight(point))); math.Abs(f1-want) > 1e-9 {
			t.Fatalf("the weight %v has %v F1, want %v", gridWeight(point), f1, want)
		}
	}
	// The right tree wins only with a weight between 4 and 16.
	right, wrong := conll.BracketScore{Gold: 1, Predicted: 1, Matched: 1}, conll.BracketScore{Gold: 1, Predicted: 1}
	one := pool{{{mixture{20, 0}, wrong}, {mixture{16, 1}, right}, {mixture{0, 2}, wrong}}}
	if weight, f1 := one.lineSearch(mixture{1, 1}, 1); weight < 5 || weight > 12 || f1 != 100 {
		t.Errorf("got the weight %v with %v F1", weight, f1)
	}
}

func TestParseSets(t *testing.T) {
	if sets, err := ParseSets("gen, phrase+deps"); err != nil || sets != AllSets {
		t.Errorf("got %v and %v", sets, err)
	}
	if _, err := ParseSets("phrase,dep"); err == nil {
		t.Error("an unknown set is accepted")
	}
}
