package decoders

// Greedy re-attachment: McDonald and Pereira (2006), figure 4 and section 3.
//
// From the best projective tree, make the one change that gains most, until none
// gains. A change gives a word another head or, for multi-parent, one more, and
// must not close a cycle. The root's word stays, since moving it alone would
// leave no root or two. Only the parts that a change touches are scored.
type greedySearch struct {
	kinds  Kind
	graph  *Graph
	scorer Scorer
	heads  []int
	extra  []Arc
	mods   bitTable // [head][mod], extra arcs included

	moves  []move
	terms  []term
	parts  []Part // each is scored once
	scores []float64
	memo   memo
	seen   []int32 // by word: the last search for a cycle that reached it
	search int32
}

// move attaches mod to head. Its gain is the sum of terms[start:end].
type move struct {
	Arc
	extra      bool
	start, end int
}

type term struct {
	part int32
	sign float64
}

// minGain keeps rounding from moving a word back and forth for ever.
const minGain = 1e-9

// climb changes heads in place. It stops after limit changes, unless that is 0, or after weighing maxMoves.
func (c *greedySearch) climb(
	a *Algorithm, g *Graph, scorer Scorer, heads []int, bestProjective bool, limit, maxMoves int,
) Tree {
	c.kinds, c.graph, c.scorer, c.heads = a.Parts, g, scorer, heads
	c.extra, c.parts, c.scores = c.extra[:0], c.parts[:0], c.scores[:0]
	c.seen, c.search = zeroed(c.seen, g.words+1), 0
	c.memo.reset(len(g.arcs) - g.words)
	c.mods.reset(g.words + 1)
	for i, head := range heads {
		c.mods.set(head, i+1)
	}
	for changes, weighed := 0, 0; (limit == 0 || changes < limit) && weighed <= maxMoves; changes++ {
		// No projective tree beats the chart's, so the first change must cross an arc.
		c.listMoves(bestProjective && changes == 0)
		weighed += len(c.moves)
		best, bestGain := -1, minGain
		for i := range c.moves {
			if gain := c.gain(&c.moves[i]); gain > bestGain {
				best, bestGain = i, gain
			}
		}
		if best < 0 {
			break
		}
		m := c.moves[best]
		c.mods.set(m.Head, m.Mod)
		if m.extra {
			c.extra = append(c.extra, m.Arc)
		} else {
			c.mods.unset(heads[m.Mod-1], m.Mod)
			heads[m.Mod-1] = m.Head
		}
	}
	return Tree{Heads: heads, Extra: c.extra}
}

func (c *greedySearch) listMoves(crossingOnly bool) {
	c.moves, c.terms = c.moves[:0], c.terms[:0]
	for _, arc := range c.graph.arcs {
		if !c.mods.has(arc.Head, arc.Mod) && arc.Head != 0 && (!crossingOnly || c.crosses(arc)) && c.acyclic(arc) {
			start := len(c.terms)
			c.attach(c.heads[arc.Mod-1], arc.Mod, -1)
			c.attach(arc.Head, arc.Mod, 1)
			c.moves = append(c.moves, move{arc, false, start, len(c.terms)})
		}
	}
	if c.kinds&ExtraParent != 0 {
		for _, arc := range c.graph.extras {
			if !c.mods.has(arc.Head, arc.Mod) && c.acyclic(arc) {
				start := len(c.terms)
				c.add(part(ExtraParent, arc.Head, arc.Mod, 0, c.heads[arc.Mod-1]), 1)
				c.insert(arc.Head, arc.Mod, 1)
				c.moves = append(c.moves, move{arc, true, start, len(c.terms)})
			}
		}
	}
	scored := len(c.scores)
	c.scores = append(c.scores, make([]float64, len(c.parts)-scored)...)
	c.scorer.Score(c.parts[scored:], c.scores[scored:])
}

func (c *greedySearch) gain(m *move) (gain float64) {
	for _, t := range c.terms[m.start:m.end] {
		gain += t.sign * c.scores[t.part]
	}
	return gain
}

