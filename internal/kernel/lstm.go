package kernel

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
	memory, sums = memory[:units], sums[:3*units]
	if useSIMD {
		cellSIMD(out, memory, sums)
		return
	}
	forgets, outputs, candidates := sums[:units], sums[units:][:units], sums[2*units:][:units]
	for i := range out {
		forget := saturate(memoryOne + squash(forgets[i], gateShift))
		output := saturate(memoryOne + squash(outputs[i], gateShift))
		candidate := squash(candidates[i], candidateShift)
		kept := candidate + mulQ15(forget, saturate(int32(memory[i])-candidate))
		memory[i] = int16(kept)
		const rounding = 1 << (outputShift - 1)
		out[i] = uint8((mulQ15(output, kept) + memoryOne + rounding) >> outputShift)
	}
}

// squash is 2u − u|u| at the scale 2¹⁴, where u is sum<<shift at the scale 2¹⁵, clamped to ±1.
func squash(sum int16, shift int) int32 {
	limit := int32(1)<<(15-shift) - 1
	u := min(max(int32(sum), -limit), limit) << shift
	return u - mulQ15(u, max(u, -u))>>1
}

// mulQ15 multiplies by a number at the scale 2¹⁵, and rounds.
func mulQ15(a, b int32) int32 { return (a*b + 1<<14) >> 15 }
