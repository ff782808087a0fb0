// Package network is the pruner's scorer: a small bidirectional LSTM that gives
// every possible arc a first-order score, and every label a score on an arc.
//
//	x[i]    = clamp(Σ vectors of word i's input keys)
//	s[i]    = two layers of LSTM over x, in both directions
//	p[i]    = W·s[i] + b, cut into the fields below
//	arc     = query[mod]·key[head] + modDistance[mod][d] + headDistance[head][d] − |head−mod|/32
//	labels  = 2·(V·clamp(modLabel[mod] + headLabel[head]) + c)
//
// where d is the bucket of head−mod. It is trained in floats, to pick each
// word's head and label by softmax, and runs in integers, so that it gives the
// same scores on every CPU. All its matrices together fit a core's second cache.
package network

import (
	"math/bits"

	"github.com/arcstream/arcstream/internal/kernel"
)

// The sizes. Model files depend on them.
const (
	embedding = 64
	units     = 64
	gates     = 3 * units
	state     = 2 * units
	depth     = 2

	keySize     = 32
	buckets     = 16
	labelHidden = 48

	// Where each field of a word's projection starts. The root's is a learned constant.
	query        = 0
	key          = query + keySize
	modDistance  = key + keySize
	headDistance = modDistance + buckets
	modLabel     = headDistance + buckets
	headLabel    = modLabel + labelHidden
	projection   = headLabel + labelHidden

	// distanceDivisor sets a fixed cost of length, which keeps far heads out of
	// sentences that are longer than any in training.
	distanceDivisor = 32
	labelGain       = 2
)

// The integer that stands for one nat in each kind of score.
const (
	ArcOne   = kernel.SumOne * kernel.SumOne >> kernel.DotShift
	LabelOne = kernel.SumOne / labelGain
)

// The affine layers, in the order in which they are stored.
const (
	projectionLayer = 4 * depth
	labelLayer      = projectionLayer + 1
	layerCount      = labelLayer + 1
)

// inputLayer returns the layer that feeds a cell. The cell's recurrent layer is the next.
func inputLayer(level, direction int) int { return 4*level + 2*direction }

func layerShape(layer, labels int) (inputs, outputs int) {
	switch {
	case layer == labelLayer:
		return labelHidden, (labels + kernel.Block - 1) / kernel.Block * kernel.Block
	case layer == projectionLayer:
		return state, projection
	case layer%2 == 1:
		return units, gates
	case layer < inputLayer(1, 0):
		return embedding, gates
	}
	return state, gates
}

// farthest is the distance from which on all arcs of a direction share a bucket.
const farthest = 24

// bucketOf is indexed by head − mod + farthest.
var bucketOf = func() (table [2*farthest + 1]uint8) {
	for distance := 1; distance <= farthest; distance++ {
		b := uint8(0)
		for _, limit := range [...]int{1, 2, 3, 4, 6, 11, farthest - 1} {
			if distance > limit {
				b++
			}
		}
		table[farthest-distance], table[farthest+distance] = b, b+buckets/2
	}
	return table
}()

func bucket(head, mod int) int {
	return int(bucketOf[min(max(head-mod, -farthest), farthest)+farthest])
}

// Network is a trained network. It is safe for concurrent use.
type Network struct {
	labels     int
	vocabulary *vocabulary
	vectors    []int8 // [row][embedding], at the scale kernel.ActivationOne
	layers     [layerCount]layer
	root       [projection]int16
}

type layer struct {
	weights []int8  // [input][output], as stored
	bias    []int16 // less what the offset of the activations adds
	matrix  *kernel.Matrix
}

// vocabulary gives each known key a row, by open addressing.
type vocabulary struct {
	keys  []uint32
	slots []slot
}

type slot struct {
	key uint32
	row int32 // from 1; 0 marks a free slot
}

func newVocabulary(keys []uint32) *vocabulary {
	v := &vocabulary{keys: keys, slots: make([]slot, 2<<bits.Len(uint(len(keys))))}
	for row, k := range keys {
		*v.find(k) = slot{k, int32(row + 1)}
	}
	return v
}

func (v *vocabulary) find(k uint32) *slot {
	for i := k; ; i++ {
		if s := &v.slots[i&uint32(len(v.slots)-1)]; s.key == k || s.row == 0 {
			return s
		}
	}
}

// row returns -1 for an unknown key.
func (v *vocabulary) row(k uint32) int32 { return v.find(k).row - 1 }

// Knows reports whether the network has a vector for an input key.
func (n *Network) Knows(k uint32) bool { return n.vocabulary.row(k) >= 0 }

// Input is a sentence as the keys of its words.
type Input struct {
	Keys []uint32
	Ends []int // word i+1 has Keys[Ends[i-1]:Ends[i]]
}

func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}
