package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/features"
	learn "github.com/arcstream/arcstream/model/internal/train"
)

// Progress reports on a pass over the treebank.
type Progress struct {
	// Stage is "pruner", "tokens", "sentences", "lemmas", "labels", "log-linear pruner" or the name of a decoder.
	Stage         string
	Epoch, Epochs int
	// Score is the stage's accuracy on dev data, in percent.
	Score float64
	// Done counts the passes of all stages, up to Total.
	Done, Total int
}

// reportTo passes training's progress on to a caller's function, which may be nil.
func reportTo(report func(Progress)) func(learn.Progress) {
	return func(p learn.Progress) {
		if report != nil {
			report(Progress(p))
		}
	}
}

// FewestToHoldOut is the least sentences from which Train can set dev data apart.
const FewestToHoldOut = learn.SentencesPerHeldOut

// Train learns a model. Each decoder keeps the epoch that does best on dev; when
// that is nil, the last tenth of train serves. The same treebanks and options
// give the same model, whatever the number of cores.
func Train(ctx context.Context, train, dev *Treebank, options TrainOptions) (*Model, error) {
	config, err := options.config()
	if err != nil {
		return nil, err
	}
	m := newDraft(options.Base)
	if options.FineTune != nil { // Its network still has what it learned from its data.
		m.Data, m.Credit = slices.Clone(options.FineTune.Data), options.FineTune.Credit
	}
	m.Credit = cmp.Or(options.Credit, m.Credit)
	trainSentences, trainErr := m.addTreebank("train", train)
	devSentences, devErr := m.addTreebank("dev", dev)
	if err := cmp.Or(trainErr, devErr); err != nil {
		return nil, err
	}
	if train == nil {
		return nil, errors.New("there is no treebank to train on")
	}
	for _, bank := range options.MoreTreebanks {
		sentences, err := m.addTreebank("train", bank)
		if err != nil {
			return nil, err
		}
		// They go in front, since the last sentences may be held out, and those should be the first treebank's.
		trainSentences = slices.Concat(sentences, trainSentences)
	}
	m.added.Language = cmp.Or(options.Language, m.added.Language, languageOf(trainSentences))
	if options.Lexicon != nil {
		m.addSources(options.Lexicon.sources...)
	}
	if options.Labelled != nil {
		m.addSources(options.Labelled.sources...)
	}
	trained, err := learn.Cascade(ctx, trainSentences, devSentences, config)
	if errors.Is(err, learn.ErrNoExtraParents) {
		const format = "multi-parent learns from DEPS, and %s has next to no word with a second parent there"
		return nil, fmt.Errorf(format, train.Name)
	}
	if err != nil {
		return nil, err
	}
	m.storeCascade(trained.Model)
	if trained.Text != nil {
		if err := trained.Text.Store(m.sections); err != nil {
			return nil, err
		}
	}
	for _, d := range trained.Decoders {
		m.storeDecoder(d)
	}
	return m.finish()
}

// newDraft returns a model for training to fill in: an empty one, or a copy of base.
func newDraft(base *Model) *Model {
	var m Model
	if base != nil {
		m = *base
		m.isBundled, m.added.Language = false, base.Language()
	}
	m.Data = slices.Clone(m.Data)
	m.Weights = slices.Clone(m.Weights)
	m.sections = writableCopy(m.sections)
	m.added.Untagged = writableCopy(m.added.Untagged)
	m.added.LogLinear = writableCopy(m.added.LogLinear)
	return &m
}

// writableCopy is maps.Clone, but for making an empty map of a nil one.
func writableCopy[V any](original map[string]V) map[string]V {
	return maps.Collect(maps.All(original))
}

// addTreebank checks a treebank, which may be nil, and records it in a draft. It returns its sentences.
func (m *Model) addTreebank(role string, bank *Treebank) ([]*conll.Sentence, error) {
	if bank == nil {
		return nil, nil
	}
	if len(bank.Sentences) == 0 {
		return nil, fmt.Errorf("%s holds no sentence with a gold tree", bank.Name)
	}
	for _, s := range bank.Sentences {
		if err := checkGold(s); err != nil {
			return nil, fmt.Errorf("%s: %w", bank.Name, err)
		}
	}
	m.addSources(bank.source(role))
	return bank.Sentences, nil
}

// addSources records in a draft those that it does not have yet.
func (m *Model) addSources(sources ...Source) {
	for _, source := range sources {
		if !slices.Contains(m.Data, source) {
			m.Data = append(m.Data, source)
		}
	}
}

// finish turns a draft into a model by way of its file form, so that it parses
// the same before it is saved and after.
func (m *Model) finish() (*Model, error) {
	m.Features = features.Version
	data, err := m.encode()
	if err != nil {
		return nil, err
	}
	return Read("the trained model", data)
}
