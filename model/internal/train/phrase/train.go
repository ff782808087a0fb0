// Package phrase trains the two stages of package constituency: the grammar, and
// then the cube decoder on forests that held-out grammars make.
package phrase

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/constituency"
	"github.com/arcstream/arcstream/model/internal/constituency/pcfg"
	"github.com/arcstream/arcstream/model/internal/constituency/rerank"
	"github.com/arcstream/arcstream/model/internal/train"
	"github.com/arcstream/arcstream/model/internal/train/grammar"
	"github.com/arcstream/arcstream/model/internal/train/reranker"
)

// Config says what to train.
type Config struct {
	// Grammar's Seed and Threads serve the whole of training.
	Grammar grammar.Config
	// Sets are the cube decoder's feature sets. With none, only the grammar is trained.
	Sets rerank.Sets
	// Folds is the number of grammars that make the cube decoder's training forests.
	Folds  int
	Epochs int
	// Progress is called after each step, by one goroutine at a time.
	Progress func(train.Progress)
}

const (
	trainingBeam = 8
	// Without development trees, MERT takes a tenth of the others, up to this many.
	maxHeldOut = 1000
)

type trainer struct {
	Config
	progress train.Counter
}

// Train learns a model, the same one for the same trees and seed. Only the cube
// decoder uses dev, which may be empty.
func Train(ctx context.Context, trees, dev []*document.PhraseTree, config Config) (*constituency.Model, error) {
	t := &trainer{Config: config, progress: train.Counter{Report: config.Progress}}
	t.progress.Total = t.Grammar.Grammars * t.Grammar.Rounds
	if t.Sets != 0 {
		return t.trainBoth(ctx, trees, dev)
	}
	first, err := t.trainGrammar(ctx, trees)
	return &constituency.Model{Grammar: first}, err
}

func (t *trainer) trainGrammar(ctx context.Context, trees []*document.PhraseTree) (*pcfg.Model, error) {
	return grammar.Train(ctx, trees, t.Grammar, func(number, round int) {
		t.progress.Step(fmt.Sprintf("grammar %d, round", number), round, t.Grammar.Rounds, 0)
	})
}

func (t *trainer) trainBoth(ctx context.Context, trees, dev []*document.PhraseTree) (*constituency.Model, error) {
	if t.Grammar.Rounds == 0 {
		return nil, errors.New("cube needs the forests of a latent grammar")
	}
	if needed := 2 * t.Folds; len(trees) < needed {
		return nil, fmt.Errorf("cube needs %d trees or more for %d folds, and there are %d",
			needed, t.Folds, len(trees))
	}
	if len(dev) == 0 {
		kept := len(trees) - min((len(trees)+9)/10, maxHeldOut)
		trees, dev = trees[:kept], trees[kept:]
	}
	config := reranker.Config{
		Sets:    t.Sets,
		Epochs:  t.Epochs,
		Beam:    trainingBeam,
		Seed:    t.Grammar.Seed,
		Threads: t.Grammar.Threads,
	}
	// Each fold has its grammar's rounds and its forests, and dev has its forests.
	t.progress.Total += t.Folds*(t.Grammar.Rounds+1) + 1 + config.Steps()

	first, err := t.trainGrammar(ctx, trees)
	if err != nil {
		return nil, err
	}
	trainForests, devForests, err := t.forests(ctx, first, trees, dev)
	if err != nil {
		return nil, err
	}
	second, err := reranker.Train(ctx, trainForests, devForests, config, t.progress.Step)
	return &constituency.Model{Grammar: first, Reranker: second}, err
}

// forests parses each fold of the trees with a grammar that is learned, from the start,
// from the other folds alone. A grammar parses its own trees far too well, and a
// model that learned from such forests would expect the same of new sentences. A fold
// is a run of neighbouring trees, so that a document's words are new to it too.
func (t *trainer) forests(
	ctx context.Context, first *pcfg.Model, trees, dev []*document.PhraseTree,
) (trainForests, devForests []*reranker.Example, err error) {
	folds := make([][]*reranker.Example, t.Folds)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(max(1, t.Grammar.Threads))
	for fold := range folds {
		group.Go(func() error {
			from, to := len(trees)*fold/t.Folds, len(trees)*(fold+1)/t.Folds
			config := grammar.Config{Rounds: t.Grammar.Rounds, Grammars: 1, Seed: t.Grammar.Seed + 1 + uint64(fold)}
			other, err := grammar.Train(ctx, slices.Concat(trees[:from], trees[to:]), config, func(_, round int) {
				t.progress.Step(fmt.Sprintf("held-out grammar %d, round", fold+1), round, config.Rounds, 0)
			})
			if err != nil {
				return err
			}
			defer t.progress.Step("forests of fold", fold+1, t.Folds, 0)
			folds[fold], err = examples(ctx, other, trees[from:to])
			return err
		})
	}
	group.Go(func() (err error) {
		defer t.progress.Step("development forests", 1, 1, 0)
		devForests, err = examples(ctx, first, dev)
		return err
	})
	err = group.Wait()
	return slices.Concat(folds...), devForests, err
}

// examples leaves out the sentences that have no forest.
func examples(ctx context.Context, first *pcfg.Model, trees []*document.PhraseTree) ([]*reranker.Example, error) {
	var found []*reranker.Example
	p := (&constituency.Model{Grammar: first}).NewParser()
	for _, tree := range trees {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if forest, _ := p.Forest(tree.Words); forest != nil {
			forest.Hypergraph = forest.Clone()
			found = append(found, reranker.NewExample(*forest, tree))
		}
	}
	return found, nil
}
