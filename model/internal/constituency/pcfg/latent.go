package pcfg

import (
	search "github.com/arcstream/arcstream/decoders/phrase"
)

// Latent is a grammar whose symbols are split into substates, with the weights of its words.
type Latent struct {
	*search.Latent
	// Words holds, for each lexicon entry and substate x of its tag, P(x | entry)
	// over P(x). That is P(word | x) but for a factor that every tree shares, since
	// the tags are given.
	Words   []float32
	offsets []int // by entry: where it starts in Words
}

// NewLatent returns a grammar of zeros, with the given number of substates for each symbol.
func NewLatent(inv *Inventory, lex *Lexicon, substates []int) *Latent {
	offsets := lex.layout(substates)
	return &Latent{search.NewLatent(inv.compiled, substates), make([]float32, offsets[len(lex.Entries)]), offsets}
}

// Entry returns the weights of a lexicon entry, by substate.
func (l *Latent) Entry(e int32) []float32 { return l.Words[l.offsets[e]:l.offsets[e+1]] }

// Tensor returns the weights of a rule, by the substates of its symbols.
func (l *Latent) Tensor(rule int) ([]float32, search.Shape) {
	shape := l.Shape(int32(rule))
	return l.Weights[shape.Offset:][:shape.Size()], shape
}

// Weigh appends the weights of the entries to dst.
func (l *Latent) Weigh(dst [][]float32, entries []int32) [][]float32 {
	for _, e := range entries {
		dst = append(dst, l.Entry(e))
	}
	return dst
}
