package model

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/file"
	"github.com/arcstream/arcstream/model/internal/nn"
	"github.com/arcstream/arcstream/model/internal/text"
)

// header is everything in a model file but its weights. Model embeds it, so its
// exported fields, and theirs, are public. That is why these types are declared
// here, and copied to and from those of package cascade.
type header struct {
	// Features is the features.Version that the weights were learned under.
	Features int `json:"features"`
	Description
	// RootLabels and WordLabels index the labels seen on arcs from the root, and from a word.
	RootLabels []int `json:"root_labels,omitempty"`
	WordLabels []int `json:"word_labels,omitempty"`
	// CoarseOfFine indexes, for each fine tag, the coarse tags that it was seen with.
	CoarseOfFine [][]int `json:"coarse_of_fine,omitempty"`
	// Crossing says that the treebank has enough crossing arcs for matrix-tree marginals.
	Crossing bool `json:"crossing,omitempty"`
	// WideVocabulary says that a sentence of unknown words is a sign of another language.
	WideVocabulary bool `json:"wide_vocabulary,omitempty"`
	// Extra says where multi-parent looks for further parents.
	Extra extraArcs `json:"extra_arcs,omitzero"`
	// Weights has an entry for each dependency decoder.
	Weights []weightsEntry `json:"decoders,omitempty"`
	// Sections lists the parts of the file that follow the header.
	Sections []sectionEntry `json:"sections,omitempty"`
}

// storedHeader is header with the keys that are not public.
type storedHeader struct {
	header
	laterKeys
}

// laterKeys is what later versions add to the header. A version 1 file has none of it.
type laterKeys struct {
	// Network is left out for nn.Version1Sizes.
	Network nn.Sizes `json:"network,omitzero"`
	// Constraints has an element for each label.
	Constraints []cascade.Constraint `json:"constraints,omitempty"`
	// LeafTags are the hashes of the tags that take no dependents.
	LeafTags []uint32 `json:"leaf_tags,omitempty"`
	// Untagged has each decoder's tuning for words that come without tags.
	Untagged map[string]*cascade.Tuning `json:"untagged,omitempty"`
	// LogLinear has the unit of the log-linear pruner of each decoder that is behind one.
	LogLinear map[string]float64 `json:"log_linear,omitempty"`
	// Language is the ISO 639 code of the model's language. Any version may have it, and none must.
	Language string `json:"language,omitempty"`
	// NormalForms is in every file of version 3, and in no other.
	NormalForms bool `json:"normal_forms,omitempty"`
}

// version is the oldest format that can hold the model, so that as many releases as possible can read it.
func (h *storedHeader) version() int {
	if h.NormalForms {
		return file.Version3
	}
	hasBothTags := func(w weightsEntry) bool { return w.Groups&features.BothTags != 0 }
	if h.Network != (nn.Sizes{}) || len(h.LogLinear) > 0 || slices.ContainsFunc(h.Weights, hasBothTags) {
		return file.Version2
	}
	return file.Version1
}

// weightsEntry is a cascade.Decoder without its table.
type weightsEntry struct {
	Decoder string          `json:"decoder"`
	Parts   decoders.Kind   `json:"parts"`
	Groups  features.Groups `json:"groups"`
	// Beam is the pruner's threshold, and 0 for no pruning.
	Beam float64 `json:"beam"`
	// PrunerShare is the worth of one nat of the pruner's score, in units of the table.
	PrunerShare float64     `json:"pruner_share"`
	Calibration calibration `json:"calibration"`
}

// calibration is cascade.Calibration.
type calibration struct {
	Gain   float64 `json:"gain"`
	Slope  float64 `json:"slope"`
	Offset float64 `json:"offset"`
}

// extraArcs is cascade.ExtraParents.
type extraArcs struct {
	Reach int      `json:"reach"`
	Pairs []uint32 `json:"pairs"`
}

type sectionEntry struct {
	Name string `json:"name"`
	Size int    `json:"size"`
}

// The names of the sections. Each dependency decoder also has the weightsSection of its name.
const (
	prunerSection     = "pruner"
	labelSection      = "labels"
	extraLabelSection = "extra-labels"
	coarseTagSection  = "coarse-tags"
	phraseSection     = "phrase"
)

func weightsSection(decoder string) string { return "weights/" + decoder }

func logLinearSection(groups features.Groups) string { return fmt.Sprintf("log-linear/%d", groups) }

func (m *Model) weights(section string) []int8 { return nn.Weights(m.sections[section]) }

