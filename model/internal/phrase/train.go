package phrase

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model/internal/phrase/pcfg"
	"github.com/arcstream/arcstream/model/internal/phrase/rerank"
)

// Options says what to train.
type Options struct {
	// Grammar's Seed and Threads serve the whole of training.
	Grammar pcfg.Options
	// Sets are the cube decoder's feature sets. With none, only the grammar is trained.
	Sets rerank.Sets
	// Folds is the number of grammars that make the cube decoder's training forests.
	Folds  int
	Epochs int
}

// Step is a finished piece of training.
type Step struct {
	// It is step Number of the Of that Stage has, and Done of the Total of all stages.
	Stage                   string
	Number, Of, Done, Total int
	// F1 is on the development trees, or 0 if it was not measured.
	F1 float64
}

const (
	trainingBeam = 8
	// Without development trees, MERT takes a tenth of the others, up to this many.
	maxHeldOut = 1000
)

// Train learns a model, the same one for the same trees and seed. Only the cube
// decoder uses dev, which may be empty. progress is called by one goroutine at a time.
func Train(ctx context.Context, train, dev []*conll.PhraseTree, options Options, progress func(Step)) (*Model, error) {
	t := &trainer{Options: options, progress: progress, total: options.Grammar.Grammars * options.Grammar.Rounds}
	second := rerank.Options{Sets: options.Sets, Epochs: options.Epochs, Beam: trainingBeam, Seed: options.Grammar.Seed, Threads: options.Grammar.Threads}
	if options.Sets != 0 {
		if options.Grammar.Rounds == 0 {
			return nil, errors.New("cube needs the forests of a latent grammar")
		}
		if len(train) < 2*options.Folds {
			return nil, fmt.Errorf("cube needs %d trees or more for %d folds, and there are %d", 2*options.Folds, options.Folds, len(train))
		}
		if len(dev) == 0 {
			kept := len(train) - min((len(train)+9)/10, maxHeldOut)
			train, dev = train[:kept], train[kept:]
		}
		t.total += options.Folds*(options.Grammar.Rounds+1) + 1 + second.Steps()
	}
	grammar, err := pcfg.Train(ctx, train, options.Grammar, func(grammar, round int) {
		t.step(fmt.Sprintf("grammar %d, round", grammar), round, options.Grammar.Rounds, 0)
	})
	if err != nil || options.Sets == 0 {
		return &Model{grammar: grammar}, err
	}
	trainForests, devForests, err := t.forests(ctx, grammar, train, dev)
	if err != nil {
		return nil, err
	}
	reranker, err := rerank.Train(ctx, trainForests, devForests, second, t.step)
	return &Model{grammar, reranker}, err
}

type trainer struct {
	Options
	progress    func(Step)
	mutex       sync.Mutex
	done, total int
}

func (t *trainer) step(stage string, number, of int, f1 float64) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.done++
	t.progress(Step{stage, number, of, t.done, t.total, f1})
}

// forests parses each fold of train with a grammar that is learned, from the start,
// from the other folds alone. A grammar parses its own trees far too well, and a
// model that learned from such forests would expect the same of new sentences. A fold
// is a run of neighbouring trees, so that a document's words are new to it too.
func (t *trainer) forests(ctx context.Context, grammar *pcfg.Model, train, dev []*conll.PhraseTree) (trainForests, devForests []*rerank.Example, err error) {
	folds := make([][]*rerank.Example, t.Folds)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(max(1, t.Grammar.Threads))
	for fold := range folds {
		group.Go(func() error {
			from, to := len(train)*fold/t.Folds, len(train)*(fold+1)/t.Folds
			options := pcfg.Options{Rounds: t.Grammar.Rounds, Grammars: 1, Seed: t.Grammar.Seed + 1 + uint64(fold)}
			other, err := pcfg.Train(ctx, slices.Concat(train[:from], train[to:]), options, func(_, round int) {
				t.step(fmt.Sprintf("held-out grammar %d, round", fold+1), round, options.Rounds, 0)
			})
			if err != nil {
				return err
			}
			defer t.step("forests of fold", fold+1, t.Folds, 0)
			folds[fold], err = examples(ctx, other, train[from:to])
			return err
		})
	}
	group.Go(func() (err error) {
		defer t.step("development forests", 1, 1, 0)
		devForests, err = examples(ctx, grammar, dev)
		return err
	})
	err = group.Wait()
	return slices.Concat(folds...), devForests, err
}

// examples leaves out the sentences that have no forest.
func examples(ctx context.Context, grammar *pcfg.Model, trees []*conll.PhraseTree) ([]*rerank.Example, error) {
	var found []*rerank.Example
	p := (&Model{grammar: grammar}).NewParser()
	for _, tree := range trees {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if forest, _ := p.forest(tree.Words); forest != nil {
			forest.Hypergraph = forest.Clone()
			found = append(found, rerank.NewExample(*forest, tree))
		}
	}
	return found, nil
}
