package train

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/arcstream/arcstream/model/internal/nn"
)

// τ = min(0.03, (1 − margin) / 2n) for n keys, and the table is the mean over the start and every step.
func TestClassifierFollowsThePassiveAggressiveRule(t *testing.T) {
	const classes, bits, rows, steps = 3, 6, 1 << 6, 200
	l, rng := newClassifierLearner(classes, bits), rand.New(rand.NewPCG(1, 1))
	var weights, sums [rows][classes]float64
	kinds := map[string]int{}
	for range steps {
		right := rng.IntN(classes)
		var keys []uint32
		var scores [classes]float64
		for _, i := range rng.Perm(24)[:4+rng.IntN(20)] {
			row := 16*right + i // The classes share some of their keys.
			keys = append(keys, uint32(row+rows*rng.IntN(9)))
			for class := range scores {
				scores[class] += weights[row][class]
			}
		}
		l.learn(keys, right)

		// Rounding decides between rivals that tie, so the learner's own scores pick the rival.
		rival, other := min((right+1)%classes, (right+2)%classes), max((right+1)%classes, (right+2)%classes)
		if l.scores[other] > l.scores[rival] {
			rival, other = other, rival
		}
		if scores[other] > scores[rival]+1e-5 {
			t.Fatalf("class %d is not the best rival in %v", rival, scores)
		}
		step, kind := (1-scores[right]+scores[rival])/float64(2*len(keys)), "exact"
		if step <= 0 {
			step, kind = 0, "passive"
		} else if step > 0.03 {
			step, kind = 0.03, "capped"
		}
		kinds[kind]++
		for _, key := range keys {
			weights[key%rows][right] += step
			weights[key%rows][rival] -= step
		}
		for i := range rows * classes {
			sums[i/classes][i%classes] += weights[i/classes][i%classes]
		}
	}
	table := l.table()
	for i := range rows * classes {
		row, class := i/classes, i%classes
		at := row*nn.ClassifierWidth(classes) + class
		weight, mean := weights[row][class], sums[row][class]/(steps+1)*nn.ClassifierOne
		if math.Abs(float64(l.weights[at])-weight) > 1e-4 || math.Abs(float64(table[at])-mean) > 0.51 {
			t.Fatalf("row %d, class %d: got %v and %d, want %v and %v", row, class, l.weights[at], table[at], weight, mean)
		}
	}
	if len(kinds) != 3 {
		t.Errorf("the steps were only %v", kinds)
	}
}
