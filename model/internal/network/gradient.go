package network

import (
	"math"
	"math/rand/v2"

	"github.com/arcstream/arcstream/internal/kernel"
)

// parameters is the network in floats, or a gradient of the same shape.
type parameters struct {
	all     []float32 // everything below, in one slice
	weights [layerCount]kernel.Dense
	biases  [layerCount][]float32 // unused for a recurrent layer
	root    []float32
}

func newParameters(labels int) *parameters {
	size := projection
	for l := range layerCount {
		inputs, outputs := layerShape(l, labels)
		size += (inputs + 1) * outputs
	}
	p := &parameters{all: make([]float32, size)}
	rest := p.all
	take := func(n int) (taken []float32) {
		taken, rest = rest[:n], rest[n:]
		return taken
	}
	for l := range layerCount {
		inputs, outputs := layerShape(l, labels)
		p.weights[l], p.biases[l] = kernel.Dense{Data: take(inputs * outputs), Stride: outputs}, take(outputs)
	}
	p.root = take(projection)
	return p
}

// learner computes the gradient of the loss on one sentence at a time.
type learner struct {
	*trainer
	rng      *rand.Rand
	gradient *parameters
	// The gradient of the word vectors: for each word, its rows and one vector.
	rows, rowEnds []int32
	inputErrors   []float32

	arena []float32
	used  int
}

// matrix returns a zeroed matrix that lives until the next sentence.
func (l *learner) matrix(rows, columns int) kernel.Dense {
	size := rows * columns
	if l.used+size > len(l.arena) {
		l.arena, l.used = make([]float32, 2*(len(l.arena)+size)), 0
	}
	data := l.arena[l.used:][:size]
	l.used += size
	clear(data)
	return kernel.Dense{Data: data, Stride: columns}
}

func (l *learner) forward(layer int, x kernel.Dense, rows int) kernel.Dense {
	inputs, outputs := layerShape(layer, l.labels)
	y := l.matrix(rows, outputs)
	for i := range rows {
		copy(y.Row(i, outputs), l.params.biases[layer])
	}
	kernel.Gemm(y, x, l.params.weights[layer], rows, inputs, outputs)
	return y
}

// backward undoes forward: it adds to the layer's gradient, and to dx.
func (l *learner) backward(layer int, x, dx, dy kernel.Dense, rows int) {
	inputs, outputs := layerShape(layer, l.labels)
	for i := range rows {
		kernel.Add(l.gradient.biases[layer], dy.Row(i, outputs))
	}
	kernel.GemmTransposed(l.gradient.weights[layer], x, dy, inputs, rows, outputs)
	kernel.Gemm(dx, dy, l.transposed[layer], rows, outputs, inputs)
}

// dropout returns x with some elements zeroed and the rest scaled up, and the factors.
func (l *learner) dropout(x kernel.Dense, rate float32) (dropped, mask kernel.Dense) {
	rows := len(x.Data) / x.Stride
	dropped, mask = l.matrix(rows, x.Stride), l.matrix(rows, x.Stride)
	limit, factors := uint64(rate*256), [2]float32{1 / (1 - rate), 0}
	var random uint64
	for i, v := range x.Data {
		if i%8 == 0 {
			random = l.rng.Uint64()
		}
		factor := factors[(random&255-limit)>>63]
		mask.Data[i], dropped.Data[i], random = factor, v*factor, random>>8
	}
	return dropped, mask
}

func multiply(x, mask kernel.Dense) {
	for i, factor := range mask.Data {
		x.Data[i] *= factor
	}
}

// learn adds the gradient of an example's loss, and returns the loss.
func (l *learner) learn(example *Example) float64 {
	n := len(example.Heads)
	l.used = 0
	embedded := l.embed(&example.Input)
	var inputs, masks [depth + 1]kernel.Dense
	var sweeps [depth][2]sweep
	inputs[0], masks[0] = l.dropout(embedded, l.dropoutRate)
	for level := range depth {
		out := l.matrix(n, state)
		for direction := range 2 {
			sweeps[level][direction] = l.sweepForward(level, direction, inputs[level], out, n)
		}
		inputs[level+1], masks[level+1] = l.dropout(out, l.dropoutRate)
	}
	projected, errors := l.matrix(n+1, projection), l.matrix(n+1, projection)
	copy(projected.Data, l.params.root)
	copy(projected.Data[projection:], l.forward(projectionLayer, inputs[depth], n).Data)

	loss := l.arcLoss(projected, errors, example.Heads) + l.labelLoss(projected, errors, example)

	kernel.Add(l.gradient.root, errors.Data)
	above := l.matrix(n, state)
	l.backward(projectionLayer, inputs[depth], above, errors.From(1, 0), n)
	for level := depth - 1; level >= 0; level-- {
		multiply(above, masks[level+1])
		below := l.matrix(n, inputs[level].Stride)
		for direction := range 2 {
			l.sweepBackward(&sweeps[level][direction], inputs[level], below, above, n)
		}
		above = below
	}
	multiply(above, masks[0])
	for i, x := range embedded.Data {
		if x == 1 || x == -1 {
			above.Data[i] = 0
		}
	}
	l.inputErrors = append(l.inputErrors, above.Data...)
	return loss
}

func (l *learner) embed(in *Input) kernel.Dense {
	x, start := l.matrix(len(in.Ends), embedding), 0
	for i, end := range in.Ends {
		for _, k := range in.Keys[start:end] {
			if row := l.vocabulary.row(k); row >= 0 {
				kernel.Add(x.Row(i, embedding), l.vectors[int(row)*embedding:])
				l.rows = append(l.rows, row)
			}
		}
		l.rowEnds, start = append(l.rowEnds, int32(len(l.rows))), end
	}
	for i, v := range x.Data {
		x.Data[i] = clamp(v, 1)
	}
	return x
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// clamp compares bits, since a branch here is mispredicted half of the time.
func clamp(x, limit float32) float32 {
	const sign = 1 << 31
	b := math.Float32bits(x)
	return math.Float32frombits(min(b&^sign, math.Float32bits(limit)) | b&sign)
}
