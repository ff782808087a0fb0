package phrase

import (
	"math"
	"slices"
)

// CKY finds the most probable derivation, exactly, in O(n³·rules) time. It stores
// only the symbols that a span derives, so it suits grammars with many symbols.
type CKY struct {
	grammar *Grammar
	// The binary rules by right child, apart by whether the left one is a tag,
	// and the unary rules by child.
	afterTag, afterPhrase, unary [][]loggedRule
	starts                       []loggedRule

	words int
	cells []ckyCell
	items []ckyItem
	best  []ckyItem // by symbol, for the span in hand
	found []int32   // the symbols that are set in best
	left  []float32 // by symbol, for the left child in hand
}

// loggedRule has the child by which its list is not indexed.
type loggedRule struct {
	parent, child, index int32
	score                float32
}

// ckyCell is a span's items: [bottom, top) before unary rules, [top, end) after.
type ckyCell struct{ bottom, top, end int }

type ckyItem struct {
	symbol, rule, split int32
	score               float32
}

var impossible = float32(math.Inf(-1))

// NewCKY returns a parser for the grammar.
func NewCKY(g *Grammar) *CKY {
	c := &CKY{
		grammar:     g,
		afterTag:    make([][]loggedRule, g.symbols),
		afterPhrase: make([][]loggedRule, g.symbols),
		unary:       make([][]loggedRule, g.symbols),
		best:        slices.Repeat([]ckyItem{{score: impossible}}, int(g.symbols)),
		left:        slices.Repeat([]float32{impossible}, int(g.symbols)),
	}
	for r, rule := range g.rules {
		logged := loggedRule{rule.Parent, rule.Left, int32(r), float32(math.Log(float64(g.probs[r])))}
		switch {
		case rule.Parent == g.start():
			logged.child = rule.Right
			c.starts = append(c.starts, logged)
		case rule.Left == None:
			c.unary[rule.Right] = append(c.unary[rule.Right], logged)
		case rule.Left < g.tags:
			c.afterTag[rule.Right] = append(c.afterTag[rule.Right], logged)
		default:
			c.afterPhrase[rule.Right] = append(c.afterPhrase[rule.Right], logged)
		}
	}
	return c
}

// Parse writes the best derivation of one or more tags to dst, and returns its
// log probability. If there is none, ok is false, and Pieces says what was found.
func (c *CKY) Parse(dst *Forest, tags []int32) (logProb float32, ok bool) {
	n := len(tags)
	c.words, c.items = n, c.items[:0]
	c.cells = cleared(c.cells, n*(n+1)/2)
	// bottom(i, j, Z) = max over Z → X Y and k of θ(Z → X Y) · top(i, k, X) · top(k, j, Y)
	// top(i, j, Z)    = max of bottom(i, j, Z) and, over Z → X, θ(Z → X) · bottom(i, j, X)
	for end := 1; end <= n; end++ {
		c.offer(ckyItem{symbol: tags[end-1], rule: None})
		c.closeCell(end-1, end)
		for start := end - 2; start >= 0; start-- {
			for split := start + 1; split < end; split++ {
				c.combine(start, split, end)
			}
			c.closeCell(start, end)
		}
	}
	logProb = impossible
	var best loggedRule
	for _, rule := range c.starts {
		if item, ok := findItem(c.top(0, n), rule.child); ok && item.score+rule.score > logProb {
			logProb, best = item.score+rule.score, rule
		}
	}
	if logProb == impossible {
		return logProb, false
	}
	dst.Reset()
	child := c.trace(dst, best.child, 0, n)
	dst.Add(best.parent, 0, int32(n), Edge{Rule: best.index, Left: None, Right: child})
	return logProb, true
}

func (c *CKY) top(start, end int) []ckyItem {
	cell := c.cells[cellIndex(start, end)]
	return c.items[cell.top:cell.end]
}

func (c *CKY) offer(item ckyItem) {
	if best := &c.best[item.symbol]; item.score > best.score {
		if best.score == impossible {
			c.found = append(c.found, item.symbol)
		}
		*best = item
	}
}

