package neural

import (
	"math"
	"math/rand/v2"

	"github.com/arcstream/arcstream/internal/kernel"
)

// worker is the memory and the randomness of one shard of a batch.
type worker struct {
	shard       int
	rng         *rand.Rand
	dropoutRate float32
	example     Example

	// A sentence's matrices are cut from one arena, so that training makes no garbage.
	arena []float32
	used  int
}

// reset frees the matrices of the last sentence.
func (w *worker) reset() { w.used = 0 }

// matrix returns a matrix of zeros that lives until the next reset.
func (w *worker) matrix(rows, columns int) kernel.Dense {
	size := rows * columns
	if w.used+size > len(w.arena) {
		w.arena = make([]float32, 2*(len(w.arena)+size))
		w.used = 0
	}
	data := w.arena[w.used:][:size]
	w.used += size
	clear(data)
	return kernel.Dense{Data: data, Stride: columns}
}

// dropped is a matrix after dropout: some elements are zeroed, and the rest scaled up.
type dropped struct {
	values  kernel.Dense
	factors []float32
}

// dropout decides each element by one random byte.
func (w *worker) dropout(x kernel.Dense) dropped {
	rows := len(x.Data) / x.Stride
	d := dropped{w.matrix(rows, x.Stride), w.matrix(rows, x.Stride).Data}
	limit := uint64(w.dropoutRate * 256)
	keptOrNot := [2]float32{1 / (1 - w.dropoutRate), 0}
	var random uint64
	for i, value := range x.Data {
		if i%8 == 0 {
			random = w.rng.Uint64()
		}
		// The difference wraps around if the byte is below the limit. A branch would often be mispredicted.
		factor := keptOrNot[(random&255-limit)>>63]
		d.factors[i] = factor
		d.values.Data[i] = value * factor
		random >>= 8
	}
	return d
}

// backward turns the errors of the dropped matrix into those of the original.
func (d *dropped) backward(errors kernel.Dense) {
	for i, factor := range d.factors {
		errors.Data[i] *= factor
	}
}

const signBit = 1 << 31

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ signBit) }

// clamp limits x to ±limit. It compares bits, since a branch here is mispredicted half of the time.
func clamp(x, limit float32) float32 {
	bits := math.Float32bits(x)
	return math.Float32frombits(min(bits&^signBit, math.Float32bits(limit)) | bits&signBit)
}

// restrain keeps the floats where integers can follow them. A sum of 16 bits
// wraps around at ±16, so the loss gains a term that pulls large sums back.
func restrain(errors, sums []float32) {
	const safe, pull = 11, 0.02
	for i, sum := range sums {
		if abs(sum) > safe {
			errors[i] += pull * (sum - clamp(sum, safe))
		}
	}
}
