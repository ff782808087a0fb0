package nn

import (
	"fmt"

	"github.com/arcstream/arcstream/internal/kernel"
)

// Sizes is the shape of a network. Model files store it under these keys.
type Sizes struct {
	// Embedding is the length of a word's vector.
	Embedding int `json:"embedding"`
	// Units is the width of the LSTM in each direction, and Depth its number of levels.
	Units int `json:"units"`
	Depth int `json:"depth"`
	// ArcKey is the length of the two vectors whose product scores an arc.
	ArcKey int `json:"arc_key"`
	// LabelHidden is the width of the layer from which an arc's labels are scored.
	LabelHidden int `json:"label_hidden"`
	// ClassHidden is the width of the hidden layer of a ClassHead, and 0 where there is none.
	ClassHidden int `json:"class_hidden,omitempty"`
}

// Version1Sizes are those of every network in a version 1 file, which does not
// store them. With these, all the matrices together fit a core's second cache.
var Version1Sizes = Sizes{Embedding: 64, Units: 64, Depth: 2, ArcKey: 32, LabelHidden: 48}

// GatesInUnit counts a unit's forget gate, its output gate and its candidate.
const GatesInUnit = kernel.GatesInUnit

// State is the length of a word's state: the units of both directions.
func (s Sizes) State() int { return 2 * s.Units }

// Gates is the number of sums that a cell computes for a word.
func (s Sizes) Gates() int { return GatesInUnit * s.Units }

// LevelInputs is the length of what a level of the encoder reads for a word.
func (s Sizes) LevelInputs(level int) int {
	if level == 0 {
		return s.Embedding
	}
	return s.State()
}

// The limits are far beyond any use. They keep a damaged file from asking for all memory.
const (
	maxWidth = 1024
	maxDepth = 8
)

// Check refuses sizes that the kernels cannot run, since they work on whole registers.
func (s Sizes) Check(outputs Outputs) error {
	type limit struct {
		name              string
		value, step, most int
	}
	limits := []limit{
		{"embedding", s.Embedding, kernel.RowBlock, maxWidth},
		{"number of units", s.Units, kernel.Block / GatesInUnit, maxWidth},
		{"depth", s.Depth, 1, maxDepth},
	}
	if outputs.Labels > 0 {
		limits = append(limits,
			limit{"arc key", s.ArcKey, kernel.Shorts, kernel.MaxDotWidth},
			limit{"hidden layer for labels", s.LabelHidden, kernel.Shorts, maxWidth})
	}
	if outputs.Classes > 0 {
		limits = append(limits, limit{"hidden layer for classes", s.ClassHidden, kernel.Block, maxWidth})
	}
	for _, size := range limits {
		if size.value < size.step || size.value > size.most || size.value%size.step != 0 {
			return fmt.Errorf("the network's %s is %d, and must be from %d to %d in steps of %d",
				size.name, size.value, size.step, size.most, size.step)
		}
	}
	return nil
}
