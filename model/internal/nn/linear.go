package nn

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/arcstream/arcstream/internal/kernel"
)

// Weights views a section of a file as weights. It makes no copy, so that
// processes share the pages of the bundled model.
func Weights(data []byte) []int8 {
	return bytesOf[int8](data)
}

// Bytes is the inverse of Weights.
func Bytes(weights []int8) []byte {
	return bytesOf[byte](weights)
}

// bytesOf views the memory of values that hold no pointers.
func bytesOf[B byte | int8, T any](values []T) []B {
	var one T
	return unsafe.Slice((*B)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one)))
}

// Prefetch asks the CPU's cache for the bytes of a table at some offsets, and does not wait for them.
func Prefetch(table []byte, offsets []uint32) {
	kernel.Prefetch(Weights(table), offsets, math.MaxUint32, 0)
}

// Table is a linear model over hashed features. Its length is a power of two,
// and the low bits of a feature's key index its weight.
type Table []int8

// KeyVariants is how many weights a key has in a Table. They lie side by side.
const KeyVariants = 8

// IsTableSize reports whether a table of rows of some width can have a size. It must
// have a power of two of rows, since a key is masked to index them.
func IsTableSize(size, rowWidth int) bool {
	return rowWidth > 0 && size%rowWidth == 0 && bits.OnesCount(uint(size/rowWidth)) == 1
}

// Prefetch asks the cache for the weights of keys, and does not wait for them.
func (t Table) Prefetch(keys []uint32) { kernel.Prefetch(t, keys, uint32(len(t)-1), 0) }

// Sum adds up two weights for each key: its own, and that of key^variant, which is in the same cache line.
func (t Table) Sum(keys []uint32, variant uint32) (sum int32) {
	if len(t) == 0 {
		return 0
	}
	mask := len(t) - 1 // In this form, the compiler sees that no index needs a check.
	for _, key := range keys {
		sum += int32(t[int(key)&mask]) + int32(t[int(key^variant)&mask])
	}
	return sum
}

const (
	// ClassifierOne is the score that stands for the margin that training asks for.
	ClassifierOne = 128
	// MaxClassifierKeys keeps a score within 16 bits. Further keys are ignored.
	MaxClassifierKeys = 255
)

// ClassifierWidth returns the length of a row of a classifier's weights.
func ClassifierWidth(classes int) int { return roundUp(classes, kernel.RowBlock) }

// Classifier is a linear classifier over hashed features, for one goroutine. A
// feature's weights for all classes lie side by side, so one read of memory serves 64.
type Classifier struct {
	weights []int8
	mask    uint32
	rows    []uint32
	scores  []int16
}

// NewClassifier takes weights whose rows, a power of two in number, are ClassifierWidth(classes) long.
func NewClassifier(weights []int8, classes int) *Classifier {
	width := ClassifierWidth(classes)
	return &Classifier{weights: weights, mask: uint32(len(weights)/width - 1), scores: make([]int16, width)}
}

// Scores returns each class's score. The slice is valid until the next call.
func (c *Classifier) Scores(keys []uint32) []int16 {
	c.rows = c.rows[:0]
	for _, key := range keys[:min(len(keys), MaxClassifierKeys)] {
		c.rows = append(c.rows, key&c.mask)
	}
	kernel.PrefetchRows(c.weights, c.rows, len(c.scores))
	clear(c.scores)
	kernel.AddRows(c.scores, c.weights, c.rows)
	return c.scores
}
