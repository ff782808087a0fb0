package rerank

import (
	"context"
	"math/bits"
	"math/rand/v2"

	"golang.org/x/sync/errgroup"
)

// Options says how to train.
type Options struct {
	Sets   Sets
	Epochs int
	// Beam is the k of cube decoding.
	Beam int
	Seed uint64
	// Threads does not change the result.
	Threads int
}

const mertRounds = 2

var startingMixture = mixture{1, 0.5, 0.25}

// Steps is how many times Train calls its stepDone.
func (o Options) Steps() int { return bits.OnesCount8(uint8(o.Sets&^(1<<generativeSet)))*o.Epochs + 1 }

// Train learns each set's weights on its own from train, as the paper does, so that
// a strong set cannot leave another undertrained. Then it tunes the mixture of every
// combination on dev. It may call stepDone from several goroutines at once.
func Train(ctx context.Context, train, dev []*Example, options Options, stepDone func(stage string, number, of int, f1 float64)) (*Model, error) {
	m := &Model{Sets: options.Sets}
	words := 0
	for _, e := range train {
		words += e.Words
	}
	tableBits := min(max(bits.Len(uint(words))+4, minTableBits), maxTableBits)
	var group errgroup.Group
	group.SetLimit(max(1, options.Threads))
	for set := range learnedSets {
		if !options.Sets.has(set) {
			continue
		}
		group.Go(func() error {
			trainer, random := newSVM(set, tableBits, options.Beam), rand.New(rand.NewPCG(options.Seed, uint64(set)))
			for epoch := range options.Epochs {
				if err := trainer.epoch(ctx, train, random); err != nil {
					return err
				}
				stepDone(setNames[set]+" features", epoch+1, options.Epochs, 0)
			}
			m.tables[set] = trainer.average()
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	f1, err := m.tune(ctx, dev, options.Beam)
	if err != nil {
		return nil, err
	}
	stepDone("MERT", 1, 1, f1)
	return m, nil
}

// tune sets the mixtures by MERT, and returns the F1 of the fullest. The
// combinations share one pool of trees.
func (m *Model) tune(ctx context.Context, dev []*Example, beam int) (f1 float64, err error) {
	var mixed []Sets
	for sets := Sets(1); sets <= m.Sets; sets++ {
		if sets&^m.Sets != 0 {
			continue
		}
		for set := range setCount {
			if sets.has(set) {
				m.mixtures[sets][set] = startingMixture[set]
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
			m.mixtures[sets], f1 = candidates.optimise(m.mixtures[sets], sets)
		}
	}
	return f1, nil
}
