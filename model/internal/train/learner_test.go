package train

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
)

// These tests work out each update from its formula, with dense vectors and a
// list of all the trees of a short sentence, and compare the learner's with it.

const testWeights = 1 << 12

type vector []float64

func (v vector) dot(other vector) (sum float64) {
	for i := range v {
		sum += v[i] * other[i]
	}
	return sum
}

// plus returns v + scale·other.
func (v vector) plus(scale float64, other vector) vector {
	sum := slices.Clone(v)
	for i := range sum {
		sum[i] += scale * other[i]
	}
	return sum
}

// candidate is a tree with its feature vector, and its number of wrong heads.
type candidate struct {
	features vector
	loss     float64
}

// fixture is an mst learner that has one sentence to learn from.
type fixture struct {
	*learner
	example *example
	gold    vector
	trees   []candidate
}

// newTestLearner returns a first-order learner that sees every arc of a sentence of four words.
func newTestLearner(t *testing.T, decoder string, size int, l2 float64) (*learner, *example) {
	s := &document.Sentence{Words: []document.Word{
		{Form: "arta", UPOS: "art", Head: 2},
		{Form: "na", UPOS: "n", Head: 3},
		{Form: "va", UPOS: "v", Head: 0},
		{Form: "nb", UPOS: "n", Head: 3},
	}}
	config := Config{Sizes: DefaultSizes, PrunerEpochs: 1, Progress: func(Progress) {}}
	trainer := newTrainer([]*document.Sentence{s}, nil, config)
	if err := trainer.trainPruner(t.Context()); err != nil {
		t.Fatal(err)
	}
	x, sentence := &trainer.train[0], cascade.NewSentence(trainer.model)
	sentence.Load(x.words)
	d := cascade.Decoder{Name: decoder, Parts: decoders.Dependency, Groups: features.All}
	return newLearner(sentence, d, size, l2), x
}

// newFixture starts from random weights, whose standard deviation is spread.
func newFixture(t *testing.T, spread, l2 float64) *fixture {
	f := new(fixture)
	f.learner, f.example = newTestLearner(t, "mst", testWeights, l2)
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range f.weights.values {
		f.weights.values[i] = float32(rng.NormFloat64() * spread)
	}
	f.gold = f.describe(f.example.heads).features
	const positions = 5
	for n := range positions * positions * positions * positions {
		heads := []int{n % positions, n / positions % positions, n / 25 % positions, n / 125}
		if document.CheckTree(heads) == nil {
			f.trees = append(f.trees, f.describe(heads))
		}
	}
	return f
}

func (f *fixture) describe(heads []int) candidate {
	var sentence features.Sentence
	sentence.Reset(f.example.words, features.All)
	c := candidate{features: make(vector, testWeights)}
	for i, head := range heads {
		keys, variant := sentence.Dependency(nil, head, i+1)
		for _, key := range keys {
			c.features[key%testWeights]++
			c.features[(key^variant)%testWeights]++
		}
		if head != f.example.heads[i] {
			c.loss++
		}
	}
	return c
}

// current returns the learner's weights.
func (f *fixture) current() vector {
	w := make(vector, testWeights)
	for i := range w {
		w[i] = f.weights.scale * float64(f.weights.values[i])
	}
	return w
}

// best returns the tree with the highest score plus lossShare times its loss.
func (f *fixture) best(w vector, lossShare float64) candidate {
	score := func(c candidate) float64 { return w.dot(c.features) + lossShare*c.loss }
	return slices.MaxFunc(f.trees, func(a, b candidate) int { return int(math.Copysign(1, score(a)-score(b))) })
}

// checkStep lets the learner take a step, which must end at want.
func (f *fixture) checkStep(t *testing.T, rule string, want vector) {
	t.Helper()
	before := f.current()
	if err := f.learn(f.example, UpdateRules[rule]); err != nil {
		t.Fatal(err)
	}
	move, miss := want.plus(-1, before), want.plus(-1, f.current())
	if move.dot(move) == 0 || miss.dot(miss) > 1e-6*move.dot(move) {
		t.Fatalf("%s should move by %.4g, and misses by %.4g",
			rule, math.Sqrt(move.dot(move)), math.Sqrt(miss.dot(miss)))
	}
}

// miraStep returns Δ = f(gold) − f(worst offender), and the uncapped step τ = (loss − w·Δ) / ‖Δ‖².
func (f *fixture) miraStep(w vector) (direction vector, size float64) {
	offender := f.best(w, 1)
	direction = f.gold.plus(-1, offender.features)
	return direction, (offender.loss - w.dot(direction)) / direction.dot(direction)
}

const miraCap = 0.005

