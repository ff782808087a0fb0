package train

import (
	"cmp"
	"math/bits"
)

// rankerSize gives a table some dozens of weights for each question, up to what a core's cache holds.
func rankerSize(questions int) int {
	const perQuestionBits, fewestBits, mostBits = 6, 10, 19
	return 1 << min(max(bits.Len(uint(questions))+perQuestionBits, fewestBits), mostBits)
}

// option is one answer to a question, as a linear model sees it.
type option struct {
	keys    []uint32
	variant uint32
	right   bool
}

// maxRankingStep is the aggressiveness C of PA-I.
const maxRankingStep = 0.02

// prefer takes a passive-aggressive step (Crammer et al., 2006), so that the best
// of the right options beats the best of the wrong ones by a margin of 1.
func (w *weightVector) prefer(options []option) {
	type scored struct {
		*option
		score float64
	}
	var right, wrong scored
	for i := range options {
		next, best := scored{&options[i], w.sum(options[i].keys, options[i].variant)}, &wrong
		if next.right {
			best = &right
		}
		if best.option == nil || next.score > best.score {
			*best = next
		}
	}
	w.steps++
	loss := 1 - right.score + wrong.score
	if right.option == nil || wrong.option == nil || loss <= 0 {
		return
	}
	w.addToDirection(right.keys, right.variant, 1)
	w.addToDirection(wrong.keys, wrong.variant, -1)
	w.move(min(loss/cmp.Or(w.squaredNorm(), 1), maxRankingStep), true)
}
