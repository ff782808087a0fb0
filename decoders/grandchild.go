package decoders

// Model 0, all grandchildren: Koo and Collins (2010), section 4.1 and figure 4.
// O(n⁴) time and O(n³) space when nothing is pruned. The first index of a span
// is the paper's superscript, the head's own head.

// C[g,h,e] = max over m of  I[g,h,m] + C[h,m,e]
func grandchildComplete(c *chart, grand, head, end, side int) item {
	if head == end {
		return 0
	}
	it, span, found := c.find(completeSpan, grand, head, end)
	if found {
		return it
	}
	for mod := range c.lastMods(head, end) {
		c.add(grandchildIncomplete(c, grand, head, mod), grandchildComplete(c, head, mod, end, side), 0, 0, 0)
	}
	return c.finish(span)
}

// I[g,h,m] = max over r of  C[g,h,r] + C[h,m,r+1] + dependency(h,m) + grandchild(g,h,m)
func grandchildIncomplete(c *chart, grand, head, mod int) item {
	it, span, found := c.find(incompleteSpan, grand, head, mod)
	if found {
		return it
	}
	out, grandchild := side(head, mod), c.part(Grandchild, head, mod, 0, grand)
	for r := range c.splits(min(head, mod), max(head, mod)) {
		if out < 0 {
			r++ // in the mirror image the head's span is the right one
		}
		c.add(grandchildComplete(c, grand, head, r, out), grandchildComplete(c, head, mod, r+out, -out),
			c.arc(head, mod), grandchild, 0)
	}
	return c.finish(span)
}
