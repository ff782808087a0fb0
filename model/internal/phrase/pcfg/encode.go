package pcfg

import (
	"errors"
	"math"
	"slices"

	search "github.com/arcstream/arcstream/decoders/phrase"
	"github.com/arcstream/arcstream/model/internal/phrase/wire"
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
func (l *latent) eachBlock(rules int, visit func(block []float32, width, stride int)) {
	for r := range rules {
		tensor, shape := l.tensor(r)
		visit(tensor, shape.Right, shape.Stride)
	}
	visit(l.words, len(l.words), len(l.words))
}

// quantise rounds the weights as the file does, so that a model parses the same
// before it is saved and after.
func (l *latent) quantise(rules int) {
	l.eachBlock(rules, func(block []float32, _, _ int) {
		scale := scaleOf(block)
		for i, weight := range block {
			block[i] = scale * decodeWeight(encodeWeight(weight/scale))
		}
	})
}

// Write appends the model.
func (m *Model) Write(w *wire.Writer) {
	w.Strings(m.tags)
	w.Strings(m.labels)
	w.Int(len(m.symbolLabels) - len(m.tags))
	for _, label := range m.symbolLabels[len(m.tags):] {
		w.Int(int(label))
	}
	w.Int(len(m.rules))
	for r, rule := range m.rules {
		for _, n := range []int32{rule.Parent, rule.Left, rule.Right, int32(m.counts[r]), int32(len(m.chains[r]))} {
			w.Int(int(n))
		}
		for _, label := range m.chains[r] {
			w.Int(int(label))
		}
	}
	w.Int(len(m.lexicon.entries))
	for e, entry := range m.lexicon.entries {
		if w.Int(int(entry.count)); e >= len(m.tags) {
			w.Uint64(entry.key)
			w.Int(int(entry.parent))
		}
	}
	for _, latents := range [][]*latent{m.coarse, m.fine} {
		w.Int(len(latents))
		for _, l := range latents {
			m.writeLatent(w, l)
		}
	}
}

func (m *Model) writeLatent(w *wire.Writer, l *latent) {
	for _, substates := range l.Substates() {
		w.Int(substates)
	}
	l.eachBlock(len(m.rules), func(block []float32, width, stride int) {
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
	// maxLatentSymbols bounds the phrase symbols of a latent grammar, whose chart is dense.
	maxLatentSymbols = 1024
)

// Read reads a model. It returns nil after a fault, which r then holds.
func Read(r *wire.Reader) *Model {
	m := &Model{inventory: readInventory(r)}
	if r.Err() != nil {
		return nil
	}
	m.lexicon = &lexicon{entries: make([]entry, r.Int(len(m.tags), r.Left()))}
	for e := range m.lexicon.entries {
		entry := entry{tag: int32(e), parent: -1, count: float32(r.Int(0, math.MaxInt32))}
		if e >= len(m.tags) {
			entry.key, entry.parent = r.Uint64(), int32(r.Int(0, e-1))
			entry.tag = m.lexicon.entries[entry.parent].tag
		}
		m.lexicon.entries[e] = entry
	}
	if m.lexicon.index(m.tags); len(m.lexicon.byTag) != len(m.tags) {
		r.Fail(errors.New("it lists a tag twice"))
	}
	for _, latents := range []*[]*latent{&m.coarse, &m.fine} {
		for range r.Int(0, MaxGrammars) {
			*latents = append(*latents, m.readLatent(r))
		}
	}
	if r.Err() != nil {
		return nil
	}
	return m
}

func readInventory(r *wire.Reader) *inventory {
	inv := &inventory{tags: r.Strings(), labels: r.Strings()}
	inv.symbolLabels = slices.Repeat([]int32{search.None}, len(inv.tags))
	for range r.Count() {
		inv.symbolLabels = append(inv.symbolLabels, int32(r.Int(search.None, len(inv.labels)-1)))
	}
	symbol := func(low int) int32 { return int32(r.Int(low, len(inv.symbolLabels)-1)) }
	for range r.Count() {
		inv.rules = append(inv.rules, search.Rule{Parent: symbol(0), Left: symbol(search.None), Right: symbol(0)})
		inv.counts = append(inv.counts, float32(r.Int(1, math.MaxInt32)))
		var chain []int32
		for range r.Count() {
			chain = append(chain, int32(r.Int(0, len(inv.labels)-1)))
		}
		inv.chains = append(inv.chains, chain)
	}
	if r.Err() != nil {
		return nil
	}
	if err := inv.estimate(); err != nil {
		r.Fail(err)
		return nil
	}
	for _, rule := range inv.rules {
		partial := func(s int32) bool { return int(s) >= len(inv.tags) && inv.symbolLabels[s] == search.None }
		if rule.Left == search.None && (partial(rule.Parent) || partial(rule.Right)) {
			r.Fail(errors.New("it has a unary rule on a symbol with no label"))
		}
	}
	return inv
}

func (m *Model) readLatent(r *wire.Reader) *latent {
	substates := make([]int, len(m.symbolLabels))
	for s := range substates {
		substates[s] = r.Int(1, 1<<MaxRounds)
	}
	size := int64(m.lexicon.layout(substates)[len(m.lexicon.entries)])
	for _, rule := range m.rules {
		tensor := substates[rule.Parent] * substates[rule.Right]
		if rule.Left != search.None {
			tensor *= substates[rule.Left]
		}
		size += int64(tensor)
	}
	if size > int64(r.Left()) || len(substates)-len(m.tags) > maxLatentSymbols {
		r.Fail(errors.New("a latent grammar is cut short or too large"))
		return nil
	}
	l := newLatent(m.inventory, m.lexicon, substates)
	l.eachBlock(len(m.rules), func(block []float32, width, stride int) {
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
