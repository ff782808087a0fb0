package grammar

import (
	"maps"
	"math"
	"slices"
	"strings"

	search "github.com/arcstream/arcstream/decoders/phrase"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/constituency/pcfg"
)

// Markov says how much context a symbol remembers (Klein and Manning 2003).
type Markov struct {
	// Vertical is 1 for bare labels, 2 to add the parent's, 3 the grandparent's.
	Vertical int
	// Horizontal is how many children a symbol made by binarisation remembers.
	// With Unlimited, binarisation leaves the probability of every tree as it was.
	Horizontal int
}

// Unlimited is the horizontal order that forgets nothing.
const Unlimited = math.MaxInt32

// symbol is a grammar symbol before it has a number.
type symbol struct {
	kind  symbolKind
	label string
	// context holds the ancestors, and then the children that are remembered.
	context string
}

// The kinds are in the order in which search.Grammar numbers them.
type symbolKind int

const (
	tagSymbol symbolKind = iota
	phraseSymbol
	partialSymbol
	startSymbol
)

type ruleKey struct {
	search.Rule
	chain string
}

// treeReader binarises trees. It numbers symbols and rules as it meets them.
type treeReader struct {
	Markov
	symbols map[symbol]int32
	rules   map[ruleKey]int32
	counts  []float32

	words  []document.Word
	forest search.Forest
}

// readTreebank returns the grammar of the trees, and each tree as a derivation.
func readTreebank(trees []*document.PhraseTree, markov Markov) (*pcfg.Inventory, []*search.Forest, error) {
	reader := &treeReader{Markov: markov, symbols: map[symbol]int32{}, rules: map[ruleKey]int32{}}
	derivations := make([]*search.Forest, len(trees))
	for i, tree := range trees {
		derivations[i] = reader.read(tree)
	}
	inv, numbers := reader.inventory()
	for _, derivation := range derivations {
		for n := range derivation.Nodes {
			derivation.Nodes[n].Symbol = numbers[derivation.Nodes[n].Symbol]
		}
	}
	return inv, derivations, inv.Compile()
}

func (r *treeReader) read(tree *document.PhraseTree) *search.Forest {
	r.words = tree.Words
	r.forest.Reset()
	r.node(symbol{kind: startSymbol, label: document.RootLabel}, search.None, r.phrase(tree.Root, nil), "")
	return &search.Forest{Nodes: slices.Clone(r.forest.Nodes), Edges: slices.Clone(r.forest.Edges)}
}

func number[K comparable](numbers map[K]int32, key K) int32 {
	n, ok := numbers[key]
	if !ok {
		n = int32(len(numbers))
		numbers[key] = n
	}
	return n
}

// node adds a node over the nodes left and right, and counts its rule.
func (r *treeReader) node(parent symbol, left, right int32, chain string) int32 {
	span := r.forest.Nodes[right]
	key := ruleKey{search.Rule{Parent: number(r.symbols, parent), Left: search.None, Right: span.Symbol}, chain}
	if left != search.None {
		key.Left, span.Start = r.forest.Nodes[left].Symbol, r.forest.Nodes[left].Start
	}
	rule := number(r.rules, key)
	if int(rule) == len(r.counts) {
		r.counts = append(r.counts, 0)
	}
	r.counts[rule]++
	return r.forest.Add(key.Parent, span.Start, span.End, search.Edge{Rule: rule, Left: left, Right: right})
}

func (r *treeReader) word(at int) int32 {
	return r.forest.Add(number(r.symbols, symbol{label: r.words[at].XPOS}), int32(at), int32(at+1))
}

func lastOf(labels []string, n int) string {
	return strings.Join(labels[max(0, len(labels)-n):], " ")
}

// phrase adds a phrase. A chain of unary productions becomes one rule.
func (r *treeReader) phrase(phrase *document.Constituent, ancestors []string) int32 {
	self, depth := symbol{phraseSymbol, phrase.Label, lastOf(ancestors, r.Vertical-1)}, len(ancestors)
	for len(phrase.Children) == 1 && phrase.Children[0].End-phrase.Children[0].Start == phrase.End-phrase.Start {
		ancestors, phrase = append(ancestors, phrase.Label), phrase.Children[0]
	}
	if phrase.Start+1 == phrase.End {
		chain := append(ancestors, phrase.Label)[depth+1:]
		return r.node(self, search.None, r.word(phrase.Start), strings.Join(chain, " "))
	}
	if len(ancestors) == depth {
		return r.branch(phrase, ancestors)
	}
	chain := strings.Join(ancestors[depth+1:], " ")
	return r.node(self, search.None, r.branch(phrase, ancestors), chain)
}

// branch adds a phrase with several children. X → A B C D becomes X → A @X,
// @X → B @X and @X → C D, where each @X remembers the first children under it.
func (r *treeReader) branch(phrase *document.Constituent, ancestors []string) int32 {
	var nodes []int32
	var labels []string
	for at, rest := phrase.Start, phrase.Children; at < phrase.End; {
		if len(rest) > 0 && rest[0].Start == at {
			nodes = append(nodes, r.phrase(rest[0], append(ancestors, phrase.Label)))
			labels = append(labels, rest[0].Label)
			at, rest = rest[0].End, rest[1:]
		} else {
			nodes = append(nodes, r.word(at))
			labels = append(labels, r.words[at].XPOS)
			at++
		}
	}
	context, right := lastOf(ancestors, r.Vertical-1), nodes[len(nodes)-1]
	for i := len(nodes) - 2; i > 0; i-- {
		remembered := strings.Join(labels[i:][:min(r.Horizontal, len(labels)-i)], " ")
		right = r.node(symbol{partialSymbol, phrase.Label, context + "\n" + remembered}, nodes[i], right, "")
	}
	return r.node(symbol{phraseSymbol, phrase.Label, context}, nodes[0], right, "")
}

// inventory sorts the symbols, and also returns their new numbers by their old.
func (r *treeReader) inventory() (*pcfg.Inventory, []int32) {
	symbols := slices.SortedFunc(maps.Keys(r.symbols), func(a, b symbol) int {
		if a.kind != b.kind {
			return int(a.kind - b.kind)
		}
		return strings.Compare(a.label+"\n"+a.context, b.label+"\n"+b.context)
	})
	inv := &pcfg.Inventory{
		RuleCounts: r.counts,
		Rules:      make([]search.Rule, len(r.rules)),
		Chains:     make([][]int32, len(r.rules)),
	}
	labels := map[string]int32{}
	numbers := make([]int32, len(symbols))
	for n, s := range symbols {
		numbers[r.symbols[s]] = int32(n)
		label := int32(search.None)
		switch s.kind {
		case tagSymbol:
			inv.Tags = append(inv.Tags, s.label)
		case phraseSymbol, startSymbol:
			label = number(labels, s.label)
		}
		inv.SymbolLabels = append(inv.SymbolLabels, label)
	}
	keys := make([]ruleKey, len(r.rules))
	for key, n := range r.rules {
		keys[n] = key
	}
	for n, key := range keys {
		inv.Rules[n] = search.Rule{Parent: numbers[key.Parent], Left: search.None, Right: numbers[key.Right]}
		if key.Left != search.None {
			inv.Rules[n].Left = numbers[key.Left]
		}
		if key.chain != "" {
			for label := range strings.SplitSeq(key.chain, " ") {
				inv.Chains[n] = append(inv.Chains[n], number(labels, label))
			}
		}
	}
	inv.Labels = make([]string, len(labels))
	for label, n := range labels {
		inv.Labels[n] = label
	}
	return inv, numbers
}
