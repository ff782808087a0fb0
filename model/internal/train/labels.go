package train

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
)

const labelEpochs = 4

// Each stage draws from a stream of random numbers of its own. A decoder's is the 32-bit hash of its name.
const (
	labelStream      = 1 << 32
	extraLabelStream = 2 << 32
)

// A classifier's table has 2^bits rows, within these limits.
const (
	minRowBits       = 8
	maxLabelBits     = 15
	maxCoarseTagBits = 13
)

// rowBits gives a table a row for every two to four examples.
func rowBits(examples, most int) int { return min(max(bits.Len(uint(examples))-2, minRowBits), most) }

// trainLabels learns, from gold trees, the classifiers for labels and for missing coarse tags.
func (t *trainer) trainLabels(ctx context.Context) (labelWeights, coarseTagWeights []int8, err error) {
	rng := rand.New(rand.NewPCG(t.Seed, labelStream))
	coarseNames := t.model.Tags.Coarse
	labels := newClassifierLearner(len(t.model.Labels), rowBits(t.words, maxLabelBits))
	coarseTags := newClassifierLearner(len(coarseNames), rowBits(t.words, maxCoarseTagBits))
	sentence := cascade.NewSentence(t.model)
	keys := cascade.NewLabelFeatures(sentence)
	var words []features.Word
	for epoch := 1; epoch <= labelEpochs; epoch++ {
		for _, i := range rng.Perm(len(t.train)) {
			x := &t.train[i]
			words = t.augmenter.words(words, x, rng)
			sentence.SetWords(words)
			keys.SetTree(x.heads)
			for word, label := range x.labels {
				if label != noLabel {
					labels.learn(keys.Arc(x.heads[word], word+1), label)
				}
			}

			words = withoutCoarseTags(words, x.words)
			sentence.SetWords(words)
			for word, label := range x.labels {
				if tag := slices.Index(coarseNames, x.source.Words[word].UPOS); tag >= 0 {
					coarseTags.learn(keys.CoarseTag(word+1, label), tag)
				}
			}
		}
		labelWeights = labels.table()
		t.progress.Step("labels", epoch, labelEpochs, labelAccuracy(*t.model, labelWeights, t.dev))
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
	}
	return labelWeights, coarseTags.table(), nil
}

// withoutCoarseTags overwrites dst.
func withoutCoarseTags(dst, words []features.Word) []features.Word {
	dst = append(dst[:0], words...)
	for i := range dst {
		dst[i].Coarse = 0
	}
	return dst
}

// labelAccuracy is the percentage of right labels on gold trees, were the model to have the given weights.
func labelAccuracy(m cascade.Model, weights []int8, dev []example) float64 {
	m.LabelWeights = weights
	sentence := cascade.NewSentence(&m)
	labeller := cascade.NewLabeller(sentence)
	right, words := 0, 0
	for _, x := range dev {
		sentence.Load(x.words)
		words += len(x.words)
		for i, label := range labeller.Labels(x.heads) {
			if label == x.source.Words[i].Deprel {
				right++
			}
		}
	}
	return 100 * float64(right) / float64(words)
}
