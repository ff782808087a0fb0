package decoders

// insideOutside adds each arc's probability to marginals, and returns log Z.
//
// The inside pass works in logarithms, and notes each edge's share of its item.
// The outside pass then only hands probability down by those shares, so every
// number in it lies between 0 and 1, whatever the scores or the length.
func (s *Search) insideOutside(marginals []float64) float64 {
	f := &s.chart.forest
	s.shares = resize(s.shares, len(f.edges))
	for it := 1; it < f.items(); it++ {
		edges, shares := f.edges[f.first[it]:f.first[it+1]], s.shares[f.first[it]:f.first[it+1]]
		for i := range edges {
			shares[i] = s.edgeScore(&edges[i])
		}
		if len(shares) == 1 {
			s.inside[it], shares[0] = shares[0], 1
		} else {
			s.inside[it] = normalise(shares)
		}
	}
	logZ := s.inside[f.top()]

	probability := s.inside
	clear(probability)
	probability[f.top()] = 1
	for it := f.top(); it > 0; it-- {
		for i := f.first[it]; i < f.first[it+1]; i++ {
			e, p := &f.edges[i], float64(probability[it]*s.shares[i])
			probability[e.left] += p
			probability[e.right] += p
			if arc, ok := s.chart.arcOf(e); ok {
				marginals[arc] += p
			}
		}
	}
	return logZ
}
