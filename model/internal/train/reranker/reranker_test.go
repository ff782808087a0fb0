package reranker

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model/internal/constituency/phrasetest"
	"github.com/arcstream/arcstream/model/internal/constituency/rerank"
	"github.com/arcstream/arcstream/model/internal/train/grammar"
)

// testExamples come from a grammar that allows every bracketing, and gold trees that
// it may lack.
func testExamples(t *testing.T) (examples []*Example) {
	t.Helper()
	first, err := grammar.Train(context.Background(), phrasetest.Read(t, `
		(NP (NP (NP (NN a)) (CC and) (NP (NN b))) (PP (IN of) (NP (NN c) (NN d))))
		(NP (NP (NN a)) (CC and) (NP (NP (NN b)) (PP (IN of) (NP (NP (NN c)) (NN d)))))
		(NP (NP (NN a) (CC and) (NN b)) (PP (IN of) (NP (NN c))) (PP (IN of) (NP (NN c))))`),
		grammar.Config{Rounds: 1, Grammars: 1}, func(int, int) {})
	if err != nil {
		t.Fatal(err)
	}
	for _, gold := range phrasetest.Read(t, `
		(NP (NP (NN a)) (PP (IN of) (NP (NP (NN b)) (CC and) (NP (NP (NN c)) (PP (IN of) (NP (NN d)))))))
		(NP (NML (NN a) (NN b)) (CC and) (NN c) (PP (IN of) (NN d) (CC and) (NN e)))
		(NP (NP (NN a) (NN b)) (PP (IN of) (NP (NN c))) (CC and) (NP (NN d) (NN d)))`) {
		p := first.NewParser()
		p.Load(gold.Words)
		forest := rerank.Forest{Hypergraph: p.Forest(), Labels: rerank.NewLabels(first.Labels), Sentence: gold.Words}
		examples = append(examples, NewExample(forest, gold))
	}
	return examples
}

func allDerivations(f *rerank.Forest, phrase int32) (all []rerank.Derivation) {
	if int(phrase) < f.Words {
		return []rerank.Derivation{nil}
	}
	for production := f.Phrases[phrase].First; production < f.Phrases[phrase].Last; production++ {
		prefixes := []rerank.Derivation{nil}
		for _, child := range f.Children(production) {
			var longer []rerank.Derivation
			for _, next := range allDerivations(f, child) {
				for _, prefix := range prefixes {
					longer = append(longer, slices.Concat(prefix, next))
				}
			}
			prefixes = longer
		}
		for _, prefix := range prefixes {
			all = append(all, append(prefix, rerank.Choice{Phrase: phrase, Production: production}))
		}
	}
	return all
}

func TestWideBeamEqualsScoringEveryTreeWithAllFeatures(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	d := &rerank.Decoder{Mixture: rerank.Mixture{1, 0.7, 2}}
	for set := range d.Tables {
		d.Tables[set] = rerank.NewTable(rerank.MinTableBits)
		for i := range d.Tables[set].Weights {
			d.Tables[set].Weights[i] = random.Float32() - 0.5
		}
	}
	for _, e := range testExamples(t) {
		trees := allDerivations(&e.Forest, e.Root())
		if len(trees) < 10 {
			t.Fatalf("the forest has only %d trees", len(trees))
		}
		var want, got []float32
		var found rerank.TreeFeatures
		d.Beam = len(trees)
		for _, item := range slices.Backward(d.Decode(&e.Forest)) {
			got = append(got, d.Score(item))
		}
		for _, tree := range trees {
			d.Extract(&found, tree)
			want = append(want, d.Tables[0].Sum(found.Keys[0])+0.7*d.Tables[1].Sum(found.Keys[1])+2*found.Generative)
		}
		slices.Sort(want)
		if !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-3 }) {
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
				rerank.Mixture{random.Float32(), float32(random.IntN(4)), random.Float32()},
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
	for point, f1 := range candidates.curve(rerank.Mixture{1, 1, 1}, 1) {
		if want := f1At(float32(gridWeight(point))); math.Abs(f1-want) > 1e-9 {
			t.Fatalf("the weight %v has %v F1, want %v", gridWeight(point), f1, want)
		}
	}
	// The right tree wins only with a weight between 4 and 16.
	right, wrong := conll.BracketScore{Gold: 1, Predicted: 1, Matched: 1}, conll.BracketScore{Gold: 1, Predicted: 1}
	one := pool{{{rerank.Mixture{20, 0}, wrong}, {rerank.Mixture{16, 1}, right}, {rerank.Mixture{0, 2}, wrong}}}
	if weight, f1 := one.lineSearch(rerank.Mixture{1, 1}, 1); weight < 5 || weight > 12 || f1 != 100 {
		t.Errorf("got the weight %v with %v F1", weight, f1)
	}
}

