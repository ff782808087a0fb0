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
// Get a model from [Bundled], [Load], [Train] or [TrainPhrase].
package model

import (
	_ "embed" // for the bundled model
	"fmt"
	"os"
	"sync"
	"unsafe"

	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/constituency"
	"github.com/arcstream/arcstream/model/internal/file"
	"github.com/arcstream/arcstream/model/internal/text"
)

// Model is a trained model.
type Model struct {
	name string // for errors
	hash string
	header
	added    version2Keys
	sections map[string][]byte

	// A model has one of these, or both.
	cascade *cascade.Model
	phrases *constituency.Model
	// text is nil for a model that parses only tagged words.
	text *text.Model
}

//go:embed english/english.model
var english string

var bundled = sync.OnceValues(func() (*Model, error) {
	// The bytes are not copied, so that processes share their pages. They are part of
	// the program, and as sound as the rest of it, so only a test reads their checksum.
	data := unsafe.Slice(unsafe.StringData(english), len(english))
	return readAlone("the bundled English model", data, file.DecodeIntact)
})

// Bundled returns the English model that is built in. It was trained on UD
// English-EWT, and is under that treebank's licence, CC BY-SA 4.0.
func Bundled() (*Model, error) { return bundled() }

// Load reads a model file. Later changes to the file do not reach the model.
func Load(path string) (*Model, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("reading the model: %w", err)
	}
	return Read(path, data)
}

// Hash identifies all the weights that decide the model's output. These are the
// file's and, if it has a phrase-structure decoder, also those of the bundled
// model, which labels that decoder's arcs.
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
	Role      string `json:"role"` // "train", "dev" or "model-labelled"
	Name      string `json:"name"`
	SHA256    string `json:"sha256"`
	Sentences int    `json:"sentences"`
	Words     int    `json:"words"`
}

// Describe returns the model's tag sets and training data. Do not change them.
func (m *Model) Describe() Description { return m.Description }
