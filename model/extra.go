package model

import (
	"cmp"
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
)

// The pruner knows only a word's first parent. Further ones are looked for
// between the pairs of tags that had them in training, within their usual reach.

const (
	minExtraCount = 3
	extraQuantile = 0.97
)

func pairKey(head, mod *features.Word, leftward bool) uint32 {
	key := cmp.Or(head.Coarse, head.Fine)*31 + cmp.Or(mod.Coarse, mod.Fine)
	if leftward {
		key++
	}
	return key
}

func learnExtraArcs(examples []example) (e extraArcs) {
	counts, lengths := map[uint32]int{}, []int(nil)
	for _, x := range examples {
		for _, arc := range x.extra {
			head, mod := x.words[arc.Head-1], x.words[arc.Mod-1]
			for range 2 {
				key := pairKey(&head, &mod, arc.Mod < arc.Head)
				if counts[key]++; counts[key] == minExtraCount {
					e.Pairs = append(e.Pairs, key)
				}
				if head.Coarse == head.Fine && mod.Coarse == mod.Fine {
					break
				}
				head.Coarse, mod.Coarse = 0, 0 // once more, for input with fine tags alone
			}
			lengths = append(lengths, max(arc.Head-arc.Mod, arc.Mod-arc.Head))
		}
	}
	if len(lengths) > 0 {
		slices.Sort(lengths)
		slices.Sort(e.Pairs)
		e.Reach = lengths[int(extraQuantile*float64(len(lengths)))]
	}
	return e
}

func (e *extraArcs) allow(g *decoders.Graph, words []features.Word) {
	reach := min(e.Reach, len(words))
	for mod := 1; mod <= len(words); mod++ {
		for head := max(mod-reach, 1); head <= min(mod+reach, len(words)); head++ {
			if _, seen := slices.BinarySearch(e.Pairs, pairKey(&words[head-1], &words[mod-1], mod < head)); seen && head != mod {
				g.AddExtra(head, mod)
			}
		}
	}
}
