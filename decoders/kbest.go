package decoders

import "container/heap"

// The k best derivations of a forest, found lazily: Huang and Chiang (2005),
// algorithm 3. In every chart here a tree has one derivation, so they are k trees.

// derivation is an edge, with the ranks of the derivations of its two items.
type derivation struct {
	edge        int32
	left, right int
	score       float64
}

// ranking is one item's derivations so far, and the candidates for its next.
type ranking struct {
	found      []derivation
	expanded   int // how many of found have had their successors queued
	candidates queue[derivation]
}

type ranker struct {
	*Search
	rankings []*ranking
}

func (s *Search) kBestOfForest(k int) (trees []Tree) {
	r := ranker{s, make([]*ranking, s.chart.items())}
	for rank := range k {
		d, ok := r.derivation(s.chart.top(), rank)
		if !ok {
			break
		}
		tree := Tree{Heads: make([]int, s.chart.graph.words), Score: d.score}
		r.read(s.chart.top(), rank, tree.Heads)
		trees = append(trees, tree)
	}
	return trees
}

func (r *ranker) derivation(it item, rank int) (derivation, bool) {
	if rank == 0 || it == 0 {
		return derivation{edge: r.choices[it], score: r.inside[it]}, rank == 0
	}
	list := r.rankings[it]
	if list == nil {
		best, _ := r.derivation(it, 0)
		list = &ranking{found: []derivation{best}}
		r.rankings[it] = list
		for e := r.chart.first[it]; e < r.chart.first[it+1]; e++ {
			if e != best.edge {
				r.offer(list, e, 0, 0)
			}
		}
	}
	for len(list.found) <= rank {
		if list.expanded < len(list.found) {
			last := list.found[list.expanded]
			list.expanded++
			// Each pair of ranks has one predecessor, so none is queued twice.
			r.offer(list, last.edge, last.left, last.right+1)
			if last.right == 0 {
				r.offer(list, last.edge, last.left+1, 0)
			}
		}
		if len(list.candidates) == 0 {
			return derivation{}, false
		}
		list.found = append(list.found, list.candidates.pop())
	}
	return list.found[rank], true
}

func (r *ranker) offer(list *ranking, index int32, leftRank, rightRank int) {
	e := &r.chart.edges[index]
	left, hasLeft := r.derivation(e.left, leftRank)
	right, hasRight := r.derivation(e.right, rightRank)
	if hasLeft && hasRight {
		score := left.score + right.score + r.ownScore(e)
		list.candidates.push(derivation{index, leftRank, rightRank, score}, score)
	}
}

func (r *ranker) read(it item, rank int, heads []int) {
	if it == 0 {
		return
	}
	d, _ := r.derivation(it, rank)
	e := &r.chart.edges[d.edge]
	r.chart.readArc(e, heads)
	r.read(e.left, d.left, heads)
	r.read(e.right, d.right, heads)
}

// queue hands out values from the highest score down.
type queue[T any] []scored[T]

type scored[T any] struct {
	value T
	score float64
}

func (q *queue[T]) push(value T, score float64) { heap.Push(q, scored[T]{value, score}) }
func (q *queue[T]) pop() T                      { return heap.Pop(q).(scored[T]).value }

func (q *queue[T]) Len() int           { return len(*q) }
func (q *queue[T]) Less(i, j int) bool { return (*q)[i].score > (*q)[j].score }
func (q *queue[T]) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *queue[T]) Push(x any)         { *q = append(*q, x.(scored[T])) }
func (q *queue[T]) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
