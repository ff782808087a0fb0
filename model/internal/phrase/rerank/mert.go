package rerank

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/arcstream/arcstream/conll"
)

// candidate is a tree as minimum error-rate training (Och 2003) sees it.
type candidate struct {
	scores [setCount]float32
	evalb  conll.BracketScore
}

// pool holds, for each sentence, the trees that decoding has turned up so far.
type pool [][]candidate

// grow decodes the examples, and adds the trees that are new.
func (p pool) grow(ctx context.Context, examples []*Example, d *Decoder, trained Sets) error {
	var found treeFeatures
	var tree derivation
	for i, e := range examples {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, item := range d.decode(&e.Forest) {
			tree = derivationOf(tree[:0], &d.cube, item)
			d.extract(&found, tree)
			var c candidate
			c.scores[generativeSet] = found.generative
			for set := range learnedSets {
				if trained.has(set) {
					c.scores[set] = d.tables[set].sum(found.keys[set])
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

// The range of a set's weight.
const (
	minMixtureWeight = 0.01
	maxMixtureWeight = 100
)

// lineSearch returns the weight of one set that gives the highest F1 with the other
// weights fixed, and that F1. F1 is a step function of the weight, with a step
// wherever some sentence's best tree changes, so the search is exact.
func (p pool) lineSearch(m mixture, set int) (weight float32, f1 float64) {
	type step struct {
		at                float64
		matched, brackets int
	}
	steps := []step{{at: maxMixtureWeight}}
	var matched, brackets int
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
			steps = append(steps, step{l.from, l.evalb.Matched - previous.Matched, l.evalb.Gold + l.evalb.Predicted - previous.Gold - previous.Predicted})
			previous = l.evalb
		}
	}
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(a.at, b.at) })
	// Of equal values, that nearest the old weight wins, so that little data moves it little.
	weight, f1 = m[set], -1
	for i, s := range steps[:len(steps)-1] {
		matched, brackets = matched+s.matched, brackets+s.brackets
		from, to := max(s.at, minMixtureWeight), min(steps[i+1].at, maxMixtureWeight)
		if from >= to {
			continue
		}
		inside := float32(math.Sqrt(from * to))
		if from < float64(m[set]) && float64(m[set]) < to {
			inside = m[set]
		}
		value := 200 * float64(matched) / float64(max(brackets, 1))
		if value > f1 || value == f1 && math.Abs(float64(inside-m[set])) < math.Abs(float64(weight-m[set])) {
			weight, f1 = inside, value
		}
	}
	return weight, f1
}

// optimise runs line searches along each set's weight until F1 stops rising.
func (p pool) optimise(m mixture, sets Sets) (mixture, float64) {
	for best := -1.0; ; {
		before := best
		for set := range setCount {
			if sets.has(set) {
				m[set], best = p.lineSearch(m, set)
			}
		}
		if best <= before {
			return m, best
		}
	}
}
