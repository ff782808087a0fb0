package decoders

import (
	"errors"
	"fmt"
	"math"
)

var (
	// ErrNoTree says that the graph holds no tree of the kind that the algorithm gives.
	ErrNoTree = errors.New("the allowed arcs hold no tree")
	// ErrTooAmbiguous says that the chart passed Search.MaxEdges. Prune more arcs.
	ErrTooAmbiguous = errors.New("the allowed arcs hold too many trees")
)

// Search runs algorithms, and keeps its memory from one sentence to the next.
// Its zero value is ready, and serves one goroutine. What Best and Marginals
// return is valid until its next call.
type Search struct {
	// MaxReattachments is McDonald and Pereira's bound M on the greedy search. 0 means none.
	MaxReattachments int
	// MaxEdges bounds a chart's time and memory, about 200 bytes an edge. The other
	// searches get a like amount of work: a greedy one stops there. 0 means no bound.
	MaxEdges int

	chart         chart
	chuLiuEdmonds chuLiuEdmonds
	greedySearch  greedySearch
	matrixTree    matrixTree

	// hadNoChoice says that the last call of Best built no chart.
	hadNoChoice bool

	parts     []Part
	scores    []float64 // by slot
	inside    []float64 // by item
	shares    []float64 // by edge
	choices   []int32   // by item: its best edge
	stack     []item
	heads     []int
	marginals []float64
}

// Best returns the tree with the highest score, or for a greedy algorithm a local optimum.
func (s *Search) Best(a *Algorithm, g *Graph, scorer Scorer) (Tree, error) {
	s.hadNoChoice = a.Projective() && len(g.arcs) == g.words && s.chart.fill(g)
	if s.hadNoChoice {
		return s.onlyTree(g), nil
	}
	err := ErrNoTree
	if a.complete != nil {
		err = s.fill(a, g, scorer, true)
		if err == nil {
			s.viterbi()
		}
	}
	projective := err == nil
	if errors.Is(err, ErrNoTree) && !a.Projective() {
		s.heads = resize(s.heads, g.words)
		err = s.chuLiuEdmonds.best(g, s.arcScores(g, scorer, true), s.heads)
	}
	if err != nil {
		return Tree{}, err
	}
	if a.greedy {
		return s.greedySearch.climb(a, g, scorer, s.heads, projective, s.MaxReattachments, s.edgeLimit()), nil
	}
	return Tree{Heads: s.heads}, nil
}

// onlyTree is for a graph whose arcs are one tree, and so needs no chart.
func (s *Search) onlyTree(g *Graph) Tree {
	s.heads = resize(s.heads, g.words)
	for _, arc := range g.arcs {
		s.heads[arc.Mod-1] = arc.Head
	}
	return Tree{Heads: s.heads}
}

// HoldsProjectiveTree reports whether a projective algorithm would find a tree in the graph.
func (s *Search) HoldsProjectiveTree(g *Graph) bool { return s.chart.fill(g) }

// Posterior is the distribution in which a tree's probability grows as e to its score.
type Posterior struct {
	// Arcs[i] is the probability of the graph's arc i.
	Arcs []float64
	// LogZ is the logarithm of the sum over all trees. A greedy algorithm leaves it 0.
	LogZ float64
	// Best is what Search.Best would return.
	Best Tree
}

// Marginals returns each arc's probability: by inside-outside for a projective
// algorithm, and by the matrix-tree theorem for mst. A greedy algorithm
// approximates it from the trees that are one re-attachment away from its own.
func (s *Search) Marginals(a *Algorithm, g *Graph, scorer Scorer) (Posterior, error) {
	s.marginals = zeroed(s.marginals, len(g.arcs))
	p := Posterior{Arcs: s.marginals}
	var err error
	switch {
	case a.greedy:
		// No single move replaces the root's word, so its arcs take their probabilities from the chart.
		hasChart := s.fill(a, g, scorer, false) == nil
		if hasChart {
			s.viterbi()
			s.insideOutside(p.Arcs)
		}
		p.Best, err = s.Best(a, g, scorer)
		if err == nil {
			s.greedySearch.marginals(p.Arcs, hasChart)
		}
	case a.complete == nil:
		scores := s.arcScores(g, scorer, false)
		s.heads = resize(s.heads, g.words)
		err = s.chuLiuEdmonds.best(g, scores, s.heads)
		if err == nil {
			p.LogZ, err = s.matrixTree.marginals(g, scores, p.Arcs, s.edgeLimit())
			p.Best.Heads = s.heads
		}
	default:
		err = s.fill(a, g, scorer, false)
		if err == nil {
			s.viterbi()
			p.LogZ, p.Best.Heads = s.insideOutside(p.Arcs), s.heads
		}
	}
	return p, err
}

