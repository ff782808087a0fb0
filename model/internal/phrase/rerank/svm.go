package rerank

import (
	"context"
	"math/rand/v2"
	"slices"
)

// svm trains the weights of one feature set as a structured SVM, by dual
// coordinate ascent (Martins et al. 2010). For each forest it finds the tree with
// the highest score plus cost, and takes the smallest step, up to a cap, that puts
// the oracle ahead of it by that cost. The result is the mean over all steps.
//
// For the phrase set, the cost is the number of wrong and missing brackets. The
// dependency set cannot see brackets, so its cost is the number of wrong heads.
type svm struct {
	set     int
	decoder Decoder
	// weighted sums each update times the step at which it was made.
	weighted []float32
	steps    float32

	wanted, found treeFeatures
	tree          derivation
	costs         []float32
	difference    []int16 // by weight: wanted less found; all 0 between steps
}

func newSVM(set, bits, beam int) *svm {
	s := &svm{set: set, weighted: make([]float32, 1<<bits), difference: make([]int16, 1<<bits)}
	s.decoder.tables[set], s.decoder.mixture[set], s.decoder.beam = newTable(bits), 1, beam
	s.decoder.mixture[generativeSet] = float32(0)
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
	d.load(&e.Forest)
	d.extract(&s.wanted, e.oracle)
	if s.set == phraseSet {
		s.costs = s.costs[:0]
		for _, matched := range e.matched {
			cost := float32(1)
			if matched {
				cost = -float32(1)
			}
			s.costs = append(s.costs, cost)
		}
		d.phraseCosts = s.costs
	} else {
		d.wantedHeads = s.wanted.heads
	}
	s.tree = derivationOf(s.tree[:0], &d.cube, d.decode(&e.Forest)[0])
	if slices.Equal(s.tree, e.oracle) {
		return
	}
	d.extract(&s.found, s.tree)
	t, wanted, found := d.tables[s.set], s.wanted.keys[s.set], s.found.keys[s.set]
	if loss := s.cost(e) + t.sum(found) - t.sum(wanted) + d.mixture[generativeSet]*(s.found.generative-s.wanted.generative); loss > 0 {
		s.update(t, wanted, found, loss)
	}
}

// cost is how much worse the tree that was found is than the oracle.
func (s *svm) cost(e *Example) (cost float32) {
	if s.set == dependencySet {
		for word, head := range s.found.heads {
			if head != s.wanted.heads[word] {
				cost++
			}
		}
		return cost
	}
	for _, c := range s.tree {
		cost += s.costs[c.production]
	}
	for _, c := range e.oracle {
		cost -= s.costs[c.production]
	}
	return cost
}

func (s *svm) update(t table, wanted, found []uint32, loss float32) {
	norm := 0
	count := func(keys []uint32, sign int16) {
		for _, key := range keys {
			entry := &s.difference[key&t.mask]
			norm += 2*int(*entry)*int(sign) + 1
			*entry += sign
		}
	}
	count(wanted, 1)
	count(found, -1)
	step := min(float32(0.005), loss/float32(max(norm, 1)))
	for _, keys := range [2][]uint32{wanted, found} {
		for _, key := range keys {
			if i := key & t.mask; s.difference[i] != 0 {
				change := step * float32(s.difference[i])
				t.weights[i] += change
				s.weighted[i] += float32(change * s.steps)
				s.difference[i] = 0
			}
		}
	}
}

// average returns the mean of the weights over all steps.
func (s *svm) average() table {
	mean := s.decoder.tables[s.set]
	mean.weights = slices.Clone(mean.weights)
	for i, weighted := range s.weighted {
		mean.weights[i] -= weighted / (s.steps + 1)
	}
	mean.quantise()
	return mean
}
