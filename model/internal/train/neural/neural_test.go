package neural

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arcstream/arcstream/model/internal/nn"
)

const testLabels = 3

var testClassParts = [][]int{{0, 1}, {0, 2}, {1}, nil}

// Between them, the other shapes change every size, and leave the projection to be padded.
var testSizes = []nn.Sizes{
	{Embedding: 64, Units: 64, Depth: 2, ArcKey: 32, LabelHidden: 48, ClassHidden: 96},
	{Embedding: 192, Units: 32, Depth: 3, ArcKey: 16, LabelHidden: 32, ClassHidden: 96},
	{Embedding: 128, Units: 96, Depth: 1, ArcKey: 48, LabelHidden: 64, ClassHidden: 192},
}

func randomExample(rng *rand.Rand, words int) *Example {
	x := new(Example)
	for i := range words {
		x.Input.Keys = append(x.Input.Keys, uint32(1+rng.IntN(5)), uint32(6+rng.IntN(5)), 99)
		x.Input.Ends = append(x.Input.Ends, len(x.Input.Keys))
		x.Heads, x.Labels = append(x.Heads, rng.IntN(i+1)), append(x.Labels, rng.IntN(testLabels))
		x.Classes = append(x.Classes, rng.IntN(len(testClassParts)))
	}
	return x
}