func TestMIRATakesTheSmallestStepThatGivesTheMargin(t *testing.T) {
	f := newFixture(t, 0.002, 0)
	uncapped := 0
	for range 6 {
		w := f.current()
		direction, size := f.miraStep(w)
		if size < 0.9*miraCap {
			uncapped++
		}
		f.checkStep(t, "mira", w.plus(min(size, miraCap), direction))
	}
	if uncapped < 2 {
		t.Errorf("only %d steps were below the cap", uncapped)
	}
}

func TestMIRACapsItsStep(t *testing.T) {
	f := newFixture(t, 0.5, 0)
	w := f.current()
	direction, size := f.miraStep(w)
	if size < 2*miraCap {
		t.Fatalf("the step %v does not test the cap", size)
	}
	f.checkStep(t, "mira", w.plus(miraCap, direction))
}

func TestNoStepIsTakenOnceGoldWinsByItsMargin(t *testing.T) {
	for _, rule := range []string{"mira", "perceptron"} {
		f := newFixture(t, 0, 0)
		for i, count := range f.gold {
			f.weights.values[i] = float32(count)
		}
		if err := f.learn(f.example, UpdateRules[rule]); err != nil || !slices.Equal(f.current(), f.gold) {
			t.Errorf("%s moved the weights (%v)", rule, err)
		}
	}
}

// w ← w + f(gold) − f(parse)
func TestPerceptronAddsGoldAndSubtractsTheParse(t *testing.T) {
	f := newFixture(t, 0.002, 0)
	w := f.current()
	f.checkStep(t, "perceptron", w.plus(1, f.gold).plus(-1, f.best(w, 0).features))
}

// w ← (1 − ηλ)·w + η·(f(gold) − E[f]), where η = 0.1 / (1 + 0.1·λ·step)
func TestCRFFollowsTheRegularisedGradient(t *testing.T) {
	const l2 = 0.5
	f := newFixture(t, 0.05, l2)
	for step := 1.0; step <= 3; step++ {
		w, expected, z := f.current(), make(vector, testWeights), 0.0
		for _, tree := range f.trees {
			weight := math.Exp(w.dot(tree.features))
			expected = expected.plus(weight, tree.features)
			z += weight
		}
		rate := 0.1 / (1 + 0.1*l2*step)
		f.checkStep(t, "crf", w.plus(-rate*l2, w).plus(rate, f.gold.plus(-1/z, expected)))
	}
}

func TestTheTableIsTheMeanOfTheWeightsAfterEachStep(t *testing.T) {
	const steps = 5
	for _, rule := range []string{"mira", "perceptron"} {
		f, mean := newFixture(t, 0.002, 0), make(vector, testWeights)
		for step := range steps {
			if step == 2 { // Another tree, so that the perceptron goes on moving.
				f.example.heads = []int{0, 1, 2, 3}
			}
			if err := f.learn(f.example, UpdateRules[rule]); err != nil {
				t.Fatal(err)
			}
			mean = mean.plus(1.0/steps, f.current())
		}
		table, unit := f.weights.table()
		cut := 0
		for i, weight := range mean {
			want := weight / unit
			if math.Abs(want) > 127.001 {
				cut++
			}
			if math.Abs(float64(table[i])-max(min(want, 127), -127)) > 0.501 {
				t.Fatalf("%s: weight %d is %d, want %.2f", rule, i, table[i], want)
			}
		}
		if cut == 0 || cut > 30 {
			t.Errorf("%s: %d weights were cut short, want 1 to 30", rule, cut)
		}
	}
}

func TestCRFGradientMatchesFiniteDifferences(t *testing.T) {
	for _, decoder := range []string{"mst", "eisner"} {
		l, x := newTestLearner(t, decoder, 256, 0)
		weights, rng := l.weights.values, rand.New(rand.NewPCG(1, 1))
		for i := range weights {
			weights[i] = float32(rng.NormFloat64() / 10)
		}
		l.gold.Heads = x.heads
		var g decoders.Graph
		g.Reset(len(x.words))
		for i := range x.words {
			g.AddAll(i + 1)
		}
		logLikelihood := func() float64 {
			l.weights.move(0, false)
			logZ, err := l.crfGradient(&g)
			if err != nil {
				t.Fatal(err)
			}
			for _, part := range l.algorithm.AppendParts(nil, l.gold) {
				logZ -= l.score(part)
			}
			return -logZ
		}
		logLikelihood()
		gradient := slices.Clone(l.weights.direction)
		if slices.Max(gradient) < 0.5 {
			t.Fatalf("%s: the gradient is too small to test", decoder)
		}
		for i, weight := range slices.Clone(weights) {
			const h = 0.004
			weights[i] = weight + h
			above := logLikelihood()
			weights[i] = weight - h
			slope := (above - logLikelihood()) / (2 * h)
			weights[i] = weight
			if math.Abs(slope-float64(gradient[i])) > 0.005 {
				t.Fatalf("%s, weight %d: gradient %v, but the slope is %v", decoder, i, gradient[i], slope)
			}
		}
	}
}
