package neural

import (
	"math"
	"math/rand/v2"

	"github.com/arcstream/arcstream/internal/kernel"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// tensor is some parameters, with what training keeps for each.
type tensor struct {
	values    []float32
	moments   []moment
	gradients [shards][]float32
}

// totalGradient moves every shard's gradient into the first, and returns that.
func (t *tensor) totalGradient() []float32 {
	total := t.gradients[0]
	for _, gradient := range t.gradients[1:] {
		kernel.Add(total, gradient)
		clear(gradient)
	}
	return total
}

// parameters lists what every step moves: all but the word vectors.
type parameters struct {
	tensors []*tensor
	layers  []*layer
}

func (p *parameters) newTensor(size int) *tensor {
	t := &tensor{values: make([]float32, size), moments: make([]moment, size)}
	for shard := range t.gradients {
		t.gradients[shard] = make([]float32, size)
	}
	p.tensors = append(p.tensors, t)
	return t
}

// maxWeight is the largest that fits a byte once it is rounded.
const maxWeight = float32(math.MaxInt8) / kernel.WeightOne

func (p *parameters) update(rate float32) {
	for _, t := range p.tensors {
		adam(t.values, t.totalGradient(), t.moments, rate, maxWeight)
	}
	for _, l := range p.layers {
		l.transpose()
	}
}

// layer is nn.Layer in floats.
type layer struct {
	inputs, outputs int
	weights, bias   *tensor
	// transposed is a copy of the weights for the backward pass.
	transposed kernel.Dense
}

// newLayer starts with random weights under which an output varies as much as an input.
func (p *parameters) newLayer(inputs, outputs int, rng *rand.Rand) *layer {
	l := &layer{
		inputs:     inputs,
		outputs:    outputs,
		weights:    p.newTensor(inputs * outputs),
		bias:       p.newTensor(outputs),
		transposed: kernel.Dense{Data: make([]float32, inputs*outputs), Stride: inputs},
	}
	fillUniform(l.weights.values, math.Sqrt(3/float64(inputs)), rng)
	l.transpose()
	p.layers = append(p.layers, l)
	return l
}

func fillUniform(values []float32, limit float64, rng *rand.Rand) {
	for i := range values {
		values[i] = float32((2*rng.Float64() - 1) * limit)
	}
}

func (l *layer) matrix() kernel.Dense { return kernel.Dense{Data: l.weights.values, Stride: l.outputs} }

func (l *layer) gradient(w *worker) kernel.Dense {
	return kernel.Dense{Data: l.weights.gradients[w.shard], Stride: l.outputs}
}

func (l *layer) transpose() {
	for in := range l.inputs {
		for out, weight := range l.matrix().Row(in, l.outputs) {
			l.transposed.Data[out*l.inputs+in] = weight
		}
	}
}

// forward returns the outputs for the first rows of x.
func (l *layer) forward(w *worker, x kernel.Dense, rows int) kernel.Dense {
	y := w.matrix(rows, l.outputs)
	for i := range rows {
		copy(y.Row(i, l.outputs), l.bias.values)
	}
	kernel.Gemm(y, x, l.matrix(), rows, l.inputs, l.outputs)
	return y
}

// backward takes the errors of forward's outputs. It adds to the layer's gradient, and to the errors of x.
func (l *layer) backward(w *worker, x, xErrors, yErrors kernel.Dense, rows int) {
	for i := range rows {
		kernel.Add(l.bias.gradients[w.shard], yErrors.Row(i, l.outputs))
	}
	kernel.GemmTransposed(l.gradient(w), x, yErrors, l.inputs, rows, l.outputs)
	kernel.Gemm(xErrors, yErrors, l.transposed, rows, l.outputs, l.inputs)
}

// rounded returns values in fixed point, where one stands for 1.
func rounded[T int8 | int16](values []float32, one float64) []T {
	integers := make([]T, len(values))
	for i, value := range values {
		integers[i] = T(math.Round(float64(value) * one))
	}
	return integers
}

func (l *layer) roundedBias() []int16 { return rounded[int16](l.bias.values, kernel.SumOne) }

// roundedWeights also takes from bias what the offset of the stored activations will add to each sum.
func (l *layer) roundedWeights(bias []int16) []int8 {
	weights := rounded[int8](l.weights.values, kernel.WeightOne)
	for i, weight := range weights {
		bias[i%l.outputs] -= int16(weight) * kernel.ActivationOne
	}
	return weights
}

func (l *layer) quantise() nn.Layer {
	bias := l.roundedBias()
	return nn.NewLayer(l.roundedWeights(bias), bias)
}