func randomNetwork(sizes nn.Sizes, rng *rand.Rand) (*network, *worker) {
	n := newNetwork(sizes, []uint32{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, testLabels, testClassParts, rng)
	for i := range n.encoder.embedding.vectors {
		n.encoder.embedding.vectors[i] *= 4
	}
	for _, l := range n.parameters.layers {
		for i := range l.weights.values {
			l.weights.values[i] *= 2
		}
		l.transpose()
	}
	for i := range n.parser.root.values {
		n.parser.root.values[i] = rng.Float32() - 0.5
	}
	return n, &worker{rng: rng}
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	for _, sizes := range testSizes {
		rng := rand.New(rand.NewPCG(1, 1))
		n, w := randomNetwork(sizes, rng)
		x, embedding := randomExample(rng, 7), n.encoder.embedding
		n.learn(w, x)
		embedding.gather(&embedding.uses[0])
		type group struct{ values, gradient []float32 }
		groups := []group{
			{embedding.vectors, embedding.errors},
			{n.parser.root.values, slices.Clone(n.parser.root.gradients[0])},
			{n.classes.vectors.values, slices.Clone(n.classes.vectorGradient())},
		}
		for _, l := range n.parameters.layers {
			groups = append(groups, group{l.weights.values, slices.Clone(l.weights.gradients[0])})
		}
		for i, g := range groups {
			// Step along the gradient itself, so that every element counts and the slope stands out from rounding.
			norm := 0.0
			for _, slope := range g.gradient {
				norm += float64(slope * slope)
			}
			norm = math.Sqrt(norm)
			start := slices.Clone(g.values)
			lossAt := func(step float64) float64 {
				for j := range g.values {
					g.values[j] = start[j] + float32(step/norm)*g.gradient[j]
				}
				n.classes.compose()
				return n.learn(w, x)
			}
			slope := (lossAt(0.005) - lossAt(-0.005)) / 0.01
			copy(g.values, start)
			if !(math.Abs(slope/norm-1) < 0.02) {
				t.Errorf("%v, group %d: the gradient has length %v, but the slope along it is %v", sizes, i, norm, slope)
			}
		}
	}
}

func TestIntegersFollowFloats(t *testing.T) {
	for _, sizes := range testSizes {
		rng := rand.New(rand.NewPCG(2, 2))
		n, w := randomNetwork(sizes, rng)
		stored := n.quantise().Marshal()
		outputs := nn.Outputs{Labels: testLabels, Classes: len(testClassParts)}
		net, err := nn.Unmarshal(stored, sizes, outputs)
		if _, short := nn.Unmarshal(stored[1:], sizes, outputs); err != nil || short == nil {
			t.Fatal(err, short)
		}
		encoder, scorer, classes := net.Encoder.NewRunner(), net.Parser.NewScorer(), net.Classes.NewScorer()
		for _, words := range []int{1, 60, 5, 24, 25} { // From 25 words on, some heads are in the last bucket.
			x := randomExample(rng, words)
			encoded := encoder.Run(&x.Input)
			scorer.Read(encoded.States)
			classes.Read(encoded)
			got, want := integerLoss(t, scorer, x)+integerClassLoss(classes, x), n.learn(w, x)
			if math.Abs(got-want) > 0.03*want+0.05 {
				t.Errorf("%v, %d words: the loss is %v in integers and %v in floats", sizes, words, got, want)
			}
		}
	}
}

func integerClassLoss(scorer *nn.ClassScorer, x *Example) (loss float64) {
	for word, gold := range x.Classes {
		var scores []float32
		for _, score := range scorer.Scores(word) {
			scores = append(scores, float32(score)/nn.ClassOne)
		}
		loss += crossEntropy(scores, gold)
	}
	return loss
}

// integerLoss also checks that Arc agrees with Heads.
func integerLoss(t *testing.T, scorer *nn.ArcScorer, x *Example) (loss float64) {
	for i, gold := range x.Heads {
		scores, best := scorer.Heads(i + 1)
		heads, labels := make([]float32, len(scores)), make([]float32, testLabels)
		for head, score := range scores {
			heads[head] = float32(score) / nn.ArcOne
			if head != i+1 && score != scorer.Arc(head, i+1) || best != slices.Max(scores) {
				t.Fatalf("%d words: arc %d→%d scores %d and %d", len(x.Heads), head, i+1, score, scorer.Arc(head, i+1))
			}
		}
		for label, score := range scorer.Labels(gold, i+1) {
			labels[label] = float32(score) / nn.LabelOne
		}
		loss += crossEntropy(heads, gold) + labelShare*crossEntropy(labels, x.Labels[i])
	}
	return loss
}

// m ← 0.9·m + 0.1·g,  v ← 0.98·v + 0.02·g²,  w ← clamp((1 − 0.02·rate)·w − rate·m/√v)
func TestAdamFollowsItsFormula(t *testing.T) {
	const rate, limit = 0.05, 1.0
	rng := rand.New(rand.NewPCG(3, 3))
	values, moments := []float32{0.5, -0.25, 0.99}, make([]moment, 3)
	want := []struct{ w, m, v float64 }{{w: 0.5}, {w: -0.25}, {w: 0.99}}
	for step := range 5 {
		errors := []float32{rng.Float32() - 0.5, 10 * (rng.Float32() - 0.5), -1} // The last runs into the limit.
		for i, e := range errors {
			p, g := &want[i], float64(e)
			p.m = 0.9*p.m + 0.1*g
			p.v = 0.98*p.v + 0.02*g*g
			p.w = min((1-0.02*rate)*p.w-rate*p.m/math.Sqrt(p.v), limit)
		}
		adam(values, errors, moments, rate, limit)
		for i, value := range values {
			if math.Abs(float64(value)-want[i].w) > 1e-5 || errors[i] != 0 {
				t.Fatalf("step %d: value %d is %v with the error %v left, want %v", step, i, value, errors[i], want[i].w)
			}
		}
	}
}

func TestLearningRateWarmsUpAndFalls(t *testing.T) {
	for step, want := range map[int]float64{
		1:   0.006 * 0.05 * math.Sqrt(0.02),
		10:  0.006 * 0.5 * math.Sqrt(1-math.Pow(0.98, 10)),
		750: 0.006 * 0.25,
	} {
		if got := learningRate(step, 999); math.Abs(float64(got)/want-1) > 1e-5 {
			t.Errorf("step %d has the rate %v, want %v", step, got, want)
		}
	}
}

func TestAStepTakesTheSumOfAllShards(t *testing.T) {
	var p parameters
	tensor := p.newTensor(16)
	for shard, gradient := range tensor.gradients {
		gradient[0] = float32(shard + 1)
	}
	p.update(0.01)
	if got := tensor.moments[0].mean; math.Abs(float64(got)-0.1*(1+2+3+4)) > 1e-6 {
		t.Errorf("the mean gradient is %v", got)
	}
	for shard, gradient := range tensor.gradients {
		if gradient[0] != 0 {
			t.Errorf("shard %d was not cleared", shard)
		}
	}
}

// BenchmarkLearn is training's cost for a word, less that of the step.
func BenchmarkLearn(b *testing.B) {
	const words = 20
	rng := rand.New(rand.NewPCG(4, 4))
	n := newNetwork(testSizes[0], []uint32{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, 50, make([][]int, 400), rng)
	w, x := &worker{rng: rng, dropoutRate: 0.1}, randomExample(rng, words)
	for i := 0; b.Loop(); i++ {
		n.learn(w, x)
		if i%batchSentences == 0 {
			n.update(0)
		}
	}
	b.ReportMetric(float64(b.N*words)/b.Elapsed().Seconds(), "words/s")
}

func TestExpIsRightToFiveDigits(t *testing.T) {
	for x := float32(0); x > -20; x -= 0.013 {
		if got, want := float64(exp(x)), math.Exp(float64(x)); math.Abs(got/want-1) > 1e-5 {
			t.Fatalf("exp(%v) is %v, want %v", x, got, want)
		}
	}
}
