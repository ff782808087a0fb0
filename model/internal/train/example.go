package train

import (
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
)

// noLabel stands for a label that is missing, or that the model lacks. Nothing is learned from it.
const noLabel = -1

// example is a gold sentence, ready to learn from.
type example struct {
	source *conll.Sentence
	words  []features.Word
	// retagged is the words as a tagger would give them, or nil.
	retagged []features.Word

	heads  []int
	labels []int
	// projective is the closest projective tree, for the decoders that can give no other.
	projective []int
	// extra holds the further parents in DEPS.
	extra       []decoders.Arc
	extraLabels []int
}

func newExamples(m *cascade.Model, sentences []*conll.Sentence) []example {
	var hasher features.Encoder
	var search decoders.Search
	examples := make([]example, len(sentences))
	for i, s := range sentences {
		x := &examples[i]
		x.source = s
		x.words = hasher.Encode(nil, s.Words)
		m.Tags.Normalise(x.words)
		for _, w := range s.Words {
			x.heads = append(x.heads, w.Head)
			x.labels = append(x.labels, slices.Index(m.Labels, w.Deprel))
		}
		x.projective = search.ClosestProjective(x.heads)
		for j := range s.Words {
			for _, parent := range s.Words[j].Parents() {
				x.addExtra(decoders.Arc{Head: parent.Head, Mod: j + 1}, basicLabel(m.Labels, parent.Label))
			}
		}
	}
	return examples
}

// basicLabel finds an enhanced label such as obl:from among the basic ones, by dropping its last parts.
func basicLabel(labels []string, enhanced string) int {
	for end := len(enhanced); end > 0; end-- {
		if end == len(enhanced) || enhanced[end] == ':' {
			if i := slices.Index(labels, enhanced[:end]); i >= 0 {
				return i
			}
		}
	}
	return noLabel
}

// addExtra keeps a further parent, unless multi-parent could never give it.
func (x *example) addExtra(arc decoders.Arc, label int) {
	isWord := arc.Head >= 1 && arc.Head <= len(x.heads)
	if !isWord || hasArc(decoders.Tree{Heads: x.heads, Extra: x.extra}, arc) || x.descends(arc.Head, arc.Mod) {
		return
	}
	x.extra = append(x.extra, arc)
	x.extraLabels = append(x.extraLabels, label)
}

// descends reports whether a word is ancestor or lies under it, by any of its parents so far.
func (x *example) descends(word, ancestor int) bool {
	seen := make([]bool, len(x.heads)+1)
	for queue := []int{word}; len(queue) > 0; queue = queue[1:] {
		next := queue[0]
		if next == ancestor {
			return true
		}
		if next == 0 || seen[next] {
			continue
		}
		seen[next] = true
		queue = append(queue, x.heads[next-1])
		for _, arc := range x.extra {
			if arc.Mod == next {
				queue = append(queue, arc.Head)
			}
		}
	}
	return false
}

func hasArc(tree decoders.Tree, arc decoders.Arc) bool {
	return tree.Heads[arc.Mod-1] == arc.Head || slices.Contains(tree.Extra, arc)
}

// crossingShare is the share of words whose head differs in the closest projective tree.
func crossingShare(examples []example) float64 {
	moved, words := 0, 0
	for _, x := range examples {
		words += len(x.heads)
		for i, head := range x.heads {
			if head != x.projective[i] {
				moved++
			}
		}
	}
	return float64(moved) / float64(words)
}
