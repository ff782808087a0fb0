package decoders

// Model 1, all grand-siblings: Koo and Collins (2010), section 4.2 and figure 6.
// O(n⁴) time and O(n³) space when nothing is pruned. The first index of a span
// is the paper's superscript.

// C[g,h,e] = max over m of  I[g,h,m] + C[h,m,e] + outermost(h,m)
func grandSiblingComplete(c *chart, grand, head, end, side int) item {
	if head == end {
		return c.bareSide(head, side)
	}
	it, span, found := c.find(completeSpan, grand, head, end)
	if found {
		return it
	}
	for mod := range c.lastMods(head, end) {
		c.add(grandSiblingIncomplete(c, grand, head, mod), grandSiblingComplete(c, head, mod, end, side),
			c.outermost(head, mod), 0, 0)
	}
	return c.finish(span)
}

// I[g,h,m] = max over s of  I[g,h,s] + S[h,s,m] + dependency(h,m) + grandchild(g,h,m) + grandSibling(g,h,s,m)
//
// For the first modifier, s is h, and I[g,h,h] is empty.
func grandSiblingIncomplete(c *chart, grand, head, mod int) item {
	it, span, found := c.find(incompleteSpan, grand, head, mod)
	if found {
		return it
	}
	grandchild := c.part(Grandchild, head, mod, 0, grand)
	for sib := range c.sibs(head, mod) {
		var inner item
		if sib != head {
			inner = grandSiblingIncomplete(c, grand, head, sib)
		}
		c.add(inner, siblingGSpan(c, grandSiblingComplete, head, sib, mod),
			c.arc(head, mod), grandchild, c.part(GrandSibling, head, mod, sib, grand))
	}
	return c.finish(span)
}

// S[h,s,m] = max over r of  C[h,s,r] + C[h,m,r+1] + sibling(h,s,m), or its mirror image
// S[h,h,m] = C[h,m,h±1] + sibling(h,h,m)
//
// Model 2 shares it, with complete spans of its own.
func siblingGSpan(c *chart, complete completeFunc, head, sib, mod int) item {
	it, span, found := c.find(siblingSpan, head, sib, mod)
	if found {
		return it
	}
	sibling := c.part(Sibling, head, mod, sib, 0)
	if out := side(head, mod); sib == head {
		c.add(0, complete(c, head, mod, head+out, -out), sibling, 0, 0)
		return c.finish(span)
	}
	i, j := min(sib, mod), max(sib, mod)
	for r := range c.splits(i, j) {
		c.add(complete(c, head, i, r, 1), complete(c, head, j, r+1, -1), sibling, 0, 0)
	}
	return c.finish(span)
}
