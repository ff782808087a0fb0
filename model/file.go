package model

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/constituency"
	"github.com/arcstream/arcstream/model/internal/entity"
	"github.com/arcstream/arcstream/model/internal/file"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// Read opens the contents of a model file, and keeps using them. Errors begin with name.
func Read(name string, data []byte) (*Model, error) {
	m, err := readAlone(name, data, file.Decode)
	if err != nil || m.phrases == nil && m.cascade != nil {
		return m, err
	}
	// pcfg and cube borrow the bundled labeller, and entities alone borrow its parser. Another
	// release may bundle another, and then the same file gives other output.
	lender, err := m.lender()
	if err != nil {
		return nil, err
	}
	m.hash = file.JoinHashes(m.hash, lender.hash)
	return m, nil
}

// lender returns the bundled model from which this one borrows what it lacks.
func (m *Model) lender() (*Model, error) {
	if m.phrases != nil {
		return Bundled()
	}
	return bundledOrEnglish(m.Language())
}

// readAlone gives the model the hash of its file alone.
func readAlone(name string, data []byte, decode func([]byte) (*file.File, error)) (*Model, error) {
	f, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	m := &Model{name: name, hash: f.Hash, sections: f.Sections}
	if err := m.open(f); err != nil {
		return nil, fmt.Errorf("%s: %w", name, file.Unusable(err))
	}
	return m, nil
}

// open reads the header, and makes the model ready to parse.
func (m *Model) open(f *file.File) (err error) {
	var stored storedHeader
	if err := json.Unmarshal(f.Header, &stored); err != nil {
		return fmt.Errorf("its header: %w", err)
	}
	if stored.version() != f.Version {
		return fmt.Errorf("it has format version %d, and the header of version %d", f.Version, stored.version())
	}
	m.header, m.added = stored.header, stored.laterKeys
	if m.Features != features.Version {
		return fmt.Errorf("its features are of version %d, and this arcstream knows version %d",
			m.Features, features.Version)
	}
	if err := checkLanguage(m.added.Language); err != nil {
		return err
	}
	if section, present := m.sections[phraseSection]; present {
		m.phrases, err = constituency.Unmarshal(section)
		if err != nil {
			return err
		}
	}
	m.entities, err = entity.Load(m.sections)
	if err != nil {
		return err
	}
	if len(m.Decoders()) == 0 && m.entities == nil {
		return errors.New("it holds no decoder")
	}
	if len(m.Weights) == 0 {
		return nil
	}
	if err := cmp.Or(m.checkLists(), m.checkSettings(), m.checkTables()); err != nil {
		return err
	}
	return m.loadCascade()
}

// The checks below are for a file that has a right checksum, but that this
// program did not write. Without them, it could make a parse panic.

func (m *Model) checkLists() error {
	within := func(indices []int, names []string) bool {
		return !slices.ContainsFunc(indices, func(i int) bool { return i < 0 || i >= len(names) })
	}
	for _, labels := range [][]int{m.RootLabels, m.WordLabels} {
		if len(labels) == 0 || !within(labels, m.Labels) {
			return errors.New("its lists of labels do not agree")
		}
	}
	if len(m.added.Constraints) != 0 && len(m.added.Constraints) != len(m.Labels) {
		return errors.New("its constraints do not agree with its labels")
	}
	if !within(slices.Concat(m.CoarseOfFine...), m.CoarseTags) {
		return errors.New("its lists of tags do not agree")
	}
	for _, name := range slices.Concat(m.Labels, m.CoarseTags) {
		if !fitsColumn(name) {
			return fmt.Errorf("the tag or label %q cannot stand in a column", name)
		}
	}
	return nil
}

func (m *Model) checkSettings() error {
	const maxFactors = 1e9 // far beyond what training gives, and far below an overflow
	inRange := func(t *cascade.Tuning) bool {
		c := t.Calibration
		factors := math.Abs(t.PrunerShare) + math.Abs(c.Gain) + math.Abs(c.Slope) + math.Abs(c.Offset)
		return isShare(t.Beam) && factors < maxFactors
	}
	for _, w := range m.Weights {
		d := m.loadDecoder(w)
		if d.Groups == 0 || !inRange(&d.Tuning) || d.Untagged != nil && !inRange(d.Untagged) {
			return fmt.Errorf("the settings of %s are out of range", w.Decoder)
		}
	}
	return nil
}

// isShare reports whether x lies between 0 and 1, which NaN does not.
func isShare(x float64) bool { return x >= 0 && x <= 1 }

func (m *Model) checkTables() error {
	rowWidths := map[string]int{labelSection: nn.ClassifierWidth(len(m.Labels))}
	if len(m.CoarseTags) > 0 && len(m.sections[coarseTagSection]) > 0 {
		rowWidths[coarseTagSection] = nn.ClassifierWidth(len(m.CoarseTags))
	}
	for _, w := range m.Weights {
		rowWidths[weightsSection(w.Decoder)] = nn.KeyVariants
		if _, isBehind := m.added.LogLinear[w.Decoder]; isBehind {
			rowWidths[logLinearSection(w.Groups)] = nn.KeyVariants
		}
		if w.Parts&decoders.ExtraParent != 0 {
			rowWidths[extraLabelSection] = rowWidths[labelSection]
		}
	}
	for section, width := range rowWidths {
		size := len(m.sections[section])
		if !nn.IsTableSize(size, width) {
			return fmt.Errorf("the table %q has the impossible size %d", section, size)
		}
	}
	return nil
}

// Save writes the model to a file. A reader sees the old file or the new one, never a part.
func (m *Model) Save(path string) error {
	data, err := m.encode()
	if err == nil {
		err = file.WriteAtomically(path, data)
	}
	if err != nil {
		return fmt.Errorf("writing the model to %s: %w", path, err)
	}
	return nil
}

func (m *Model) encode() ([]byte, error) {
	stored := storedHeader{m.header, m.added}
	stored.Sections = nil // Package file lists them.
	return file.Encode(stored.version(), stored, m.sections)
}