// loadCascade builds m.cascade from the header and the sections.
func (m *Model) loadCascade() (err error) {
	m.text, err = text.Load(m.sections)
	if err != nil {
		return err
	}
	outputs := nn.Outputs{Labels: len(m.Labels)}
	if m.text != nil {
		outputs.Classes = len(m.text.Tags)
	}
	network, err := nn.Unmarshal(m.sections[prunerSection], cmp.Or(m.added.Network, nn.Version1Sizes), outputs)
	if err != nil {
		return err
	}
	m.cascade = &cascade.Model{
		Tags:              cascade.NewTagSet(m.CoarseTags, m.FineTags, m.CoarseOfFine),
		Labels:            m.Labels,
		RootLabels:        m.RootLabels,
		WordLabels:        m.WordLabels,
		Constraints:       m.added.Constraints,
		LeafTags:          m.added.LeafTags,
		Network:           network,
		LabelWeights:      m.weights(labelSection),
		ExtraLabelWeights: m.weights(extraLabelSection),
		CoarseTagWeights:  m.weights(coarseTagSection),
		NormalForms:       m.added.NormalForms,
		Crossing:          m.Crossing,
		WideVocabulary:    m.WideVocabulary,
		ExtraParents:      cascade.ExtraParents(m.Extra),
	}
	if m.text != nil {
		m.cascade.NewTagger = func() cascade.Tagger { return m.text.NewTagger(network.Classes, m.CoarseTags) }
	}
	return nil
}

// storeCascade is the inverse of loadCascade.
func (m *Model) storeCascade(c *cascade.Model) {
	m.cascade = c
	m.CoarseTags, m.FineTags, m.CoarseOfFine = c.Tags.Coarse, c.Tags.Fine, c.Tags.CoarseOfFine
	m.Labels, m.RootLabels, m.WordLabels = c.Labels, c.RootLabels, c.WordLabels
	m.Crossing, m.WideVocabulary = c.Crossing, c.WideVocabulary
	m.Extra = extraArcs(c.ExtraParents)
	m.added.Constraints, m.added.LeafTags = c.Constraints, c.LeafTags
	m.added.NormalForms = c.NormalForms
	if c.Network.Sizes != nn.Version1Sizes {
		m.added.Network = c.Network.Sizes
	}
	m.sections[prunerSection] = c.Network.Marshal()
	for section, weights := range map[string][]int8{
		labelSection:      c.LabelWeights,
		extraLabelSection: c.ExtraLabelWeights,
		coarseTagSection:  c.CoarseTagWeights,
	} {
		if len(weights) > 0 {
			m.sections[section] = nn.Bytes(weights)
		}
	}
}

// loadDecoder joins an entry of m.Weights with its table.
func (m *Model) loadDecoder(w weightsEntry) cascade.Decoder {
	var pruner *cascade.LogLinear
	if unit, isBehind := m.added.LogLinear[w.Decoder]; isBehind {
		pruner = &cascade.LogLinear{Table: m.weights(logLinearSection(w.Groups)), Unit: unit}
	}
	return cascade.Decoder{
		LogLinear: pruner,
		Name:      w.Decoder,
		Parts:     w.Parts,
		Groups:    w.Groups,
		Table:     m.weights(weightsSection(w.Decoder)),
		Tuning: cascade.Tuning{
			Beam:        w.Beam,
			PrunerShare: w.PrunerShare,
			Calibration: cascade.Calibration(w.Calibration),
		},
		Untagged: m.added.Untagged[w.Decoder],
	}
}

// logLinearPruner returns the one that the decoders with some groups of features share, or nil.
func (m *Model) logLinearPruner(groups features.Groups) *cascade.LogLinear {
	for _, w := range m.Weights {
		if d := m.loadDecoder(w); d.LogLinear != nil && d.Groups == groups {
			return d.LogLinear
		}
	}
	return nil
}

// storeDecoder puts a decoder last, and drops any older one of its name.
func (m *Model) storeDecoder(d cascade.Decoder) {
	m.Weights = slices.DeleteFunc(m.Weights, func(w weightsEntry) bool { return w.Decoder == d.Name })
	m.Weights = append(m.Weights, weightsEntry{
		Decoder:     d.Name,
		Parts:       d.Parts,
		Groups:      d.Groups,
		Beam:        d.Beam,
		PrunerShare: d.PrunerShare,
		Calibration: calibration(d.Calibration),
	})
	delete(m.added.LogLinear, d.Name)
	if d.LogLinear != nil {
		m.added.LogLinear[d.Name] = d.LogLinear.Unit
		m.sections[logLinearSection(d.Groups)] = nn.Bytes(d.LogLinear.Table)
	}
	if d.Untagged != nil {
		m.added.Untagged[d.Name] = d.Untagged
	}
	m.sections[weightsSection(d.Name)] = nn.Bytes(d.Table)
}
