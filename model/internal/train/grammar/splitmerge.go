package grammar

import (
	"cmp"
	"math"
	"slices"

	search "github.com/arcstream/arcstream/decoders/phrase"
	"github.com/arcstream/arcstream/model/internal/constituency/pcfg"
)

// More passes than these cost time, and give no better F1.
const (
	passesAfterSplit = 3
	passesAfterMerge = 1
	batchesInPass    = 8
	stepRate         = 0.7
	splitNoise       = 0.3
)

// round splits every substate in two, trains, merges back the half of the splits
// that helped least, and trains again (Petrov et al. 2006).
func (l *learner) round() {
	l.split()
	l.stepwise(passesAfterSplit, batchesInPass, stepRate)
	l.merge()
	l.stepwise(passesAfterMerge, batchesInPass, stepRate)
}

// regroup returns counts for a new set of substates, in which targets[s][x] lists
// what becomes of substate x of symbol s. Each part of a count is scaled by share().
func (l *learner) regroup(targets [][][]int, share func() float32) *pcfg.Latent {
	substates := make([]int, len(targets))
	for s, bySubstate := range targets {
		substates[s] = slices.Max(bySubstate[len(bySubstate)-1]) + 1
	}
	next := pcfg.NewLatent(l.Inventory, l.lexicon, substates)
	for r, rule := range l.Rules {
		from, old := l.counts.Tensor(r)
		to, shape := next.Tensor(r)
		lefts := [][]int{{0}}
		if rule.Left != search.None {
			lefts = targets[rule.Left]
		}
		for a, parents := range targets[rule.Parent] {
			for b := range lefts {
				for _, parent := range parents {
					for _, left := range lefts[b] {
						toRow, fromRow := (parent*shape.Left+left)*shape.Stride, (a*old.Left+b)*old.Stride
						spread(to[toRow:], from[fromRow:], targets[rule.Right], share)
					}
				}
			}
		}
		rescaleTo(to, l.RuleCounts[r])
	}
	for e, entry := range l.lexicon.Entries {
		spread(next.Entry(int32(e)), l.counts.Entry(int32(e)), targets[entry.Tag], share)
		rescaleTo(next.Entry(int32(e)), l.entryCounts[e])
	}
	return next
}

func spread(to, from []float32, targets [][]int, share func() float32) {
	for x := range targets {
		for _, target := range targets[x] {
			to[target] += from[x] * share()
		}
	}
}

func rescaleTo(counts []float32, total float32) {
	normalise(counts)
	for i := range counts {
		counts[i] *= total
	}
}

// split doubles the substates of all but the start symbol. Noise breaks the symmetry.
func (l *learner) split() {
	targets := make([][][]int, len(l.SymbolLabels))
	for s, substates := range l.counts.Substates() {
		for x := range substates {
			targets[s] = append(targets[s], []int{2 * x, 2*x + 1})
		}
	}
	targets[len(targets)-1] = [][]int{{0}}
	l.restart(l.regroup(targets, func() float32 { return 1 + splitNoise*(2*l.random.Float32()-1) }))
}

// splitPair is the substates 2·pair and 2·pair+1 of a symbol.
type splitPair struct {
	symbol, pair int
	// gain is the log likelihood that merging them would lose.
	gain float64
}

func (l *learner) merge() {
	pairs := l.splitGains()
	slices.SortStableFunc(pairs, func(a, b splitPair) int { return cmp.Compare(a.gain, b.gain) })
	merged := map[[2]int]bool{}
	for _, p := range pairs[:len(pairs)/2] {
		merged[[2]int{p.symbol, p.pair}] = true
	}
	targets := make([][][]int, len(l.SymbolLabels))
	for s, substates := range l.counts.Substates() {
		next := -1
		for x := range substates {
			if x%2 == 0 || !merged[[2]int{s, x / 2}] {
				next++
			}
			targets[s] = append(targets[s], []int{next})
		}
	}
	l.restart(l.regroup(targets, func() float32 { return 1 }))
}

// splitGains approximates each pair's gain by merging it at one node at a time:
// there, the inside scores are averaged by frequency and the outside scores summed.
func (l *learner) splitGains() []splitPair {
	var pairs []splitPair
	first := make([]int, len(l.SymbolLabels))
	for s, substates := range l.counts.Substates() {
		first[s] = len(pairs)
		for pair := range substates / 2 {
			pairs = append(pairs, splitPair{symbol: s, pair: pair})
		}
	}
	for t := range l.derivations {
		if !l.refine(t, nil) {
			continue
		}
		for n, node := range l.forest.Nodes {
			in, out, frequency := l.refiner.Inside(int32(n)), l.refiner.Outside(int32(n)), l.frequencies[node.Symbol]
			for x := 0; x+1 < len(in); x += 2 {
				mergedIn := (frequency[x]*in[x] + frequency[x+1]*in[x+1]) / (frequency[x] + frequency[x+1])
				merged := mergedIn * (out[x] + out[x+1])
				change := float64(merged - in[x]*out[x] - in[x+1]*out[x+1])
				if math.Abs(change) > 0.01 { // Nearer to 0, log(1+change) is as good as change.
					change = math.Log(max(1+change, 1e-6))
				}
				pairs[first[node.Symbol]+x/2].gain -= change
			}
		}
	}
	return pairs
}
