package kernel

import "sync"

const (
	// memoryOne is the integer that stands for 1 in a cell's memory. In a gate,
	// whose scale is twice that, it is a half.
	memoryOne = 1 << 14
	// These shifts bring a sum to the scale 2¹⁵, and divide it by 4 for a gate and by 2 for a candidate.
	gateShift      = 2
	candidateShift = 3
	// outputShift brings memory to the scale of an activation.
	outputShift = 8
)

// Cell advances an LSTM cell whose input gate is one minus its forget gate:
//
//	memory = candidate + forget·(memory − candidate)
//	out    = output·memory
//
// The cell has len(out) units, a multiple of Shorts. sums holds all the forget
// gates, then the output gates and then the candidates, at the scale SumOne.
// In place of tanh(x) stands the parabola x − x|x|/4, which is flat beyond ±2.
func Cell(out []uint8, memory, sums []int16) {
	units := len(out)
	memory, sums = memory[:units], sums[:GatesInUnit*units]
	if useSIMD {
		cellSIMD(out, memory, sums)
		return
	}
	curves := squashed()
	forgets, outputs, candidates := sums[:units], sums[units:][:units], sums[2*units:][:units]
	for i := range out {
		forget := int32(curves.gate[clamp(forgets[i], gateLimit)+gateLimit])
		output := int32(curves.gate[clamp(outputs[i], gateLimit)+gateLimit])
		candidate := int32(curves.candidate[clamp(candidates[i], candidateLimit)+candidateLimit])
		kept := candidate + mulQ15(forget, saturate(int32(memory[i])-candidate))
		memory[i] = int16(kept)
		const rounding = 1 << (outputShift - 1)
		out[i] = uint8((mulQ15(output, kept) + memoryOne + rounding) >> outputShift)
	}
}

// Beyond these sums a gate and a candidate are flat.
const (
	gateLimit      = 1<<(15-gateShift) - 1
	candidateLimit = 1<<(15-candidateShift) - 1
)

func clamp(sum int16, limit int) int { return min(max(int(sum), -limit), limit) }

// curves holds the value of a gate and of a candidate for each sum from the lower limit on.
type curves struct {
	gate      [2*gateLimit + 1]int16
	candidate [2*candidateLimit + 1]int16
}

// squashed is for the portable code, in which a table is faster than the arithmetic.
var squashed = sync.OnceValue(func() *curves {
	c := new(curves)
	for i := range c.gate {
		c.gate[i] = int16(saturate(memoryOne + squash(int32(i-gateLimit)<<gateShift)))
	}
	for i := range c.candidate {
		c.candidate[i] = int16(squash(int32(i-candidateLimit) << candidateShift))
	}
	return c
})

// squash is 2u − u|u| at the scale 2¹⁴, where u lies within ±1 at the scale 2¹⁵.
func squash(u int32) int32 { return u - mulQ15(u, max(u, -u))>>1 }

// mulQ15 multiplies by a number at the scale 2¹⁵, and rounds.
func mulQ15(a, b int32) int32 { return (a*b + 1<<14) >> 15 }
