package train

import (
	"context"
	"math/rand/v2"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
)

const (
	// logLinearEpochs is Koo and Collins' number. They take exponentiated-gradient
	// steps where we take stochastic gradient ones, towards the same optimum.
	logLinearEpochs = 10
	// priorWeight is the regulariser's weight beside the loss of the whole treebank. With much less, the pruner
	// knows its training trees by heart, and leaves the decoder too few wrong arcs to learn from.
	priorWeight = 20.0
)

// trainLogLinear learns Koo and Collins' pruner: a first-order CRF over all arcs.
func (t *trainer) trainLogLinear(ctx context.Context, groups features.Groups) (*cascade.LogLinear, error) {
	d := cascade.Decoder{Name: "eisner", Parts: decoders.Dependency, Groups: groups}
	if t.model.Crossing {
		d.Name = "mst"
	}
	size := 1 << tableBits(t.words, d.Parts)
	l := newLearner(cascade.NewSentence(t.model), d, size, priorWeight/float64(t.epochSentences))
	rng := rand.New(rand.NewPCG(t.Seed, logLinearStream))
	var unit float64
	for epoch := 1; epoch <= logLinearEpochs; epoch++ {
		if err := t.runEpoch(ctx, l, UpdateRules["crf"], rng); err != nil {
			return nil, err
		}
		d.Table, unit = l.weights.table()
		t.progress.Step("log-linear pruner", epoch, logLinearEpochs, arcAccuracy(t.model, d, t.dev))
	}
	return &cascade.LogLinear{Table: d.Table, Unit: unit}, nil
}

// giveLogLinear puts every decoder behind the log-linear pruner, which it trains unless the base has it.
func (t *trainer) giveLogLinear(ctx context.Context) (err error) {
	pruner := t.BaseLogLinear
	if pruner == nil {
		t.progress.Total += logLinearEpochs
		pruner, err = t.trainLogLinear(ctx, t.Decoders[0].Groups)
	}
	for i := range t.Decoders {
		t.Decoders[i].LogLinear = pruner
	}
	return err
}
