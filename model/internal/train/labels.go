package train

import (
	"context"
	"math/bits"
	"math/rand/v2"

	"github.com/arcstream/arcstream/model/internal/cascade"
)

const labelEpochs = 4

// Each stage draws from a stream of random numbers of its own. A decoder's is the 32-bit hash of its name.
const (
	labelStream      = 1 << 32
	extraLabelStream = 2 << 32
	tokenizerStream  = 3 << 32
	lemmaStream      = 4 << 32
	devNoiseStream   = 5 << 32
	logLinearStream  = 6 << 32
)

// A classifier's table has 2^bits rows, within these limits.
const (
	minRowBits   = 8
	maxLabelBits = 15
)

// rowBits gives a table a row for every two to four examples.
func rowBits(examples, most int) int { return min(max(bits.Len(uint(examples))-2, minRowBits), most) }

// trainLabels learns the classifier of labels, from finished trees.
func (t *trainer) trainLabels(ctx context.Context) (weights []int8, err error) {
	rng := rand.New(rand.NewPCG(t.Seed, labelStream))
	// A smaller vocabulary asks for a smaller file, and so gets a smaller table too.
	labels := newClassifierLearner(len(t.model.Labels), rowBits(min(t.words, t.Vocabulary), maxLabelBits))
	sentence := cascade.NewSentence(t.model)
	keys := cascade.NewLabelFeatures(sentence)
	for epoch := 1; epoch <= labelEpochs && ctx.Err() == nil; epoch++ {
		for _, i := range rng.Perm(t.epochSentences) {
			x := t.draw(i, rng)
			sentence.SetWords(x.words)
			keys.SetTree(x.heads)
			for word, label := range x.labels {
				if label != noLabel {
					labels.learn(keys.Arc(x.heads[word], word+1), label)
				}
			}
		}
		weights = labels.table()
		t.progress.Step("labels", epoch, labelEpochs, labelAccuracy(*t.model, weights, t.dev))
	}
	return weights, ctx.Err()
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
			if label == x.source[i].Deprel {
				right++
			}
		}
	}
	return 100 * float64(right) / float64(words)
}
