package decoders

import "math"

// Marginals over all spanning trees, by the matrix-tree theorem (Koo, Globerson,
// Carreras and Collins, 2007; Smith and Smith, 2007; McDonald and Satta, 2007).
//
// Z is the determinant of the graph's Laplacian, and an arc's probability is the
// derivative of log Z by its score. Inverting the matrix would subtract nearly
// equal numbers. Instead, Gaussian elimination is run on the graph itself, where
// it only adds: removing word k, whose incoming arcs weigh d together, does
//
//	Z         *= d
//	w(h → m)  += w(h → k) · w(k → m) / d
//
// in logarithms. Leaving the root's arc out of d for all words but the last
// counts just the trees with one root. Running the steps backwards gives the
// derivatives. The time is O(n³) for a dense graph, and near O(n) for a pruned
// one, since the word with the fewest paths through it goes first.
type matrixTree struct {
	links   []link
	in, out [][]int32 // by position: indices into links
	removed []bool
	linkTo  []int32 // by mod: 1 + the link from the head at hand
	steps   []step
}

type link struct {
	head, mod          int32
	weight, derivative float64
}

// step records that sum took a term, to become a weight that is share due to it.
// The term is the path first·second, divided by the pivot. A step whose second
// is noLink adds the link first to a pivot.
type step struct {
	sum, first, second, pivot int32
	share                     float64
}

const noLink = -1

// marginals needs a graph that holds a tree.
func (e *matrixTree) marginals(g *Graph, scores, marginals []float64, maxSteps int) (logZ float64, err error) {
	n := g.words
	e.links, e.steps = e.links[:0], e.steps[:0]
	e.in, e.out = resize(e.in, n+1), resize(e.out, n+1)
	e.removed, e.linkTo = zeroed(e.removed, n+1), zeroed(e.linkTo, n+1)
	for i := range n + 1 {
		e.in[i], e.out[i] = e.in[i][:0], e.out[i][:0]
	}
	for i, arc := range g.arcs {
		e.connect(int32(arc.Head), int32(arc.Mod), scores[i])
	}
	for remaining := n; remaining > 0; remaining-- {
		logZ += e.remove(e.cheapest(remaining == 1), remaining == 1)
		if len(e.steps) > maxSteps {
			return 0, ErrTooAmbiguous
		}
	}
	for i := len(e.steps) - 1; i >= 0; i-- {
		s := &e.steps[i]
		flow := float64(e.links[s.sum].derivative * s.share)
		e.links[s.sum].derivative -= flow
		e.links[s.first].derivative += flow
		if s.second != noLink {
			e.links[s.second].derivative += flow
			e.links[s.pivot].derivative -= flow
		}
	}
	for i := range marginals {
		marginals[i] = min(max(e.links[i].derivative, 0), 1)
	}
	return logZ, nil
}

func (e *matrixTree) connect(head, mod int32, weight float64) int32 {
	index := int32(len(e.links))
	e.links = append(e.links, link{head: head, mod: mod, weight: weight})
	e.in[mod], e.out[head] = append(e.in[mod], index), append(e.out[head], index)
	return index
}

// cheapest picks the next word to remove. One that only the root leads to must wait until the last.
func (e *matrixTree) cheapest(last bool) (word int) {
	fewest := math.MaxInt
	for k := 1; k < len(e.in) && fewest > 0; k++ {
		in := e.in[k]
		if e.removed[k] || !last && len(in) == 1 && e.links[in[0]].head == 0 {
			continue
		}
		if paths := len(in) * len(e.out[k]); paths < fewest {
			word, fewest = k, paths
		}
	}
	return word
}

// remove eliminates a word, and returns the logarithm of its pivot.
func (e *matrixTree) remove(k int, last bool) float64 {
	e.removed[k] = true
	pivot := int32(len(e.links))
	e.links = append(e.links, link{weight: banned, derivative: 1})
	for _, in := range e.in[k] {
		if e.links[in].head != 0 || last {
			e.accumulate(step{sum: pivot, first: in, second: noLink}, e.links[in].weight)
		}
	}
	d := e.links[pivot].weight
	for _, out := range e.out[k] {
		mod := e.links[out].mod
		e.in[mod] = without(e.in[mod], out)
	}
	for _, in := range e.in[k] {
		head := e.links[in].head
		e.out[head] = without(e.out[head], in)
		for _, existing := range e.out[head] {
			e.linkTo[e.links[existing].mod] = 1 + existing
		}
		for _, out := range e.out[k] {
			if mod := e.links[out].mod; mod != head {
				sum := e.linkTo[mod] - 1
				if sum == noLink {
					sum = e.connect(head, mod, banned)
				}
				path := e.links[in].weight + e.links[out].weight - d
				e.accumulate(step{sum: sum, first: in, second: out, pivot: pivot}, path)
			}
		}
		for _, existing := range e.out[head] {
			e.linkTo[e.links[existing].mod] = 0
		}
	}
	return d
}

func (e *matrixTree) accumulate(s step, term float64) {
	if sum := &e.links[s.sum].weight; *sum == banned {
		*sum, s.share = term, 1
	} else {
		*sum = logAdd(*sum, term)
		s.share = exp(term - *sum)
	}
	e.steps = append(e.steps, s)
}

func without(list []int32, value int32) []int32 {
	for i, v := range list {
		if v == value {
			list[i] = list[len(list)-1]
			return list[:len(list)-1]
		}
	}
	return list
}
