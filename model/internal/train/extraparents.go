package train

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
)

// ErrNoExtraParents says that multi-parent was asked for, and the treebank has nothing to teach it.
var ErrNoExtraParents = errors.New("next to no word has a second parent in DEPS")

const (
	// minPairCount is how often a pair of tags must have a further arc before such arcs are looked for.
	minPairCount = 3
	// reachQuantile is the share of those arcs that are within the reach.
	reachQuantile  = 0.97
	extraLabelBits = 12
)

// trainExtraParents gives t.model what multi-parent needs: where to look for further parents, and their labels.
func (t *trainer) trainExtraParents() error {
	t.model.ExtraParents = countExtraParents(t.train)
	if len(t.model.ExtraParents.Pairs) == 0 {
		return ErrNoExtraParents
	}
	t.model.ExtraLabelWeights = t.trainExtraLabels()
	return nil
}

func countExtraParents(examples []example) cascade.ExtraParents {
	counts := map[uint32]int{}
	var lengths []int
	for _, x := range examples {
		for _, arc := range x.extra {
			head, mod, leftward := x.words[arc.Head-1], x.words[arc.Mod-1], arc.Mod < arc.Head
			counts[cascade.TagPair(&head, &mod, leftward)]++
			if head.Coarse != head.Fine || mod.Coarse != mod.Fine {
				// Input may have fine tags alone, so their pair counts too.
				head.Coarse, mod.Coarse = 0, 0
				counts[cascade.TagPair(&head, &mod, leftward)]++
			}
			lengths = append(lengths, max(arc.Head-arc.Mod, arc.Mod-arc.Head))
		}
	}
	var extra cascade.ExtraParents
	for pair, count := range counts {
		if count >= minPairCount {
			extra.Pairs = append(extra.Pairs, pair)
		}
	}
	slices.Sort(extra.Pairs)
	if len(lengths) > 0 {
		slices.Sort(lengths)
		extra.Reach = lengths[int(reachQuantile*float64(len(lengths)))]
	}
	return extra
}

func (t *trainer) trainExtraLabels() []int8 {
	rng := rand.New(rand.NewPCG(t.Seed, extraLabelStream))
	labels := newClassifierLearner(len(t.model.Labels), extraLabelBits)
	sentence := cascade.NewSentence(t.model)
	keys := cascade.NewLabelFeatures(sentence)
	var words []features.Word
	for range labelEpochs {
		for _, i := range rng.Perm(len(t.train)) {
			x := &t.train[i]
			words = append(words[:0], x.words...)
			t.spoil(words, i, rng)
			sentence.SetWords(words)
			keys.SetTree(x.heads)
			for j, arc := range x.extra {
				if label := x.extraLabels[j]; label != noLabel {
					labels.learn(keys.Arc(arc.Head, arc.Mod), label)
				}
			}
		}
	}
	return labels.table()
}
