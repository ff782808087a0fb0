package neural

import (
	"math/rand/v2"

	"github.com/arcstream/arcstream/internal/kernel"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// cell is nn.Cell in floats. kernel.Cell has its equations.
type cell struct {
	units, direction int
	input            *layer
	recurrent        *layer // Its bias is not used.
}

func newCell(p *parameters, inputs, units, direction int, rng *rand.Rand) *cell {
	c := &cell{units: units, direction: direction}
	c.input = p.newLayer(inputs, nn.GatesInUnit*units, rng)
	c.recurrent = p.newLayer(units, nn.GatesInUnit*units, rng)
	return c
}

// cellPass is what a cell read and computed along a sentence, with a row for each word.
type cellPass struct {
	words                int
	x, sums, memory, out kernel.Dense
}

// A gate is (1 + squash(sum/4)) / 2, which is close to the logistic function.
// A candidate is squash(sum/2), which is close to tanh.
const (
	gateScale      = 0.25
	candidateScale = 0.5
)

// squash returns 2u − u|u|, which is flat beyond ±1, and its slope.
func squash(u float32) (value, slope float32) {
	u = clamp(u, 1)
	return u * (2 - abs(u)), 2 - 2*abs(u)
}

// gatesOf cuts a word's row into the forget gates, the output gates and the candidates.
func gatesOf(matrix kernel.Dense, word, units int) (forgets, outputs, candidates []float32) {
	row := matrix.Row(word, nn.GatesInUnit*units)
	return row[:units], row[units:][:units], row[2*units:][:units]
}

// forward fills the cell's half of each row of states.
func (c *cell) forward(w *worker, x, states kernel.Dense, words int) cellPass {
	units, gates := c.units, c.recurrent.outputs
	p := cellPass{
		words:  words,
		x:      x,
		sums:   c.input.forward(w, x, words),
		memory: w.matrix(words, units),
		out:    states.From(0, c.direction*units),
	}
	before := w.matrix(1, units).Data // the memory of the word before
	for step := range words {
		i := nn.Position(step, c.direction, words)
		if step > 0 {
			previous := nn.Position(step-1, c.direction, words)
			kernel.Gemm(p.sums.From(i, 0), p.out.From(previous, 0), c.recurrent.matrix(), 1, units, gates)
		}
		forgets, outputs, candidates := gatesOf(p.sums, i, units)
		memory, out := p.memory.Row(i, units), p.out.Row(i, units)
		for u := range memory {
			forget, _ := squash(forgets[u] * gateScale)
			output, _ := squash(outputs[u] * gateScale)
			candidate, _ := squash(candidates[u] * candidateScale)
			memory[u] = candidate + (0.5+0.5*forget)*(before[u]-candidate)
			out[u] = (0.5 + 0.5*output) * memory[u]
		}
		before = memory
	}
	return p
}

// backward is backpropagation through time. It takes the errors of the states,
// and overwrites its half of them. It adds to the cell's gradient, and to xErrors.
func (c *cell) backward(w *worker, p *cellPass, xErrors, stateErrors kernel.Dense) {
	units, gates := c.units, c.recurrent.outputs
	outErrors := stateErrors.From(0, c.direction*units)
	sumErrors := w.matrix(p.words, gates)
	memoryErrors, noMemory := w.matrix(1, units).Data, w.matrix(1, units).Data
	for step := p.words - 1; step >= 0; step-- {
		i, previous := nn.Position(step, c.direction, p.words), nn.Position(step-1, c.direction, p.words)
		before := noMemory
		if step > 0 {
			before = p.memory.Row(previous, units)
		}
		forgets, outputs, candidates := gatesOf(p.sums, i, units)
		forgetErrors, outputErrors, candidateErrors := gatesOf(sumErrors, i, units)
		memory, outError := p.memory.Row(i, units), outErrors.Row(i, units)
		for u := range memory {
			forget, forgetSlope := squash(forgets[u] * gateScale)
			output, outputSlope := squash(outputs[u] * gateScale)
			candidate, candidateSlope := squash(candidates[u] * candidateScale)
			memoryError := memoryErrors[u] + outError[u]*(0.5+0.5*output)
			forgetErrors[u] = memoryError * (before[u] - candidate) * forgetSlope * (0.5 * gateScale)
			outputErrors[u] = outError[u] * memory[u] * outputSlope * (0.5 * gateScale)
			candidateErrors[u] = memoryError * (0.5 - 0.5*forget) * candidateSlope * candidateScale
			memoryErrors[u] = memoryError * (0.5 + 0.5*forget)
		}
		restrain(sumErrors.Row(i, gates), p.sums.Row(i, gates))
		if step > 0 {
			kernel.Gemm(outErrors.From(previous, 0), sumErrors.From(i, 0), c.recurrent.transposed, 1, gates, units)
		}
	}
	c.input.backward(w, p.x, xErrors, sumErrors, p.words)
	if p.words > 1 {
		// Each word's output fed the sums of the next word in the cell's direction.
		sources, targets := p.out, sumErrors.From(1, 0)
		if c.direction == nn.Backward {
			sources, targets = p.out.From(1, 0), sumErrors
		}
		kernel.GemmTransposed(c.recurrent.gradient(w), sources, targets, units, p.words-1, gates)
	}
}

func (c *cell) quantise() nn.Cell {
	bias := c.input.roundedBias() // It serves both layers, which add into the same sums.
	input, recurrent := c.input.roundedWeights(bias), c.recurrent.roundedWeights(bias)
	return nn.Cell{Input: nn.NewLayer(input, bias), Recurrent: nn.NewLayer(recurrent, make([]int16, len(bias)))}
}
