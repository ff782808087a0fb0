package cascade

import (
	"cmp"
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
)

// ExtraParents says where multi-parent looks for a word's further parents. The
// network knows only the first, so it cannot prune these. They are looked for
// between the pairs of tags that had them in training, within their usual reach.
type ExtraParents struct {
	// Reach is the length of the longest such arc.
	Reach int
	// Pairs holds the TagPair of each kind of arc, in rising order.
	Pairs []uint32
}

// TagPair hashes the tags at the two ends of an arc, and its direction. Model files depend on it.
func TagPair(head, mod *features.Word, leftward bool) uint32 {
	key := cmp.Or(head.Coarse, head.Fine)*31 + cmp.Or(mod.Coarse, mod.Fine)
	if leftward {
		key++
	}
	return key
}

// allow adds the candidates to a graph.
func (e *ExtraParents) allow(g *decoders.Graph, words []features.Word) {
	reach := min(e.Reach, len(words))
	for mod := 1; mod <= len(words); mod++ {
		for head := max(mod-reach, 1); head <= min(mod+reach, len(words)); head++ {
			_, seen := slices.BinarySearch(e.Pairs, TagPair(&words[head-1], &words[mod-1], mod < head))
			if seen && head != mod {
				g.AddExtra(head, mod)
			}
		}
	}
}
