package train

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/nn"
	"github.com/arcstream/arcstream/model/internal/train/neural"
)

const (
	// minKeyCount is how often an input key must occur to get a vector.
	minKeyCount       = 3
	prunerWordDropout = 0.2
)

// prunerEpochsFor lets the network see about the same number of words, whatever the treebank.
func prunerEpochsFor(words int) int {
	const wordsToSee, fewest, most = 5_000_000, 8, 50
	return min(max(wordsToSee/words, fewest), most)
}

// dropoutFor is higher for a smaller treebank, which the network would sooner learn by heart.
func dropoutFor(words int) float64 {
	const (
		referenceWords   = 200_000 // the size of English-EWT
		referenceDropout = 0.19
		perDoubling      = 0.047
		least, most      = 0.1, 0.36
	)
	return min(max(referenceDropout-perDoubling*math.Log2(float64(words)/referenceWords), least), most)
}

// trainPruner gives t.model its network.
func (t *trainer) trainPruner(ctx context.Context) error {
	err := neural.Train(neural.Config{
		Sizes:     t.Sizes,
		Keys:      t.inputKeys(),
		Labels:    len(t.model.Labels),
		Sentences: len(t.train),
		Epochs:    t.PrunerEpochs,
		Dropout:   dropoutFor(t.words),
		Seed:      t.Seed,
		Example: func(dst *neural.Example, i int, rng *rand.Rand) {
			x := perhapsRunOn(t.train[i:], rng)
			var buffer [64]features.Word // Most sentences fit, and so make no garbage.
			cascade.FillInput(&dst.Input, t.augmenter.words(buffer[:], x, rng))
			t.augmenter.dropWords(&dst.Input, prunerWordDropout, rng)
			dst.Heads, dst.Labels = x.heads, x.labels
		},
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

// inputKeys lists the keys that get a vector: the common ones, and those that stand for a missing column.
func (t *trainer) inputKeys() []uint32 {
	keys := features.AppendInputs(nil, &features.Word{})
	for key, count := range t.augmenter.keyCounts {
		if count >= minKeyCount {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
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
