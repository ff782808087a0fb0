// Package classifier is a linear classifier over hashed features. A feature's
// weights for all classes lie side by side, so one read of memory serves 64.
package classifier

import (
	"math"

	"github.com/arcstream/arcstream/internal/kernel"
)

// One is the score that stands for the margin that training asks for.
const One = 128

// maxKeys keeps the sum of a key list's weights within 16 bits.
const maxKeys = 255

// Width returns the length of a row of weights.
func Width(classes int) int { return (classes + 63) &^ 63 }

// Scorer scores with a table of weights, on one goroutine.
type Scorer struct {
	table  []int8
	mask   uint32
	scores []int16
	rows   []uint32
}

// NewScorer takes a table whose rows, a power of two in number, are Width(classes) long.
func NewScorer(table []int8, classes int) *Scorer {
	return &Scorer{table: table, mask: uint32(len(table)/Width(classes) - 1), scores: make([]int16, Width(classes))}
}

// Scores returns each class's score. The slice is valid until the next call.
func (s *Scorer) Scores(keys []uint32) []int16 {
	s.rows = s.rows[:0]
	for _, key := range keys[:min(len(keys), maxKeys)] {
		s.rows = append(s.rows, key&s.mask)
	}
	clear(s.scores)
	kernel.AddRows(s.scores, s.table, s.rows)
	return s.scores
}

// Learner trains a table by passive-aggressive steps, and averages it.
type Learner struct {
	classes, width int
	mask           uint32
	weights, sums  []float32
	scores         []float32
	steps          float32
}

// NewLearner returns a Learner of a table with 2^bits rows.
func NewLearner(classes, bits int) *Learner {
	width := Width(classes)
	return &Learner{
		classes: classes, width: width, mask: 1<<bits - 1,
		weights: make([]float32, width<<bits), sums: make([]float32, width<<bits), scores: make([]float32, classes),
	}
}

// Learn moves the right class towards a margin of 1 over its best rival.
func (l *Learner) Learn(keys []uint32, right int) {
	keys = keys[:min(len(keys), maxKeys)]
	l.steps++
	clear(l.scores)
	for _, key := range keys {
		for class, weight := range l.weights[int(key&l.mask)*l.width:][:len(l.scores)] {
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
	step := min((1-l.scores[right]+l.scores[rival])/float32(2*len(keys)), 0.03)
	for _, key := range keys {
		row := int(key&l.mask) * l.width
		l.weights[row+right] += step
		l.sums[row+right] += step * l.steps
		l.weights[row+rival] -= step
		l.sums[row+rival] -= step * l.steps
	}
}

// Table returns the averaged weights, rounded.
func (l *Learner) Table() []int8 {
	table := make([]int8, len(l.weights))
	for i, weight := range l.weights {
		table[i] = int8(max(min(math.Round(float64(weight-l.sums[i]/(l.steps+1))*One), 127), -127))
	}
	return table
}
