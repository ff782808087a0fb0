package network

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const testLabels = 3

func randomExample(rng *rand.Rand, words int) *Example {
	x := new(Example)
	for i := range words {
		x.Input.Keys = append(x.Input.Keys, uint32(1+rng.IntN(5)), uint32(6+rng.IntN(5)), 99)
		x.Input.Ends = append(x.Input.Ends, len(x.Input.Keys))
		x.Heads, x.Labels = append(x.Heads, rng.IntN(i+1)), append(x.Labels, rng.IntN(testLabels))
	}
	return x
}

func randomLearner(rng *rand.Rand) *learner {
	t := newTrainer([]uint32{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, testLabels, rng)
	for i := range t.vectors {
		t.vectors[i] *= 4
	}
	for i := range t.params.all {
		t.params.all[i] *= 2
	}
	for i := range t.params.root {
		t.params.root[i] = rng.Float32() - 0.5
	}
	t.transpose()
	return &learner{trainer: t, rng: rng, gradient: newParameters(testLabels)}
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	l, x := randomLearner(rng), randomExample(rng, 7)
	l.learn(x)
	vectorGradient := make([]float32, len(l.vectors))
	for word, end := range l.rowEnds {
		for _, row := range l.rows[end-2 : end] {
			for i := range embedding {
				vectorGradient[int(row)*embedding+i] += l.inputErrors[word*embedding+i]
			}
		}
	}
	groups := [][2][]float32{{l.vectors, vectorGradient}, {l.params.root, slices.Clone(l.gradient.root)}}
	for layer := range layerCount {
		groups = append(groups, [2][]float32{l.params.weights[layer].Data, slices.Clone(l.gradient.weights[layer].Data)})
	}
	for i, group := range groups {
		// Step along the gradient itself, so that every element counts and the slope stands out from rounding.
		values, gradient, norm := group[0], group[1], 0.0
		for _, g := range gradient {
			norm += float64(g * g)
		}
		norm = math.Sqrt(norm)
		start := slices.Clone(values)
		lossAt := func(step float64) float64 {
			for j := range values {
				values[j] = start[j] + float32(step/norm)*gradient[j]
			}
			return l.learn(x)
		}
		slope := (lossAt(0.005) - lossAt(-0.005)) / 0.01
		if copy(values, start); !(math.Abs(slope/norm-1) < 0.02) {
			t.Errorf("group %d: the gradient has length %v, but the slope along it is %v", i, norm, slope)
		}
	}
}

func TestIntegersFollowFloats(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	l := randomLearner(rng)
	stored := l.quantize().Marshal()
	net, err := Unmarshal(stored, testLabels)
	if _, short := Unmarshal(stored[1:], testLabels); err != nil || short == nil {
		t.Fatal(err, short)
	}
	r := net.NewRunner()
	for _, words := range []int{1, 60, 5, farthest, farthest + 1} {
		x := randomExample(rng, words)
		r.Read(&x.Input)
		loss := 0.0
		for i, gold := range x.Heads {
			scores, best := r.Heads(i + 1)
			heads, labels := make([]float32, words+1), make([]float32, testLabels)
			for head, score := range scores {
				if heads[head] = float32(score) / ArcOne; head != i+1 && score != r.Arc(head, i+1) || best != slices.Max(scores) {
					t.Fatalf("%d words: arc %d→%d scores %d and %d", words, head, i+1, score, r.Arc(head, i+1))
				}
			}
			for label, score := range r.Labels(gold, i+1) {
				labels[label] = float32(score) / LabelOne
			}
			loss += softmaxErrors(heads, gold) + labelShare*softmaxErrors(labels, x.Labels[i])
		}
		if want := l.learn(x); math.Abs(loss-want) > 0.03*want+0.05 {
			t.Errorf("%d words: the loss is %v in integers and %v in floats", words, loss, want)
		}
	}
}
