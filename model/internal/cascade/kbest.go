package cascade

import (
	"errors"
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/document"
)

const (
	maxKBest = 1000
	// widerBeam is tried between wideBeam and no pruning at all.
	widerBeam = 1e-8
)

// kBest lists the parse, and then the best trees that score no more than it.
//
// The parse's own graph often holds a single tree, so the others come from ever
// wider ones. A tree there may outscore the parse. It is left out, so that the
// list is in order and starts with the usual answer. If that leaves too few, the
// parse's own graph is tried last.
func (p *Parser) kBest(a *document.Analysis, k int, given []int) ([]document.ScoredTree, error) {
	list := runnersUp{
		parse:  decoders.Tree{Heads: a.Heads, Score: p.TreeScore(decoders.Tree{Heads: a.Heads})},
		wanted: k - 1,
	}
	own := p.tuning.Beam
	for _, beam := range [...]float64{min(own, wideBeam), min(own, widerBeam), 0, own} {
		err := p.pruner.WithGraph(beam, given, func(g *decoders.Graph) error { return list.search(p, g) })
		if errors.Is(err, decoders.ErrTooAmbiguous) {
			const format = "%d trees of a sentence of %d words are too many to find: ask for fewer"
			return nil, fmt.Errorf(format, k, len(a.Heads))
		}
		if err != nil {
			return nil, err
		}
		if list.full() {
			break
		}
	}
	gain := p.tuning.Calibration.Gain
	trees := []document.ScoredTree{{Heads: a.Heads, Labels: a.Labels, Score: list.parse.Score * gain}}
	for _, tree := range list.trees {
		labels := p.labeller.Labels(tree.Heads)
		trees = append(trees, document.ScoredTree{Heads: tree.Heads, Labels: labels, Score: tree.Score * gain})
	}
	return trees, nil
}

// runnersUp is the longest list so far of trees that may follow a parse.
type runnersUp struct {
	parse  decoders.Tree
	wanted int
	trees  []decoders.Tree
}

func (r *runnersUp) full() bool { return len(r.trees) == r.wanted }

// search asks a graph for twice as many trees each time, until enough of them may follow the parse.
func (r *runnersUp) search(p *Parser, g *decoders.Graph) error {
	k := r.wanted + 1
	mostAsked := 4*k + 64 // Beyond this, so many trees outscore the parse that another graph is the better hope.
	for asked := k; ; asked *= 2 {
		trees, err := p.search.KBest(p.algorithm, g, &p.scorer, asked)
		exhausted := len(trees) < asked || asked > mostAsked
		trees = slices.DeleteFunc(trees, func(t decoders.Tree) bool {
			return t.Score > r.parse.Score || slices.Equal(t.Heads, r.parse.Heads)
		})
		if len(trees) > len(r.trees) {
			r.trees = trees[:min(len(trees), r.wanted)]
		}
		if err != nil || r.full() || exhausted {
			return err
		}
	}
}
