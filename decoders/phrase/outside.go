package phrase

// outsidePass walks down from the root, and follows only the edges that it keeps.
// Outside scores are scaled so that outside times inside is a posterior.
type outsidePass struct {
	threshold float32
	found     Forest    // nodes in the order of their discovery
	outside   []float32 // by node
	// 1 + the node of each span and symbol, before and after unary rules, and of each tag.
	bottomNodes, topNodes, tagNodes []int32
	reached                         []bool // by span

	// The rules of the node in hand that reach floor, and the likeliest of them all.
	candidates []candidate
	likeliest  candidate
	floor      float32
}

// candidate is a rule of the node in hand, with the part of the node's inside
// score that it gives. Its children may meet anywhere in [first, last].
type candidate struct {
	chartRule
	inside      float32
	first, last int
}

// maxEdgesPerWord bounds a forest. A sentence so ambiguous that it has more is
// pruned harder.
const maxEdgesPerWord = 2000

// Parse writes to dst the derivations of one or more tags, with the posterior of
// every edge, and reports whether there are any. It leaves out the edges whose
// posterior is below threshold, and with them their share of the posteriors
// further down; with a threshold of 0 the forest is complete and exact.
func (c *Chart) Parse(dst *Forest, tags []int32, threshold float32) bool {
	c.inside(tags)
	var total float32
	for _, rule := range c.starts {
		total += float32(rule.prob * c.topScore(rule.right, 0, len(tags)))
	}
	if !(total > 1e-30) {
		return false
	}
	for c.threshold = threshold; !c.descend(total); {
		c.threshold *= 10
	}
	c.found.copyFrom(0, dst, 0)
	return true
}

// topScore takes a symbol as a chartRule has it, so a tag is negative.
func (c *Chart) topScore(symbol int32, start, end int) float32 {
	if symbol >= 0 {
		return c.top[cellIndex(start, end)*c.width+int(symbol)]
	}
	if start+1 == end && c.tags[start] == symbol+c.grammar.tags {
		return 1
	}
	return 0
}

// descend reports whether the forest stayed within its bound.
func (c *Chart) descend(total float32) bool {
	n := len(c.tags)
	c.found.Reset()
	c.outside = c.outside[:0]
	c.bottomNodes, c.topNodes = cleared(c.bottomNodes, len(c.top)), cleared(c.topNodes, len(c.top))
	c.tagNodes, c.reached = cleared(c.tagNodes, n), cleared(c.reached, len(c.exponents))
	var root int32
	c.reach(&root, c.grammar.start()-c.grammar.tags, 0, n, 1/total)
	c.startNode(1 / total)
	for _, rule := range c.starts {
		c.consider(&rule, c.topScore(rule.right, 0, n), 0, 0)
	}
	c.expandUnary(0, c.reachTop)
	for end := n; end > 0; end-- {
		for start := range end {
			if !c.reached[cellIndex(start, end)] {
				continue
			}
			c.descendUnary(start, end)
			if start+1 < end {
				c.descendBinary(start, end)
			}
			if c.threshold > 0 && c.threshold < 1 && len(c.found.Edges) > maxEdgesPerWord*n {
				return false
			}
		}
	}
	return true
}

// reach adds to the outside score of the node in slot, which it makes if need be.
func (c *Chart) reach(slot *int32, symbol int32, start, end int, outside float32) int32 {
	if *slot == 0 {
		*slot = 1 + c.found.Add(symbol+c.grammar.tags, int32(start), int32(end))
		c.outside = append(c.outside, 0)
		c.reached[cellIndex(start, end)] = true
	}
	c.outside[*slot-1] += outside
	return *slot - 1
}

func (c *Chart) reachBottom(symbol int32, start, end int, outside float32) int32 {
	if symbol < 0 {
		return c.reach(&c.tagNodes[start], symbol, start, end, outside)
	}
	return c.reach(&c.bottomNodes[cellIndex(start, end)*c.width+int(symbol)], symbol, start, end, outside)
}

func (c *Chart) reachTop(symbol int32, start, end int, outside float32) int32 {
	at := cellIndex(start, end)*c.width + int(symbol)
	if symbol < 0 || c.top[at] == c.bottom[at] { // No unary rule adds anything: one node serves as both.
		return c.reachBottom(symbol, start, end, outside)
	}
	return c.reach(&c.topNodes[at], symbol, start, end, outside)
}

// startNode empties the candidates, for a node with the given outside score.
func (c *Chart) startNode(outside float32) {
	c.candidates, c.likeliest, c.floor = c.candidates[:0], candidate{}, 0
	if c.threshold > 0 {
		c.floor = c.threshold / outside
	}
}

func (c *Chart) consider(rule *chartRule, children float32, first, last int) {
	inside := rule.prob * children
	if inside > c.floor {
		c.candidates = append(c.candidates, candidate{*rule, inside, first, last})
	}
	if inside > c.likeliest.inside {
		c.likeliest = candidate{*rule, inside, first, last}
	}
}

