// Search-plugin brings a search algorithm and nothing else: arcstream's model
// prunes the arcs, scores them and labels the tree, in this process.
//
//	go build -o best-first ./examples/search-plugin
//	arcstream plugin test -- ./best-first
package main

import (
	"cmp"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/plugins/builtin"
)

func main() {
	builtin.ServeSearch(builtin.Search{
		Name:      "best-first",
		Summary:   "takes the best arcs first, skipping any that would spoil the tree",
		WeightsOf: "mst",
		Find:      bestFirst,
	})
}

func bestFirst(graph *decoders.Graph, scorer decoders.Scorer) []int {
	arcs := graph.Arcs()
	parts, scores, order := make([]decoders.Part, len(arcs)), make([]float64, len(arcs)), make([]int, len(arcs))
	for i, arc := range arcs {
		parts[i] = decoders.Part{Kind: decoders.Dependency, Head: uint16(arc.Head), Mod: uint16(arc.Mod)}
		order[i] = i
	}
	scorer.Score(parts, scores)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })

	heads := slices.Repeat([]int{conll.NoHead}, graph.Words())
	root := 0
	for _, i := range order {
		head, mod := arcs[i].Head, arcs[i].Mod
		if heads[mod-1] != conll.NoHead || head == 0 && root != 0 || descends(heads, head, mod) {
			continue
		}
		if heads[mod-1] = head; head == 0 {
			root = mod
		}
	}
	// Greed can leave a word with no arc that fits.
	for i, head := range heads {
		if head == conll.NoHead {
			heads[i], root = root, cmp.Or(root, i+1)
		}
	}
	return heads
}

// descends reports whether word is ancestor, or lies below it.
func descends(heads []int, word, ancestor int) bool {
	for word > 0 && word != ancestor {
		word = heads[word-1]
	}
	return word == ancestor
}
