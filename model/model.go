// Package model parses sentences with trained weights, and trains them.
//
// A parse is a cascade of three stages:
//
//  1. Prune. A small recurrent network scores every arc. The marginals of those
//     scores over all trees leave each word one head, or a few.
//  2. Decode. A search from package decoders finds the best tree among the arcs
//     that are left. A part's score is the sum of the weights of its features,
//     and an arc also keeps a share of the pruner's score.
//  3. Label. The network and a classifier over the finished tree name each arc.
//
// A [Model] holds one pruner and one labeller, and the weights of any number of
// decoders. It never changes, and is safe for concurrent use. Each goroutine
// parses with a [Parser] of its own.
package model

import (
	_ "embed" // for the bundled model
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model/internal/network"
)

// DefaultDecoder is the decoder that is used when none is named.
const DefaultDecoder = "third-order"

// Model is a trained model.
type Model struct {
	name string // for errors
	hash string
	header
	sections map[string][]byte

	tags    *tagSet
	network *network.Network // nil in a model with no dependency decoder
	others  []familyModel
}

// family is a group of decoders that are no part of the cascade, and keep their
// weights in one section of a model file.
type family struct {
	section  string
	decoders []DecoderInfo
	read     func(section []byte) (familyModel, error)
}

type familyModel interface {
	decoders() []string
	newParser(decoder string, options Options) (parseFunc, error)
}

type parseFunc func(*conll.Sentence, conll.Request) (*conll.Analysis, error)

var families []family

// DecoderInfo says what a decoder is, and what it can be asked for.
type DecoderInfo struct {
	Name, Summary string
	// The fields of conll.Request that it honours.
	Confidence, KBest, KeepHeads bool
	// The further fields of conll.Analysis that it fills.
	MultiParent, Constituents bool
}

// Decoders describes every decoder, whether or not a given model has weights for it.
func Decoders() (list []DecoderInfo) {
	for _, a := range decoders.Algorithms() {
		list = append(list, DecoderInfo{
			Name: a.Name, Summary: a.Summary,
			Confidence: true, KBest: a.Exact(), KeepHeads: true,
			MultiParent: a.Parts&decoders.ExtraParent != 0,
		})
	}
	for _, f := range families {
		list = append(list, f.decoders...)
	}
	return list
}

func checkDecoderName(name string) error {
	var names []string
	for _, d := range Decoders() {
		names = append(names, d.Name)
	}
	if slices.Contains(names, name) {
		return nil
	}
	return fmt.Errorf("there is no decoder %q; there are %s", name, strings.Join(names, ", "))
}

//go:embed english/english.model
var english string

var bundled = sync.OnceValues(func() (*Model, error) {
	return Read("the bundled English model", unsafe.Slice(unsafe.StringData(english), len(english)))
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

// Hash identifies the model's contents.
func (m *Model) Hash() string { return m.hash }

// Decoders returns the names of the decoders for which the model has weights.
func (m *Model) Decoders() (names []string) {
	for _, w := range m.Weights {
		names = append(names, w.Decoder)
	}
	for _, other := range m.others {
		names = append(names, other.decoders()...)
	}
	return names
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
	Role      string `json:"role"` // "train" or "dev"
	Name      string `json:"name"`
	SHA256    string `json:"sha256"`
	Sentences int    `json:"sentences"`
	Words     int    `json:"words"`
}

// Describe returns the model's tag sets and training data. Do not change them.
func (m *Model) Describe() Description { return m.Description }

func (m *Model) missingWeights(decoder string) error {
	if err := checkDecoderName(decoder); err != nil {
		return err
	}
	return fmt.Errorf("%s has weights for %s, and none for %s; choose one of those, or make them with: arcstream train TREEBANK --decoder %s --out new.model",
		m.name, strings.Join(m.Decoders(), ", "), decoder, decoder)
}
