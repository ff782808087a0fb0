// Package rerank is the second stage of Coppola and Steedman (2013): a linear
// model over three sets of features, and cube decoding with it.
// Package train/reranker learns it.
package rerank

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strings"

	"github.com/arcstream/arcstream/model/internal/constituency/wire"
)

// The feature sets. The first two have learned weights.
const (
	PhraseSet = iota
	DependencySet
	GenerativeSet
	SetCount
	LearnedSets = GenerativeSet
)

// SetNames are the names that users give.
var SetNames = [SetCount]string{"phrase", "deps", "gen"}

// Sets is a combination of feature sets, with a bit for each.
type Sets uint8

// AllSets is phrase+deps+gen.
const AllSets Sets = 1<<SetCount - 1

// Has reports whether a set is in the combination.
func (s Sets) Has(set int) bool { return s>>set&1 != 0 }

// ParseSets reads names that are joined by commas or plus signs.
func ParseSets(names string) (sets Sets, err error) {
	for name := range strings.SplitSeq(strings.ReplaceAll(names, "+", ","), ",") {
		set := 0
		for set < SetCount && SetNames[set] != strings.TrimSpace(name) {
			set++
		}
		if set == SetCount {
			return 0, fmt.Errorf("unknown feature set %q: choose from %s", name, strings.Join(SetNames[:], ", "))
		}
		sets |= 1 << set
	}
	return sets, nil
}

func (s Sets) String() string {
	var names []string
	for set, name := range SetNames {
		if s.Has(set) {
			names = append(names, name)
		}
	}
	return strings.Join(names, "+")
}

// Mixture weighs the scores of the sets.
type Mixture [SetCount]float32

// Table holds hashed weights. Its length is a power of two.
type Table struct {
	Weights []float32
	Mask    uint32
}

// NewTable returns 2^sizeBits weights of 0.
func NewTable(sizeBits int) Table { return Table{make([]float32, 1<<sizeBits), 1<<sizeBits - 1} }

// Sum adds up the weights of the keys.
func (t Table) Sum(keys []uint32) (sum float32) {
	for _, key := range keys {
		sum += t.Weights[key&t.Mask]
	}
	return sum
}

// Model is a trained second stage. It is read-only, and may be shared.
type Model struct {
	// Sets is the combination that was trained. Any part of it can decode.
	Sets   Sets
	Tables [LearnedSets]Table
	// Mixtures has one for each combination of sets.
	Mixtures [AllSets + 1]Mixture
}

const (
	// A table has between 2^MinTableBits and 2^MaxTableBits weights.
	MinTableBits = 12
	MaxTableBits = 22
	// maxCode is the largest multiple of a table's step that a weight can be.
	maxCode = 1000
)

// step returns the power of two of which a stored table's weights are multiples.
func (t Table) step() float32 {
	largest := 1e-6
	for _, weight := range t.Weights {
		largest = max(largest, math.Abs(float64(weight)))
	}
	_, exponent := math.Frexp(largest / maxCode)
	return float32(math.Ldexp(1, exponent))
}

// Quantise rounds the weights as the file does.
func (t Table) Quantise() {
	step := t.step()
	for i, weight := range t.Weights {
		t.Weights[i] = step * float32(math.Round(float64(weight/step)))
	}
}

// Write appends the model.
func (m *Model) Write(w *wire.Writer) {
	w.Int(int(m.Sets))
	for _, mixture := range m.Mixtures {
		for _, weight := range mixture {
			w.Float(weight)
		}
	}
	for set, t := range m.Tables {
		if !m.Sets.Has(set) {
			continue
		}
		step := t.step()
		w.Int(bits.Len32(t.Mask))
		w.Float(step)
		for _, weight := range t.Weights {
			w.Int(int(weight / step))
		}
	}
}

// Read reads a model. It returns nil after a fault, which r then holds.
func Read(r *wire.Reader) *Model {
	m := &Model{Sets: Sets(r.Int(1, int(AllSets)))}
	for sets := range m.Mixtures {
		for set := range SetCount {
			m.Mixtures[sets][set] = r.Float()
			if m.Mixtures[sets][set] != 0 && !m.Sets.Has(set) {
				r.Fail(errors.New("it weighs a feature set that it lacks"))
			}
		}
	}
	for set := range m.Tables {
		if !m.Sets.Has(set) {
			continue
		}
		m.Tables[set] = NewTable(r.Int(MinTableBits, MaxTableBits))
		step := r.Float()
		for i := range m.Tables[set].Weights {
			m.Tables[set].Weights[i] = step * float32(r.Int(-maxCode, maxCode))
		}
	}
	if r.Err() != nil {
		return nil
	}
	return m
}
