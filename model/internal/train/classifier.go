package train

import (
	"math"

	"github.com/arcstream/arcstream/model/internal/nn"
)

// maxClassifierStep is the aggressiveness C of PA-I.
const maxClassifierStep = 0.03

// classifierLearner trains an nn.Classifier by passive-aggressive steps (Crammer et al., 2006), and averages it.
type classifierLearner struct {
	width   int
	mask    uint32
	weights []float32 // [row][width]
	// history sums each change times the step at which it was made, from which the average follows.
	history []float32
	steps   float32
	scores  []float32 // by class
}

// newClassifierLearner returns a learner of a table with 2^bits rows.
func newClassifierLearner(classes, bits int) *classifierLearner {
	width := nn.ClassifierWidth(classes)
	return &classifierLearner{
		width:   width,
		mask:    1<<bits - 1,
		weights: make([]float32, width<<bits),
		history: make([]float32, width<<bits),
		scores:  make([]float32, classes),
	}
}

func (l *classifierLearner) row(key uint32) int { return int(key&l.mask) * l.width }

// learn moves the right class towards a margin of 1 over its best rival.
func (l *classifierLearner) learn(keys []uint32, right int) {
	keys = keys[:min(len(keys), nn.MaxClassifierKeys)]
	l.steps++
	clear(l.scores)
	for _, key := range keys {
		for class, weight := range l.weights[l.row(key):][:len(l.scores)] {
			l.scores[class] += weight
		}
	}
	rival := -1
	for class, score := range l.scores {
		if class != right && (rival < 0 || score > l.scores[rival]) {
			rival = class
		}
	}
	if rival < 0 || l.scores[right]-l.scores[rival] >= 1 {
		return
	}
	loss := 1 - l.scores[right] + l.scores[rival]
	squaredNorm := float32(2 * len(keys)) // Each key moves two weights.
	step := min(loss/squaredNorm, maxClassifierStep)
	for _, key := range keys {
		l.move(l.row(key)+right, step)
		l.move(l.row(key)+rival, -step)
	}
}

func (l *classifierLearner) move(at int, change float32) {
	l.weights[at] += change
	l.history[at] += change * l.steps
}

// table returns the mean of the weights, at the start and after each step, rounded.
func (l *classifierLearner) table() []int8 {
	table := make([]int8, len(l.weights))
	for i, weight := range l.weights {
		table[i] = toByte(float64(weight-l.history[i]/(l.steps+1)) * nn.ClassifierOne)
	}
	return table
}

// toByte rounds x to the nearest of -127..127.
func toByte(x float64) int8 { return int8(max(min(math.Round(x), math.MaxInt8), -math.MaxInt8)) }
