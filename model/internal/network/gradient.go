package network

import (
	"math"
	"math/rand/v2"

	"github.com/arcstream/arcstream/model/internal/kernel"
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

// sweep is what one cell did along a sentence.
type sweep struct {
	layer, direction  int
	sums, memory, out kernel.Dense
}

// squash is kernel.Cell's parabola at 2u, and its slope by u.
func squash(u float32) (value, slope float32) {
	u = clamp(u, 1)
	return u * (2 - abs(u)), 2 - 2*abs(u)
}

func (l *learner) sweepForward(level, direction int, x, out kernel.Dense, n int) sweep {
	layer := inputLayer(level, direction)
	s := sweep{layer, direction, l.forward(layer, x, n), l.matrix(n, units), out.From(0, direction*units)}
	before := new([units]float32)
	for step := range n {
		i := position(step, direction, n)
		if step > 0 {
			kernel.Gemm(s.sums.From(i, 0), s.out.From(position(step-1, direction, n), 0), l.params.weights[layer+1], 1, units, gates)
		}
		sums, memory := (*[gates]float32)(s.sums.Row(i, gates)), (*[units]float32)(s.memory.Row(i, units))
		out := (*[units]float32)(s.out.Row(i, units))
		for u := range units {
			forget, _ := squash(sums[u] * 0.25)
			output, _ := squash(sums[units+u] * 0.25)
			candidate, _ := squash(sums[2*units+u] * 0.5)
			memory[u] = candidate + (0.5+0.5*forget)*(before[u]-candidate)
			out[u] = (0.5 + 0.5*output) * memory[u]
		}
		before = memory
	}
	return s
}

func (l *learner) sweepBackward(s *sweep, x, dx, dout kernel.Dense, n int) {
	dsums := l.matrix(n, gates)
	dout = dout.From(0, s.direction*units)
	var dmemory, rest [units]float32
	for step := n - 1; step >= 0; step-- {
		i, previous, before := position(step, s.direction, n), position(step-1, s.direction, n), &rest
		if step > 0 {
			before = (*[units]float32)(s.memory.Row(previous, units))
		}
		sums, d := (*[gates]float32)(s.sums.Row(i, gates)), (*[gates]float32)(dsums.Row(i, gates))
		memory, do := (*[units]float32)(s.memory.Row(i, units)), (*[units]float32)(dout.Row(i, units))
		for u := range units {
			forget, forgetSlope := squash(sums[u] * 0.25)
			output, outputSlope := squash(sums[units+u] * 0.25)
			candidate, candidateSlope := squash(sums[2*units+u] * 0.5)
			total := dmemory[u] + do[u]*(0.5+0.5*output)
			d[u] = total * (before[u] - candidate) * forgetSlope * 0.125
			d[units+u] = do[u] * memory[u] * outputSlope * 0.125
			d[2*units+u] = total * (0.5 - 0.5*forget) * candidateSlope * 0.5
			dmemory[u] = total * (0.5 + 0.5*forget)
		}
		restrain(d[:], sums[:])
		if step > 0 {
			kernel.Gemm(dout.From(previous, 0), dsums.From(i, 0), l.transposed[s.layer+1], 1, gates, units)
		}
	}
	l.backward(s.layer, x, dx, dsums, n)
	if n > 1 {
		kernel.GemmTransposed(l.gradient.weights[s.layer+1], s.out.From(s.direction, 0), dsums.From(1-s.direction, 0), units, n-1, gates)
	}
}

// restrain pulls sums back from ±16, where the integer network would wrap around.
func restrain(errors, sums []float32) {
	const safe, pull = 11, 0.02
	for i, sum := range sums {
		if abs(sum) > safe {
			errors[i] += pull * (sum - clamp(sum, safe))
		}
	}
}

// softmaxErrors replaces scores with the gradient of the right answer's
// negative log-probability, which it returns.
func softmaxErrors(scores []float32, right int) float64 {
	best, total := scores[0], float32(0)
	for _, score := range scores {
		if score > best {
			best = score
		}
	}
	margin := best - scores[right]
	for i, score := range scores {
		scores[i] = 0
		if score > best-16 {
			scores[i] = float32(math.Exp(float64(score - best)))
			total += scores[i]
		}
	}
	for i := range scores {
		scores[i] /= total
	}
	scores[right]--
	return float64(margin) + math.Log(float64(total))
}

func (l *learner) arcLoss(projected, errors kernel.Dense, heads []int) (loss float64) {
	n := len(heads)
	width := (n + 16) &^ 15
	keys, scores := l.matrix(keySize, width), l.matrix(n, width)
	for head := range n + 1 {
		for k, v := range projected.From(head, key).Data[:keySize] {
			keys.Data[k*width+head] = v
		}
	}
	kernel.Gemm(scores, projected.From(1, query), keys, n, keySize, width)
	for mod := 1; mod <= n; mod++ {
		row := scores.Row(mod-1, n+1)
		for head := 1; head <= n; head++ {
			b := bucket(head, mod)
			row[head] += projected.Data[mod*projection+modDistance+b] + projected.Data[head*projection+headDistance+b] -
				abs(float32(head-mod))/distanceDivisor
		}
		row[mod] = -1e9
		loss += softmaxErrors(row, heads[mod-1])
		for head := 1; head <= n; head++ {
			b := bucket(head, mod)
			errors.Data[mod*projection+modDistance+b] += row[head]
			errors.Data[head*projection+headDistance+b] += row[head]
		}
	}
	kernel.Gemm(errors.From(1, query), scores, projected.From(0, key), n, n+1, keySize)
	kernel.GemmTransposed(errors.From(0, key), scores, projected.From(1, query), n+1, n, keySize)
	restrain(errors.Data, projected.Data)
	return loss
}

func (l *learner) labelLoss(projected, errors kernel.Dense, example *Example) (loss float64) {
	n := len(example.Heads)
	hidden, dhidden := l.matrix(n, labelHidden), l.matrix(n, labelHidden)
	for i, head := range example.Heads {
		ofMod, ofHead := projected.From(i+1, modLabel).Data, projected.From(head, headLabel).Data
		for u := range labelHidden {
			hidden.Data[i*labelHidden+u] = 0.5 + clamp(ofMod[u]+ofHead[u]-0.5, 0.5)
		}
	}
	sums := l.forward(labelLayer, hidden, n)
	dsums := l.matrix(n, sums.Stride)
	for i, label := range example.Labels {
		if label < 0 {
			continue
		}
		row := dsums.Row(i, l.labels)
		for j, sum := range sums.Row(i, l.labels) {
			row[j] = labelGain * sum
		}
		loss += labelShare * softmaxErrors(row, label)
		for j := range row {
			row[j] *= labelGain * labelShare
		}
	}
	restrain(dsums.Data, sums.Data)
	l.backward(labelLayer, hidden, dhidden, dsums, n)
	for i, head := range example.Heads {
		ofMod, ofHead := errors.From(i+1, modLabel).Data, errors.From(head, headLabel).Data
		for u, activation := range hidden.Row(i, labelHidden) {
			if activation > 0 && activation < 1 {
				ofMod[u] += dhidden.Data[i*labelHidden+u]
				ofHead[u] += dhidden.Data[i*labelHidden+u]
			}
		}
	}
	return loss
}
