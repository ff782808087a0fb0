package pcfg

import (
	"errors"
	"math"
	"slices"

	search "github.com/arcstream/arcstream/decoders/phrase"
	"github.com/arcstream/arcstream/model/internal/constituency/wire"
)

// A latent weight is stored in one byte, as a float with 5 bits of exponent and 3
// of fraction, relative to the largest of its tensor or entry. The byte 0 is 0.
const (
	fractionShift = 23 - 3
	codeOffset    = 127<<3 - 255 // so that 1 has the code 255
)

func encodeWeight(ratio float32) byte {
	code := int(math.Float32bits(ratio)+1<<(fractionShift-1))>>fractionShift - codeOffset
	return byte(max(0, min(code, 255)))
}

func decodeWeight(code byte) float32 {
	if code == 0 {
		return 0
	}
	return math.Float32frombits((uint32(code) + codeOffset) << fractionShift)
}

// scaleOf returns the power of two by which a tensor's weights are divided. Rounding
// may raise the largest weight to it, which leaves it the same.
func scaleOf(weights []float32) float32 {
	const fraction = 1<<23 - 1
	return math.Float32frombits((math.Float32bits(max(slices.Max(weights), 1e-9)) + fraction) &^ fraction)
}

// eachBlock visits the tensors and then the lexicon. The values of a block are the
// first width of every stride.
func (l *Latent) eachBlock(rules int, visit func(block []float32, width, stride int)) {
	for r := range rules {
		tensor, shape := l.Tensor(r)
		visit(tensor, shape.Right, shape.Stride)
	}
	visit(l.Words, len(l.Words), len(l.Words))
}

// Quantise rounds the weights as the file does, so that a model parses the same
// before it is saved and after.
func (l *Latent) Quantise(rules int) {
	l.eachBlock(rules, func(block []float32, _, _ int) {
		scale := scaleOf(block)
		for i, weight := range block {
			block[i] = scale * decodeWeight(encodeWeight(weight/scale))
		}
	})
}

// Write appends the model.
func (m *Model) Write(w *wire.Writer) {
	w.Strings(m.Tags)
	w.Strings(m.Labels)
	w.Int(len(m.SymbolLabels) - len(m.Tags))
	for _, label := range m.SymbolLabels[len(m.Tags):] {
		w.Int(int(label))
	}
	w.Int(len(m.Rules))
	for r, rule := range m.Rules {
		for _, n := range []int32{rule.Parent, rule.Left, rule.Right, int32(m.RuleCounts[r]), int32(len(m.Chains[r]))} {
			w.Int(int(n))
		}
		for _, label := range m.Chains[r] {
			w.Int(int(label))
		}
	}
	w.Int(len(m.Lexicon.Entries))
	for e, entry := range m.Lexicon.Entries {
		w.Int(int(entry.Count))
		if e >= len(m.Tags) {
			w.Uint64(entry.Key)
			w.Int(int(entry.Parent))
		}
	}
	for _, latents := range [][]*Latent{m.Coarse, m.Fine} {
		w.Int(len(latents))
		for _, l := range latents {
			m.writeLatent(w, l)
		}
	}
}

func (m *Model) writeLatent(w *wire.Writer, l *Latent) {
	for _, substates := range l.Substates() {
		w.Int(substates)
	}
	l.eachBlock(len(m.Rules), func(block []float32, width, stride int) {
		scale := scaleOf(block)
		w.Float(scale)
		for row := range slices.Chunk(block, stride) {
			for _, weight := range row[:width] {
				w.Bytes = append(w.Bytes, encodeWeight(weight/scale))
			}
		}
	})
}

// Limits on what a file may hold. Training stays within them.
const (
	// MaxRounds is the most split-merge rounds.
	MaxRounds = 7
	// MaxGrammars is the most grammars in a product.
	MaxGrammars = 32
	// MaxLatentSymbols bounds the phrase symbols of a latent grammar, whose chart is dense.
	MaxLatentSymbols = 1024
)

