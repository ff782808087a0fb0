package model

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/classifier"
)

const labelEpochs = 4

// rowBits sizes a classifier's table for a number of examples.
func rowBits(examples, most int) int { return min(max(bits.Len(uint(examples))-2, 8), most) }

// trainLabels learns the labeller's classifier, and the one that fills coarse tags, from gold trees.
func (t *training) trainLabels(ctx context.Context, m *Model) error {
	rng := rand.New(rand.NewPCG(t.Seed, 1<<32))
	labels := classifier.NewLearner(len(m.Labels), rowBits(t.words, 15))
	coarseTags := classifier.NewLearner(len(m.CoarseTags), rowBits(t.words, 13))
	l := newLabeller(m, &reading{runner: m.network.NewRunner()})
	for epoch := 1; epoch <= labelEpochs; epoch++ {
		for _, i := range rng.Perm(len(t.train)) {
			x := &t.train[i]
			l.words, l.groups = t.disguise.words(l.words, x, rng), 0
			l.start(x.heads)
			for word, label := range x.labels {
				if label >= 0 {
					labels.Learn(l.arcKeys(x.heads[word], word+1), label)
				}
			}
			l.words, l.groups = append(l.words[:0], x.words...), 0
			for word := range l.words {
				l.words[word].Coarse = 0
			}
			for word, label := range x.labels {
				if tag := slices.Index(m.CoarseTags, x.source.Words[word].UPOS); tag >= 0 {
					coarseTags.Learn(l.features(features.All).CoarseTag(l.keys[:0], word+1, label), tag)
				}
			}
		}
		table := labels.Table()
		l.labels = classifier.NewScorer(table, len(m.Labels))
		t.store(labelSection, table)
		t.report("labels", epoch, labelEpochs, l.accuracy(t.dev))
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	t.store(coarseTagSection, coarseTags.Table())
	return nil
}

// accuracy is the percentage of right labels on gold trees.
func (l *labeller) accuracy(dev []example) float64 {
	right, words := 0, 0
	for _, x := range dev {
		l.words = append(l.words[:0], x.words...)
		l.read()
		l.start(x.heads)
		for i, label := range x.labels {
			if words++; l.choose(i+1) == label {
				right++
			}
		}
	}
	return 100 * float64(right) / float64(words)
}

func (t *training) trainExtraLabels() []int8 {
	rng := rand.New(rand.NewPCG(t.Seed, 2<<32))
	learner, l := classifier.NewLearner(len(t.model.Labels), 12), labeller{reading: new(reading)}
	for range labelEpochs {
		for _, i := range rng.Perm(len(t.train)) {
			x := &t.train[i]
			l.words, l.groups = t.disguise.words(l.words, x, rng), 0
			l.start(x.heads)
			for j, arc := range x.extra {
				if x.extraLabels[j] >= 0 {
					learner.Learn(l.arcKeys(arc.Head, arc.Mod), x.extraLabels[j])
				}
			}
		}
	}
	return learner.Table()
}
