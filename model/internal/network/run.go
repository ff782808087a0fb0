package network

import "github.com/arcstream/arcstream/internal/kernel"

// Runner scores one sentence at a time, on one goroutine.
type Runner struct {
	net       *Network
	words     int
	rows      []uint32
	rowEnds   []int
	states    [2][]uint8 // a level's input and output, [word][state]
	sums      []int16    // [word][gates]
	projected []int16    // [position][projection]; position 0 is the root
	arcs      []int32
	far       [2][]int32 // by position: the head's share of distanceScore, for a modifier far to its right and left
	labels    []int16
}

// NewRunner returns a Runner for the network.
func (n *Network) NewRunner() *Runner {
	return &Runner{net: n, labels: make([]int16, len(n.layers[labelLayer].bias))}
}

var (
	zeros     [embedding]int16
	restState = func() (s [units]uint8) {
		for i := range s {
			s[i] = kernel.ActivationOne
		}
		return s
	}()
)

// Read runs the network over a sentence.
func (r *Runner) Read(in *Input) {
	n := len(in.Ends)
	r.words = n
	r.sums = resize(r.sums, n*gates)
	r.arcs = resize(r.arcs, (n+4)&^3) // kernel.Dots works in fours
	r.projected = resize(r.projected, len(r.arcs)*projection)
	below, above := resize(r.states[0], n*state), resize(r.states[1], n*state)
	r.states = [2][]uint8{below, above}

	r.embed(below, in)
	for level := range depth {
		r.sweep(above, below, level, 0)
		r.sweep(above, below, level, 1)
		below, above = above, below
	}
	copy(r.projected, r.net.root[:])
	top := &r.net.layers[projectionLayer]
	top.matrix.MulAddRows(r.projected[projection:], top.bias, below, n, state)
	if n > farthest {
		left, right := resize(r.far[0], n+1), resize(r.far[1], n+1)
		for head := range left {
			own := r.fields(head)
			left[head] = int32(own[headDistance+farLeft])*perSum + int32(head)*perWord
			right[head] = int32(own[headDistance+farRight])*perSum - int32(head)*perWord
		}
		r.far = [2][]int32{left, right}
	}
}

// embed looks all the keys up before it reads a vector, so that the cache misses overlap.
func (r *Runner) embed(dst []uint8, in *Input) {
	rows, ends, start := r.rows[:0], r.rowEnds[:0], 0
	for _, end := range in.Ends {
		for _, k := range in.Keys[start:end] {
			if row := r.net.vocabulary.row(k); row >= 0 {
				rows = append(rows, uint32(row))
			}
		}
		ends, start = append(ends, len(rows)), end
	}
	r.rows, r.rowEnds, start = rows, ends, 0
	const embeddingShift = 6
	kernel.Prefetch(r.net.vectors, rows, ^uint32(0), embeddingShift)
	for i, end := range ends {
		var sum [embedding]int16
		kernel.AddRows(sum[:], r.net.vectors, rows[start:end])
		kernel.Activate(dst[i*state:][:embedding], sum[:], zeros[:], 0, -kernel.ActivationOne)
		start = end
	}
}

// sweep runs one cell along the sentence. It finishes with one matrix before it
// starts on the next, since only one fits the first cache.
func (r *Runner) sweep(above, below []uint8, level, direction int) {
	input, recurrent := &r.net.layers[inputLayer(level, direction)], &r.net.layers[inputLayer(level, direction)+1]
	input.matrix.MulAddRows(r.sums, input.bias, below, r.words, state)
	var memory [units]int16
	previous := &restState
	for step := range r.words {
		i := position(step, direction, r.words)
		sums, out := (*[gates]int16)(r.sums[i*gates:]), (*[units]uint8)(above[i*state+direction*units:])
		recurrent.matrix.MulAdd(sums[:], sums[:], previous[:])
		kernel.Cell(out[:], memory[:], sums[:])
		previous = out
	}
}

func position(step, direction, words int) int {
	if direction == 1 {
		return words - 1 - step
	}
	return step
}

func (r *Runner) fields(position int) *[projection]int16 {
	return (*[projection]int16)(r.projected[position*projection:])
}

const (
	perSum  = ArcOne / kernel.SumOne
	perWord = ArcOne / distanceDivisor

	farLeft, farRight = buckets/2 - 1, buckets - 1
)

// near is indexed by head − mod + farthest.
var near = func() (table [2 * farthest]struct {
	bucket uint32
	cost   int32
}) {
	for i := range table {
		table[i].bucket, table[i].cost = uint32(bucketOf[i]), int32(max(i-farthest, farthest-i))*perWord
	}
	return table
}()

// Impossible is, give or take a little, the score of a word as its own head.
const Impossible = -1 << 30

// Heads returns the score of each position, from 0, as the head of mod, and the
// best of those scores. The slice is valid until the next call.
func (r *Runner) Heads(mod int) (scores []int32, best int32) {
	own := r.fields(mod)
	kernel.Dots(r.arcs, own[query:][:keySize], r.projected[key:], projection)
	scores = r.arcs[:r.words+1]
	best = scores[0]
	scores[mod] = Impossible
	low, high := max(mod-farthest+1, 1), min(mod+farthest, len(scores))
	for head := low; head < high; head++ {
		d := &near[head-mod+farthest]
		b := int(d.bucket % buckets)
		learned := int32(own[modDistance+b]) + int32(r.projected[head*projection+headDistance+b])
		score := scores[head] + learned*perSum - d.cost
		scores[head], best = score, max(best, score)
	}
	if low > 1 {
		best = max(best, addFar(scores[1:low], r.far[0][1:], int32(own[modDistance+farLeft])*perSum-int32(mod)*perWord))
	}
	if high < len(scores) {
		best = max(best, addFar(scores[high:], r.far[1][high:], int32(own[modDistance+farRight])*perSum+int32(mod)*perWord))
	}
	return scores, best
}

// addFar is distanceScore for heads in the last bucket, where it falls into the head's share and the modifier's.
func addFar(scores, ofHeads []int32, ofMod int32) int32 {
	best := int32(Impossible)
	for i, ofHead := range ofHeads[:len(scores)] {
		scores[i] += ofHead + ofMod
		best = max(best, scores[i])
	}
	return best
}

// Arc returns one of the scores of Heads.
func (r *Runner) Arc(head, mod int) int32 {
	own, other := r.fields(mod), r.fields(head)
	score := kernel.Dot(own[query:][:keySize], other[key:])
	if head > 0 {
		score += distanceScore(other, own, head, mod)
	}
	return score
}

func distanceScore(ofHead, ofMod *[projection]int16, head, mod int) int32 {
	b := bucket(head, mod) % buckets
	learned := int32(ofMod[modDistance+b]) + int32(ofHead[headDistance+b])
	return learned*perSum - int32(max(head-mod, mod-head))*perWord
}

// Labels returns the score of each label on an arc. The slice is valid until the next call.
func (r *Runner) Labels(head, mod int) []int16 {
	var hidden [labelHidden]uint8
	const toActivation = 5 // log₂ of SumOne/ActivationOne
	kernel.Activate(hidden[:], r.fields(mod)[modLabel:], r.fields(head)[headLabel:], toActivation, 0)
	top := &r.net.layers[labelLayer]
	top.matrix.MulAdd(r.labels, top.bias, hidden[:])
	return r.labels[:r.net.labels]
}
