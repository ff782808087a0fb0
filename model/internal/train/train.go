// Package train learns the dependency cascade from a treebank: first the pruner's
// network, which also tags, then the other stages of plain text, and then, side by
// side, the labeller's classifier and each decoder's table.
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
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/nn"
	"github.com/arcstream/arcstream/model/internal/text"
	"github.com/arcstream/arcstream/model/internal/train/tagnoise"
)

// Config says what to train. The caller has checked it, and model.TrainOptions explains the fields that it shares.
type Config struct {
	// Decoders have their Name, Parts and Groups set. Training fills in the rest.
	Decoders []cascade.Decoder
	// Base, if set, lends its network, its classifiers and its tags. Otherwise a network of Sizes is trained.
	Base  *cascade.Model
	Sizes nn.Sizes
	// Vocabulary bounds the input keys of the network that get a vector.
	Vocabulary int
	// Start, if set, has the network that is trained further, and the tags and labels that it knows.
	Start *Result
	// LogLinear puts the decoders behind Koo and Collins' pruner.
	// BaseLogLinear, if set, is one that need not be trained.
	LogLinear     bool
	BaseLogLinear *cascade.LogLinear
	// Labelled holds model-labelled trees, and may be nil.
	Labelled  *Corpus
	GoldShare float64
	Lexicon   Lexicon

	Rule                  UpdateRule
	L2                    float64
	Epochs, PrunerEpochs  int
	Pure, Unpruned        bool
	Beam                  float64
	TableBits             int
	TagNoise, DropColumns float64
	Untagged              float64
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
	model *cascade.Model

	// The treebank, in the forms that the stages need. Only dev has a tagger's mistakes in it.
	trainSentences, devSentences []*document.Sentence
	train, dev                   []example
	gold                         *Corpus
	words                        int // in train
	// epochSentences counts the gold sentences, and the model-labelled ones that an epoch samples.
	epochSentences int

	lemmas    text.LemmaModel // unless there is a base
	tags      *tagClasses
	keyCounts keyCounts
	varier    *varier
	taggers   *tagnoise.Taggers
	progress  Counter
}

// Result is what was learned.
type Result struct {
	Model *cascade.Model
	// Text is nil when there is a base, which keeps its own.
	Text *text.Model
	// Decoders are in the order of Config.Decoders.
	Decoders []cascade.Decoder
}

// Cascade learns from sentences with sound gold trees. dev may be empty.
func Cascade(ctx context.Context, train, dev []*document.Sentence, config Config) (result Result, err error) {
	t := newTrainer(train, dev, config)
	t.progress.Total = len(t.Decoders) * t.Epochs
	if t.Base == nil {
		const tokensAndLemmas = 2 // Each is one step.
		t.PrunerEpochs = cmp.Or(t.PrunerEpochs, t.prunerEpochsFor())
		t.progress.Total += t.PrunerEpochs + t.breakEpochs() + tokensAndLemmas + labelEpochs
		if err := t.trainPruner(ctx); err != nil {
			return result, err
		}
		result.Text, err = t.trainText(ctx)
		if err != nil {
			return result, err
		}
		t.model.NewTagger = func() cascade.Tagger {
			return result.Text.NewTagger(t.model.Network.Classes, t.model.Tags.Coarse)
		}
	}
	if slices.ContainsFunc(t.Decoders, func(d cascade.Decoder) bool { return d.Parts&decoders.ExtraParent != 0 }) {
		if err := t.trainExtraParents(); err != nil {
			return result, err
		}
	}

	if t.LogLinear {
		if err := t.giveLogLinear(ctx); err != nil {
			return result, err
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
			model.LabelWeights, err = t.trainLabels(ctx)
			return err
		})
	}
	result.Model, result.Decoders = &model, trained
	return result, group.Wait()
}

