package cascade

import (
	"slices"

	"github.com/arcstream/arcstream/features"
)

// rivalsEachSide is how many of the head's other modifiers, on each side of a word, are features of its label.
const rivalsEachSide = 3

// LabelFeatures gives the keys from which the classifiers label the arcs of a finished tree.
type LabelFeatures struct {
	sentence *Sentence
	heads    []int
	// Position h has the modifiers children[starts[h]:starts[h+1]]. Both are empty until a feature needs them.
	children, starts []int
	keys             []uint32
}

// NewLabelFeatures returns the features of a sentence's trees.
func NewLabelFeatures(s *Sentence) *LabelFeatures { return &LabelFeatures{sentence: s} }

// SetTree starts on a tree of the sentence in hand.
func (f *LabelFeatures) SetTree(heads []int) {
	f.heads = heads
	f.starts = f.starts[:0]
}

// Arc returns the keys for an arc's label. They are valid until the next call.
func (f *LabelFeatures) Arc(head, mod int) []uint32 {
	if len(f.starts) == 0 {
		f.groupChildren()
	}
	templates := f.sentence.Templates(features.All)
	f.keys = templates.Label(f.keys[:0], f.heads, head, mod, f.childrenOf(mod))
	rivals := f.childrenOf(head)
	at, _ := slices.BinarySearch(rivals, mod)
	for _, rival := range rivals[max(at-rivalsEachSide, 0):min(at+rivalsEachSide+1, len(rivals))] {
		if rival != mod {
			f.keys = templates.LabelRival(f.keys, head, mod, rival)
		}
	}
	return f.keys
}

// CoarseTag returns the keys for a word's missing coarse tag, given the index of its label.
func (f *LabelFeatures) CoarseTag(word, label int) []uint32 {
	f.keys = f.sentence.Templates(features.All).CoarseTag(f.keys[:0], word, label)
	return f.keys
}

func (f *LabelFeatures) childrenOf(head int) []int {
	return f.children[f.starts[head]:f.starts[head+1]]
}

// groupChildren is a counting sort of the words by their heads. While it places
// them, starts[h+1] is where the next child of h goes, so it ends as the start of h+1.
func (f *LabelFeatures) groupChildren() {
	words := len(f.heads)
	f.starts = append(f.starts, make([]int, words+3)...)
	f.children = slices.Grow(f.children[:0], words)[:words]
	for _, head := range f.heads {
		f.starts[head+2]++
	}
	for i := 2; i < len(f.starts); i++ {
		f.starts[i] += f.starts[i-1]
	}
	for i, head := range f.heads {
		f.children[f.starts[head+1]] = i + 1
		f.starts[head+1]++
	}
}
