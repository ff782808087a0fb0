package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
)

const (
	// trainingBeam is wide, since the pruner is surer of the sentences that it
	// was trained on than it will be of any other.
	trainingBeam = 1e-4
	// trainingForgetRate blurs the pruner's memory of those sentences further.
	trainingForgetRate = 0.5
	beamTolerance      = 0.1
)

// beams are tried from the fastest on, and the first within beamTolerance of the best UAS is kept.
var beams = []float64{0.1, 0.03, 0.01, 0.003, 0.001, 0.0003}

// trainDecoder learns a decoder's table, and fills in the rest of its entry.
//
// The table learns to tell the pruner's survivors apart without seeing the
// pruner's scores. The two then err in different ways, and their sum, in shares
// that dev data decide, beats either.
func (t *training) trainDecoder(ctx context.Context, m *Model, w *weightsEntry) error {
	w.Beam = cmp.Or(t.Beam, trainingBeam)
	if t.Unpruned {
		w.Beam = 0
	}
	l := newLearner(m.newParser(*w, nil), 1<<cmp.Or(t.TableBits, tableBits(t.words, w.Parts)), t.L2)
	update := updateRules[t.Algorithm]
	rng := rand.New(rand.NewPCG(t.Seed, uint64(features.Tag(w.Decoder))))

	if t.Beam == 0 && !t.Unpruned {
		w.Beam = beams[len(beams)/2]
	}
	var best *Parser
	bestScore, bestGain, share := -1.0, 0.0, 0.0
	for epoch := 1; epoch <= t.Epochs; epoch++ {
		for _, i := range rng.Perm(len(t.train)) {
			x := &t.train[i]
			l.words = t.disguise.words(l.words, x, rng)
			fillInput(&l.input, l.words)
			t.forget(&l.input, trainingForgetRate, rng)
			l.run()
			// A sentence whose gold arcs make even the sparsest chart too large teaches nothing.
			if err := cmp.Or(l.learn(x, update), ctx.Err()); err != nil && !errors.Is(err, decoders.ErrTooAmbiguous) {
				return fmt.Errorf("training %s, at the sentence on line %d: %w", w.Decoder, x.source.Line, err)
			}
		}
		table, unit := l.table()
		p := m.newParser(*w, table)
		evaluate := func(share float64) float64 {
			p.weights.PrunerShare, p.scorer.perArc = share/unit, perArc(share/unit)
			return p.accuracy(t.dev)
		}
		var score float64
		if t.Pure {
			score = evaluate(0)
		} else {
			share, score = climb(cmp.Or(share, update.margin/4), 1.5, evaluate)
			p.weights.PrunerShare, p.scorer.perArc = share/unit, perArc(share/unit)
		}
		if score > bestScore {
			best, bestScore, bestGain = p, score, unit/update.margin
		}
		t.report(w.Decoder, epoch, t.Epochs, score)
	}
	if t.Beam == 0 && !t.Unpruned {
		best.chooseBeam(t.dev)
	}
	err := best.calibrate(t.dev, bestGain)
	*w = best.weights
	t.store(weightsSection(w.Decoder), best.scorer.table)
	return err
}

// tableBits gives a table about five weights for each word of the treebank, and
// twice or four times that where the parts are larger and so have more features.
func tableBits(words int, parts decoders.Kind) int {
	size := min(max(bits.Len(uint(words))+2, 19), 22)
	switch {
	case parts&(decoders.Grandchild|decoders.TriSibling) != 0:
		return size + 2
	case parts != decoders.Dependency:
		return size + 1
	}
	return size
}

func (p *Parser) chooseBeam(dev []example) {
	scores := make([]float64, len(beams))
	for i, beam := range beams {
		p.weights.Beam = beam
		scores[i] = p.accuracy(dev)
	}
	enough := slices.Max(scores) - beamTolerance
	p.weights.Beam = beams[slices.IndexFunc(scores, func(score float64) bool { return score >= enough })]
}

// accuracy is the F-measure of arcs, in percent, which for trees is UAS.
func (p *Parser) accuracy(dev []example) float64 {
	right, arcs := 0, 0
	for _, x := range dev {
		p.load(x.words)
		tree, _ := p.decode(p.cut(nil)) // a failure counts as no arc right
		gold := decoders.Tree{Heads: x.heads}
		if p.algorithm.Parts&decoders.ExtraParent != 0 {
			gold.Extra = x.extra
		}
		arcs += 2*len(x.heads) + len(gold.Extra) + len(tree.Extra)
		for i, head := range tree.Heads {
			if hasArc(gold, decoders.Arc{Head: head, Mod: i + 1}) {
				right++
			}
		}
		for _, arc := range tree.Extra {
			if hasArc(gold, arc) {
				right++
			}
		}
	}
	return 200 * float64(right) / float64(arcs)
}
