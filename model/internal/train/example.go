package train

import (
	"slices"
	"sync"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
)

// noLabel stands for a label that is missing, or that the model lacks. Nothing is learned from it.
const noLabel = -1

// example is a gold sentence, ready to learn from.
type example struct {
	source []document.Word
	words  []features.Word
	// untagged makes a dev sentence stand for its forms alone.
	untagged bool

	heads  []int
	labels []int
	// extra holds the further parents in DEPS.
	extra       []decoders.Arc
	extraLabels []int
}

// hashers holds *features.Encoder, since examples are made on several goroutines.
var hashers = sync.Pool{New: func() any { return new(features.Encoder) }}

func hashWords(words []document.Word) []features.Word {
	hasher := hashers.Get().(*features.Encoder)
	defer hashers.Put(hasher)
	return hasher.Encode(make([]features.Word, 0, len(words)), words)
}

func (t *trainer) newExample(words []document.Word) example {
	x := example{
		source: words,
		words:  hashWords(words),
		heads:  make([]int, len(words)),
		labels: make([]int, len(words)),
	}
	t.model.Tags.Normalise(x.words)
	for i := range words {
		x.heads[i], x.labels[i] = words[i].Head, slices.Index(t.model.Labels, words[i].Deprel)
	}
	return x
}

func (t *trainer) newExamples(sentences []*document.Sentence) []example {
	examples := make([]example, len(sentences))
	for i, s := range sentences {
		x := &examples[i]
		*x = t.newExample(t.model.Normalised(s.Words, nil))
		for j := range s.Words {
			for _, parent := range s.Words[j].Parents() {
				x.addExtra(decoders.Arc{Head: parent.Head, Mod: j + 1}, basicLabel(t.model.Labels, parent.Label))
			}
		}
	}
	return examples
}

// load makes the example a cascade's sentence in hand.
func (x *example) load(s *cascade.Sentence) {
	if x.untagged {
		s.ReadUntagged(x.source)
	} else {
		s.Load(x.words)
	}
}

// withoutTags returns copies of dev examples that stand for their forms alone.
func withoutTags(dev []example) []example {
	dev = slices.Clone(dev)
	for i := range dev {
		dev[i].untagged = true
	}
	return dev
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
	var search decoders.Search
	moved, words := 0, 0
	for _, x := range examples {
		words += len(x.heads)
		for i, head := range search.ClosestProjective(x.heads) {
			if head != x.heads[i] {
				moved++
			}
		}
	}
	return float64(moved) / float64(words)
}