func (c *CKY) combine(start, split, end int) {
	lefts := c.top(start, split)
	if len(lefts) == 0 {
		return
	}
	for _, item := range lefts {
		c.left[item.symbol] = item.score
	}
	c.apply(c.afterPhrase, split, end)
	if start+1 == split {
		c.apply(c.afterTag, split, end)
	}
	for _, item := range lefts {
		c.left[item.symbol] = impossible
	}
}

func (c *CKY) apply(byRight [][]loggedRule, split, end int) {
	for _, right := range c.top(split, end) {
		for _, rule := range byRight[right.symbol] {
			if score := right.score + rule.score + c.left[rule.child]; score > c.best[rule.parent].score {
				c.offer(ckyItem{rule.parent, rule.index, int32(split), score})
			}
		}
	}
}

// closeCell stores the span's items, before and after the unary rules.
func (c *CKY) closeCell(start, end int) {
	cell := ckyCell{bottom: len(c.items)}
	for _, symbol := range c.found {
		c.items = append(c.items, c.best[symbol])
		c.best[symbol].rule = None
	}
	cell.top = len(c.items)
	for _, child := range c.items[cell.bottom:cell.top] {
		for _, rule := range c.unary[child.symbol] {
			c.offer(ckyItem{symbol: rule.parent, rule: rule.index, score: child.score + rule.score})
		}
	}
	for _, symbol := range c.found {
		c.items = append(c.items, c.best[symbol])
		c.best[symbol].score = impossible
	}
	cell.end, c.found = len(c.items), c.found[:0]
	c.cells[cellIndex(start, end)] = cell
}

func findItem(items []ckyItem, symbol int32) (ckyItem, bool) {
	for _, item := range items {
		if item.symbol == symbol {
			return item, true
		}
	}
	return ckyItem{}, false
}

func (c *CKY) trace(dst *Forest, symbol int32, start, end int) int32 {
	item, _ := findItem(c.top(start, end), symbol)
	if item.rule == None {
		return c.traceBottom(dst, symbol, start, end)
	}
	child := c.traceBottom(dst, c.grammar.rules[item.rule].Right, start, end)
	return dst.Add(symbol, int32(start), int32(end), Edge{Rule: item.rule, Left: None, Right: child})
}

func (c *CKY) traceBottom(dst *Forest, symbol int32, start, end int) int32 {
	if symbol < c.grammar.tags {
		return dst.Add(symbol, int32(start), int32(end))
	}
	cell := c.cells[cellIndex(start, end)]
	item, _ := findItem(c.items[cell.bottom:cell.top], symbol)
	rule := c.grammar.rules[item.rule]
	left, right := c.trace(dst, rule.Left, start, int(item.split)), c.trace(dst, rule.Right, int(item.split), end)
	return dst.Add(symbol, int32(start), int32(end), Edge{Rule: item.rule, Left: left, Right: right})
}

// Pieces covers the latest sentence with as few derivations as it can, the most
// probable among those. It writes them to dst, and returns their roots in order.
// The prior of a symbol is the log probability of meeting it as a piece.
func (c *CKY) Pieces(dst *Forest, prior []float32) []int32 {
	type cover struct {
		pieces, start int
		symbol        int32
		score         float32
	}
	covers := make([]cover, c.words+1) // the best of each prefix
	for end := 1; end <= c.words; end++ {
		best := cover{pieces: math.MaxInt}
		for start := range end {
			for _, item := range c.top(start, end) {
				score := covers[start].score + item.score + prior[item.symbol]
				next := cover{covers[start].pieces + 1, start, item.symbol, score}
				if next.pieces < best.pieces || next.pieces == best.pieces && next.score > best.score {
					best = next
				}
			}
		}
		covers[end] = best
	}
	dst.Reset()
	var roots []int32
	for end := c.words; end > 0; end = covers[end].start {
		roots = append(roots, c.trace(dst, covers[end].symbol, covers[end].start, end))
	}
	slices.Reverse(roots)
	return roots
}
