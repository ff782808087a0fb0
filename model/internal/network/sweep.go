package network

import "github.com/arcstream/arcstream/internal/kernel"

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
