package kernel

// This file holds the portable matrix product. A CPU starts one multiplication in a cycle at best,
// so each does the work of six, by two tricks.
//
// The weights of three outputs lie in the lanes of one 64-bit word, so one product with an activation
// serves them all. Only the low 16 bits of a sum are wanted. The top lane has no more, and wraps
// around freely. The other two have room for their whole sums, which so do not spoil the lane above.
//
// And two inputs share a multiplication (Winograd, 1968). With activations x and words w,
//
//	x₀·w₀ + x₁·w₁ = (x₀ + w₁)·(x₁ + w₀) − x₀·x₁ − w₀·w₁
//
// where x₀·x₁ is the same for every output, and w₀·w₁ is known beforehand. That holds modulo 2⁶⁴ too.

const (
	laneBits    = 24
	lanesInWord = 3
	// partInputs is how many products of an activation and a weight a lane can hold.
	partInputs = 512
	// So many words are summed side by side, which makes a group of outputs.
	wordsInGroup   = 4
	outputsInGroup = lanesInWord * wordsInGroup
)

// packedPart holds the weights of up to partInputs inputs.
type packedPart struct {
	inputs int
	groups []packedGroup
}

type packedGroup struct {
	steps []packedStep
	// start holds, for each word, minus the sum of w₀·w₁.
	start [wordsInGroup]int64
}

// A step of the inner loop takes two pairs of inputs.
const stepInputs = 4

type packedStep [wordsInGroup][stepInputs]int64

func pack(weights []int8, inputs, outputs int) (parts []packedPart) {
	for first := 0; first < inputs; first += partInputs {
		part := packedPart{inputs: min(inputs-first, partInputs)}
		for out := 0; out < outputs; out += outputsInGroup {
			part.groups = append(part.groups, packGroup(weights[first*outputs+out:], part.inputs, outputs))
		}
		parts = append(parts, part)
	}
	return parts
}

// packGroup takes the first outputsInGroup weights of rows that lie stride apart.
func packGroup(weights []int8, inputs, stride int) packedGroup {
	g := packedGroup{steps: make([]packedStep, inputs/stepInputs)}
	for in := range inputs {
		for out, weight := range weights[in*stride:][:outputsInGroup] {
			g.steps[in/stepInputs][out/lanesInWord][in%stepInputs] += int64(weight) << (out % lanesInWord * laneBits)
		}
	}
	for _, step := range g.steps {
		for word, w := range step {
			g.start[word] -= w[0]*w[1] + w[2]*w[3]
		}
	}
	return g
}

// addProducts adds x·p to dst.
func (p *packedPart) addProducts(dst []int16, x []uint8) {
	var inSteps [partInputs / stepInputs][stepInputs]uint8
	var ofActivations int64 // the sum of x₀·x₁
	for i := range p.inputs / stepInputs {
		four := [stepInputs]uint8(x[i*stepInputs:])
		inSteps[i] = four
		ofActivations += int64(four[0])*int64(four[1]) + int64(four[2])*int64(four[3])
	}
	for i := range p.groups {
		g, outputs := &p.groups[i], (*[outputsInGroup]int16)(dst[i*outputsInGroup:])
		var sums [wordsInGroup]int64
		g.sum(&sums, inSteps[:len(g.steps)])
		for word, sum := range &sums {
			// A negative sum has borrowed 1 from the lane above. Rounding gives that back.
			const half = 1 << (laneBits - 1)
			low := sum - ofActivations
			middle := (low + half) >> laneBits
			outputs[word*lanesInWord] += int16(low)
			outputs[word*lanesInWord+1] += int16(middle)
			outputs[word*lanesInWord+2] += int16((middle + half) >> laneBits)
		}
	}
}

// sum is the inner loop. Inlined, it would have to share the registers.
//
//go:noinline
func (g *packedGroup) sum(sums *[wordsInGroup]int64, x [][stepInputs]uint8) {
	a, b, c, d := g.start[0], g.start[1], g.start[2], g.start[3]
	steps := g.steps[:len(x)]
	for i := range x {
		w, four := &steps[i], &x[i]
		x0, x1 := int64(four[0]), int64(four[1])
		a += (x0 + w[0][1]) * (x1 + w[0][0])
		b += (x0 + w[1][1]) * (x1 + w[1][0])
		c += (x0 + w[2][1]) * (x1 + w[2][0])
		d += (x0 + w[3][1]) * (x1 + w[3][0])
		x2, x3 := int64(four[2]), int64(four[3])
		a += (x2 + w[0][3]) * (x3 + w[0][2])
		b += (x2 + w[1][3]) * (x3 + w[1][2])
		c += (x2 + w[2][3]) * (x3 + w[2][2])
		d += (x2 + w[3][3]) * (x3 + w[3][2])
	}
	sums[0], sums[1], sums[2], sums[3] = a, b, c, d
}
