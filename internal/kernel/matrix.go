package kernel

// Block is what the number of a Matrix's outputs must be a multiple of. That
// many are summed at once, in six registers.
const Block = 96

// Matrix is a layer's weights, laid out for the version of MulAdd that will run.
// One of its two layouts is set.
type Matrix struct {
	inputs, outputs int
	pairs, blocks   int     // the inputs in twos, and the outputs in Blocks
	interleaved     []int8  // for the SIMD version, in the order that interleave chooses
	packed          []int64 // for the portable one: [group of outputs][input][wordsInGroup]
}

// The portable product packs three sums into one 64-bit multiplication. A lane
// of 21 bits holds the sum of 64 products of an activation and a weight. Four
// such words are summed side by side, which makes a group of 12 outputs.
const (
	laneBits       = 21
	laneInputs     = 64
	lanesInWord    = 3
	wordsInGroup   = 4
	outputsInGroup = lanesInWord * wordsInGroup
)

// NewMatrix takes weights in -127..127, indexed [input][output]. The inputs
// are even in number, and the outputs a multiple of Block.
func NewMatrix(weights []int8, inputs, outputs int) *Matrix {
	m := &Matrix{inputs: inputs, outputs: outputs, pairs: inputs / 2, blocks: outputs / Block}
	if useSIMD {
		m.interleaved = interleave(weights, inputs, outputs)
		return m
	}
	m.packed = make([]int64, inputs*outputs/lanesInWord)
	for in := range inputs {
		for out, weight := range weights[in*outputs:][:outputs] {
			group, word, lane := out/outputsInGroup, out%outputsInGroup/lanesInWord, out%lanesInWord
			m.packed[(group*inputs+in)*wordsInGroup+word] += int64(weight) << (lane * laneBits)
		}
	}
	return m
}

// MulAdd sets dst to start + x·m, modulo 2¹⁶. Summing in 16 bits doubles the
// speed, and a total that fits is right however the partial sums wrapped.
func (m *Matrix) MulAdd(dst, start []int16, x []uint8) {
	dst, start, x = dst[:m.outputs], start[:m.outputs], x[:m.inputs]
	if m.interleaved != nil {
		mulAddSIMD(m, &dst[0], &start[0], &x[0])
		return
	}
	copy(dst, start)
	for out := 0; out < m.outputs; out += outputsInGroup {
		for in := 0; in < m.inputs; in += laneInputs {
			weights := m.packed[(out/outputsInGroup*m.inputs+in)*wordsInGroup:]
			for word, sum := range sumLanes(weights, x[in:min(in+laneInputs, m.inputs)]) {
				for lane := range lanesInWord {
					lowest := sum << (64 - laneBits) >> (64 - laneBits)
					dst[out+word*lanesInWord+lane] += int16(lowest)
					sum = (sum - lowest) >> laneBits
				}
			}
		}
	}
}

func sumLanes(packed []int64, x []uint8) [wordsInGroup]int64 {
	var a, b, c, d int64
	for i, activation := range x {
		weights, v := (*[wordsInGroup]int64)(packed[i*wordsInGroup:]), int64(activation)
		a += weights[0] * v
		b += weights[1] * v
		c += weights[2] * v
		d += weights[3] * v
	}
	return [wordsInGroup]int64{a, b, c, d}
}

// MulAddRows is MulAdd for many rows, which lie xStride apart in x and side by
// side in dst. Two rows share each load of the weights, which is a fifth faster.
func (m *Matrix) MulAddRows(dst, start []int16, x []uint8, rows, xStride int) {
	start = start[:m.outputs]
	row := 0
	for ; m.interleaved != nil && row+1 < rows; row += 2 {
		twoSums := dst[row*m.outputs:][:2*m.outputs]
		twoRows := x[row*xStride:][:xStride+m.inputs]
		mulAddTwoSIMD(m, &twoSums[0], &start[0], &twoRows[0], xStride)
	}
	for ; row < rows; row++ {
		m.MulAdd(dst[row*m.outputs:], start, x[row*xStride:])
	}
}
