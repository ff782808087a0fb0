package kernel

import "unsafe"

// This file holds the portable matrix product. A CPU starts one multiplication in a cycle at
// best, so each does the work of four: the weights of four outputs lie in the 16-bit lanes of
// one 64-bit word, and one product with an activation serves them all.
//
// A lane may overflow into the next on the way, as long as its total fits in the end. So the
// inputs are cut into runs whose weights are too small for a total not to fit, whatever the
// activations. A trained layer has one or two runs for 64 inputs.

const (
	laneBits    = 16
	lanesInWord = 4
	// So many words are summed side by side, which makes a group of outputs.
	wordsInGroup   = 4
	outputsInGroup = lanesInWord * wordsInGroup

	// A lane starts in the middle of its range. An activation lies within ActivationOne of
	// the middle of its own, so the sizes of a run's weights may add up to maxRunWeight.
	laneMiddle   = 1 << (laneBits - 1)
	maxRunWeight = (laneMiddle - 1) / ActivationOne
	// stepInputs are taken by one step of the inner loop. So many of the largest weights still make a run.
	stepInputs = 4
)

type packedStep [stepInputs][wordsInGroup]int64

// packedRun holds the weights from some neighbouring inputs to a group of outputs.
type packedRun struct {
	firstStep, firstOutput int
	steps                  []packedStep
	// start puts each lane in its middle, for activations that are in theirs.
	start [wordsInGroup]int64
	// offsets take the lanes' starts back from the outputs.
	offsets [outputsInGroup]int16
}

// packedMatrix is a layer's weights for the portable product.
type packedMatrix []packedRun

func pack(weights []int8, inputs, outputs int) (p packedMatrix) {
	for out := 0; out < outputs; out += outputsInGroup {
		for in := 0; in < inputs; {
			rows := weights[in*outputs+out:]
			length := runLength(rows, inputs-in, outputs)
			run := packRun(rows, length, outputs)
			run.firstStep, run.firstOutput = in/stepInputs, out
			p = append(p, run)
			in += length
		}
	}
	return p
}

// runLength returns how many of the rows, which lie stride apart, make a run. It is a whole number of steps.
func runLength(weights []int8, rows, stride int) int {
	var sizes [outputsInGroup]int
	for row := range rows {
		for out, weight := range weights[row*stride:][:outputsInGroup] {
			sizes[out] += max(int(weight), -int(weight))
			if sizes[out] > maxRunWeight {
				return max(row/stepInputs, 1) * stepInputs
			}
		}
	}
	return rows
}

// packRun takes the first outputsInGroup weights of each row.
func packRun(weights []int8, rows, stride int) packedRun {
	run := packedRun{steps: make([]packedStep, rows/stepInputs)}
	for out := range outputsInGroup {
		word, shift := out/lanesInWord, out%lanesInWord*laneBits
		start := int64(laneMiddle)
		for row := range rows {
			weight := int64(weights[row*stride+out])
			run.steps[row/stepInputs][row%stepInputs][word] += weight << shift
			start -= ActivationOne * weight
		}
		run.start[word] += start << shift
		run.offsets[out] = -int16(start)
	}
	return run
}

// addProducts adds x·p to dst.
func (p packedMatrix) addProducts(dst []int16, x []uint8) {
	inSteps := unsafe.Slice((*[stepInputs]uint8)(x), len(x)/stepInputs)
	for i := range p {
		run := &p[i]
		a, b, c, d := run.sum(inSteps[run.firstStep:])
		outputs := (*[outputsInGroup]int16)(dst[run.firstOutput:])
		addLanes(outputs[0*lanesInWord:], run.offsets[0*lanesInWord:], a)
		addLanes(outputs[1*lanesInWord:], run.offsets[1*lanesInWord:], b)
		addLanes(outputs[2*lanesInWord:], run.offsets[2*lanesInWord:], c)
		addLanes(outputs[3*lanesInWord:], run.offsets[3*lanesInWord:], d)
	}
}

func addLanes(outputs, offsets []int16, word int64) {
	outputs[0] += offsets[0] + int16(word)
	outputs[1] += offsets[1] + int16(word>>laneBits)
	outputs[2] += offsets[2] + int16(word>>(2*laneBits))
	outputs[3] += offsets[3] + int16(word>>(3*laneBits))
}

// sum is the inner loop. Inlined, it would have to share the registers.
//
//go:noinline
func (r *packedRun) sum(activations [][stepInputs]uint8) (a, b, c, d int64) {
	a, b, c, d = r.start[0], r.start[1], r.start[2], r.start[3]
	steps := r.steps
	activations = activations[:len(steps)]
	for i := range steps {
		w, four := &steps[i], &activations[i]
		x := int64(four[0])
		a, b, c, d = a+x*w[0][0], b+x*w[0][1], c+x*w[0][2], d+x*w[0][3]
		x = int64(four[1])
		a, b, c, d = a+x*w[1][0], b+x*w[1][1], c+x*w[1][2], d+x*w[1][3]
		x = int64(four[2])
		a, b, c, d = a+x*w[2][0], b+x*w[2][1], c+x*w[2][2], d+x*w[2][3]
		x = int64(four[3])
		a, b, c, d = a+x*w[3][0], b+x*w[3][1], c+x*w[3][2], d+x*w[3][3]
	}
	return a, b, c, d
}
