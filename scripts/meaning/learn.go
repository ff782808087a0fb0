package main

import (
	"math"
	"math/rand/v2"

	"github.com/arcstream/arcstream/internal/meaning/linear"
)

// answer is one of a question's. Several may be right.
type answer struct {
	keys []uint32
	// right is its share of the truth. An answer of 1 among others of 1 shares the truth with them as the model likes.
	right float64
}

// question has answers that the model chooses among by a softmax.
type question struct {
	answers []answer
	// graded says that the answers' shares sum to 1, and are the probabilities to learn.
	graded bool
}

const (
	epochs       = 30
	learningRate = 0.15
	// minKeyUses leaves out the features that one example alone would set.
	minKeyUses = 2
)

// learn maximises the likelihood of the right answers by AdaGrad (Duchi, Hazan and Singer, 2011).
// penalty is the precision of a Gaussian prior on each weight.
func learn(questions []question, penalty float64) linear.Model {
	type parameter struct{ weight, squares, uses float64 }
	parameters := map[uint32]*parameter{}
	slots := make([][][]*parameter, len(questions))
	for i, q := range questions {
		for _, a := range q.answers {
			var own []*parameter
			for _, key := range a.keys {
				if parameters[key] == nil {
					parameters[key] = &parameter{squares: 1}
				}
				parameters[key].uses++
				own = append(own, parameters[key])
			}
			slots[i] = append(slots[i], own)
		}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range epochs {
		for _, i := range rng.Perm(len(questions)) {
			scores := make([]float64, len(slots[i]))
			for at, own := range slots[i] {
				for _, p := range own {
					scores[at] += p.weight
				}
			}
			for at, slope := range questions[i].slopes(scores) {
				for _, p := range slots[i][at] {
					if p.uses >= minKeyUses {
						gradient := slope + penalty*p.weight/p.uses
						p.squares += gradient * gradient
						p.weight -= learningRate * gradient / math.Sqrt(p.squares)
					}
				}
			}
		}
	}
	weights := map[uint32]int16{}
	for key, p := range parameters {
		const leastKept = 2 // A weight below this changes nothing, and only takes room.
		if weight := math.Round(p.weight / math.Ln2 * linear.One); math.Abs(weight) >= leastKept {
			weights[key] = int16(weight)
		}
	}
	return linear.New(weights)
}

// slopes returns the gradient of the question's loss by each answer's score.
func (q *question) slopes(scores []float64) []float64 {
	var all, right float64
	odds := make([]float64, len(scores))
	for i, score := range scores {
		odds[i] = math.Exp(score)
		all += odds[i]
		right += odds[i] * q.answers[i].right
	}
	for i, a := range q.answers {
		wanted := a.right
		if !q.graded {
			wanted *= odds[i] / right
		}
		odds[i] = odds[i]/all - wanted
	}
	return odds
}
