package network

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/arcstream/arcstream/internal/kernel"
)

// Example is a sentence with its gold heads and the indices of its gold labels, or -1 where there is none.
type Example struct {
	Input  Input
	Heads  []int
	Labels []int
}

// Course says what to learn from.
type Course struct {
	Keys      []uint32 // the input keys that get a vector
	Labels    int
	Sentences int
	Epochs    int
	Dropout   float64 // the share of each layer's inputs that a step does not see
	Seed      uint64
	// Example fills in a sentence, perhaps disguised at random. It is called concurrently.
	Example func(dst *Example, sentence int, rng *rand.Rand)
	// AfterEpoch sees the network as it stands. An error stops the training.
	AfterEpoch func(epoch int, net *Network) error
}

const (
	// A batch is split into a fixed number of shards, so that the sums do not depend on the cores.
	shards         = 4
	batchSentences = 32
	labelShare     = 0.5
	peakRate       = 0.006
	weightDecay    = 0.02
	maxWeight      = 127.0 / kernel.WeightOne
)

type trainer struct {
	labels      int
	dropoutRate float32
	vocabulary  *vocabulary
	params      *parameters
	transposed  [layerCount]kernel.Dense
	vectors     []float32

	moments, vectorMoments []moment
	vectorErrors           []float32
	touched                []int32
	isTouched              []bool
}

// moment is Adam's memory of one parameter's gradient.
type moment struct{ mean, square float32 }

func newTrainer(keys []uint32, labels int, rng *rand.Rand) *trainer {
	t := &trainer{
		labels:        labels,
		vocabulary:    newVocabulary(keys),
		params:        newParameters(labels),
		vectors:       make([]float32, len(keys)*embedding),
		vectorMoments: make([]moment, len(keys)*embedding),
		vectorErrors:  make([]float32, len(keys)*embedding),
		isTouched:     make([]bool, len(keys)),
	}
	t.moments = make([]moment, len(t.params.all))
	fill := func(values []float32, spread float64) {
		for i := range values {
			values[i] = float32((2*rng.Float64() - 1) * spread)
		}
	}
	fill(t.vectors, 0.1)
	for l, weights := range t.params.weights {
		inputs, _ := layerShape(l, labels)
		fill(weights.Data, math.Sqrt(3/float64(inputs)))
		t.transposed[l] = kernel.Dense{Data: make([]float32, len(weights.Data)), Stride: inputs}
	}
	t.transpose()
	return t
}

func (t *trainer) transpose() {
	for l, weights := range t.params.weights {
		to := t.transposed[l]
		for in := range to.Stride {
			for out, weight := range weights.Row(in, weights.Stride) {
				to.Data[out*to.Stride+in] = weight
			}
		}
	}
}

// Train learns a network with Adam, at a rate that warms up and then falls to zero.
func Train(course Course) (*Network, error) {
	rng := rand.New(rand.NewPCG(course.Seed, 0))
	t := newTrainer(course.Keys, course.Labels, rng)
	t.dropoutRate = float32(course.Dropout)
	var learners [shards]*learner
	var examples [shards]Example
	for i := range learners {
		learners[i] = &learner{trainer: t, rng: rand.New(rand.NewPCG(course.Seed, uint64(i+1))), gradient: newParameters(t.labels)}
	}
	step, steps := 0, course.Epochs*((course.Sentences+batchSentences-1)/batchSentences)
	var net *Network
	for epoch := 1; epoch <= course.Epochs; epoch++ {
		order := rng.Perm(course.Sentences)
		for start := 0; start < len(order); start += batchSentences {
			batch := order[start:min(start+batchSentences, len(order))]
			var group sync.WaitGroup
			for shard, l := range learners {
				group.Go(func() {
					for i := shard; i < len(batch); i += shards {
						course.Example(&examples[shard], batch[i], l.rng)
						l.learn(&examples[shard])
					}
				})
			}
			group.Wait()
			step++
			done := float64(step) / float64(steps+1)
			t.update(&learners, float32(peakRate*min(done*50, 1-done)*math.Sqrt(1-math.Pow(squareDecay, float64(step)))))
		}
		net = t.quantize()
		if err := course.AfterEpoch(epoch, net); err != nil {
			return nil, err
		}
	}
	return net, nil
}

const meanDecay, squareDecay = 0.9, 0.98

// adam moves values against errors, which it clears.
func adam(values, errors []float32, moments []moment, rate, limit float32) {
	errors, moments = errors[:len(values)], moments[:len(values)]
	shrink := 1 - rate*weightDecay
	for i, value := range values {
		// The small terms keep an idle parameter's moments from turning denormal, which is slow.
		m, e := &moments[i], errors[i]+1e-12
		m.mean = meanDecay*m.mean + (1-meanDecay)*e
		m.square = squareDecay*m.square + (1-squareDecay)*e*e + 1e-10
		values[i] = clamp(value*shrink-rate*m.mean/float32(math.Sqrt(float64(m.square))), limit)
		errors[i] = 0
	}
}

func (t *trainer) update(learners *[shards]*learner, rate float32) {
	var group sync.WaitGroup
	group.Go(func() { t.updateVectors(learners, rate) })
	total := learners[0].gradient.all
	for _, l := range learners[1:] {
		kernel.Add(total, l.gradient.all)
		clear(l.gradient.all)
	}
	adam(t.params.all, total, t.moments, rate, maxWeight)
	t.transpose()
	group.Wait()
}

// updateVectors moves only the vectors that the batch used.
func (t *trainer) updateVectors(learners *[shards]*learner, rate float32) {
	for _, l := range learners {
		start := int32(0)
		for word, end := range l.rowEnds {
			for _, row := range l.rows[start:end] {
				kernel.Add(t.vectorErrors[int(row)*embedding:][:embedding], l.inputErrors[word*embedding:])
				if !t.isTouched[row] {
					t.isTouched[row], t.touched = true, append(t.touched, row)
				}
			}
			start = end
		}
		l.rows, l.rowEnds, l.inputErrors = l.rows[:0], l.rowEnds[:0], l.inputErrors[:0]
	}
	for _, row := range t.touched {
		at := int(row) * embedding
		adam(t.vectors[at:][:embedding], t.vectorErrors[at:], t.vectorMoments[at:], rate, 127.0/kernel.ActivationOne)
		t.isTouched[row] = false
	}
	t.touched = t.touched[:0]
}

func rounded[T int8 | int16](values []float32, one float64) []T {
	out := make([]T, len(values))
	for i, v := range values {
		out[i] = T(math.Round(float64(v) * one))
	}
	return out
}

func (t *trainer) quantize() *Network {
	net := &Network{labels: t.labels, vocabulary: t.vocabulary, vectors: rounded[int8](t.vectors, kernel.ActivationOne)}
	copy(net.root[:], rounded[int16](t.params.root, kernel.SumOne))
	for l := range net.layers {
		layer := &net.layers[l]
		layer.weights = rounded[int8](t.params.weights[l].Data, kernel.WeightOne)
		layer.bias = rounded[int16](t.params.biases[l], kernel.SumOne)
		bias := layer.bias
		if l < projectionLayer && l%2 == 1 {
			bias = net.layers[l-1].bias // a cell's two layers share one sum
		}
		for i, weight := range layer.weights {
			bias[i%len(bias)] -= int16(weight) * kernel.ActivationOne
		}
	}
	net.arrange()
	return net
}

func (n *Network) arrange() {
	for l := range n.layers {
		inputs, outputs := layerShape(l, n.labels)
		n.layers[l].matrix = kernel.NewMatrix(n.layers[l].weights, inputs, outputs)
	}
}
