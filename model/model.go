// Package model parses sentences with trained weights, and trains them.
//
// A dependency parse is a cascade of three stages:
//
//  1. Prune. A small recurrent network scores every arc. The marginals of those
//     scores over all trees leave each word one head, or a few.
//  2. Decode. A search from package decoders finds the best tree among the arcs
//     that are left. A part's score is the sum of the weights of its features,
//     and an arc also keeps a share of the pruner's score.
//  3. Label. The network and a classifier over the finished tree name each arc.
//
// Plain text is first segmented and tokenized, by [Parser.Segment]. Words that
// have no tags get them, and their lemmas, from the same run of the network.
//
// A [Model] holds one pruner and one labeller, and the weights of any number of
// decoders. It may also hold a grammar, for the decoders that find phrases. It
// never changes, and is safe for concurrent use. Each goroutine parses with a
// [Parser] of its own.
//
// Named entities have a network of their own, which runs only if a request asks for them.
//
// Get a model from [Bundled], [BundledFor], [Load], [Train], [TrainPhrase] or [TrainEntities].
package model

import (
	"fmt"
	"os"

	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/constituency"
	"github.com/arcstream/arcstream/model/internal/entity"
	"github.com/arcstream/arcstream/model/internal/text"
)

// Model is a trained model.
type Model struct {
	name string // for errors
	hash string
	header
	added    laterKeys
	sections map[string][]byte

	// A model has one of these, or both, unless it has only entities.
	cascade *cascade.Model
	phrases *constituency.Model
	// text is nil for a model that parses only tagged words.
	text *text.Model
	// entities is nil for a model that has none, and for the bundled English one, which opens its own late.
	entities  *entity.Model
	isBundled bool
}

// Load reads a model file. Later changes to the file do not reach the model.
func Load(path string) (*Model, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("reading the model: %w", err)
	}
	return Read(path, data)
}

// Hash identifies all the weights that decide the model's output. These are the
// file's, and also the bundled model's if it borrows from that: to label the arcs of a
// phrase-structure decoder, or to parse for a model that has only entities.
func (m *Model) Hash() string { return m.hash }

// Decoders returns the names of the decoders for which the model has weights.
func (m *Model) Decoders() (names []string) {
	for _, w := range m.Weights {
		names = append(names, w.Decoder)
	}
	return append(names, m.phraseDecoders()...)
}

// Description is what a model records of its origin.
type Description struct {
	// Credit is the attribution and licence that it was trained with.
	Credit string `json:"credit,omitempty"`
	// Data lists the treebanks that it was trained and tuned on.
	Data []Source `json:"data"`
	// CoarseTags, FineTags and Labels are its tag sets, most frequent first.
	CoarseTags []string `json:"coarse_tags"`
	FineTags   []string `json:"fine_tags"`
	Labels     []string `json:"labels"`
}

// Source identifies a treebank file.
type Source struct {
	Role      string `json:"role"` // "train", "dev", "model-labelled", "lexicon", "entities" or "entities-dev"
	Name      string `json:"name"`
	SHA256    string `json:"sha256"`
	Sentences int    `json:"sentences"`
	Words     int    `json:"words"`
}

// Describe returns the model's tag sets and training data. Do not change them.
func (m *Model) Describe() Description { return m.Description }
