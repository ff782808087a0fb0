package reranker

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/model/internal/constituency/rerank"
)

const (
	// With equal costs, the model is too sparing with brackets.
	wrongBracketCost   = 0.7
	missingBracketCost = 1.5
	// maxStep keeps one odd forest from moving the weights far.
	maxStep = 0.02
)

// svm trains the weights of one feature set as a structured SVM, by dual
// coordinate ascent (Martins et al. 2010). For each forest it finds the tree with
// the highest score plus cost, and takes the smallest step, up to a cap, that puts
// the oracle ahead of it by that cost. The result is the mean over all steps.
type svm struct {
	set     int
	decoder rerank.Decoder
	// weighted sums each update times the step at which it was made.
	weighted []float32
	steps    float32

	wanted, found rerank.TreeFeatures
	tree          rerank.Derivation
	difference    []int16 // by weight: wanted less found; all 0 between steps
}

func newSVM(set, bits, beam int) *svm {
	s := &svm{set: set, weighted: make([]float32, 1<<bits), difference: make([]int16, 1<<bits)}
	s.decoder.Tables[set] = rerank.NewTable(bits)
	s.decoder.Mixture[set] = 1
	s.decoder.Beam = beam
	return s
}

func (s *svm) epoch(ctx context.Context, examples []*Example, random *rand.Rand) error {
	for _, i := range random.Perm(len(examples)) {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.learn(examples[i])
	}
	return nil
}

func (s *svm) learn(e *Example) {
	s.steps++
	d := &s.decoder
	d.Costs = d.Costs[:0]
	for _, matched := range e.matched {
		cost := float32(wrongBracketCost)
		if matched {
			cost = -missingBracketCost
		}
		d.Costs = append(d.Costs, cost)
	}
	s.tree = d.AppendDerivation(s.tree[:0], d.Decode(&e.Forest)[0])
	if slices.Equal(s.tree, e.oracle) {
		return
	}
	d.Extract(&s.wanted, e.oracle)
	d.Extract(&s.found, s.tree)
	t, wanted, found := d.Tables[s.set], s.wanted.Keys[s.set], s.found.Keys[s.set]
	if loss := s.cost(s.tree) - s.cost(e.oracle) + t.Sum(found) - t.Sum(wanted); loss > 0 {
		s.update(t, wanted, found, loss)
	}
}

func (s *svm) cost(tree rerank.Derivation) (cost float32) {
	for _, c := range tree {
		cost += s.decoder.Costs[c.Production]
	}
	return cost
}

func (s *svm) update(t rerank.Table, wanted, found []uint32, loss float32) {
	norm := 0 // the squared length of the difference, kept up to date as each key is counted
	count := func(keys []uint32, sign int16) {
		for _, key := range keys {
			entry := &s.difference[key&t.Mask]
			norm += 2*int(*entry)*int(sign) + 1
			*entry += sign
		}
	}
	count(wanted, 1)
	count(found, -1)
	step := min(maxStep, loss/float32(max(norm, 1)))
	for _, keys := range [2][]uint32{wanted, found} {
		for _, key := range keys {
			if i := key & t.Mask; s.difference[i] != 0 {
				change := step * float32(s.difference[i])
				t.Weights[i] += change
				s.weighted[i] += float32(change * s.steps)
				s.difference[i] = 0
			}
		}
	}
}

// average returns the mean of the weights over all steps.
func (s *svm) average() rerank.Table {
	mean := s.decoder.Tables[s.set]
	mean.Weights = slices.Clone(mean.Weights)
	for i, weighted := range s.weighted {
		mean.Weights[i] -= weighted / (s.steps + 1)
	}
	mean.Quantise()
	return mean
}
