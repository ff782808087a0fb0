package model

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/network"
)

// example is a gold sentence, ready to learn from.
type example struct {
	source      *conll.Sentence
	words       []features.Word
	retagged    []features.Word // as a tagger would give them, or nil
	heads       []int
	projective  []int // the closest projective tree
	labels      []int // -1 where there is none
	extra       []decoders.Arc
	extraLabels []int
}

// minCrossing is the share of words that must move to make a treebank projective
// before its pruner uses matrix-tree marginals.
const minCrossing = 0.005

// inventory fills in the tag sets and labels that the sentences use.
func (h *header) inventory(sentences []*conll.Sentence) {
	coarse, fine, atRoot, atWord := map[string]int{}, map[string]int{}, map[string]int{}, map[string]int{}
	pairs := map[[2]string]bool{}
	for _, s := range sentences {
		for _, w := range s.Words {
			coarse[w.UPOS]++
			pairs[[2]string{w.XPOS, w.UPOS}] = true
			if fine[w.XPOS]++; w.Head == 0 {
				atRoot[w.Deprel]++
			} else {
				atWord[w.Deprel]++
			}
		}
	}
	h.CoarseTags, h.FineTags = byFrequency(coarse), byFrequency(fine)
	h.CoarseOfFine = make([][]int, len(h.FineTags))
	for i, fineTag := range h.FineTags {
		for j, coarseTag := range h.CoarseTags {
			if pairs[[2]string{fineTag, coarseTag}] {
				h.CoarseOfFine[i] = append(h.CoarseOfFine[i], j)
			}
		}
	}
	number := func(counts map[string]int, fallback string) (numbers []int) {
		names := byFrequency(counts)
		if len(names) == 0 {
			names = []string{fallback} // the treebank has no labels
		}
		for _, name := range names {
			if !slices.Contains(h.Labels, name) {
				h.Labels = append(h.Labels, name)
			}
			numbers = append(numbers, slices.Index(h.Labels, name))
		}
		return numbers
	}
	h.WordLabels, h.RootLabels = number(atWord, "dep"), number(atRoot, "root")
}

func byFrequency(counts map[string]int) []string {
	delete(counts, "")
	return slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
}

func (m *Model) examples(sentences []*conll.Sentence) []example {
	var encoder features.Encoder
	var search decoders.Search
	examples := make([]example, len(sentences))
	for i, s := range sentences {
		x := &examples[i]
		x.source, x.words, x.heads = s, encoder.Encode(nil, s.Words), goldHeads(s)
		m.tags.normalise(x.words)
		x.projective = search.ClosestProjective(x.heads)
		for j := range s.Words {
			x.labels = append(x.labels, slices.Index(m.Labels, s.Words[j].Deprel))
			for _, parent := range s.Words[j].Parents() {
				x.addExtra(decoders.Arc{Head: parent.Head, Mod: j + 1}, m.baseLabel(parent.Label))
			}
		}
	}
	return examples
}

// baseLabel finds an enhanced label such as obl:from among the basic ones, by dropping its last parts.
func (m *Model) baseLabel(label string) int {
	for end := len(label); end > 0; end-- {
		if end == len(label) || label[end] == ':' {
			if i := slices.Index(m.Labels, label[:end]); i >= 0 {
				return i
			}
		}
	}
	return -1
}

// addExtra keeps a further parent, unless multi-parent could never give it.
func (x *example) addExtra(arc decoders.Arc, label int) {
	if arc.Head < 1 || arc.Head > len(x.heads) || arc.Head == x.heads[arc.Mod-1] || slices.Contains(x.extra, arc) {
		return
	}
	seen := make([]bool, len(x.heads)+1)
	for above := []int{arc.Head}; len(above) > 0; above = above[1:] {
		if word := above[0]; word == arc.Mod {
			return
		} else if word != 0 && !seen[word] {
			seen[word], above = true, append(above, x.heads[word-1])
			for _, other := range x.extra {
				if other.Mod == word {
					above = append(above, other.Head)
				}
			}
		}
	}
	x.extra, x.extraLabels = append(x.extra, arc), append(x.extraLabels, label)
}

func crossingShare(examples []example) float64 {
	moved, words := 0, 0
	for _, x := range examples {
		for i, head := range x.heads {
			if words++; head != x.projective[i] {
				moved++
			}
		}
	}
	return float64(moved) / float64(words)
}

// disguise makes a training sentence look like what users send.
type disguise struct {
	tagNoise, dropColumns float64
	counts                map[uint32]int // of each input key
}

func (d *disguise) words(dst []features.Word, x *example, rng *rand.Rand) []features.Word {
	dst = append(dst[:0], x.words...)
	if x.retagged != nil && rng.Float64() < d.tagNoise {
		copy(dst, x.retagged)
	}
	if rng.Float64() >= d.dropColumns {
		return dst
	}
	// Most often only one of the tags is left; else both, or both and the lemma.
	kind := rng.IntN(8)
	for i := range dst {
		w := &dst[i]
		w.Morph, w.Attributes = 0, nil
		if kind != 0 {
			w.Lemma = 0
		}
		if both := w.Coarse != 0 && w.Fine != 0; both && kind >= 5 {
			w.Fine = 0
		} else if both && kind >= 2 {
			w.Coarse = 0
		}
	}
	return dst
}

// forget hides words from the network at a rate, and rare ones more often, so
// that it learns to manage without them.
func (d *disguise) forget(in *network.Input, rate float64, rng *rand.Rand) {
	start := 0
	for _, end := range in.Ends {
		if rng.Float64() < rate+4/float64(4+d.counts[in.Keys[start]]) {
			clear(in.Keys[start : start+features.LexicalInputs])
		}
		start = end
	}
}

// The pruner sees some runs of sentences as one, since users send text whose
// sentences were not split. Without that it leaves many heads in such text.
const (
	runOnRate = 0.02
	maxRunOn  = 8
)

// runOn joins sentences. The later roots hang from the first, with no label to learn.
func runOn(sentences []example) *example {
	joined, root := new(example), slices.Index(sentences[0].heads, 0)+1
	for _, x := range sentences {
		offset := len(joined.words)
		joined.words, joined.retagged = append(joined.words, x.words...), append(joined.retagged, x.retagged...)
		for i, head := range x.heads {
			label := x.labels[i]
			if head > 0 {
				head += offset
			} else if offset > 0 {
				head, label = root, -1
			}
			joined.heads, joined.labels = append(joined.heads, head), append(joined.labels, label)
		}
	}
	return joined
}

// load reads words that are already encoded.
func (p *Parser) load(words []features.Word) {
	p.words = append(p.words[:0], words...)
	p.read()
}
