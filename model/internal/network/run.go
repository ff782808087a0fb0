package network

import "github.com/arcstream/arcstream/model/internal/kernel"

// Runner scores one sentence at a time, on one goroutine.
type Runner struct {
	net       *Network
	words     int
	rows      []int32
	states    [2][]uint8 // a level's input and output, [word][state]
	sums      []int16    // [word][gates]
	projected []int16    // [position][projection]; position 0 is the root
	arcs      []int32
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
	for i := range n {
		top.matrix.MulAdd(r.projected[(i+1)*projection:], top.bias, below[i*state:])
	}
}

func (r *Runner) embed(dst []uint8, in *Input) {
	start := 0
	for i, end := range in.Ends {
		rows := r.rows[:0]
		for _, k := range in.Keys[start:end] {
			if row := r.net.vocabulary.row(k); row >= 0 {
				rows = append(rows, row)
			}
		}
		var sum [embedding]int16
		kernel.AddRows(sum[:], r.net.vectors, rows)
		kernel.Activate(dst[i*state:][:embedding], sum[:], zeros[:], 0, -kernel.ActivationOne)
		r.rows, start = rows, end
	}
}

// sweep runs one cell along the sentence. It finishes with one matrix before it
// starts on the next, since only one fits the first cache.
func (r *Runner) sweep(above, below []uint8, level, direction int) {
	input, recurrent := &r.net.layers[inputLayer(level, direction)], &r.net.layers[inputLayer(level, direction)+1]
	for i := range r.words {
		input.matrix.MulAdd(r.sums[i*gates:], input.bias, below[i*state:])
	}
	var memory [units]int16
	previous := &restState
	for step := range r.words {
		i := position(step, direction, r.words)
		sums, out := (*[gates]int16)(r.sums[i*gates:]), (*[units]uint8)(above[i*state+direction*units:])
		recurrent.matrix.MulAdd(sums[:], sums[:], previous[:])
		kernel.Cell(out, &memory, sums)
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

// Impossible is the score of a word as its own head.
const Impossible = -1 << 30

// Heads returns the score of each position, from 0, as the head of mod, and the
// best of those scores. The slice is valid until the next call.
func (r *Runner) Heads(mod int) (scores []int32, best int32) {
	own := r.fields(mod)
	kernel.Dots(r.arcs, own[query:][:keySize], r.projected[key:], projection)
	scores = r.arcs[:r.words+1]
	best = scores[0]
	scores[mod] = Impossible
	for head := 1; head < len(scores); head++ {
		score := scores[head] + distanceScore(r.fields(head), own, head, mod)
		scores[head], best = score, max(best, score)
	}
	return scores, best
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
	return learned*(ArcOne/kernel.SumOne) - int32(max(head-mod, mod-head))*(ArcOne/distanceDivisor)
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
