package nn

import "github.com/arcstream/arcstream/internal/kernel"

// ParserHead gives every possible arc a first-order score, and every label a
// score on an arc. It projects each word's state once, and cuts the result into
// the fields of a [Projection]. Then, with d the bucket of head − mod:
//
//	arc    = Query[mod]·Key[head] + ModDistance[mod][d] + HeadDistance[head][d] − |head−mod|/32
//	labels = 2·Label(clamp(ModLabel[mod] + HeadLabel[head]))
//
// An arc from the root has only the first term.
type ParserHead struct {
	Sizes   Sizes
	Labels  int
	Project Layer
	Label   Layer
	// Root is the projection of position 0, which has no state.
	Root []int16
}

// Projection says where each field of a word's projection starts, and how long the whole is.
type Projection struct {
	Query, Key                int
	ModDistance, HeadDistance int
	ModLabel, HeadLabel       int
	Width                     int
}

// Projection lays the fields out.
func (s Sizes) Projection() Projection {
	var p Projection
	p.Key = p.Query + s.ArcKey
	p.ModDistance = p.Key + s.ArcKey
	p.HeadDistance = p.ModDistance + buckets
	p.ModLabel = p.HeadDistance + buckets
	p.HeadLabel = p.ModLabel + s.LabelHidden
	p.Width = PadOutputs(p.HeadLabel + s.LabelHidden)
	return p
}

const (
	// DistanceDivisor sets a fixed cost of length, which keeps far heads out of
	// sentences that are longer than any in training.
	DistanceDivisor = 32
	// LabelGain lets the labels' scores span twice the range of a layer's sums.
	LabelGain = 2
)

// The integer that stands for one nat in each kind of score.
const (
	ArcOne   = kernel.SumOne * kernel.SumOne >> kernel.DotShift
	LabelOne = kernel.SumOne / LabelGain
)

// Distances fall into eight buckets on each side: first those for a head on the left.
const (
	buckets = 16
	// farthest is the distance from which on all arcs of a side share a bucket.
	farthest          = 24
	farLeft, farRight = buckets/2 - 1, buckets - 1
)

// bucketOf is indexed by head − mod + farthest.
var bucketOf = func() (table [2*farthest + 1]uint8) {
	for distance := 1; distance <= farthest; distance++ {
		var bucket uint8
		for _, limit := range [...]int{1, 2, 3, 4, 6, 11, farthest - 1} {
			if distance > limit {
				bucket++
			}
		}
		table[farthest-distance] = bucket
		table[farthest+distance] = bucket + buckets/2
	}
	return table
}()

// Bucket returns the bucket of an arc's direction and length.
func Bucket(head, mod int) int {
	return int(bucketOf[min(max(head-mod, -farthest), farthest)+farthest])
}

func (h *ParserHead) write(w *writer) {
	h.Project.write(w)
	h.Label.write(w)
	w.put(h.Root)
}

func readParserHead(r *reader, sizes Sizes, labels int) *ParserHead {
	h, width := &ParserHead{Sizes: sizes, Labels: labels}, sizes.Projection().Width
	h.Project = readLayer(r, sizes.State(), width)
	h.Label = readLayer(r, sizes.LabelHidden, PadOutputs(labels))
	h.Root = readIntegers[int16](r, width)
	return h
}
