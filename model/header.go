package model

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/classifier"
	"github.com/arcstream/arcstream/model/internal/network"
)

// header is everything in a model file but its tables.
type header struct {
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
	WideVocabulary bool           `json:"wide_vocabulary,omitempty"`
	Extra          extraArcs      `json:"extra_arcs,omitzero"`
	Weights        []weightsEntry `json:"decoders,omitempty"`
	Sections       []sectionEntry `json:"sections"`
}

// weightsEntry says how to use one decoder's table of weights.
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

// extraArcs says where multi-parent looks for further parents.
type extraArcs struct {
	Reach int `json:"reach"`
	// Pairs holds pairKey for each pair of tags that such arcs joined, in order.
	Pairs []uint32 `json:"pairs"`
}

// The sections of the cascade. Each decoder's table has weightsSection of its name.
const (
	prunerSection     = "pruner"
	labelSection      = "labels"
	extraLabelSection = "extra-labels"
	coarseTagSection  = "coarse-tags"
)

func weightsSection(decoder string) string { return "weights/" + decoder }

func (m *Model) table(section string) []int8 { return network.Weights(m.sections[section]) }

// open checks a model that was just read or assembled, and makes it ready to parse.
func (m *Model) open() error {
	if m.Features != features.Version {
		return fmt.Errorf("its features are of version %d, and this arcstream knows version %d", m.Features, features.Version)
	}
	m.tags = newTagSet(&m.header)
	for _, f := range families {
		if section, present := m.sections[f.section]; present {
			other, err := f.read(section)
			if err != nil {
				return err
			}
			m.others = append(m.others, other)
		}
	}
	if len(m.Weights) == 0 {
		if len(m.others) == 0 {
			return errors.New("it holds no decoder")
		}
		return nil
	}
	if err := m.checkCascade(); err != nil {
		return err
	}
	var err error
	m.network, err = network.Unmarshal(m.sections[prunerSection], len(m.Labels))
	return err
}

func (m *Model) checkCascade() error {
	outside := func(label int) bool { return label < 0 || label >= len(m.Labels) }
	if len(m.RootLabels) == 0 || len(m.WordLabels) == 0 || slices.ContainsFunc(slices.Concat(m.RootLabels, m.WordLabels), outside) {
		return errors.New("its lists of labels do not agree")
	}
	if slices.ContainsFunc(slices.Concat(m.CoarseOfFine...), func(tag int) bool { return tag < 0 || tag >= len(m.CoarseTags) }) {
		return errors.New("its lists of tags do not agree")
	}
	for _, name := range slices.Concat(m.Labels, m.CoarseTags) {
		if !fitsColumn(name) {
			return fmt.Errorf("the tag or label %q cannot stand in a column", name)
		}
	}
	rows := map[string]int{labelSection: classifier.Width(len(m.Labels))}
	if len(m.CoarseTags) > 0 {
		rows[coarseTagSection] = classifier.Width(len(m.CoarseTags))
	}
	for _, w := range m.Weights {
		c := w.Calibration
		if w.Groups == 0 || !(w.Beam >= 0 && w.Beam <= 1 && math.Abs(w.PrunerShare)+math.Abs(c.Gain)+math.Abs(c.Slope)+math.Abs(c.Offset) < 1e9) {
			return fmt.Errorf("the settings of %s are out of range", w.Decoder)
		}
		if rows[weightsSection(w.Decoder)] = 8; w.Parts&decoders.ExtraParent != 0 {
			rows[extraLabelSection] = rows[labelSection]
		}
	}
	for section, width := range rows {
		if size := len(m.sections[section]); size%width != 0 || bits.OnesCount(uint(size/width)) != 1 {
			return fmt.Errorf("the table %q has the impossible size %d", section, size)
		}
	}
	return nil
}
