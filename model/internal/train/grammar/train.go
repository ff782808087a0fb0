// Package grammar learns the grammars of package pcfg. It reads one off the trees,
// with parent annotation and Markovisation, or splits its symbols into latent
// substates by EM (Petrov et al., 2006).
package grammar

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/constituency/pcfg"
)

// Config says which grammar to learn.
type Config struct {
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

// Train learns a model. It calls roundDone after each round of each grammar,
// possibly from several goroutines at once.
func Train(
	ctx context.Context, trees []*document.PhraseTree, config Config, roundDone func(grammar, round int),
) (*pcfg.Model, error) {
	if len(trees) == 0 {
		return nil, errors.New("there are no trees to learn from")
	}
	if config.Rounds > 0 {
		config.Markov = Markov{Vertical: 1} // The substates learn what to remember.
	}
	inv, derivations, err := readTreebank(trees, config.Markov)
	if err != nil {
		return nil, err
	}
	c := newCorpus(inv, trees, derivations)
	m := &pcfg.Model{Inventory: inv, Lexicon: c.lexicon}
	if config.Rounds == 0 {
		return m, nil
	}
	if symbols := len(inv.SymbolLabels) - len(inv.Tags); symbols > pcfg.MaxLatentSymbols {
		const format = "the treebank's %d phrase labels make %d symbols, and a latent grammar takes %d at most"
		return nil, fmt.Errorf(format, len(inv.Labels)-1, symbols, pcfg.MaxLatentSymbols)
	}
	m.Fine = make([]*pcfg.Latent, config.Grammars)
	var group errgroup.Group
	group.SetLimit(max(1, config.Threads))
	for g := range m.Fine {
		group.Go(func() error {
			l := newLearner(c, config.Seed, uint64(g))
			for round := 1; round <= config.Rounds; round++ {
				if err := ctx.Err(); err != nil {
					return err
				}
				l.round()
				if round == config.Rounds {
					l.stepwise(1, 1, 1) // One pass of batch EM takes out the noise of the last batches.
				} else if g == 0 && round == coarseRound {
					m.Coarse = append(m.Coarse, l.model)
				}
				roundDone(g+1, round)
			}
			m.Fine[g] = l.model
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	for _, l := range slices.Concat(m.Coarse, m.Fine) {
		l.Quantise(len(m.Rules))
	}
	return m, nil
}
