package phrase

import "github.com/arcstream/arcstream/internal/kernel"

// Chart runs inside-outside over every span. A span's scores are a dense vector,
// and its splits are summed into one matrix of child pairs before any rule is
// applied. That takes O(n³·symbols²) vectorised time and O(n²·symbols) memory, so
// it suits a grammar with few symbols, such as the first of a coarse-to-fine
// cascade. It is fastest when the symbols that are never a left child come last.
type Chart struct {
	grammar *Grammar
	width   int // of a span's vector, which has the phrase symbols only
	lefts   int // the phrase symbols up to the last that is a left child
	rights  int // and, padded, up to the last that is a right child

	// The rules by the kinds of their children: P is a phrase and T a tag. Those
	// with a tag are listed by it, or by the left of two, and rulesPP by parent.
	rulesP                    []chartRule
	rulesTP, rulesPT, rulesTT [][]chartRule
	rulesT, rulesPP           [][]chartRule
	starts                    []chartRule

	tags        []int32
	bottom, top []float32 // inside scores before and after unary rules
	exponents   []int32
	pairs       []float32 // pairs[X·rights+Y] = Σ over k of top(i, k, X) · top(k, j, Y)
	factors     []float32 // what brings each split to the span's exponent

	outsidePass
}

// chartRule has its phrase symbols as indices into a span's vector.
type chartRule struct {
	parent, left, right, index int32
	prob                       float32
}

// NewChart returns a chart for the grammar.
func NewChart(g *Grammar) *Chart {
	byTag := func() [][]chartRule { return make([][]chartRule, g.tags) }
	c := &Chart{
		grammar: g, width: kernel.Pad(int(g.symbols - g.tags)),
		rulesTP: byTag(), rulesPT: byTag(), rulesTT: byTag(), rulesT: byTag(),
		rulesPP: make([][]chartRule, g.symbols-g.tags),
	}
	for r, rule := range g.rules {
		local := chartRule{rule.Parent - g.tags, rule.Left - g.tags, rule.Right - g.tags, int32(r), g.probs[r]}
		var list *[]chartRule
		switch {
		case rule.Parent == g.start():
			list = &c.starts
		case rule.Left == None && local.right < 0:
			list = &c.rulesT[rule.Right]
		case rule.Left == None:
			list = &c.rulesP
		case local.left < 0 && local.right < 0:
			list = &c.rulesTT[rule.Left]
		case local.left < 0:
			list = &c.rulesTP[rule.Left]
		case local.right < 0:
			list = &c.rulesPT[rule.Right]
		default:
			list = &c.rulesPP[local.parent]
			c.lefts, c.rights = max(c.lefts, int(local.left)+1), max(c.rights, kernel.Pad(int(local.right)+1))
		}
		*list = append(*list, local)
	}
	c.pairs = make([]float32, c.lefts*c.rights)
	return c
}

func (c *Chart) vector(scores []float32, start, end int) []float32 {
	return scores[cellIndex(start, end)*c.width:][:c.width]
}

// inside fills the chart:
//
//	bottom(i, j, Z) = Σ over Z → X Y and k of θ(Z → X Y) · top(i, k, X) · top(k, j, Y)
//	top(i, j, Z)    = bottom(i, j, Z) + Σ over Z → X of θ(Z → X) · bottom(i, j, X)
func (c *Chart) inside(tags []int32) {
	n := len(tags)
	cells := n * (n + 1) / 2
	c.tags = tags
	c.bottom, c.top = cleared(c.bottom, cells*c.width), cleared(c.top, cells*c.width)
	c.exponents, c.factors = cleared(c.exponents, cells), cleared(c.factors, n)
	for end := 1; end <= n; end++ {
		word := c.vector(c.top, end-1, end)
		for _, rule := range c.rulesT[tags[end-1]] {
			word[rule.parent] += rule.prob
		}
		for start := end - 2; start >= 0; start-- {
			c.insideSpan(start, end)
		}
	}
}

// splitExponent is the largest exponent of a span's pairs of children.
func (c *Chart) splitExponent(start, end int) int32 {
	exponent := int32(2 * noExponent)
	for split := start + 1; split < end; split++ {
		exponent = max(exponent, c.exponents[cellIndex(start, split)]+c.exponents[cellIndex(split, end)])
	}
	return exponent
}

func (c *Chart) insideSpan(start, end int) {
	exponent := c.splitExponent(start, end)
	c.sumPairs(start, end, exponent)
	bottom, top := c.vector(c.bottom, start, end), c.vector(c.top, start, end)
	for parent, rules := range c.rulesPP {
		pairs, rights, sum := c.pairs, int32(c.rights), float32(0)
		for i := range rules {
			sum += float32(rules[i].prob * pairs[rules[i].left*rights+rules[i].right])
		}
		bottom[parent] = sum
	}
	rest, factor := c.vector(c.top, start+1, end), c.factors[start+1]
	for _, rule := range c.rulesTP[c.tags[start]] {
		bottom[rule.parent] += float32(rule.prob * (factor * rest[rule.right]))
	}
	rest, factor = c.vector(c.top, start, end-1), c.factors[end-1]
	for _, rule := range c.rulesPT[c.tags[end-1]] {
		bottom[rule.parent] += float32(rule.prob * (factor * rest[rule.left]))
	}
	if start+2 == end {
		for _, rule := range c.rulesTT[c.tags[start]] {
			if rule.right+c.grammar.tags == c.tags[start+1] {
				bottom[rule.parent] += rule.prob
			}
		}
	}
	c.exponents[cellIndex(start, end)] = max(noExponent, exponent+rescale(bottom))
	copy(top, bottom)
	for _, rule := range c.rulesP {
		top[rule.parent] += float32(rule.prob * bottom[rule.right])
	}
}

// sumPairs sets factors and pairs for a span, relative to the given exponent.
func (c *Chart) sumPairs(start, end int, exponent int32) {
	clear(c.pairs)
	for split := start + 1; split < end; split++ {
		left, right := cellIndex(start, split), cellIndex(split, end)
		factor := power(c.exponents[left] + c.exponents[right] - exponent)
		c.factors[split] = factor
		if factor > 0 {
			kernel.Outer(c.pairs, c.top[left*c.width:][:c.lefts], c.top[right*c.width:][:c.rights], factor)
		}
	}
}
