// Package tagnoise gives a treebank the mistakes of a real tagger, so that a
// parser can learn to survive them. It is jackknifing: each fifth of the treebank
// is tagged by a greedy averaged perceptron that was trained on the rest.
package tagnoise

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/arcstream/arcstream/features"
)

const (
	folds     = 5
	epochs    = 3
	tableSize = 1 << 20
	// A word that was seen at most rareCount times may take tags that it was never seen with.
	rareCount = 4
	// maxCandidates is how many tags a word, or a kind of rare word, brings to the choice.
	maxCandidates = 12
)

// corpus numbers the treebank's tags. Here a tag is all that a tagger says of a
// word but its lemma: the coarse tag, the fine one and the morphology.
type corpus struct {
	sentences [][]features.Word
	gold      [][]int          // each word's tag
	bearers   []*features.Word // by tag: a word that has it
}

func newCorpus(sentences [][]features.Word) *corpus {
	type tag struct{ coarse, fine, morph uint32 }
	c := &corpus{sentences: sentences, gold: make([][]int, len(sentences))}
	numbers := map[tag]int{}
	for i, words := range sentences {
		for j := range words {
			t := tag{words[j].Coarse, words[j].Fine, words[j].Morph}
			if _, known := numbers[t]; !known {
				numbers[t] = len(c.bearers)
				c.bearers = append(c.bearers, &words[j])
			}
			c.gold[i] = append(c.gold[i], numbers[t])
		}
	}
	return c
}

// Taggers holds a tagger for each fold. It is safe for concurrent use.
type Taggers struct {
	sentences int
	byFold    []*perceptron
}

// Train learns the taggers. With too few sentences there are none, and Retag changes nothing.
func Train(sentences [][]features.Word, seed uint64) *Taggers {
	c, t := newCorpus(sentences), &Taggers{sentences: len(sentences)}
	if len(sentences) < folds*folds {
		return t
	}
	t.byFold = make([]*perceptron, folds)
	var group sync.WaitGroup
	for fold := range folds {
		group.Go(func() {
			inFold := func(sentence int) bool { return t.foldOf(sentence) == fold }
			t.byFold[fold] = c.trainWithout(inFold, rand.New(rand.NewPCG(seed, uint64(fold))))
		})
	}
	group.Wait()
	return t
}

// foldOf makes the folds runs of sentences, so that a document's rare words are unknown together.
func (t *Taggers) foldOf(sentence int) int { return sentence % t.sentences * folds / t.sentences }

// Retag replaces the tags, morphology and lemmas of words from a numbered sentence, by
// a tagger that has not seen it. Sentences from elsewhere may have any number.
func (t *Taggers) Retag(words []features.Word, sentence int) {
	if len(t.byFold) == 0 {
		return
	}
	own := *t.byFold[t.foldOf(sentence)]
	own.keys, own.options = nil, nil
	own.retag(words)
}

// perceptron tags one fold.
type perceptron struct {
	*corpus
	formCounts map[uint32]int
	candidates map[uint32][]int // the commonest tags, by form and by the guessKeys of rare words
	lemmas     map[taggedForm]uint32

	weights []float32
	// history sums each change times the step at which it was made, from which the average follows.
	history []float32
	steps   float32

	keys    []uint32
	options []int
}

type taggedForm struct {
	form uint32
	tag  int
}

// guessKeys names the kinds of word that a rare one belongs to: its suffix with its shape, and its shape.
func guessKeys(w *features.Word) [2]uint32 { return [2]uint32{w.Suffix*3 + w.Shape, w.Shape} }

func (c *corpus) trainWithout(heldOut func(sentence int) bool, rng *rand.Rand) *perceptron {
	t := &perceptron{corpus: c, weights: make([]float32, tableSize), history: make([]float32, tableSize)}
	var order []int
	for i := range c.sentences {
		if !heldOut(i) {
			order = append(order, i)
		}
	}
	t.readLexicon(order)
	for range epochs {
		rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		for _, i := range order {
			t.tag(c.sentences[i], c.gold[i])
		}
	}
	for i, sum := range t.history {
		t.weights[i] -= sum / t.steps
	}
	t.history = nil
	return t
}

