package train

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcstream/arcstream/model/internal/nn"
)

// weightVector is an nn.Table in floats, while it is learned. A step is made by
// adding features to a direction, and then moving along it.
type weightVector struct {
	// The weights are scale·values, so that the CRF can shrink them all at once.
	values []float32
	scale  float64
	// history sums each move times the number of steps before it. Then the mean
	// of the values over all steps is values − history/steps (Daumé, 2006).
	history []float32
	steps   int

	direction []float32 // It is 0 but at touched.
	touched   []uint32
}

// newWeightVector takes a power of two.
func newWeightVector(size int) *weightVector {
	return &weightVector{
		values:    make([]float32, size),
		scale:     1,
		history:   make([]float32, size),
		direction: make([]float32, size),
	}
}

// sum is nn.Table.Sum.
func (w *weightVector) sum(keys []uint32, variant uint32) float64 {
	mask := uint32(len(w.values) - 1)
	var plain, joined float32
	for _, key := range keys {
		plain += w.values[key&mask]
		joined += w.values[(key^variant)&mask]
	}
	return w.scale * float64(plain+joined)
}

// addToDirection adds amount times a part's features.
func (w *weightVector) addToDirection(keys []uint32, variant uint32, amount float32) {
	mask := uint32(len(w.values) - 1)
	for _, key := range keys {
		for _, at := range [...]uint32{key & mask, (key ^ variant) & mask} {
			w.direction[at] += amount
			w.touched = append(w.touched, at)
		}
	}
}

// squaredNorm is that of the direction.
func (w *weightVector) squaredNorm() (norm float64) {
	slices.Sort(w.touched)
	w.touched = slices.Compact(w.touched)
	for _, at := range w.touched {
		norm += float64(w.direction[at] * w.direction[at])
	}
	return norm
}

// move adds size times the direction to the values, and clears the direction.
// The table will hold the mean of the averaged moves, and the whole of the others.
func (w *weightVector) move(size float64, averaged bool) {
	for _, at := range w.touched {
		change := float32(size) * w.direction[at]
		w.values[at] += change
		if averaged {
			w.history[at] += change * float32(w.steps-1)
		}
		w.direction[at] = 0
	}
	w.touched = w.touched[:0]
}

func (w *weightVector) mean(i int) float64 {
	return w.scale * float64(w.values[i]-w.history[i]/float32(w.steps))
}

// clipped is how many of the largest weights saturate, so that the rest are rounded more finely.
const clipped = 30

// table returns the mean weights in eight bits, and what 1 in it is worth.
func (w *weightVector) table() (table nn.Table, unit float64) {
	largest := make([]float64, clipped+1) // in rising order
	for i := range w.values {
		if size := math.Abs(w.mean(i)); size > largest[0] {
			at, _ := slices.BinarySearch(largest, size)
			copy(largest, largest[1:at])
			largest[at-1] = size
		}
	}
	// If there are no more weights than would be clipped, none is.
	unit = cmp.Or(largest[0], largest[clipped], 1) / math.MaxInt8
	table = make(nn.Table, len(w.values))
	for i := range table {
		table[i] = toByte(w.mean(i) / unit)
	}
	return table, unit
}
