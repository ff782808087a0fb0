// Package rerank is the second stage of Coppola and Steedman (2013): a linear
// model over three sets of features, cube decoding with it, and its training.
package rerank

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strings"

	"github.com/arcstream/arcstream/model/internal/phrase/wire"
)

// The feature sets. The first two have learned weights.
const (
	phraseSet = iota
	dependencySet
	generativeSet
	setCount
	learnedSets = generativeSet
)

var setNames = [setCount]string{"phrase", "deps", "gen"}

// Sets is a combination of feature sets, with a bit for each.
type Sets uint8

// AllSets is phrase+deps+gen.
const AllSets Sets = 1<<setCount - 1

func (s Sets) has(set int) bool { return s>>set&1 != 0 }

// ParseSets reads names that are joined by commas or plus signs.
func ParseSets(names string) (sets Sets, err error) {
	for name := range strings.SplitSeq(strings.ReplaceAll(names, "+", ","), ",") {
		set := 0
		for set < setCount && setNames[set] != strings.TrimSpace(name) {
			set++
		}
		if set == setCount {
			return 0, fmt.Errorf("unknown feature set %q: choose from %s", name, strings.Join(setNames[:], ", "))
		}
		sets |= 1 << set
	}
	return sets, nil
}

func (s Sets) String() string {
	var names []string
	for set, name := range setNames {
		if s.has(set) {
			names = append(names, name)
		}
	}
	return strings.Join(names, "+")
}

// mixture weighs the scores of the sets.
type mixture [setCount]float32

// table holds hashed weights. Its length is a power of two.
type table struct {
	weights []float32
	mask    uint32
}

func newTable(sizeBits int) table { return table{make([]float32, 1<<sizeBits), 1<<sizeBits - 1} }

func (t table) sum(keys []uint32) (sum float32) {
	for _, key := range keys {
		sum += t.weights[key&t.mask]
	}
	return sum
}

// Model is a trained second stage. It is read-only, and may be shared.
type Model struct {
	// Sets is the combination that was trained. Any part of it can decode.
	Sets     Sets
	tables   [learnedSets]table
	mixtures [AllSets + 1]mixture
}

const (
	minTableBits = 12
	maxTableBits = 22
	// maxCode is the largest multiple of a table's step that a weight can be.
	maxCode = 1000
)

// step returns the power of two of which a stored table's weights are multiples.
func (t table) step() float32 {
	largest := 1e-6
	for _, weight := range t.weights {
		largest = max(largest, math.Abs(float64(weight)))
	}
	_, exponent := math.Frexp(largest / maxCode)
	return float32(math.Ldexp(1, exponent))
}

// quantise rounds the weights as the file does.
func (t table) quantise() {
	step := t.step()
	for i, weight := range t.weights {
		t.weights[i] = step * float32(math.Round(float64(weight/step)))
	}
}

// Write appends the model.
func (m *Model) Write(w *wire.Writer) {
	w.Int(int(m.Sets))
	for _, mixture := range m.mixtures {
		for _, weight := range mixture {
			w.Float(weight)
		}
	}
	for set, t := range m.tables {
		if !m.Sets.has(set) {
			continue
		}
		step := t.step()
		w.Int(bits.Len32(t.mask))
		w.Float(step)
		for _, weight := range t.weights {
			w.Int(int(weight / step))
		}
	}
}

// Read reads a model. It returns nil after a fault, which r then holds.
func Read(r *wire.Reader) *Model {
	m := &Model{Sets: Sets(r.Int(1, int(AllSets)))}
	for sets := range m.mixtures {
		for set := range setCount {
			if m.mixtures[sets][set] = r.Float(); m.mixtures[sets][set] != 0 && !m.Sets.has(set) {
				r.Fail(errors.New("it weighs a feature set that it lacks"))
			}
		}
	}
	for set := range m.tables {
		if !m.Sets.has(set) {
			continue
		}
		m.tables[set] = newTable(r.Int(minTableBits, maxTableBits))
		step := r.Float()
		for i := range m.tables[set].weights {
			m.tables[set].weights[i] = step * float32(r.Int(-maxCode, maxCode))
		}
	}
	if r.Err() != nil {
		return nil
	}
	return m
}