// svmStep works out a step from all the trees of a forest. The worst offender has the highest
// score plus cost. Then Δ = f(oracle) − f(offender), and τ = (the difference in cost − w·Δ) / ‖Δ‖².
func svmStep(e *Example, weights []float32) (direction []float64, size float64) {
	var d rerank.Decoder
	d.Beam = 1
	d.Decode(&e.Forest) // It loads the forest, for Extract.
	describe := func(tree rerank.Derivation) (counts []float64, scoreAndCost float64) {
		var found rerank.TreeFeatures
		d.Extract(&found, tree)
		counts = make([]float64, len(weights))
		for _, key := range found.Keys[rerank.PhraseSet] {
			counts[int(key)%len(weights)]++
			scoreAndCost += float64(weights[int(key)%len(weights)])
		}
		for _, c := range tree {
			scoreAndCost += map[bool]float64{true: -1.5, false: 0.7}[e.matched[c.Production]]
		}
		return counts, scoreAndCost
	}
	var offender []float64
	worst := math.Inf(-1)
	for _, tree := range allDerivations(&e.Forest, e.Root()) {
		if counts, score := describe(tree); score > worst {
			offender, worst = counts, score
		}
	}
	direction, oracleScore := describe(e.oracle)
	norm := 0.0
	for i := range direction {
		direction[i] -= offender[i]
		norm += direction[i] * direction[i]
	}
	return direction, (worst - oracleScore) / max(norm, 1)
}

func TestSVMStepsAndAverageFollowTheirFormula(t *testing.T) {
	const maxStep, wideBeam = 0.02, 1000
	examples, capped := testExamples(t), map[bool]int{}
	for _, spread := range []float64{0.001, 1} {
		s, random := newSVM(rerank.PhraseSet, rerank.MinTableBits, wideBeam), rand.New(rand.NewPCG(3, 3))
		weights := s.decoder.Tables[rerank.PhraseSet].Weights
		for i := range weights {
			weights[i] = float32(random.NormFloat64() * spread)
		}
		sums := slices.Clone(weights)
		for _, e := range examples {
			before := slices.Clone(weights)
			direction, size := svmStep(e, before)
			if size > 0 {
				capped[size > maxStep]++
			}
			s.learn(e)
			for i, weight := range weights {
				if want := float64(before[i]) + min(size, maxStep)*direction[i]; math.Abs(float64(weight)-want) > 1e-5 {
					t.Fatalf("spread %v, line %d: weight %d is %v, want %v", spread, e.gold.Line, i, weight, want)
				}
				sums[i] += weight
			}
		}
		average := s.average().Weights
		rounding := float64(max(slices.Max(average), -slices.Min(average))) / 500
		for i, sum := range sums {
			if want := sum / float32(len(examples)+1); math.Abs(float64(average[i]-want)) > rounding {
				t.Fatalf("spread %v: the mean of weight %d is %v, want %v", spread, i, average[i], want)
			}
		}
	}
	if len(capped) != 2 {
		t.Errorf("the steps, by whether they were capped: %v", capped)
	}
}
