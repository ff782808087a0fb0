package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/network"
	"github.com/arcstream/arcstream/model/internal/tagger"
)

// training is the state that the stages of Train share.
type training struct {
	TrainOptions
	disguise
	model      *Model
	train, dev []example
	words      int

	mutex       sync.Mutex // guards the model's sections, and progress
	done, total int
}

// Train learns a model. Each decoder keeps the epoch that does best on dev; when
// that is nil, the last tenth of train serves. The same treebanks and options
// give the same model, whatever the number of cores.
func Train(ctx context.Context, train, dev *Treebank, options TrainOptions) (*Model, error) {
	entries, err := options.plan()
	if err != nil {
		return nil, err
	}
	t, err := newTraining(train, dev, options)
	if err != nil {
		return nil, err
	}
	if t.total = len(entries) * t.Epochs; t.Base == nil {
		t.PrunerEpochs = cmp.Or(t.PrunerEpochs, min(max(5_000_000/t.words, 8), 50))
		t.total += t.PrunerEpochs + labelEpochs
		if err := t.trainPruner(ctx); err != nil {
			return nil, err
		}
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	multiParent := slices.ContainsFunc(entries, func(w weightsEntry) bool { return w.Parts&decoders.ExtraParent != 0 })
	if multiParent {
		if t.model.Extra = learnExtraArcs(t.train); len(t.model.Extra.Pairs) == 0 {
			return nil, fmt.Errorf("multi-parent learns from DEPS, and %s has next to no word with a second parent there", train.Name)
		}
		t.store(extraLabelSection, t.trainExtraLabels())
	}
	// Each stage builds its parser from the model as it stands now.
	frozen := *t.model
	frozen.sections = maps.Clone(frozen.sections)
	for i := len(entries) - 1; i >= 0; i-- { // the slow ones tend to be listed last
		group.Go(func() error { return t.trainDecoder(ctx, &frozen, &entries[i]) })
	}
	if t.Base == nil {
		group.Go(func() error { return t.trainLabels(ctx, &frozen) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	m := t.model
	m.Weights = append(slices.DeleteFunc(slices.Clone(m.Weights), func(w weightsEntry) bool { return slices.Contains(t.Decoders, w.Decoder) }), entries...)
	return assemble(m.header, m.sections)
}

func newTraining(train, dev *Treebank, options TrainOptions) (*training, error) {
	t := &training{TrainOptions: options, model: &Model{sections: map[string][]byte{}}}
	m := t.model
	if t.Base != nil {
		*m = *t.Base
		m.sections, m.Data = maps.Clone(m.sections), slices.Clone(m.Data)
	}
	m.Credit = cmp.Or(t.Credit, m.Credit)
	for i, bank := range []*Treebank{train, dev} {
		if bank == nil {
			continue
		}
		if len(bank.Sentences) == 0 {
			return nil, fmt.Errorf("%s holds no sentence with a gold tree", bank.Name)
		}
		for _, s := range bank.Sentences {
			if err := checkGold(s); err != nil {
				return nil, fmt.Errorf("%s: %w", bank.Name, err)
			}
		}
		if source := bank.source([]string{"train", "dev"}[i]); !slices.Contains(m.Data, source) {
			m.Data = append(m.Data, source)
		}
	}
	if train == nil {
		return nil, errors.New("there is no treebank to train on")
	}
	if t.Base == nil {
		m.inventory(train.Sentences)
		m.tags = newTagSet(&m.header)
	}
	t.train = m.examples(train.Sentences)
	if held := len(t.train) / 10; dev != nil {
		t.dev = m.examples(dev.Sentences)
	} else if t.dev = t.train; held > 0 {
		t.train, t.dev = t.train[:len(t.train)-held], t.train[len(t.train)-held:]
	}
	if t.Base == nil {
		m.Crossing = crossingShare(t.train) >= minCrossing
	}
	t.prepareDisguise()
	return t, nil
}

func (t *training) prepareDisguise() {
	t.disguise = disguise{t.TagNoise, t.DropColumns, map[uint32]int{}}
	var in network.Input
	sentences := make([][]features.Word, len(t.train))
	for i, x := range t.train {
		sentences[i] = x.words
		t.words += len(x.words)
		fillInput(&in, x.words)
		for _, key := range in.Keys {
			t.counts[key]++
		}
	}
	if t.TagNoise > 0 {
		for i, words := range tagger.Retag(sentences, t.Seed) {
			t.train[i].retagged = words
		}
	}
}

func (t *training) store(section string, table []int8) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.model.sections[section] = network.Bytes(table)
}

func (t *training) report(stage string, epoch, epochs int, score float64) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.done++; t.Progress != nil {
		t.Progress(Progress{stage, epoch, epochs, score, t.done, t.total})
	}
}

const (
	// minKeyCount is how often an input key must occur to get a vector.
	minKeyCount = 3
	forgetRate  = 0.2
)

func (t *training) trainPruner(ctx context.Context) (err error) {
	keys := features.AppendInputs(nil, &features.Word{}) // those of the missing columns
	for key, count := range t.counts {
		if count >= minKeyCount {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	m := t.model
	m.network, err = network.Train(network.Course{
		Keys: slices.Compact(keys), Labels: len(m.Labels), Sentences: len(t.train), Epochs: t.PrunerEpochs, Seed: t.Seed,
		// The smaller the treebank, the sooner the network would learn it by heart.
		Dropout: min(max(0.19-0.047*math.Log2(float64(t.words)/200_000), 0.1), 0.36),
		Example: func(dst *network.Example, i int, rng *rand.Rand) {
			x := &t.train[i]
			if rng.Float64() < runOnRate {
				x = runOn(t.train[i:min(i+2+rng.IntN(maxRunOn-1), len(t.train))])
			}
			var buffer [64]features.Word
			fillInput(&dst.Input, t.disguise.words(buffer[:], x, rng))
			t.forget(&dst.Input, forgetRate, rng)
			dst.Heads, dst.Labels = x.heads, x.labels
		},
		AfterEpoch: func(epoch int, net *network.Network) error {
			t.report("pruner", epoch, t.PrunerEpochs, headAccuracy(net, t.dev))
			return ctx.Err()
		},
	})
	if err != nil {
		return err
	}
	m.sections[prunerSection], m.WideVocabulary = m.network.Marshal(), knowsMostWords(m.network, t.dev)
	return nil
}

// headAccuracy is the percentage of words whose best head, tree or no tree, is right.
func headAccuracy(net *network.Network, dev []example) float64 {
	r, right, words := reading{runner: net.NewRunner()}, 0, 0
	for _, x := range dev {
		r.words = x.words
		r.read()
		for i, head := range x.heads {
			scores, best := r.runner.Heads(i + 1)
			if words++; scores[head] == best {
				right++
			}
		}
	}
	return 100 * float64(right) / float64(words)
}

// knowsMostWords reports whether text of the model's own language next to never seems foreign to it.
func knowsMostWords(net *network.Network, dev []example) bool {
	var r reading
	alarms := 0
	for _, x := range dev {
		r.words = x.words
		fillInput(&r.input, x.words)
		if _, foreign := r.foreign(net); foreign {
			alarms++
		}
	}
	return len(dev) >= 200 && 500*alarms <= len(dev)
}
