package pcfg

import (
	"fmt"
	"math"

	search "github.com/arcstream/arcstream/decoders/phrase"
)

// Inventory is a binarised grammar with no latent substates, and the names of its parts.
type Inventory struct {
	Tags   []string // A tag's index is its symbol.
	Labels []string
	// SymbolLabels indexes each symbol's label. It is search.None for a tag, and for a symbol made by binarisation.
	SymbolLabels []int32
	Rules        []search.Rule
	// RuleCounts is how often the treebank has each rule.
	RuleCounts []float32
	// Chains holds, by rule, the labels of the unary productions that the rule stands for.
	Chains [][]int32

	compiled *search.Grammar
	priors   []float32 // by symbol: the log of its share of all children
}

// Compile makes the inventory ready to parse with. A file stores counts, so a
// rule's probability is worked out here, as its relative frequency.
func (inv *Inventory) Compile() (err error) {
	symbols := len(inv.SymbolLabels)
	asParent, asChild := make([]float64, symbols), make([]float64, symbols)
	children := 0.0
	for r, rule := range inv.Rules {
		count := float64(inv.RuleCounts[r])
		asParent[rule.Parent] += count
		for _, child := range [2]int32{rule.Left, rule.Right} {
			if child != search.None {
				asChild[child] += count
				children += count
			}
		}
	}
	probs := make([]float32, len(inv.Rules))
	for r, rule := range inv.Rules {
		probs[r] = float32(float64(inv.RuleCounts[r]) / asParent[rule.Parent])
	}
	inv.priors = make([]float32, len(asChild))
	for s, count := range asChild {
		inv.priors[s] = float32(math.Log((count + 1) / (children + 1)))
	}
	inv.compiled, err = search.NewGrammar(len(inv.Tags), symbols, inv.Rules, probs)
	if err != nil {
		return fmt.Errorf("the grammar: %w", err)
	}
	return nil
}