func (t *perceptron) isRare(w *features.Word) bool { return t.formCounts[w.Form] <= rareCount }

func (t *perceptron) readLexicon(sentences []int) {
	t.formCounts, t.lemmas, t.candidates = map[uint32]int{}, map[taggedForm]uint32{}, map[uint32][]int{}
	for _, i := range sentences {
		for _, w := range t.sentences[i] {
			t.formCounts[w.Form]++
		}
	}
	tagCounts := map[uint32]map[int]int{}
	count := func(key uint32, tag int) {
		if tagCounts[key] == nil {
			tagCounts[key] = map[int]int{}
		}
		tagCounts[key][tag]++
	}
	for _, i := range sentences {
		for j, tag := range t.gold[i] {
			w := &t.sentences[i][j]
			t.lemmas[taggedForm{w.Form, tag}] = w.Lemma
			count(w.Form, tag)
			if t.isRare(w) {
				for _, key := range guessKeys(w) {
					count(key, tag)
				}
			}
		}
	}
	for key, counts := range tagCounts {
		common := slices.SortedFunc(maps.Keys(counts), func(a, b int) int { return cmp.Or(counts[b]-counts[a], a-b) })
		t.candidates[key] = common[:min(len(common), maxCandidates)]
	}
}

// tag goes from left to right, and learns from each mistake if it is given the gold tags.
// A word like none that it has seen gets the tag -1.
func (t *perceptron) tag(words []features.Word, gold []int) (tags []int) {
	earlier, before := -1, -1
	for i := range words {
		t.listOptions(&words[i])
		t.keys = features.Tagging(t.keys[:0], words, i, earlier, before)
		best := t.choose()
		if gold != nil {
			t.steps++
			if best >= 0 && best != gold[i] {
				t.update(gold[i], 1)
				t.update(best, -1)
			}
		}
		tags = append(tags, best)
		earlier, before = before, best
	}
	return tags
}

func (t *perceptron) listOptions(w *features.Word) {
	t.options = append(t.options[:0], t.candidates[w.Form]...)
	if !t.isRare(w) {
		return
	}
	for _, key := range guessKeys(w) {
		if len(t.options) < maxCandidates {
			t.options = append(t.options, t.candidates[key]...)
		}
	}
}

// slots returns where a key's weights are: for a whole tag, and for its coarse tag, which rare tags share.
func (t *perceptron) slots(key uint32, tag int) [2]uint32 {
	return [2]uint32{(key + uint32(tag)) % tableSize, (key + t.bearers[tag].Coarse>>24) % tableSize}
}

// choose returns the best of the options, or -1 if there is none.
func (t *perceptron) choose() int {
	best, bestScore := -1, float32(0)
	for i, tag := range t.options {
		var score float32
		for _, key := range t.keys {
			at := t.slots(key, tag)
			score += t.weights[at[0]] + t.weights[at[1]]
		}
		if i == 0 || score > bestScore {
			best, bestScore = tag, score
		}
	}
	return best
}

func (t *perceptron) update(tag int, change float32) {
	for _, key := range t.keys {
		for _, at := range t.slots(key, tag) {
			t.weights[at] += change
			t.history[at] += change * t.steps
		}
	}
}

// retag gives a word with a wrong tag the lemma that goes with that tag, as a lemmatiser would.
func (t *perceptron) retag(words []features.Word) {
	for i, tag := range t.tag(words, nil) {
		if tag < 0 {
			continue
		}
		w, bearer := &words[i], t.bearers[tag]
		if w.Coarse == bearer.Coarse && w.Fine == bearer.Fine && w.Morph == bearer.Morph {
			continue
		}
		w.Coarse, w.Fine = bearer.Coarse, bearer.Fine
		w.Morph, w.Attributes = bearer.Morph, bearer.Attributes
		if w.Lemma != 0 {
			w.Lemma = cmp.Or(t.lemmas[taggedForm{w.Form, tag}], w.Form)
		}
	}
}
