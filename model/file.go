package model

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/arcstream/arcstream/features"
)

// A model file is, with its numbers in little-endian order:
//
//	16 bytes  magic
//	 4 bytes  format version
//	 4 bytes  length of the header
//	 8 bytes  length of the file
//	          header, in JSON
//	          the sections that it lists, each at a multiple of 64 bytes
//	32 bytes  SHA-256 of all that comes before
//
// Every later release must open it. What changes the meaning of a stored weight
// needs a new format or feature version, with the old one still read.
const (
	magic         = "arcstream model\n"
	formatVersion = 1
	preambleSize  = len(magic) + 16
	alignment     = 64
)

type sectionEntry struct {
	Name string `json:"name"`
	Size int    `json:"size"`
}

func aligned(offset int) int { return (offset + alignment - 1) / alignment * alignment }

// Read opens the contents of a model file, and keeps using them. Errors begin with name.
func Read(name string, data []byte) (*Model, error) {
	m := &Model{name: name, sections: map[string][]byte{}}
	body, err := checkEnvelope(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	m.hash = hex.EncodeToString(data[len(body):][:8])
	if err = m.readBody(body); err == nil {
		err = m.open()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: not a usable model: %w", name, err)
	}
	return m, nil
}

// checkEnvelope returns what the checksum covers.
func checkEnvelope(data []byte) ([]byte, error) {
	switch start := string(data[:min(len(data), len(magic))]); {
	case len(data) == 0:
		return nil, errors.New("the file is empty, not an arcstream model")
	case start != magic[:len(start)]:
		return nil, errors.New("not an arcstream model")
	case len(data) < preambleSize+sha256.Size:
		return nil, fmt.Errorf("the model is truncated: it has only %d bytes", len(data))
	}
	version, size := binary.LittleEndian.Uint32(data[len(magic):]), binary.LittleEndian.Uint64(data[len(magic)+8:])
	body := data[:len(data)-sha256.Size]
	switch {
	case version > formatVersion:
		return nil, fmt.Errorf("the model has format version %d, which is newer than this arcstream's %d: upgrade arcstream", version, formatVersion)
	case uint64(len(data)) < size:
		return nil, fmt.Errorf("the model is truncated: it has %d of its %d bytes", len(data), size)
	case version == 0 || uint64(len(data)) > size || sha256.Sum256(body) != [sha256.Size]byte(data[len(body):]):
		return nil, errors.New("the model is damaged: its checksum does not match")
	}
	return body, nil
}

func (m *Model) readBody(body []byte) error {
	headerSize := binary.LittleEndian.Uint32(body[len(magic)+4:])
	if uint64(headerSize) > uint64(len(body)-preambleSize) {
		return errors.New("its header runs past its end")
	}
	offset := preambleSize + int(headerSize)
	if err := json.Unmarshal(body[preambleSize:offset], &m.header); err != nil {
		return fmt.Errorf("its header: %w", err)
	}
	for _, section := range m.Sections {
		if offset = aligned(offset); section.Size < 0 || section.Size > len(body)-offset {
			return fmt.Errorf("the section %q runs past its end", section.Name)
		}
		m.sections[section.Name] = body[offset:][:section.Size]
		offset += section.Size
	}
	return nil
}

func encode(h header, sections map[string][]byte) ([]byte, error) {
	h.Sections = nil
	for _, name := range slices.Sorted(maps.Keys(sections)) {
		h.Sections = append(h.Sections, sectionEntry{name, len(sections[name])})
	}
	text, err := json.Marshal(h)
	if err != nil {
		return nil, err
	}
	data := binary.LittleEndian.AppendUint32([]byte(magic), formatVersion)
	data = binary.LittleEndian.AppendUint32(data, uint32(len(text)))
	data = append(append(data, make([]byte, 8)...), text...)
	for _, section := range h.Sections {
		data = append(append(data, bytes.Repeat([]byte{0}, aligned(len(data))-len(data))...), sections[section.Name]...)
	}
	binary.LittleEndian.PutUint64(data[len(magic)+8:], uint64(len(data)+sha256.Size))
	sum := sha256.Sum256(data)
	return append(data, sum[:]...), nil
}

// assemble makes a model of what training produced, by way of its file form.
func assemble(h header, sections map[string][]byte) (*Model, error) {
	h.Features = features.Version
	data, err := encode(h, sections)
	if err != nil {
		return nil, err
	}
	return Read("the trained model", data)
}

// Save writes the model to a file. A reader sees the old file or the new one, never a part.
func (m *Model) Save(path string) error {
	data, err := encode(m.header, m.sections)
	if err == nil {
		err = writeAtomically(path, data)
	}
	if err != nil {
		return fmt.Errorf("writing the model to %s: %w", path, err)
	}
	return nil
}

func writeAtomically(path string, data []byte) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o644) // a rename would replace the device or pipe itself
	}
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(data)
	if err = errors.Join(err, file.Chmod(0o644), file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
