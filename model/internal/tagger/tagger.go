// Package tagger gives a treebank the mistakes of a real tagger, so that a
// parser can learn to survive them. It tags each fifth of the treebank with a
// greedy averaged perceptron that was trained on the rest.
package tagger

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/arcstream/arcstream/features"
)

const (
	folds        = 5
	epochs       = 3
	tableSize    = 1 << 20
	rareCount    = 4  // a word seen this seldom may take tags that it was never seen with
	guessesCount = 12 // how many such tags
)

// reading is all that a tagger says of a word but its lemma.
type reading struct{ coarse, fine, morph uint32 }

type corpus struct {
	sentences [][]features.Word
	gold      [][]int // by sentence and word: an index into examples
	examples  []*features.Word
}

// Retag returns copies of the sentences with predicted tags, morphology and lemmas.
func Retag(sentences [][]features.Word, seed uint64) [][]features.Word {
	c := corpus{sentences: sentences, gold: make([][]int, len(sentences))}
	numbers := map[reading]int{}
	for i, words := range sentences {
		for j := range words {
			r := reading{words[j].Coarse, words[j].Fine, words[j].Morph}
			if _, known := numbers[r]; !known {
				numbers[r], c.examples = len(c.examples), append(c.examples, &words[j])
			}
			c.gold[i] = append(c.gold[i], numbers[r])
		}
	}
	retagged := slices.Clone(sentences)
	var group sync.WaitGroup
	for fold := range min(folds, len(sentences)/folds) {
		group.Go(func() {
			// Folds are runs of sentences, so that a document's rare words are unknown together.
			from, to := fold*len(sentences)/folds, (fold+1)*len(sentences)/folds
			t := c.train(from, to, rand.New(rand.NewPCG(seed, uint64(fold))))
			for i := from; i < to; i++ {
				retagged[i] = t.retag(i)
			}
		})
	}
	group.Wait()
	return retagged
}

type tagger struct {
	*corpus
	candidates    map[uint32][]int // by form, and by the guess keys of rare words
	counts        map[uint32]int
	lemmas        map[[2]uint32]uint32 // by form and reading
	weights, sums []float32
	step          float32
	keys          []uint32
	options       []int
}

func guessKeys(w *features.Word) [2]uint32 { return [2]uint32{w.Suffix*3 + w.Shape, w.Shape} }

func (c *corpus) train(heldFrom, heldTo int, rng *rand.Rand) *tagger {
	t := &tagger{corpus: c, weights: make([]float32, tableSize), sums: make([]float32, tableSize)}
	var order []int
	for i := range c.sentences {
		if i < heldFrom || i >= heldTo {
			order = append(order, i)
		}
	}
	t.readLexicon(order)
	for range epochs {
		rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		for _, i := range order {
			t.tag(i, true)
		}
	}
	for i, sum := range t.sums {
		t.weights[i] -= sum / t.step
	}
	return t
}

func (t *tagger) readLexicon(sentences []int) {
	t.counts, t.lemmas, t.candidates = map[uint32]int{}, map[[2]uint32]uint32{}, map[uint32][]int{}
	for _, i := range sentences {
		for _, w := range t.sentences[i] {
			t.counts[w.Form]++
		}
	}
	seen := map[uint32]map[int]int{}
	for _, i := range sentences {
		for j := range t.sentences[i] {
			w := &t.sentences[i][j]
			t.lemmas[[2]uint32{w.Form, uint32(t.gold[i][j])}] = w.Lemma
			guesses := guessKeys(w)
			for k, key := range [...]uint32{w.Form, guesses[0], guesses[1]} {
				if k == 0 || t.counts[w.Form] <= rareCount {
					if seen[key] == nil {
						seen[key] = map[int]int{}
					}
					seen[key][t.gold[i][j]]++
				}
			}
		}
	}
	for key, counts := range seen {
		common := slices.SortedFunc(maps.Keys(counts), func(a, b int) int { return cmp.Or(counts[b]-counts[a], a-b) })
		t.candidates[key] = common[:min(len(common), guessesCount)]
	}
}

func (t *tagger) tag(sentence int, learn bool) (tags []int) {
	words, earlier, before := t.sentences[sentence], -1, -1
	for i := range words {
		t.options = append(t.options[:0], t.candidates[words[i].Form]...)
		if t.counts[words[i].Form] <= rareCount {
			for _, key := range guessKeys(&words[i]) {
				if len(t.options) < guessesCount {
					t.options = append(t.options, t.candidates[key]...)
				}
			}
		}
		t.keys = features.Tagging(t.keys[:0], words, i, earlier, before)
		gold := t.gold[sentence][i]
		best := t.choose(gold)
		if learn {
			if t.step++; best != gold {
				t.update(gold, 1)
				t.update(best, -1)
			}
		}
		tags, earlier, before = append(tags, best), before, best
	}
	return tags
}

// slots returns where a key's weights for a reading, and for its coarse tag, are.
func (t *tagger) slots(key uint32, option int) [2]uint32 {
	return [2]uint32{(key + uint32(option)) % tableSize, (key + t.examples[option].Coarse>>24) % tableSize}
}

func (t *tagger) choose(fallback int) int {
	best, bestScore := fallback, float32(0)
	for i, option := range t.options {
		var score float32
		for _, key := range t.keys {
			at := t.slots(key, option)
			score += t.weights[at[0]] + t.weights[at[1]]
		}
		if i == 0 || score > bestScore {
			best, bestScore = option, score
		}
	}
	return best
}

func (t *tagger) update(option int, change float32) {
	for _, key := range t.keys {
		for _, at := range t.slots(key, option) {
			t.weights[at] += change
			t.sums[at] += change * t.step
		}
	}
}

func (t *tagger) retag(sentence int) []features.Word {
	words := slices.Clone(t.sentences[sentence])
	for i, tag := range t.tag(sentence, false) {
		if w, like := &words[i], t.examples[tag]; tag != t.gold[sentence][i] {
			w.Coarse, w.Fine, w.Morph, w.Attributes = like.Coarse, like.Fine, like.Morph, like.Attributes
			if w.Lemma != 0 {
				w.Lemma = cmp.Or(t.lemmas[[2]uint32{w.Form, uint32(tag)}], w.Form)
			}
		}
	}
	return words
}
