package train

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/nn"
	"github.com/arcstream/arcstream/model/internal/train/neural"
)

// DefaultSizes are those of version 1, with a head for tags.
var DefaultSizes = nn.Sizes{Embedding: 64, Units: 64, Depth: 2, ArcKey: 32, LabelHidden: 48, ClassHidden: 96}

// DefaultVocabulary bounds the vectors to 7 MB of a model's file, at the usual width.
const DefaultVocabulary = 110_000

// fineTuningEpochs are the default for a network that is trained already.
const fineTuningEpochs = 8

// prunerEpochsFor lets the network see about the same number of words, whatever
// the treebank, and each model-labelled sentence several times.
func (t *trainer) prunerEpochsFor() int {
	const wordsToSee, fewest, most, labelledPasses = 8_000_000, 8, 80, 10
	if t.Start != nil {
		return fineTuningEpochs
	}
	sampled, labelled := t.epochSentences-len(t.train), t.Labelled
	if sampled == 0 {
		return min(max(wordsToSee/t.words, fewest), most)
	}
	epochWords := t.words + len(labelled.words)*sampled/len(labelled.sentences)
	return max(min(wordsToSee/epochWords, most), labelledPasses*len(labelled.sentences)/sampled)
}

// dropoutFor is higher for a smaller treebank, which the network would sooner learn by heart.
func dropoutFor(words int) float64 {
	const (
		referenceWords   = 200_000 // the size of English-EWT
		referenceDropout = 0.19
		perDoubling      = 0.047
		least, most      = 0.04, 0.36
	)
	return min(max(referenceDropout-perDoubling*math.Log2(float64(words)/referenceWords), least), most)
}

// maxWordDropout spares a small treebank, most of whose words are rare, and hidden for that already.
const maxWordDropout = 0.2

// trainPruner gives t.model its network, which tags as well.
func (t *trainer) trainPruner(ctx context.Context) error {
	dropout := dropoutFor(t.words + len(t.Labelled.words))
	wordDropout := min(dropout, maxWordDropout)
	// The keys that stand for a missing column always get a vector.
	keys := append(features.AppendInputs(nil, &features.Word{}), t.keyCounts.commonest(t.Vocabulary)...)
	slices.Sort(keys)
	var start *nn.Network
	if keys = slices.Compact(keys); t.Start != nil {
		start = t.Start.Model.Network
		t.Sizes, keys = start.Sizes, start.Encoder.Vocabulary.Keys()
	}
	err := neural.Train(neural.Config{
		Start:      start,
		Sizes:      t.Sizes,
		Keys:       keys,
		Labels:     len(t.model.Labels),
		ClassParts: t.tags.parts(),
		Sentences:  t.epochSentences,
		Epochs:     t.PrunerEpochs,
		Dropout:    dropout,
		Seed:       t.Seed,
		Example:    func(dst *neural.Example, i int, rng *rand.Rand) { t.fillExample(dst, i, wordDropout, rng) },
		AfterEpoch: func(epoch int, net *nn.Network) error {
			t.model.Network = net
			t.progress.Step("pruner", epoch, t.PrunerEpochs, headAccuracy(t.model, t.dev))
			return ctx.Err()
		},
	})
	if err != nil {
		return err
	}
	t.model.WideVocabulary = knowsMostWords(t.model, t.dev)
	return nil
}

// fillExample shows the network an epoch's ith sentence, with its tags or without. What
// is missing has keys of its own, so one network learns to use whichever columns come.
func (t *trainer) fillExample(dst *neural.Example, i int, wordDropout float64, rng *rand.Rand) {
	var words []document.Word
	untagged := rng.Float64() < t.Untagged
	if rng.Float64() < runOnRate {
		words = t.runOn(i, rng)
	} else {
		words = t.varier.vary(t.sentence(i, rng), untagged, rng)
	}
	x := t.newExample(words)
	dst.Heads, dst.Labels, dst.Classes = x.heads, x.labels, dst.Classes[:0]
	if untagged || t.spoil(x.words, i, rng) {
		dst.Classes = t.tags.appendClasses(dst.Classes, words)
	}
	if untagged {
		for j := range words {
			words[j] = document.Word{Form: words[j].Form}
		}
		cascade.FillInput(&dst.Input, hashWords(words), features.AppendUntaggedInputs)
		wordDropout /= 2 // With no tag beside it, a hidden word leaves little to go on.
	} else {
		cascade.FillInput(&dst.Input, x.words, features.AppendInputs)
	}
	t.keyCounts.dropWords(&dst.Input, wordDropout, rng, func(word, count int) {
		// To the tagger, a hidden word stands for a new one, and those are like the rare
		// ones. From a hidden "someone" it would learn that "limestone" is a pronoun.
		if len(dst.Classes) > 0 && count > t.commonCount() {
			dst.Classes[word] = -1
		}
	})
}

// commonCount is the count above which a word is among the few thousand commonest.
func (t *trainer) commonCount() int {
	const least, wordsPerUse = 10, 50_000
	return max(least, (t.words+len(t.Labelled.words))/wordsPerUse)
}

// headAccuracy is the percentage of words whose best head, tree or no tree, is right.
func headAccuracy(m *cascade.Model, dev []example) float64 {
	sentence := cascade.NewSentence(m)
	right, words := 0, 0
	for _, x := range dev {
		sentence.Load(x.words)
		words += len(x.words)
		for i, head := range x.heads {
			if scores, best := sentence.Arcs().Heads(i + 1); scores[head] == best {
				right++
			}
		}
	}
	return 100 * float64(right) / float64(words)
}

// A model warns of foreign text only if its own language next to never trips that
// warning, which a small treebank or a rich morphology would do all the time.
const (
	sentencesPerFalseAlarm = 500
	// minSentencesToJudge is the least dev data from which that rate means anything.
	minSentencesToJudge = 200
)

func knowsMostWords(m *cascade.Model, dev []example) bool {
	if len(dev) < minSentencesToJudge {
		return false
	}
	sentence := cascade.NewSentence(m)
	falseAlarms := 0
	for _, x := range dev {
		sentence.Load(x.words)
		if sentence.SeemsForeign() {
			falseAlarms++
		}
	}
	return falseAlarms*sentencesPerFalseAlarm <= len(dev)
}