// Read reads a model. It returns nil after a fault, which r then holds.
func Read(r *wire.Reader) *Model {
	m := &Model{Inventory: readInventory(r)}
	if r.Err() != nil {
		return nil
	}
	m.Lexicon = readLexicon(r, m.Tags)
	for _, latents := range []*[]*Latent{&m.Coarse, &m.Fine} {
		for range r.Int(0, MaxGrammars) {
			*latents = append(*latents, m.readLatent(r))
		}
	}
	if r.Err() != nil {
		return nil
	}
	return m
}

func readLexicon(r *wire.Reader, tags []string) *Lexicon {
	entries := make([]Entry, r.Int(len(tags), r.Left()))
	for e := range entries {
		entry := Entry{Tag: int32(e), Parent: NoParent, Count: float32(r.Int(0, math.MaxInt32))}
		if e >= len(tags) {
			entry.Key = r.Uint64()
			entry.Parent = int32(r.Int(0, e-1))
			entry.Tag = entries[entry.Parent].Tag
		}
		entries[e] = entry
	}
	lexicon := NewLexicon(tags, entries)
	if len(lexicon.byTag) != len(tags) {
		r.Fail(errors.New("it lists a tag twice"))
	}
	return lexicon
}

func readInventory(r *wire.Reader) *Inventory {
	inv := &Inventory{Tags: r.Strings(), Labels: r.Strings()}
	inv.SymbolLabels = slices.Repeat([]int32{search.None}, len(inv.Tags))
	for range r.Count() {
		inv.SymbolLabels = append(inv.SymbolLabels, int32(r.Int(search.None, len(inv.Labels)-1)))
	}
	symbol := func(low int) int32 { return int32(r.Int(low, len(inv.SymbolLabels)-1)) }
	for range r.Count() {
		inv.Rules = append(inv.Rules, search.Rule{Parent: symbol(0), Left: symbol(search.None), Right: symbol(0)})
		inv.RuleCounts = append(inv.RuleCounts, float32(r.Int(1, math.MaxInt32)))
		var chain []int32
		for range r.Count() {
			chain = append(chain, int32(r.Int(0, len(inv.Labels)-1)))
		}
		inv.Chains = append(inv.Chains, chain)
	}
	if r.Err() != nil {
		return nil
	}
	if err := inv.Compile(); err != nil {
		r.Fail(err)
		return nil
	}
	for _, rule := range inv.Rules {
		partial := func(s int32) bool { return int(s) >= len(inv.Tags) && inv.SymbolLabels[s] == search.None }
		if rule.Left == search.None && (partial(rule.Parent) || partial(rule.Right)) {
			r.Fail(errors.New("it has a unary rule on a symbol with no label"))
		}
	}
	return inv
}

func (m *Model) readLatent(r *wire.Reader) *Latent {
	substates := make([]int, len(m.SymbolLabels))
	for s := range substates {
		substates[s] = r.Int(1, 1<<MaxRounds)
	}
	size := int64(m.Lexicon.layout(substates)[len(m.Lexicon.Entries)])
	for _, rule := range m.Rules {
		tensor := substates[rule.Parent] * substates[rule.Right]
		if rule.Left != search.None {
			tensor *= substates[rule.Left]
		}
		size += int64(tensor)
	}
	if size > int64(r.Left()) || len(substates)-len(m.Tags) > MaxLatentSymbols {
		r.Fail(errors.New("a latent grammar is cut short or too large"))
		return nil
	}
	l := NewLatent(m.Inventory, m.Lexicon, substates)
	l.eachBlock(len(m.Rules), func(block []float32, width, stride int) {
		scale := r.Float()
		if !(scale > 0 && scale <= 2) {
			r.Fail(errors.New("a rule's probability is out of range"))
		}
		for row := range slices.Chunk(block, stride) {
			for i, code := range r.Take(width) {
				row[i] = scale * decodeWeight(code)
			}
		}
	})
	return l
}
