package decoders

// MaxWords is the length of the longest sentence that a Graph can hold.
const MaxWords = 1<<16 - 2

// Graph is the set of arcs that a search may use. It takes about four bytes
// for every pair of words.
type Graph struct {
	words  int
	arcs   []Arc
	extras []Arc
	mods   bitTable // [head][mod]
	index  []int32  // [head][mod], meaningful where mods is set
	heads  []int32  // how many heads each word may have
}

// Reset empties the graph, for a sentence of 1 to MaxWords words.
func (g *Graph) Reset(words int) {
	g.words, g.arcs, g.extras = words, g.arcs[:0], g.extras[:0]
	g.mods.reset(words + 1)
	g.index = resize(g.index, (words+1)*(words+1))
	g.heads = zeroed(g.heads, words+1)
}

// Add allows an arc. It ignores one that is there already, and a word as its own head.
func (g *Graph) Add(head, mod int) {
	if head == mod || g.mods.has(head, mod) {
		return
	}
	g.mods.set(head, mod)
	g.index[head*(g.words+1)+mod] = int32(len(g.arcs))
	g.arcs = append(g.arcs, Arc{head, mod})
	g.heads[mod]++
}

// AddAll allows every arc into mod.
func (g *Graph) AddAll(mod int) {
	for head := 0; head <= g.words; head++ {
		g.Add(head, mod)
	}
}

// AddTree allows the arc from heads[i] to word i+1, for every word.
func (g *Graph) AddTree(heads []int) {
	for i, head := range heads {
		g.Add(head, i+1)
	}
}

// AddExtra allows an arc between two words as a further parent, for multi-parent.
func (g *Graph) AddExtra(head, mod int) { g.extras = append(g.extras, Arc{head, mod}) }

// Words returns the length of the sentence.
func (g *Graph) Words() int { return g.words }

// Arcs returns the allowed arcs, in the order in which they were added. Do not change them.
func (g *Graph) Arcs() []Arc { return g.arcs }

// Has reports whether an arc is allowed.
func (g *Graph) Has(head, mod int) bool { return g.mods.has(head, mod) }

// Index returns the place in Arcs of an allowed arc.
func (g *Graph) Index(head, mod int) int { return int(g.index[head*(g.words+1)+mod]) }

// certain reports whether every tree has a part, so that its score cannot
// change which is best. It may miss some that are.
func (g *Graph) certain(p Part, outerGrandchildren bool) bool {
	head, mod, sib := int(p.Head), int(p.Mod), int(p.Sib)
	switch p.Kind {
	case Dependency:
		return g.heads[mod] == 1
	case Grandchild, GrandSibling:
		if g.heads[head] > 1 || g.heads[mod] > 1 {
			return false
		}
		if end := max(side(head, mod), 0) * (g.words + 1); outerGrandchildren && !g.noneBetween(head, mod, end) {
			return false // Some tree has a modifier beyond mod.
		}
		return p.Kind == Grandchild || g.alwaysNeighbours(head, sib, mod)
	case Sibling:
		return g.heads[mod] == 1 && g.alwaysNeighbours(head, sib, mod)
	case Outermost:
		end := int(p.Other) * (g.words + 1)
		return (mod == head || g.heads[mod] == 1) && g.noneBetween(head, mod, end)
	}
	return false
}

func (g *Graph) alwaysNeighbours(head, sib, mod int) bool {
	return (sib == head || g.heads[sib] == 1) && g.noneBetween(head, sib, mod)
}

func (g *Graph) noneBetween(head, a, b int) bool {
	last := max(a, b) - 1
	return g.mods.next(head, min(a, b)+1, last) > last
}
