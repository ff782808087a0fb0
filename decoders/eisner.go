package decoders

// Eisner's first-order algorithm: Koo and Collins (2010), figure 2.
// O(n³) time and O(n²) space when nothing is pruned.

// C[h,e] = max over m of  I[h,m] + C[m,e]
func eisnerComplete(c *chart, _, head, end, side int) item {
	if head == end {
		return 0
	}
	it, span, found := c.find(completeSpan, 0, head, end)
	if found {
		return it
	}
	for mod := range c.lastMods(head, end) {
		c.add(eisnerIncomplete(c, head, mod), eisnerComplete(c, 0, mod, end, side), 0, 0, 0)
	}
	return c.finish(span)
}

// I[h,m] = max over r of  C[h,r] + C[m,r+1] + dependency(h,m), or its mirror image
func eisnerIncomplete(c *chart, head, mod int) item {
	it, span, found := c.find(incompleteSpan, 0, head, mod)
	if found {
		return it
	}
	i, j := min(head, mod), max(head, mod)
	for r := range c.splits(i, j) {
		c.add(eisnerComplete(c, 0, i, r, 1), eisnerComplete(c, 0, j, r+1, -1), c.arc(head, mod), 0, 0)
	}
	return c.finish(span)
}
