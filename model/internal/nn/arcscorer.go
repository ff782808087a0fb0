package nn

import "github.com/arcstream/arcstream/internal/kernel"

// ArcScorer runs a ParserHead over one sentence at a time, on one goroutine.
// Position 0 is the root, and the words count from 1.
type ArcScorer struct {
	head   *ParserHead
	fields Projection

	words     int
	projected []int16 // [position][fields.Width]
	// For an arc in the last bucket, the score of its distance falls into a share of
	// the head and one of the modifier. These hold the former, by position, for a
	// head that is far to the left and one that is far to the right.
	farLeft, farRight []int32

	scores []int32
	hidden []uint8
	labels []int16
}

// NewScorer returns a scorer for the head.
func (h *ParserHead) NewScorer() *ArcScorer {
	return &ArcScorer{
		head:   h,
		fields: h.Sizes.Projection(),
		hidden: make([]uint8, h.Sizes.LabelHidden),
		labels: make([]int16, PadOutputs(h.Labels)),
	}
}

// What an arc's score gains from one unit of a layer's sum, and loses by one word of length.
const (
	perSum  = ArcOne / kernel.SumOne
	perWord = ArcOne / DistanceDivisor
)

// Read starts on a sentence.
func (s *ArcScorer) Read(states States) {
	s.words = states.Words
	positions, width := states.Words+1, s.fields.Width
	s.scores = resize(s.scores, roundUp(positions, kernel.DotBlock))
	s.projected = resize(s.projected, len(s.scores)*width)
	copy(s.projected, s.head.Root)
	s.head.Project.apply(s.projected[width:], states)
	if s.words <= farthest {
		return
	}
	s.farLeft, s.farRight = resize(s.farLeft, positions), resize(s.farRight, positions)
	for head := range positions {
		learned := s.distances(head, s.fields.HeadDistance)
		s.farLeft[head] = int32(learned[farLeft])*perSum + int32(head)*perWord
		s.farRight[head] = int32(learned[farRight])*perSum - int32(head)*perWord
	}
}

// field returns a position's projection, from the start of one field on.
func (s *ArcScorer) field(position, field int) []int16 {
	return s.projected[position*s.fields.Width+field:]
}

func (s *ArcScorer) distances(position, field int) *[buckets]int16 {
	return (*[buckets]int16)(s.field(position, field))
}

func (s *ArcScorer) query(mod int) []int16 { return s.field(mod, s.fields.Query)[:s.head.Sizes.ArcKey] }

// nearArcs has the bucket and the fixed cost of each short arc. It is indexed by head − mod + farthest.
var nearArcs = func() (table [2 * farthest]struct {
	bucket uint32
	cost   int32
}) {
	for i := range table {
		table[i].bucket = uint32(bucketOf[i])
		table[i].cost = int32(max(i-farthest, farthest-i)) * perWord
	}
	return table
}()

// impossible is, give or take a little, the score of a word as its own head.
const impossible = -1 << 30

// Heads returns the score of each position as the head of mod, and the best of
// those scores. The slice is valid until the next call.
func (s *ArcScorer) Heads(mod int) (scores []int32, best int32) {
	kernel.Dots(s.scores, s.query(mod), s.field(0, s.fields.Key), s.fields.Width)
	scores = s.scores[:s.words+1]
	scores[mod] = impossible

	// The heads from low up to high are near, and the others fall into the last buckets.
	low, high := max(mod-farthest+1, 1), min(mod+farthest, len(scores))
	ofMod := s.distances(mod, s.fields.ModDistance)
	best = max(scores[0], s.addNear(scores[low:high], low, mod, ofMod))
	if low > 1 {
		share := int32(ofMod[farLeft])*perSum - int32(mod)*perWord
		best = max(best, addFar(scores[1:low], s.farLeft[1:], share))
	}
	if high < len(scores) {
		share := int32(ofMod[farRight])*perSum + int32(mod)*perWord
		best = max(best, addFar(scores[high:], s.farRight[high:], share))
	}
	return scores, best
}

// addNear adds the score of the distance to those of the heads from first on, and returns the best.
func (s *ArcScorer) addNear(scores []int32, first, mod int, ofMod *[buckets]int16) int32 {
	best := int32(impossible)
	ofHeads, at, width := s.field(first, s.fields.HeadDistance), 0, s.fields.Width
	for i, arc := range nearArcs[first-mod+farthest:][:len(scores)] {
		bucket := int(arc.bucket % buckets) // The remainder only spares a check of bounds.
		learned := int32(ofMod[bucket]) + int32(ofHeads[at+bucket])
		scores[i] += learned*perSum - arc.cost
		best = max(best, scores[i])
		at += width
	}
	return best
}

// addFar is addNear for heads in the last bucket.
func addFar(scores, ofHeads []int32, ofMod int32) int32 {
	best := int32(impossible)
	for i, ofHead := range ofHeads[:len(scores)] {
		scores[i] += ofHead + ofMod
		best = max(best, scores[i])
	}
	return best
}

// Arc returns one of the scores of Heads.
func (s *ArcScorer) Arc(head, mod int) int32 {
	score := kernel.Dot(s.query(mod), s.field(head, s.fields.Key))
	if head == 0 {
		return score
	}
	bucket := Bucket(head, mod)
	ofMod := s.projected[mod*s.fields.Width+s.fields.ModDistance+bucket]
	ofHead := s.projected[head*s.fields.Width+s.fields.HeadDistance+bucket]
	return score + (int32(ofMod)+int32(ofHead))*perSum - int32(max(head-mod, mod-head))*perWord
}

// Labels returns the score of each label on an arc. The slice is valid until the next call.
func (s *ArcScorer) Labels(head, mod int) []int16 {
	kernel.Activate(s.hidden, s.field(mod, s.fields.ModLabel), s.field(head, s.fields.HeadLabel), sumToActivation, 0)
	layer := &s.head.Label
	layer.matrix.MulAdd(s.labels, layer.bias, s.hidden)
	return s.labels[:s.head.Labels]
}
