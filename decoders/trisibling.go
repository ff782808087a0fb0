package decoders

// Model 2, grand-siblings and tri-siblings: Koo and Collins (2010), section 4.3
// and figure 7. O(n⁴) time and O(n³) space when nothing is pruned. Only the
// outermost pair of modifiers on a side sees the grandparent.

// C[g,h,e] = max over m of  I[g,h,m] + C[h,m,e] + outermost(h,m)
func triSiblingComplete(c *chart, grand, head, end, side int) item {
	if head == end {
		return c.bareSide(head, side)
	}
	it, span, found := c.find(completeSpan, grand, head, end)
	if found {
		return it
	}
	for mod := range c.lastMods(head, end) {
		c.add(triSiblingIncomplete(c, grand, head, mod), triSiblingComplete(c, head, mod, end, side),
			c.outermost(head, mod), 0, 0)
	}
	return c.finish(span)
}

// I[g,h,m] = max over s of  I[h,m,s] + grandSibling(g,h,s,m) + grandchild(g,h,m) + grandchild(g,h,s)
func triSiblingIncomplete(c *chart, grand, head, mod int) item {
	it, span, found := c.find(incompleteSpan, grand, head, mod)
	if found {
		return it
	}
	grandchild := c.part(Grandchild, head, mod, 0, grand)
	for sib := range c.sibs(head, mod) {
		var inner slot
		if sib != head {
			inner = c.part(InnerGrandchild, head, sib, 0, grand)
		}
		c.add(triSiblingSSpan(c, head, mod, sib), 0, c.part(GrandSibling, head, mod, sib, grand), grandchild, inner)
	}
	return c.finish(span)
}

// I[h,m,s] = max over t of  I[h,s,t] + S[h,s,m] + dependency(h,m) + triSibling(h,t,s,m)
// I[h,m,h] = S[h,h,m] + dependency(h,m)
func triSiblingSSpan(c *chart, head, mod, sib int) item {
	it, span, found := c.find(incompleteSSpan, head, mod, sib)
	if found {
		return it
	}
	between := siblingGSpan(c, triSiblingComplete, head, sib, mod)
	if sib == head {
		c.add(0, between, c.arc(head, mod), 0, 0)
		return c.finish(span)
	}
	for inner := range c.sibs(head, sib) {
		c.add(triSiblingSSpan(c, head, sib, inner), between,
			c.arc(head, mod), c.part(TriSibling, head, mod, sib, inner), 0)
	}
	return c.finish(span)
}
