package relations

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// confidence multiplies the confidences of the tree's arcs that link a clause's
// head to the given words. An enhanced arc has none of its own, but is right if
// the path that it shortens is.
func (r *sentenceReader) confidence(head int, linked []int) float32 {
	if r.Sentence.Confidence(0) == document.NoConfidence {
		return 0
	}
	var arcs []int // each by its dependent
	for _, id := range linked {
		if id != syntax.None {
			arcs = r.appendPath(arcs, head, id)
		}
	}
	slices.Sort(arcs)
	product := float32(1)
	for _, id := range slices.Compact(arcs) {
		product *= r.Sentence.Confidence(id - 1)
	}
	return product
}

// appendPath climbs from the deeper of two words until they meet.
func (r *sentenceReader) appendPath(arcs []int, a, b int) []int {
	for a != b {
		if r.Nodes[a].Depth < r.Nodes[b].Depth {
			a, b = b, a
		}
		arcs = append(arcs, a)
		a = r.Nodes[a].Head
	}
	return arcs
}
