package reranker

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model/internal/constituency/rerank"
)

// candidate is a tree as minimum error-rate training (Och 2003) sees it.
type candidate struct {
	scores [rerank.SetCount]float32
	evalb  conll.BracketScore
}

// pool holds, for each sentence, the trees that decoding has turned up so far.
type pool [][]candidate

// grow decodes the examples, and adds the trees that are new.
func (p pool) grow(ctx context.Context, examples []*Example, d *rerank.Decoder, trained rerank.Sets) error {
	var found rerank.TreeFeatures
	var tree rerank.Derivation
	for i, e := range examples {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, item := range d.Decode(&e.Forest) {
			tree = d.AppendDerivation(tree[:0], item)
			d.Extract(&found, tree)
			var c candidate
			c.scores[rerank.GenerativeSet] = found.Generative
			for set := range rerank.LearnedSets {
				if trained.Has(set) {
					c.scores[set] = d.Tables[set].Sum(found.Keys[set])
				}
			}
			if !slices.ContainsFunc(p[i], func(old candidate) bool { return old.scores == c.scores }) {
				c.evalb = e.evaluate(tree)
				p[i] = append(p[i], c)
			}
		}
	}
	return nil
}

// line is a candidate's score as a function of one set's weight.
type line struct {
	slope, intercept float64
	// from is the weight at which it becomes the best.
	from  float64
	evalb *conll.BracketScore
}

// envelope returns the lines that are the highest somewhere, from left to right.
func envelope(lines []line) []line {
	slices.SortStableFunc(lines, func(a, b line) int {
		return cmp.Or(cmp.Compare(a.slope, b.slope), cmp.Compare(b.intercept, a.intercept))
	})
	hull := lines[:0]
	for _, next := range lines {
		if len(hull) > 0 && hull[len(hull)-1].slope == next.slope {
			continue
		}
		for next.from = math.Inf(-1); len(hull) > 0; hull = hull[:len(hull)-1] {
			last := hull[len(hull)-1]
			if crossing := (last.intercept - next.intercept) / (next.slope - last.slope); crossing > last.from {
				next.from = crossing
				break
			}
		}
		hull = append(hull, next)
	}
	return hull
}

// A line search tries the weights gridRatio^i, for i from -gridReach to gridReach.
const (
	gridRatio = 1.05
	gridReach = 100
	// smoothing is how many neighbours on each side share in a weight's value.
	smoothing = 8
	sweeps    = 3
)

func gridWeight(point int) float64 { return math.Pow(gridRatio, float64(point-gridReach)) }

// curve returns the F1 at each point of the grid, for one set's weight with the others
// fixed. It changes only where some sentence's envelope passes to another tree.
func (p pool) curve(m rerank.Mixture, set int) []float64 {
	type step struct {
		at                float64
		matched, brackets int
	}
	var steps []step
	var lines []line
	for _, candidates := range p {
		lines = lines[:0]
		for i := range candidates {
			l := line{slope: float64(candidates[i].scores[set]), evalb: &candidates[i].evalb}
			for other, score := range candidates[i].scores {
				if other != set {
					l.intercept += float64(m[other]) * float64(score)
				}
			}
			lines = append(lines, l)
		}
		previous := &conll.BracketScore{}
		for _, l := range envelope(lines) {
			steps = append(steps, step{
				at:       l.from,
				matched:  l.evalb.Matched - previous.Matched,
				brackets: l.evalb.Gold + l.evalb.Predicted - previous.Gold - previous.Predicted,
			})
			previous = l.evalb
		}
	}
	slices.SortFunc(steps, func(a, b step) int { return cmp.Compare(a.at, b.at) })
	f1 := make([]float64, 2*gridReach+1)
	var matched, brackets int
	for point := range f1 {
		for weight := gridWeight(point); len(steps) > 0 && steps[0].at < weight; steps = steps[1:] {
			matched, brackets = matched+steps[0].matched, brackets+steps[0].brackets
		}
		f1[point] = 200 * float64(matched) / float64(max(brackets, 1))
	}
	return f1
}

// lineSearch returns the best weight for one set, and its F1. The curve's highest
// point is mostly noise, so a weight is judged by the mean around it (Cer, Jurafsky and
// Manning 2008). Of equals, that nearest the old weight wins.
func (p pool) lineSearch(m rerank.Mixture, set int) (weight float32, f1 float64) {
	curve := p.curve(m, set)
	bestSum, bestMove := -1.0, 0.0
	for point := smoothing; point < len(curve)-smoothing; point++ {
		sum, move := 0.0, math.Abs(math.Log(gridWeight(point)/float64(m[set])))
		for _, value := range curve[point-smoothing : point+smoothing+1] {
			sum += value
		}
		if sum > bestSum || sum == bestSum && move < bestMove {
			weight, f1, bestSum, bestMove = float32(gridWeight(point)), curve[point], sum, move
		}
	}
	return weight, f1
}

// optimise searches along each set's weight in turn, and returns the mixture and its F1.
func (p pool) optimise(m rerank.Mixture, sets rerank.Sets) (_ rerank.Mixture, f1 float64) {
	for range sweeps {
		for set := range rerank.SetCount {
			if sets.Has(set) {
				m[set], f1 = p.lineSearch(m, set)
			}
		}
	}
	return m, f1
}