func (c *Chart) considerOf(parent int32, rules []chartRule, children func(*chartRule) float32, split int) {
	for i := range rules {
		if rule := &rules[i]; rule.parent == parent {
			c.consider(rule, children(rule), split, split)
		}
	}
}

func (c *Chart) descendUnary(start, end int) {
	bottom := c.vector(c.bottom, start, end)
	for symbol, slot := range c.topNodes[cellIndex(start, end)*c.width:][:c.width] {
		if slot == 0 {
			continue
		}
		parent := int32(symbol)
		c.startNode(c.outside[slot-1])
		if start+1 == end {
			c.considerOf(parent, c.rulesT[c.tags[start]], func(*chartRule) float32 { return 1 }, 0)
		} else {
			c.consider(&chartRule{right: parent, index: None, prob: 1}, bottom[parent], 0, 0)
			c.considerOf(parent, c.rulesP, func(rule *chartRule) float32 { return bottom[rule.right] }, 0)
		}
		c.expandUnary(slot-1, c.reachBottom)
	}
}

// expandUnary gives a node the candidates that reach the threshold, or else the likeliest.
func (c *Chart) expandUnary(node int32, reach func(symbol int32, start, end int, outside float32) int32) {
	start, end := int(c.found.Nodes[node].Start), int(c.found.Nodes[node].End)
	first, outside := len(c.found.Edges), c.outside[node]
	if len(c.candidates) == 0 {
		c.candidates = append(c.candidates, c.likeliest)
	}
	for _, rule := range c.candidates {
		child := reach(rule.right, start, end, outside*rule.prob)
		edge := Edge{Rule: rule.index, Left: None, Right: child, Posterior: outside * rule.inside}
		c.found.Edges = append(c.found.Edges, edge)
	}
	c.found.Nodes[node].First, c.found.Nodes[node].Last = int32(first), int32(len(c.found.Edges))
}

func (c *Chart) descendBinary(start, end int) {
	exponent := c.splitExponent(start, end)
	c.sumPairs(start, end, exponent)
	unit := power(exponent - c.exponents[cellIndex(start, end)])
	withFirstTag := func(rule *chartRule) float32 { return c.factors[start+1] * c.topScore(rule.right, start+1, end) }
	withLastTag := func(rule *chartRule) float32 { return c.factors[end-1] * c.topScore(rule.left, start, end-1) }
	for symbol, slot := range c.bottomNodes[cellIndex(start, end)*c.width:][:c.width] {
		if slot == 0 {
			continue
		}
		parent := int32(symbol)
		c.startNode(unit * c.outside[slot-1])
		for i := range c.rulesPP[parent] {
			rule := &c.rulesPP[parent][i]
			c.consider(rule, c.pairs[int(rule.left)*c.rights+int(rule.right)], start+1, end-1)
		}
		c.considerOf(parent, c.rulesTP[c.tags[start]], withFirstTag, start+1)
		c.considerOf(parent, c.rulesPT[c.tags[end-1]], withLastTag, end-1)
		if start+2 == end {
			c.considerOf(parent, c.rulesTT[c.tags[start]], withFirstTag, start+1)
		}
		c.expandBinary(slot-1, start, end, unit*c.outside[slot-1])
	}
}

// expandBinary gives a node the edges that reach the threshold, or else the best
// split of its likeliest rule.
func (c *Chart) expandBinary(node int32, start, end int, outside float32) {
	children := func(rule *candidate, split int) (left, right float32) {
		return c.topScore(rule.left, start, split), c.topScore(rule.right, split, end)
	}
	add := func(rule *candidate, split int) {
		left, right := children(rule, split)
		weight := outside * rule.prob * c.factors[split]
		edge := Edge{Rule: rule.index, Posterior: weight * left * right}
		edge.Left = c.reachTop(rule.left, start, split, weight*right)
		edge.Right = c.reachTop(rule.right, split, end, weight*left)
		c.found.Edges = append(c.found.Edges, edge)
	}
	first := len(c.found.Edges)
	for i := range c.candidates {
		rule := &c.candidates[i]
		for split := rule.first; split <= rule.last; split++ {
			left, right := children(rule, split)
			if both := left * c.factors[split] * right; both > 0 && outside*rule.prob*both >= c.threshold {
				add(rule, split)
			}
		}
	}
	if len(c.found.Edges) == first {
		rule, best, bestSplit := c.likeliest, float32(0), 0
		for split := rule.first; split <= rule.last; split++ {
			if left, right := children(&rule, split); left*c.factors[split]*right > best {
				best, bestSplit = left*c.factors[split]*right, split
			}
		}
		add(&rule, bestSplit)
	}
	c.found.Nodes[node].First, c.found.Nodes[node].Last = int32(first), int32(len(c.found.Edges))
}
