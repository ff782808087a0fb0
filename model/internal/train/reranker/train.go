// Package reranker learns the weights of package rerank: each feature set by a
// structured SVM, and their mixture by minimum error-rate training.
package reranker

import (
	"context"
	"math/bits"
	"math/rand/v2"

	"golang.org/x/sync/errgroup"

	"github.com/arcstream/arcstream/model/internal/constituency/rerank"
)

// Config says how to train.
type Config struct {
	Sets   rerank.Sets
	Epochs int
	// Beam is the k of cube decoding.
	Beam int
	Seed uint64
	// Threads does not change the result.
	Threads int
}

const mertRounds = 2

var startingMixture = rerank.Mixture{1, 0.5, 0.25}

// Steps is how many times Train calls its stepDone.
func (c Config) Steps() int {
	learned := c.Sets &^ (1 << rerank.GenerativeSet)
	return bits.OnesCount8(uint8(learned))*c.Epochs + 1
}

// StepFunc is told that a stage has finished a step, and its F1 on dev data, or 0 if that was not measured.
type StepFunc func(stage string, number, of int, f1 float64)

// Train learns each set's weights on its own from train, as the paper does, so that
// a strong set cannot leave another undertrained. Then it tunes the mixture of every
// combination on dev. It may call stepDone from several goroutines at once.
func Train(ctx context.Context, train, dev []*Example, config Config, stepDone StepFunc) (*rerank.Model, error) {
	m := &rerank.Model{Sets: config.Sets}
	words := 0
	for _, e := range train {
		words += e.Words
	}
	// A table gets 16 to 32 weights for each word.
	tableBits := min(max(bits.Len(uint(words))+4, rerank.MinTableBits), rerank.MaxTableBits)
	var group errgroup.Group
	group.SetLimit(max(1, config.Threads))
	for set := range rerank.LearnedSets {
		if !config.Sets.Has(set) {
			continue
		}
		group.Go(func() error {
			trainer := newSVM(set, tableBits, config.Beam)
			random := rand.New(rand.NewPCG(config.Seed, uint64(set)))
			for epoch := range config.Epochs {
				if err := trainer.epoch(ctx, train, random); err != nil {
					return err
				}
				stepDone(rerank.SetNames[set]+" features", epoch+1, config.Epochs, 0)
			}
			m.Tables[set] = trainer.average()
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	f1, err := tune(ctx, m, dev, config.Beam)
	if err != nil {
		return nil, err
	}
	stepDone("MERT", 1, 1, f1)
	return m, nil
}

// tune sets the mixtures by MERT, and returns the F1 of the fullest. The
// combinations share one pool of trees.
func tune(ctx context.Context, m *rerank.Model, dev []*Example, beam int) (f1 float64, err error) {
	var mixed []rerank.Sets
	for sets := rerank.Sets(1); sets <= m.Sets; sets++ {
		if sets&^m.Sets != 0 {
			continue
		}
		for set := range rerank.SetCount {
			if sets.Has(set) {
				m.Mixtures[sets][set] = startingMixture[set]
			}
		}
		if bits.OnesCount8(uint8(sets)) > 1 || sets == m.Sets {
			mixed = append(mixed, sets)
		}
	}
	candidates := make(pool, len(dev))
	for range mertRounds {
		for _, sets := range mixed {
			if err := candidates.grow(ctx, dev, m.NewDecoder(sets, beam), m.Sets); err != nil {
				return 0, err
			}
		}
		for _, sets := range mixed {
			m.Mixtures[sets], f1 = candidates.optimise(m.Mixtures[sets], sets)
		}
	}
	return f1, nil
}
