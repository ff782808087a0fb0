package train

import (
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
)

// This file makes gold sentences look like what users send. A treebank has right
// tags in every column, and whole sentences. Real input has a tagger's mistakes,
// often a single column of tags, and sentences that run on or break off.

// sentence returns a fresh copy of an epoch's ith sentence. An epoch has each
// gold one, and then a sample of the model-labelled ones.
func (t *trainer) sentence(i int, rng *rand.Rand) []document.Word {
	if i < len(t.train) {
		return slices.Clone(t.train[i].source)
	}
	return t.Labelled.sentence(rng.IntN(len(t.Labelled.sentences)))
}

// draw returns an epoch's ith sentence, perhaps in another form, and with its tags perhaps spoiled.
func (t *trainer) draw(i int, rng *rand.Rand) *example {
	x := t.newExample(t.varier.vary(t.sentence(i, rng), false, rng))
	t.spoil(x.words, i, rng)
	return &x
}

// spoil may retag the words of an epoch's ith sentence, and may take some columns away. It reports the latter.
func (t *trainer) spoil(words []features.Word, i int, rng *rand.Rand) (dropped bool) {
	if rng.Float64() < t.TagNoise {
		t.taggers.Retag(words, i)
	}
	if rng.Float64() >= t.DropColumns {
		return false
	}
	kept := keptColumns[rng.IntN(len(keptColumns))]
	for i := range words {
		w := &words[i]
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
	return true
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

// Users send text whose sentences were not split. A pruner that has never seen
// such text leaves many heads in it, so it learns from some runs of sentences as one.
const (
	runOnRate = 0.02
	minRunOn  = 2
	maxRunOn  = 8
)

// runOn joins an epoch's ith sentence with those after it. The later roots hang from the first, with no label to learn.
func (t *trainer) runOn(i int, rng *rand.Rand) []document.Word {
	joined := t.sentence(i, rng)
	root := rootOf(joined) + 1
	end := min(i+minRunOn+rng.IntN(maxRunOn-minRunOn+1), t.epochSentences)
	for next := i + 1; next < end; next++ {
		offset := len(joined)
		for _, w := range t.sentence(next, rng) {
			w.Deps = ""
			if w.Head > 0 {
				w.Head += offset
			} else {
				w.Head, w.Deprel = root, ""
			}
			joined = append(joined, w)
		}
	}
	return joined
}
