package kernel

// Units is the width of a recurrent cell.
const Units = 64

// Cell advances an LSTM cell whose input gate is one minus its forget gate.
// sums holds the forget gates, the output gates and the candidates, at the
// scale SumOne, and memory is at the scale 2¹⁴:
//
//	memory = candidate + forget·(memory − candidate)
//	out    = output·memory
//
// In place of tanh(x) stands the parabola x − x|x|/4, flat beyond ±2.
func Cell(out *[Units]uint8, memory *[Units]int16, sums *[3 * Units]int16) {
	if vector {
		cellAVX2(&out[0], &memory[0], &sums[0])
		return
	}
	for i := range out {
		forget := saturate(1<<14 + squash(sums[i], 2))
		output := saturate(1<<14 + squash(sums[Units+i], 2))
		candidate := squash(sums[2*Units+i], 3)
		kept := candidate + mulQ15(forget, saturate(int32(memory[i])-candidate))
		memory[i] = int16(kept)
		out[i] = uint8((mulQ15(output, kept) + 1<<14 + 1<<7) >> 8)
	}
}

// squash is 2u − u|u| at the scale 2¹⁴, where u is sum<<shift at the scale 2¹⁵, clamped.
func squash(sum int16, shift int) int32 {
	limit := int32(1)<<(15-shift) - 1
	u := min(max(int32(sum), -limit), limit) << shift
	return u - mulQ15(u, max(u, -u))>>1
}

func mulQ15(a, b int32) int32 { return (a*b + 1<<14) >> 15 }
