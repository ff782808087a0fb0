package decoders

// The second-order sibling algorithm: McDonald and Pereira (2006), section 2.2,
// and Koo and Collins (2010), figure 3. O(n³) time and O(n²) space when nothing
// is pruned.

// C[h,e] = max over m of  I[h,m] + C[m,e] + outermost(h,m)
func siblingComplete(c *chart, _, head, end, side int) item {
	if head == end {
		return c.bareSide(head, side)
	}
	it, span, found := c.find(completeSpan, 0, head, end)
	if found {
		return it
	}
	for mod := range c.lastMods(head, end) {
		c.add(siblingIncomplete(c, head, mod), siblingComplete(c, 0, mod, end, side), c.outermost(head, mod), 0, 0)
	}
	return c.finish(span)
}

// I[h,m] = max over s of  I[h,s] + S[s,m] + dependency(h,m) + sibling(h,s,m)
//
// For the first modifier, s is h, and C[m,h±1] stands in for both spans.
func siblingIncomplete(c *chart, head, mod int) item {
	it, span, found := c.find(incompleteSpan, 0, head, mod)
	if found {
		return it
	}
	for sib := range c.sibs(head, mod) {
		var inner, between item
		if out := side(head, mod); sib == head {
			between = siblingComplete(c, 0, mod, head+out, -out)
		} else {
			inner, between = siblingIncomplete(c, head, sib), siblingBetween(c, min(sib, mod), max(sib, mod))
		}
		c.add(inner, between, c.arc(head, mod), c.part(Sibling, head, mod, sib, 0), 0)
	}
	return c.finish(span)
}

// S[i,j] = max over r of  C[i,r] + C[j,r+1]
func siblingBetween(c *chart, i, j int) item {
	it, span, found := c.find(siblingSpan, 0, i, j)
	if found {
		return it
	}
	for r := range c.splits(i, j) {
		c.add(siblingComplete(c, 0, i, r, 1), siblingComplete(c, 0, j, r+1, -1), 0, 0, 0)
	}
	return c.finish(span)
}
