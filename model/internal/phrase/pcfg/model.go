package pcfg

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/arcstream/arcstream/conll"
)

// Options says which grammar to learn.
type Options struct {
	// Rounds is the number of split-merge rounds. With none, the grammar is the
	// one read off the trees under Markov, and CKY parses with it.
	Rounds int
	Markov Markov
	// Grammars is the number of latent grammars, each from its own random start,
	// whose product is decoded.
	Grammars int
	Seed     uint64
	// Threads does not change the result.
	Threads int
}

// coarseRound is the round whose grammar prunes for the last.
const coarseRound = 2

// Model is a trained grammar. It is read-only, and may be shared.
type Model struct {
	*inventory
	lexicon *lexicon
	// coarse holds any early stage of the first latent grammar, which prunes for fine.
	coarse, fine []*latent
}

// Latent reports whether the model has latent grammars, and so can make forests.
func (m *Model) Latent() bool { return len(m.fine) > 0 }

// Tags returns the treebank's tags, the most frequent first.
func (m *Model) Tags() []string {
	count := func(tag string) float32 { return m.lexicon.entries[m.lexicon.byTag[tag]].count }
	return slices.SortedStableFunc(slices.Values(m.tags), func(a, b string) int { return cmp.Compare(count(b), count(a)) })
}

// Labels returns the names of the labels in the model's hypergraphs.
func (m *Model) Labels() []string { return m.labels }

// Train learns a model. It calls roundDone after each round of each grammar,
// possibly from several goroutines at once.
func Train(ctx context.Context, trees []*conll.PhraseTree, options Options, roundDone func(grammar, round int)) (*Model, error) {
	if len(trees) == 0 {
		return nil, errors.New("there are no trees to learn from")
	}
	if options.Rounds > 0 {
		options.Markov = Markov{Vertical: 1} // The substates learn what to remember.
	}
	inv, derivations, err := readTreebank(trees, options.Markov)
	if err != nil {
		return nil, err
	}
	m := &Model{inventory: inv, lexicon: newLexicon(inv.tags, trees)}
	if options.Rounds == 0 {
		return m, nil
	}
	if symbols := len(inv.symbolLabels) - len(inv.tags); symbols > maxLatentSymbols {
		return nil, fmt.Errorf("the treebank's %d phrase labels make %d symbols, and a latent grammar takes %d at most", len(inv.labels)-1, symbols, maxLatentSymbols)
	}
	c := newCorpus(inv, m.lexicon, trees, derivations)
	m.fine = make([]*latent, options.Grammars)
	var group errgroup.Group
	group.SetLimit(max(1, options.Threads))
	for g := range m.fine {
		group.Go(func() error {
			l := newLearner(c, options.Seed, uint64(g))
			for round := 1; round <= options.Rounds; round++ {
				if err := ctx.Err(); err != nil {
					return err
				}
				l.round()
				if round == options.Rounds {
					l.stepwise(1, 1, 1) // One pass of batch EM takes out the noise of the last batches.
				} else if g == 0 && round == coarseRound {
					m.coarse = append(m.coarse, l.model)
				}
				roundDone(g+1, round)
			}
			m.fine[g] = l.model
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	for _, l := range slices.Concat(m.coarse, m.fine) {
		l.quantise(len(m.rules))
	}
	return m, nil
}
