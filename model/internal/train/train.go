// Package train learns the dependency cascade from a treebank: first the pruner's
// network, and then, side by side, the labeller's classifiers and each decoder's table.
//
// All learning is here, or in a package below:
//
//	neural    the network's gradient, and Adam
//	tagnoise  a tagger's mistakes, for augmentation
//	phrase    the phrase-structure decoders, by way of grammar and reranker
//
// Training uses the code that parses, and never the reverse.
package train

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// Config says what to train. The caller has checked it, and model.TrainOptions explains the fields that it shares.
type Config struct {
	// Decoders have their Name, Parts and Groups set. Training fills in the rest.
	Decoders []cascade.Decoder
	// Base, if set, lends its network, its classifiers and its tags. Otherwise a network of Sizes is trained.
	Base  *cascade.Model
	Sizes nn.Sizes

	Rule                  UpdateRule
	L2                    float64
	Epochs, PrunerEpochs  int
	Pure, Unpruned        bool
	Beam                  float64
	TableBits             int
	TagNoise, DropColumns float64
	Seed                  uint64
	// Progress is called after each pass, by one goroutine at a time.
	Progress func(Progress)
}

// Progress is model.Progress.
type Progress struct {
	Stage         string
	Epoch, Epochs int
	Score         float64
	Done, Total   int
}

// Counter numbers the steps of a training whose stages run at once.
type Counter struct {
	Total  int
	Report func(Progress)

	mutex sync.Mutex
	done  int
}

// Step reports that a stage has finished one of its epochs.
func (c *Counter) Step(stage string, epoch, epochs int, score float64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.done++
	c.Report(Progress{Stage: stage, Epoch: epoch, Epochs: epochs, Score: score, Done: c.done, Total: c.Total})
}

// trainer is what the stages share. They do not change it while they run side by side.
type trainer struct {
	Config
	model      *cascade.Model
	train, dev []example
	words      int // in train
	augmenter  *augmenter
	progress   Counter
}

// Cascade learns from sentences with sound gold trees. dev may be empty.
// It returns the decoders in the order of config.Decoders.
func Cascade(
	ctx context.Context, train, dev []*conll.Sentence, config Config,
) (*cascade.Model, []cascade.Decoder, error) {
	t := newTrainer(train, dev, config)
	t.progress.Total = len(t.Decoders) * t.Epochs
	if t.Base == nil {
		t.PrunerEpochs = cmp.Or(t.PrunerEpochs, prunerEpochsFor(t.words))
		t.progress.Total += t.PrunerEpochs + labelEpochs
		if err := t.trainPruner(ctx); err != nil {
			return nil, nil, err
		}
	}
	if slices.ContainsFunc(t.Decoders, func(d cascade.Decoder) bool { return d.Parts&decoders.ExtraParent != 0 }) {
		if err := t.trainExtraParents(); err != nil {
			return nil, nil, err
		}
	}

	// The stages read t.model, so what they learn goes into a copy.
	model, trained := *t.model, slices.Clone(t.Decoders)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, decoder := range slices.Backward(t.Decoders) { // The slow ones tend to be listed last.
		group.Go(func() (err error) {
			trained[i], err = t.trainDecoder(ctx, decoder)
			return err
		})
	}
	if t.Base == nil {
		group.Go(func() (err error) {
			model.LabelWeights, model.CoarseTagWeights, err = t.trainLabels(ctx)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, nil, err
	}
	return &model, trained, nil
}

// minCrossing is the share of words that must move to make a treebank projective
// before its pruner uses matrix-tree marginals.
const minCrossing = 0.005

func newTrainer(train, dev []*conll.Sentence, config Config) *trainer {
	t := &trainer{Config: config, model: new(cascade.Model), progress: Counter{Report: config.Progress}}
	if t.Base != nil {
		*t.model = *t.Base
	} else {
		t.model = newModel(train)
	}
	t.train = newExamples(t.model, train)
	if len(dev) > 0 {
		t.dev = newExamples(t.model, dev)
	} else {
		t.train, t.dev = holdOut(t.train)
	}
	if t.Base == nil {
		t.model.Crossing = crossingShare(t.train) >= minCrossing
	}
	for _, x := range t.train {
		t.words += len(x.words)
	}
	t.augmenter = newAugmenter(t.train, t.TagNoise, t.DropColumns, t.Seed)
	return t
}

// holdOut keeps the last tenth of the examples for tuning. With fewer than ten, all serve for both.
func holdOut(examples []example) (train, dev []example) {
	kept := len(examples) - len(examples)/10
	if kept == len(examples) {
		return examples, examples
	}
	return examples[:kept], examples[kept:]
}