// attach adds, with a sign, all the parts that depend on head being mod's head.
func (c *greedySearch) attach(head, mod int, sign float64) {
	c.add(part(Dependency, head, mod, 0, 0), sign)
	c.insert(head, mod, sign)
	for _, arc := range c.extra {
		if arc.Mod == mod {
			c.add(part(ExtraParent, arc.Head, mod, 0, head), sign)
		}
	}
	if c.kinds&(Grandchild|GrandSibling) == 0 {
		return
	}
	for _, out := range [...]int{-1, 1} {
		for sib, child := mod, c.beyond(mod, mod, out); child != 0; sib, child = child, c.beyond(mod, child, out) {
			c.add(part(Grandchild, mod, child, 0, head), sign)
			c.add(part(GrandSibling, mod, child, sib, head), sign)
		}
	}
}

// insert adds, with a sign, what it changes to put mod between two of head's modifiers.
func (c *greedySearch) insert(head, mod int, sign float64) {
	out := side(head, mod)
	inner, outer := c.beyond(head, mod, -out), c.beyond(head, mod, out)
	if inner == 0 || side(head, inner) != out {
		inner = head
	}
	c.add(part(Grandchild, head, mod, 0, c.heads[head-1]), sign)
	c.follow(head, inner, mod, out, sign)
	c.follow(head, mod, outer, out, sign)
	c.follow(head, inner, outer, out, -sign)
}

// follow adds the parts for mod coming after sib, or for nothing doing so when mod is 0.
func (c *greedySearch) follow(head, sib, mod, out int, sign float64) {
	if mod == 0 {
		c.add(outermost(head, sib, out), sign)
		return
	}
	c.add(part(Sibling, head, mod, sib, 0), sign)
	c.add(part(GrandSibling, head, mod, sib, c.heads[head-1]), sign)
}

func (c *greedySearch) beyond(head, from, direction int) int {
	return c.mods.beyond(head, from, direction, len(c.heads))
}

func (c *greedySearch) add(p Part, sign float64) {
	if c.kinds&p.Kind == 0 {
		return
	}
	// Four positions fill the key, so parts of two kinds can share one. Then only the first is remembered.
	positions := uint64(p.Head)<<48 | uint64(p.Mod)<<32 | uint64(p.Sib)<<16 | uint64(p.Other)
	key := positions + uint64(p.Kind)*0x0101010101010101
	known := c.memo.find(key).value
	if known == 0 || c.parts[known-1] != p {
		c.parts = append(c.parts, p)
		if known == 0 {
			c.memo.put(key, int32(len(c.parts)))
		}
		known = int32(len(c.parts))
	}
	c.terms = append(c.terms, term{known - 1, sign})
}

// crosses reports whether a new arc would cross another, the root's included.
func (c *greedySearch) crosses(arc Arc) bool {
	low, high, n := min(arc.Head, arc.Mod), max(arc.Head, arc.Mod), len(c.heads)
	for word := low + 1; word < high; word++ {
		if head := c.heads[word-1]; head < low || head > high ||
			c.mods.previous(word, low-1) > 0 || c.mods.next(word, high+1, n) <= n {
			return true
		}
	}
	return false
}

// acyclic reports whether the arc's modifier is no ancestor of its head.
func (c *greedySearch) acyclic(arc Arc) bool {
	c.search++
	return !c.descends(arc.Head, arc.Mod)
}

func (c *greedySearch) descends(word, from int) bool {
	for ; word != 0 && c.seen[word] != c.search; word = c.heads[word-1] {
		if word == from {
			return true
		}
		c.seen[word] = c.search
		for _, arc := range c.extra {
			if arc.Mod == word && c.descends(arc.Head, from) {
				return true
			}
		}
	}
	return false
}

// marginals gives each word a distribution over its own head and those that one move would give it.
// It leaves the root's word as it is, if asked to.
func (c *greedySearch) marginals(marginals []float64, keepRoot bool) {
	kept := func(mod int) bool { return keepRoot && c.heads[mod-1] == 0 }
	for i, arc := range c.graph.arcs {
		if !kept(arc.Mod) {
			marginals[i] = 0
		}
	}
	c.listMoves(false)
	totals := make([]float64, len(c.heads)+1) // in logarithms, with 0 for staying
	for i, m := range c.moves {
		if !m.extra {
			totals[m.Mod] = logAdd(totals[m.Mod], c.gain(&c.moves[i]))
		}
	}
	for i, m := range c.moves {
		if !m.extra {
			marginals[c.graph.Index(m.Head, m.Mod)] = exp(c.gain(&c.moves[i]) - totals[m.Mod])
		}
	}
	for i, head := range c.heads {
		if !kept(i + 1) {
			marginals[c.graph.Index(head, i+1)] = exp(-totals[i+1])
		}
	}
}
