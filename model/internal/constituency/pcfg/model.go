// Package pcfg parses with a probabilistic context-free grammar: one that was read
// off a treebank, or a product of the latent grammars of Petrov et al. (2006), which
// also give the cube decoder its forests. Package train/grammar learns them.
package pcfg

import (
	"cmp"
	"slices"
)

// Model is a trained grammar. It is read-only, and may be shared.
type Model struct {
	*Inventory
	Lexicon *Lexicon
	// Fine holds the latent grammars of the product, if there are any. Coarse
	// holds any early stage of the first, which prunes for them.
	Coarse, Fine []*Latent
}

// IsLatent reports whether the model has latent grammars, and so can make forests.
func (m *Model) IsLatent() bool { return len(m.Fine) > 0 }

// TagsByFrequency returns the treebank's tags, the most frequent first.
func (m *Model) TagsByFrequency() []string {
	count := func(tag string) float32 { return m.Lexicon.Entries[m.Lexicon.byTag[tag]].Count }
	return slices.SortedStableFunc(slices.Values(m.Tags), func(a, b string) int {
		return cmp.Compare(count(b), count(a))
	})
}
