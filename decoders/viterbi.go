package decoders

// edgeScore is an edge's own parts plus the inside scores of its two items.
func (s *Search) edgeScore(e *edge) float64 {
	return s.inside[e.left] + s.inside[e.right] + s.ownScore(e)
}

func (s *Search) ownScore(e *edge) float64 {
	return s.scores[e.parts[0]] + s.scores[e.parts[1]] + s.scores[e.parts[2]]
}

// viterbi finds each item's best edge, and leaves the best tree in s.heads.
func (s *Search) viterbi() {
	f := &s.chart.forest
	s.inside, s.choices = resize(s.inside, f.items()), resize(s.choices, f.items())
	s.inside[0] = 0
	for it := 1; it < f.items(); it++ {
		choice := f.first[it]
		best := s.edgeScore(&f.edges[choice])
		for e := choice + 1; e < f.first[it+1]; e++ {
			if score := s.edgeScore(&f.edges[e]); score > best {
				best, choice = score, e
			}
		}
		s.inside[it], s.choices[it] = best, choice
	}
	s.heads = resize(s.heads, s.chart.graph.words)
	stack := append(s.stack[:0], f.top())
	for len(stack) > 0 {
		it := stack[len(stack)-1]
		for stack = stack[:len(stack)-1]; it != 0; {
			e := &f.edges[s.choices[it]]
			s.chart.readArc(e, s.heads)
			it = e.left
			if e.right != 0 {
				stack = append(stack, e.right)
			}
		}
	}
	s.stack = stack
}

// arcOf returns the index of the arc that an edge adds, which is always its first part.
func (c *chart) arcOf(e *edge) (index int, ok bool) {
	index = int(e.parts[0]) - 1
	return index, uint(index) < uint(len(c.graph.arcs))
}

func (c *chart) readArc(e *edge, heads []int) {
	if index, ok := c.arcOf(e); ok {
		arc := c.graph.arcs[index]
		heads[arc.Mod-1] = arc.Head
	}
}
