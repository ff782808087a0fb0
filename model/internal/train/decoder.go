package train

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
	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// A decoder learns from the sentences that the pruner was trained on, and the
// pruner is far surer of those than it will be of new ones. Left alone, it would
// hand the decoder hardly a wrong arc to learn from. So in training the beam is
// wide, and many words are hidden from the network.
const (
	trainingBeam       = 1e-4
	decoderWordDropout = 0.5
)

// trainDecoder learns a decoder's table, and tunes its settings on dev data.
//
// A part's score at parse time is the table's plus a share of the network's. But
// the table learns alone, to tell the pruner's survivors apart. The two then err
// in different ways, and their sum beats either. After each epoch dev data set
// the share, and the epoch that does best is kept.
func (t *trainer) trainDecoder(ctx context.Context, d cascade.Decoder) (cascade.Decoder, error) {
	learning := d
	learning.Beam, d.Beam = t.beamOr(trainingBeam), t.beamOr(middleBeam)
	size := 1 << cmp.Or(t.TableBits, tableBits(t.words, d.Parts))
	l := newLearner(cascade.NewSentence(t.model), learning, size, t.L2)
	rng := rand.New(rand.NewPCG(t.Seed, uint64(features.Tag(d.Name))))

	var best cascade.Decoder
	bestScore := -1.0
	// share is what a nat of the network is worth, in the learner's units. Each epoch starts from the last one's.
	share := t.Rule.margin / 4
	for epoch := 1; epoch <= t.Epochs; epoch++ {
		if err := t.runEpoch(ctx, l, t.Rule, rng); err != nil {
			return d, err
		}
		table, unit := l.weights.table()
		d.Table = table
		scoreWith := func(share float64) float64 {
			d.PrunerShare = share / unit
			return arcAccuracy(t.model, d, t.dev)
		}
		var score float64
		if t.Pure {
			score = scoreWith(0)
		} else {
			share, score = climb(share, scoreWith)
			d.PrunerShare = share / unit
		}
		if score > bestScore {
			best, bestScore = d, score
			best.Calibration.Gain = unit / t.Rule.margin // a first guess: the margin is one nat
		}
		t.progress.Step(d.Name, epoch, t.Epochs, score)
	}
	untagged, err := t.tuneUntagged(best)
	if err != nil {
		return d, err
	}
	best.Tuning, err = t.finishTuning(best, t.dev)
	best.Untagged = untagged
	return best, err
}

// finishTuning chooses the beam and the calibration of a decoder whose share is set.
func (t *trainer) finishTuning(d cascade.Decoder, dev []example) (tuning cascade.Tuning, err error) {
	if t.Beam == 0 && !t.Unpruned {
		fastest := treebankBeam
		if t.varier.hasPlenty || t.words >= largeTreebankWords {
			fastest = beams[0]
		}
		d.Beam = chooseBeam(t.model, d, dev, fastest)
	}
	d.Calibration, err = calibrate(t.model, d, dev)
	return d.Tuning, err
}

// tuneUntagged tunes a decoder again, for sentences that come without tags. It returns nil if the model cannot tag.
func (t *trainer) tuneUntagged(d cascade.Decoder) (*cascade.Tuning, error) {
	if t.model.NewTagger == nil {
		return nil, nil
	}
	dev, taggedShare := withoutTags(t.dev), d.PrunerShare
	if !t.Pure {
		d.PrunerShare, _ = climb(taggedShare, func(share float64) float64 {
			d.PrunerShare = share
			return arcAccuracy(t.model, d, dev)
		})
	}
	tuning, err := t.finishTuning(d, dev)
	return &tuning, err
}

// beamOr returns the beam that the config fixes, or else the given one.
func (t *trainer) beamOr(beam float64) float64 {
	if t.Unpruned {
		return 0
	}
	return cmp.Or(t.Beam, beam)
}

// runEpoch shows the learner each sentence once, in a random order.
func (t *trainer) runEpoch(ctx context.Context, l *learner, rule UpdateRule, rng *rand.Rand) error {
	var input nn.Input
	sentences := t.epochSentences
	if l.multiParent() {
		sentences = len(t.train) // Only whole gold sentences have further parents.
	}
	for _, i := range rng.Perm(sentences) {
		x := t.drawFor(l, i, rng)
		l.sentence.SetWords(x.words)
		// The templates see every word. Only the network has some hidden.
		cascade.FillInput(&input, x.words, features.AppendInputs)
		t.keyCounts.dropWords(&input, decoderWordDropout, rng, nil)
		l.sentence.RunNetwork(&input)

		err := cmp.Or(l.learn(x, rule), ctx.Err())
		// A sentence whose gold arcs make even the sparsest chart too large is skipped.
		if err != nil && !errors.Is(err, decoders.ErrTooAmbiguous) {
			const format = "training %s, at a sentence that starts with %q: %w"
			return fmt.Errorf(format, l.algorithm.Name, x.source[0].Form, err)
		}
	}
	return nil
}

// drawFor is draw, but leaves the sentence whole for a decoder that learns its further parents, or a paper's model.
func (t *trainer) drawFor(l *learner, i int, rng *rand.Rand) *example {
	if whole := l.multiParent() || t.Pure; !whole || i >= len(t.train) {
		return t.draw(i, rng)
	}
	x := t.train[i]
	x.words = slices.Clone(x.words)
	t.spoil(x.words, i, rng)
	return &x
}

// tableBits gives a table three to six weights for each word of the treebank, and
// twice or four times that where the parts are larger and so have more features.
func tableBits(words int, parts decoders.Kind) int {
	const fewest, most, weightsPerWord = 19, 22, 3
	size := min(max(bits.Len(uint(weightsPerWord*words)), fewest), most)
	switch {
	case parts&(decoders.Grandchild|decoders.TriSibling) != 0:
		return size + 2
	case parts != decoders.Dependency:
		return size + 1
	}
	return size
}