// MarginalsAfterBest returns the probability of each arc in the graph of the call before, which must
// have been one of Best that gave a tree. Each score is first multiplied by gain. It reuses the chart and
// its scores, and so costs far less than Marginals. ok is false for an algorithm that is not projective.
func (s *Search) MarginalsAfterBest(a *Algorithm, gain float64) (arcs []float64, ok bool) {
	if !a.Projective() {
		return nil, false
	}
	if s.hadNoChoice {
		s.marginals = resize(s.marginals, len(s.heads))
		for i := range s.marginals {
			s.marginals[i] = 1
		}
		return s.marginals, true
	}
	// Best left out the parts that all trees share, which change no tree's probability.
	for i := range s.scores {
		s.scores[i] *= gain
	}
	s.marginals = zeroed(s.marginals, len(s.chart.graph.arcs))
	s.insideOutside(s.marginals)
	return s.marginals, true
}

// KBest returns the k best trees, or all if there are fewer, best first. The algorithm must be exact.
func (s *Search) KBest(a *Algorithm, g *Graph, scorer Scorer, k int) ([]Tree, error) {
	switch {
	case a.greedy:
		return nil, fmt.Errorf("%s searches greedily, so it has no list of best trees", a.Name)
	case a.complete == nil:
		// Each tree costs a search of the whole graph for every word that has a choice.
		searches := float64(k) * float64(min(len(g.arcs)-g.words, g.words))
		if searches*float64(len(g.arcs)) > arcsPerEdge*float64(s.edgeLimit()) {
			return nil, ErrTooAmbiguous
		}
		return s.chuLiuEdmonds.kBest(g, s.arcScores(g, scorer, false), k)
	}
	if err := s.fill(a, g, scorer, false); err != nil {
		return nil, err
	}
	s.viterbi()
	return s.kBestOfForest(k), nil
}

// arcsPerEdge is about how many arcs a spanning-tree search visits in the time that a chart spends on an edge.
const arcsPerEdge = 100

func (s *Search) edgeLimit() int {
	if s.MaxEdges > 0 {
		return s.MaxEdges
	}
	return math.MaxInt32
}

// fill builds an algorithm's forest and scores its parts.
func (s *Search) fill(a *Algorithm, g *Graph, scorer Scorer, skipCertain bool) error {
	c := &s.chart
	if !c.fill(g) {
		return ErrNoTree
	}
	c.graph, c.algorithm, c.skipCertain, c.maxEdges = g, a, skipCertain, s.edgeLimit()
	if err := c.build(); err != nil {
		return err
	}
	s.scores = resize(s.scores, len(c.parts))
	s.scores[0] = 0
	s.arcScores(g, scorer, skipCertain)
	s.scores = s.scores[:len(c.parts)]
	scorer.Score(c.parts[1+len(g.arcs):], s.scores[1+len(g.arcs):])
	return nil
}

// arcScores scores the graph's arcs, into the slots that a forest has for them.
func (s *Search) arcScores(g *Graph, scorer Scorer, skipCertain bool) []float64 {
	s.scores = resize(s.scores, 1+len(g.arcs))
	scores := s.scores[1:]
	s.parts = s.parts[:0]
	for _, arc := range g.arcs {
		if !skipCertain || g.heads[arc.Mod] > 1 {
			s.parts = append(s.parts, part(Dependency, arc.Head, arc.Mod, 0, 0))
		}
	}
	scorer.Score(s.parts, scores[:len(s.parts)])
	// Spread the scores out to their arcs' places, from the back so that none is overwritten.
	for i, from := len(scores)-1, len(s.parts)-1; i > from; i-- {
		if g.heads[g.arcs[i].Mod] > 1 {
			scores[i] = scores[from]
			from--
		} else {
			scores[i] = 0
		}
	}
	return scores
}
