// Package cascade parses a sentence into a dependency tree, in three stages:
//
//  1. Prune. The network scores every arc, and a [Pruner] leaves each word one head, or a few.
//  2. Decode. A search from package decoders finds the best tree among the arcs
//     that are left. A part's score is the sum of the weights of its features,
//     and an arc also keeps a share of the network's score.
//  3. Label. A [Labeller] names each arc of the finished tree.
//
// Words that come without tags get them in the first stage, from a [Tagger].
//
// A [Parser] runs the three. They share a [Sentence], which holds what each
// would otherwise compute again. Training uses the stages one by one.
//
// A [Model] and a [Decoder] never change, and may be shared. All else serves one goroutine.
package cascade

import (
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// Model is what all the decoders of a model file share.
type Model struct {
	Tags *TagSet
	// Labels names the labels. RootLabels and WordLabels index those that were
	// seen on arcs from the root, and from a word.
	Labels                 []string
	RootLabels, WordLabels []int

	// Constraints has an element for each label, or none.
	Constraints []Constraint
	// LeafTags are the hashes of the tags whose words take no dependents, such as punctuation's.
	LeafTags []uint32

	Network *nn.Network
	// NewTagger is nil for a model that parses only tagged words.
	NewTagger func() Tagger
	// The weights of three classifiers: for the labels of a tree's arcs, for
	// those of further parents, and for missing coarse tags. The last two may be empty,
	// and a model that has a tagger needs no third.
	LabelWeights, ExtraLabelWeights, CoarseTagWeights []int8

	// NormalForms says that the model learned from words in their normal spelling, and must be shown those.
	NormalForms bool
	// Crossing says that the treebank has enough crossing arcs for matrix-tree marginals.
	Crossing bool
	// WideVocabulary says that a sentence of unknown words is a sign of another language.
	WideVocabulary bool
	ExtraParents   ExtraParents
}

// Decoder is one search with its weights.
type Decoder struct {
	// Name is that of a decoders.Algorithm, and Parts are those of its parts that have weights.
	Name   string
	Parts  decoders.Kind
	Groups features.Groups
	Table  nn.Table
	// LogLinear, if set, prunes in the network's place. It has the decoder's groups of features.
	LogLinear *LogLinear
	Tuning
	// Untagged, if set, is the tuning for a sentence that came without tags. Predicted
	// tags tell the table nothing that the network did not know, so it counts for less.
	Untagged *Tuning
}

// Tuning is what dev data decide of a decoder. Model files store it under these keys.
type Tuning struct {
	// Beam is the pruner's threshold, and 0 for no pruning.
	Beam float64 `json:"beam"`
	// PrunerShare is the worth of one nat of the network's score, in units of the table.
	PrunerShare float64     `json:"pruner_share"`
	Calibration Calibration `json:"calibration"`
}

// Algorithm returns the decoder's search, which scores only the decoder's parts.
func (d *Decoder) Algorithm() *decoders.Algorithm {
	algorithm, _ := decoders.Lookup(d.Name)
	algorithm.Parts &= d.Parts
	return &algorithm
}

// NetworkAlone returns the decoder's search with no weights of its own. Its scores are the network's, in nats.
func (d *Decoder) NetworkAlone() Decoder {
	tuning := Tuning{Beam: d.Beam, PrunerShare: 1, Calibration: Calibration{Gain: 1, Slope: 1}}
	oneKey := make(nn.Table, nn.KeyVariants)
	return Decoder{Name: d.Name, Parts: d.Parts, Groups: features.Basic, Table: oneKey, Tuning: tuning}
}
