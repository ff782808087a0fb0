package enhance

import "slices"

// confidence multiplies the confidences of the tree's arcs that link a clause's
// head to the given words. An enhanced arc has none of its own, but is right if
// the path that it shortens is.
func (r *relationReader) confidence(head int, linked []int) float32 {
	if len(r.confidences) == 0 {
		return 0
	}
	var arcs []int // each by its dependent
	for _, id := range linked {
		if id != none {
			arcs = r.appendPath(arcs, head, id)
		}
	}
	slices.Sort(arcs)
	product := float32(1)
	for _, id := range slices.Compact(arcs) {
		product *= r.confidences[id-1]
	}
	return product
}

// appendPath climbs from the deeper of two words until they meet.
func (t *tree) appendPath(arcs []int, a, b int) []int {
	for a != b {
		if t.nodes[a].depth < t.nodes[b].depth {
			a, b = b, a
		}
		arcs = append(arcs, a)
		a = t.nodes[a].Head
	}
	return arcs
}
