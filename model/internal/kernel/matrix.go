package kernel

// Block is the number of a Matrix's outputs that are summed at once, in six registers.
const Block = 96

// The portable product packs three sums into one 64-bit multiplication. A lane
// of 21 bits holds the sum of 64 products of an activation and a weight.
const (
	laneBits   = 21
	laneInputs = 64
)

// Matrix is a layer's weights, laid out for MulAdd.
type Matrix struct {
	inputs, outputs int
	paired          []int8  // [block][input pair][output][2], for AVX2
	packed          []int64 // [four output triples][input][4], for the portable version
}

// NewMatrix takes weights in -127..127, indexed [input][output]. The inputs
// are even in number, and the outputs a multiple of Block.
func NewMatrix(weights []int8, inputs, outputs int) *Matrix {
	m := &Matrix{inputs: inputs, outputs: outputs}
	if vector {
		m.paired = make([]int8, inputs*outputs)
	} else {
		m.packed = make([]int64, inputs*outputs/3)
	}
	for in := range inputs {
		for out, weight := range weights[in*outputs:][:outputs] {
			if vector {
				m.paired[out/Block*Block*inputs+in/2*2*Block+out%Block*2+in%2] = weight
			} else {
				m.packed[(out/12*inputs+in)*4+out%12/3] += int64(weight) << (out % 3 * laneBits)
			}
		}
	}
	return m
}

// MulAdd sets dst to start + x·m, modulo 2¹⁶. Summing in 16 bits doubles the
// speed, and a total that fits is right however the partial sums wrapped.
func (m *Matrix) MulAdd(dst, start []int16, x []uint8) {
	dst, start, x = dst[:m.outputs], start[:m.outputs], x[:m.inputs]
	if m.paired != nil {
		mulAddAVX2(&dst[0], &start[0], &m.paired[0], &x[0], m.inputs/2, m.outputs/Block)
		return
	}
	copy(dst, start)
	for out := 0; out < m.outputs; out += 12 {
		for in := 0; in < m.inputs; in += laneInputs {
			sums := sumLanes(m.packed[(out/12*m.inputs+in)*4:], x[in:min(in+laneInputs, m.inputs)])
			for i, sum := range sums {
				for lane := range 3 {
					low := sum << (64 - laneBits) >> (64 - laneBits)
					dst[out+i*3+lane] += int16(low)
					sum = (sum - low) >> laneBits
				}
			}
		}
	}
}

// MulAddRows is MulAdd for many rows, which lie xStride apart in x and side by
// side in dst. Two rows share each load of the weights, which is a fifth faster.
func (m *Matrix) MulAddRows(dst, start []int16, x []uint8, rows, xStride int) {
	row := 0
	for ; m.paired != nil && row+1 < rows; row += 2 {
		two, xs := dst[row*m.outputs:][:2*m.outputs], x[row*xStride:][:xStride+m.inputs]
		mulAddTwoAVX2(&two[0], &start[:m.outputs][0], &m.paired[0], &xs[0], m.inputs/2, m.outputs/Block, xStride)
	}
	for ; row < rows; row++ {
		m.MulAdd(dst[row*m.outputs:], start, x[row*xStride:])
	}
}

func sumLanes(packed []int64, x []uint8) [4]int64 {
	var a, b, c, d int64
	for i, activation := range x {
		weights, v := (*[4]int64)(packed[i*4:]), int64(activation)
		a, b, c, d = a+weights[0]*v, b+weights[1]*v, c+weights[2]*v, d+weights[3]*v
	}
	return [4]int64{a, b, c, d}
}
