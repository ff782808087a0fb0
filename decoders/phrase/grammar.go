// Package phrase searches for phrase-structure trees. It knows symbols, rules
// and positions by their indices, and never sees a word.
//
// A [Grammar] is a binarised PCFG over a sentence's tags. [CKY] finds its most
// probable tree. [Chart] runs inside-outside, and keeps the likely anchored rules
// as a [Forest]. A [Latent] grammar splits each symbol into substates, and a
// [Refiner] recomputes a forest's posteriors under it: alternating that with
// [Forest.Prune] is coarse-to-fine parsing, and [Forest.Best] is then
// max-rule-product decoding. [Unbinariser] turns the forest into a [Hypergraph]
// of whole productions, which [Cube] searches with non-local scores.
//
// Grammars are read-only and may be shared. The searchers reuse their memory, so
// each belongs to one goroutine, and what it returns lasts until its next call.
// Higher scores are better.
package phrase

import (
	"errors"
	"fmt"
	"math"
)

// None is the Left of a unary rule or edge, and the Rule of an edge that passes
// its child up unchanged.
const None = -1

// Rule rewrites Parent as Left and Right, or as Right alone if Left is None.
type Rule struct {
	Parent, Left, Right int32
}

// Grammar is a probabilistic context-free grammar with binary and unary rules.
// The first symbols are the tags, which are its terminals, and the last is the
// start symbol, which has unary rules only and is nobody's child.
//
// Apart from the start symbol's, a span takes one unary rule at most, so that no
// cycle has to be summed. A longer chain is written as one rule, and several
// rules may therefore have the same symbols.
type Grammar struct {
	tags, symbols int32
	rules         []Rule
	probs         []float32
}

// NewGrammar checks the rules and keeps them. probs[r] is the probability of
// rules[r] given its parent.
func NewGrammar(tags, symbols int, rules []Rule, probs []float32) (*Grammar, error) {
	if tags < 1 || symbols <= tags || len(rules) != len(probs) {
		return nil, errors.New("a grammar needs tags, a start symbol and one probability a rule")
	}
	g := &Grammar{int32(tags), int32(symbols), rules, probs}
	for r, rule := range rules {
		switch start := g.start(); {
		case rule.Parent < g.tags || rule.Parent > start,
			rule.Left < None || rule.Left >= start,
			rule.Right < 0 || rule.Right >= start,
			rule.Parent == start && rule.Left != None:
			return nil, fmt.Errorf("rule %d has a symbol out of place: %v", r, rule)
		case !(probs[r] > 0 && probs[r] <= 1):
			return nil, fmt.Errorf("rule %d has the probability %v", r, probs[r])
		}
	}
	return g, nil
}

func (g *Grammar) start() int32 { return g.symbols - 1 }

// cellIndex numbers the spans [start, end) of a sentence from 0.
func cellIndex(start, end int) int { return end*(end-1)/2 + start }

// cleared returns n zeros, in the memory of s if they fit.
func cleared[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/4)
	}
	clear(s[:n])
	return s[:n]
}

// A long sentence's probability is too small for a float. So a vector of inside
// scores is kept with its largest entry near 1, beside a binary exponent.

// noExponent is the exponent of a vector of zeros. Sums of two stay in range.
const noExponent = math.MinInt32 / 4

// power returns 2 to the given power, as far as a float32 holds it.
func power(exponent int32) float32 {
	if exponent < -126 {
		return 0
	}
	return math.Float32frombits(uint32(min(exponent, 127)+127) << 23)
}

// rescale brings the largest value into [1, 2), and returns the exponent that it
// took out. It flushes negligible values, whose products would be denormal and slow.
func rescale(values []float32) int32 {
	var largest uint32 // Non-negative floats order as their bits do.
	for _, value := range values {
		largest = max(largest, math.Float32bits(value))
	}
	if largest>>23 == 0 {
		clear(values)
		return noExponent
	}
	exponent := int32(largest>>23) - 127
	factor := power(-exponent)
	for i, value := range values {
		value *= factor
		if value < 1e-16 {
			value = 0
		}
		values[i] = value
	}
	return exponent
}