// trainText learns the stages of plain text but for the tagger, which the pruner's network holds.
func (t *trainer) trainText(ctx context.Context) (m *text.Model, err error) {
	t.progress.Step("lemmas", 1, 1, lemmaAccuracy(&t.lemmas, t.dev))
	m = &text.Model{Tags: t.tags.list, Lemmas: t.lemmas, Tokens: t.trainTokenizer()}
	m.Breaks, err = t.trainBreaks(ctx, &m.Tokens)
	return m, err
}

// minCrossing is the share of words that must move to make a treebank projective
// before its pruner uses matrix-tree marginals.
const minCrossing = 0.005

func newTrainer(train, dev []*document.Sentence, config Config) *trainer {
	t := &trainer{Config: config, model: new(cascade.Model), progress: Counter{Report: config.Progress}}
	if t.Base != nil {
		*t.model = *t.Base
	} else {
		t.model = newModel(train)
	}
	if t.Start != nil {
		known := t.Start.Model
		t.model.Tags, t.model.Labels = known.Tags, known.Labels
		t.model.RootLabels, t.model.WordLabels = known.RootLabels, known.WordLabels
	}
	if len(dev) == 0 {
		train, dev = holdOut(train)
	}
	t.trainSentences, t.devSentences = train, dev
	t.train, t.dev = t.newExamples(train), t.newExamples(dev)
	t.gold, t.Labelled = newCorpus(train), cmp.Or(t.Labelled, new(Corpus))
	t.words = len(t.gold.words)
	t.epochSentences = len(train) + t.labelledPerEpoch()
	if t.Base == nil {
		t.model.Crossing = crossingShare(t.train) >= minCrossing
		t.model.Constraints = learnConstraints(t.model, t.train)
		t.model.LeafTags = learnLeafTags(t.train)
		t.Labelled = t.Labelled.withOwnEntries()
		t.lemmas = trainLemmas(t.gold, t.Labelled, &t.Lexicon, t.Seed)
	}
	t.tags, t.varier = newTagClasses(t.gold), newVarier(t.gold, t.Labelled)
	if t.Start != nil {
		t.tags = numberTagClasses(t.Start.Text.Tags)
	}
	t.keyCounts = t.countKeys(func(keys []uint32, tagged, untagged *features.Word) []uint32 {
		return features.AppendUntaggedInputs(features.AppendInputs(keys, tagged), untagged)
	})
	if t.TagNoise > 0 {
		t.startTagNoise()
	}
	return t
}

// labelledPerEpoch is the number of model-labelled sentences beside which the gold words have their share.
func (t *trainer) labelledPerEpoch() int {
	sentences, words := len(t.Labelled.sentences), len(t.Labelled.words)
	if sentences == 0 {
		return 0
	}
	wanted := float64(t.words) * (1 - t.GoldShare) / t.GoldShare
	return int(math.Ceil(min(wanted/float64(words), 1) * float64(sentences)))
}

// startTagNoise trains the taggers. Dev data get the same share of their
// mistakes, so that the tuning and the confidence suit such input too.
func (t *trainer) startTagNoise() {
	sentences := make([][]features.Word, len(t.train))
	for i := range t.train {
		sentences[i] = t.train[i].words
	}
	t.taggers = tagnoise.Train(sentences, t.Seed)
	rng := rand.New(rand.NewPCG(t.Seed, devNoiseStream))
	for i := range t.dev {
		if rng.Float64() < t.TagNoise {
			t.taggers.Retag(t.dev[i].words, i)
		}
	}
}

// SentencesPerHeldOut makes the last tenth of a treebank its dev data, where it has no other.
const SentencesPerHeldOut = 10

// holdOut keeps those sentences for tuning. If there are too few, all serve for both.
func holdOut(sentences []*document.Sentence) (train, dev []*document.Sentence) {
	kept := len(sentences) - len(sentences)/SentencesPerHeldOut
	if kept == len(sentences) {
		return sentences, sentences
	}
	return sentences[:kept], sentences[kept:]
}
