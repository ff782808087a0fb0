package train

import (
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/nn"
	"github.com/arcstream/arcstream/model/internal/train/tagnoise"
)

// augmenter makes gold sentences look like what users send. A treebank has
// right tags in every column, and known words. Real input has a tagger's
// mistakes, often a single column of tags, and new words.
type augmenter struct {
	tagNoise, dropColumns float64        // shares of the sentences
	keyCounts             map[uint32]int // how often each of the network's input keys occurs
}

// newAugmenter also sets each example's retagged words, if there is to be tag noise.
func newAugmenter(examples []example, tagNoise, dropColumns float64, seed uint64) *augmenter {
	a := &augmenter{tagNoise: tagNoise, dropColumns: dropColumns, keyCounts: map[uint32]int{}}
	var input nn.Input
	sentences := make([][]features.Word, len(examples))
	for i, x := range examples {
		sentences[i] = x.words
		cascade.FillInput(&input, x.words)
		for _, key := range input.Keys {
			a.keyCounts[key]++
		}
	}
	if tagNoise > 0 {
		for i, words := range tagnoise.Retag(sentences, seed) {
			examples[i].retagged = words
		}
	}
	return a
}

// columns says which columns a sentence keeps, when it loses its morphology.
type columns struct{ lemma, coarse, fine bool }

// keptColumns are equally likely. Most often only one of the tags is left.
var keptColumns = [...]columns{
	{lemma: true, coarse: true, fine: true},
	{coarse: true, fine: true},
	{fine: true}, {fine: true}, {fine: true},
	{coarse: true}, {coarse: true}, {coarse: true},
}

// words overwrites dst with an example's words, perhaps retagged, and perhaps without some columns.
func (a *augmenter) words(dst []features.Word, x *example, rng *rand.Rand) []features.Word {
	dst = append(dst[:0], x.words...)
	if x.retagged != nil && rng.Float64() < a.tagNoise {
		copy(dst, x.retagged)
	}
	if rng.Float64() >= a.dropColumns {
		return dst
	}
	kept := keptColumns[rng.IntN(len(keptColumns))]
	for i := range dst {
		w := &dst[i]
		w.Morph, w.Attributes = 0, nil
		if !kept.lemma {
			w.Lemma = 0
		}
		// A word never loses its only tag.
		if !kept.fine && w.Coarse != 0 {
			w.Fine = 0
		}
		if !kept.coarse && w.Fine != 0 {
			w.Coarse = 0
		}
	}
	return dst
}

// rareCount is the count at which a word is hidden half of the time for its rarity alone.
const rareCount = 4

// dropWords is word dropout. It hides forms and lemmas from the network at a
// rate, and rare ones more often, so that it learns to manage without them.
func (a *augmenter) dropWords(input *nn.Input, rate float64, rng *rand.Rand) {
	start := 0
	for _, end := range input.Ends {
		count := a.keyCounts[input.Keys[start]]
		if rng.Float64() < rate+rareCount/float64(rareCount+count) {
			clear(input.Keys[start : start+features.LexicalInputs])
		}
		start = end
	}
}

// Users send text whose sentences were not split. A pruner that has never seen
// such text leaves many heads in it, so it learns from some runs of sentences as one.
const (
	runOnRate = 0.02
	minRunOn  = 2
	maxRunOn  = 8
)

// perhapsRunOn returns the first of the examples, or now and then several of them joined.
func perhapsRunOn(examples []example, rng *rand.Rand) *example {
	if rng.Float64() >= runOnRate {
		return &examples[0]
	}
	count := minRunOn + rng.IntN(maxRunOn-minRunOn+1)
	return join(examples[:min(count, len(examples))])
}

// join makes one sentence of several. The later roots hang from the first, with no label to learn.
func join(examples []example) *example {
	joined := new(example)
	root := slices.Index(examples[0].heads, 0) + 1
	for _, x := range examples {
		offset := len(joined.words)
		joined.words = append(joined.words, x.words...)
		joined.retagged = append(joined.retagged, x.retagged...)
		for i, head := range x.heads {
			label := x.labels[i]
			if head > 0 {
				head += offset
			} else if offset > 0 {
				head, label = root, noLabel
			}
			joined.heads = append(joined.heads, head)
			joined.labels = append(joined.labels, label)
		}
	}
	return joined
}
