package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
)

const maxKBest = 1000

// kBest lists the parse, and then the best trees that score no more than it.
// They come from a wider beam, since the usual one often holds a single tree.
func (p *Parser) kBest(a *conll.Analysis, k int, c cut) ([]conll.ScoredTree, error) {
	top := p.treeScore(decoders.Tree{Heads: a.Heads})
	var rest []decoders.Tree
	// The parse's own graph comes last, for when too many trees of the wider ones outscore it.
	for _, beam := range [...]float64{min(c.beam, wideBeam), min(c.beam, 1e-8), 0, c.beam} {
		c.beam = beam
		if err := p.withGraph(c, func(g *decoders.Graph) error {
			for asked := k; ; asked *= 2 {
				trees, err := p.search.KBest(&p.algorithm, g, &p.scorer, asked)
				exhausted := len(trees) < asked || asked > 4*k+64
				trees = slices.DeleteFunc(trees, func(t decoders.Tree) bool { return t.Score > top || slices.Equal(t.Heads, a.Heads) })
				if len(trees) > len(rest) {
					rest = trees[:min(len(trees), k-1)]
				}
				if err != nil || len(rest) == k-1 || exhausted {
					return err
				}
			}
		}); errors.Is(err, decoders.ErrTooAmbiguous) {
			return nil, fmt.Errorf("%d trees of a sentence of %d words are too many to find: ask for fewer", k, len(a.Heads))
		} else if err != nil {
			return nil, err
		}
		if len(rest) == k-1 {
			break
		}
	}
	gain := p.weights.Calibration.Gain
	list := []conll.ScoredTree{{Heads: a.Heads, Labels: a.Labels, Score: top * gain}}
	for _, tree := range rest {
		list = append(list, conll.ScoredTree{Heads: tree.Heads, Labels: p.labeller.names(tree.Heads), Score: tree.Score * gain})
	}
	return list, nil
}

func (p *Parser) treeScore(tree decoders.Tree) (total float64) {
	parts := p.algorithm.AppendParts(nil, tree)
	scores := make([]float64, len(parts))
	p.scorer.Score(parts, scores)
	for _, score := range scores {
		total += score
	}
	return total
}
