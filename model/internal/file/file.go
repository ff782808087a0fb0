// Package file reads and writes the container of a model: a JSON header, and
// named sections of bytes. What those hold is up to its caller.
//
// A model file is, with its numbers in little-endian order:
//
//	16 bytes  magic
//	 4 bytes  format version
//	 4 bytes  length of the header
//	 8 bytes  length of the file
//	          header: a JSON object, whose last key lists the sections
//	          the sections, each at a multiple of 64 bytes
//	32 bytes  SHA-256 of all that comes before
//
// Users keep their files, so every later release must open every version.
package file

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// The format versions. A release ignores the keys and sections that it does not
// know. So whatever it would misread that way needs a new version, which it refuses.
const (
	// Version1 is the first release's. Its network has fixed sizes.
	Version1 = 1
	// Version2 has the network's sizes in its header.
	Version2 = 2
	// Version3 reads words in their normal spelling, and has other features for plain text.
	Version3 = 3

	newestVersion = Version3
)

const (
	magic = "arcstream model\n"
	// Where each number after the magic starts.
	versionAt    = len(magic)
	headerSizeAt = versionAt + 4
	fileSizeAt   = headerSizeAt + 4
	headerAt     = fileSizeAt + 8

	// alignment is the size of a cache line, so that a row of weights touches as few as it can.
	alignment = 64
	// hashBytes is how much of the checksum names a model.
	hashBytes = 8
)

// File is the contents of a model file.
type File struct {
	Version int
	// Hash is the start of the checksum, in hexadecimal.
	Hash string
	// Header is a JSON object.
	Header []byte
	// Sections point into the bytes that were decoded.
	Sections map[string][]byte
}

// contents is the part of the header that this package owns.
type contents struct {
	Sections []section `json:"sections"`
}

type section struct {
	Name string `json:"name"`
	Size int    `json:"size"`
}

func aligned(offset int) int { return (offset + alignment - 1) / alignment * alignment }

// Decode checks a file, and cuts it into its header and its sections.
func Decode(data []byte) (*File, error) {
	if err := checkIntact(data); err != nil {
		return nil, err
	}
	return DecodeIntact(data)
}

// DecodeIntact is Decode for a file that is known to be whole. It leaves the sections
// unread, so those of a mapped file take no memory until they are used.
func DecodeIntact(data []byte) (*File, error) {
	end := len(data) - sha256.Size
	f := &File{
		Version:  int(binary.LittleEndian.Uint32(data[versionAt:])),
		Hash:     HashOf(data),
		Sections: map[string][]byte{},
	}
	if err := f.split(data[:end]); err != nil {
		return nil, Unusable(err)
	}
	return f, nil
}

// HashOf returns the [File.Hash] of a file that is known to be whole, and reads nothing but its end.
func HashOf(data []byte) string { return hex.EncodeToString(data[len(data)-sha256.Size:][:hashBytes]) }

// Unusable is the error for a file that is whole, but whose contents make no sense.
func Unusable(cause error) error { return fmt.Errorf("not a usable model: %w", cause) }

// checkIntact tells apart the usual accidents: a wrong file, a newer one, half a download and a changed byte.
func checkIntact(data []byte) error {
	start := string(data[:min(len(data), len(magic))])
	switch {
	case len(data) == 0:
		return errors.New("the file is empty, not an arcstream model")
	case start != magic[:len(start)]:
		return errors.New("not an arcstream model")
	case len(data) < headerAt+sha256.Size:
		return fmt.Errorf("the model is truncated: it has only %d bytes", len(data))
	}
	version := binary.LittleEndian.Uint32(data[versionAt:])
	size := binary.LittleEndian.Uint64(data[fileSizeAt:])
	end := len(data) - sha256.Size
	switch {
	case version > newestVersion:
		return fmt.Errorf("the model has format version %d, which is newer than this arcstream's %d: upgrade arcstream",
			version, newestVersion)
	case uint64(len(data)) < size:
		return fmt.Errorf("the model is truncated: it has %d of its %d bytes", len(data), size)
	case version == 0 || uint64(len(data)) > size || sha256.Sum256(data[:end]) != [sha256.Size]byte(data[end:]):
		return errors.New("the model is damaged: its checksum does not match")
	}
	return nil
}

// split takes the file without its checksum.
func (f *File) split(body []byte) error {
	headerSize := binary.LittleEndian.Uint32(body[headerSizeAt:])
	if uint64(headerSize) > uint64(len(body)-headerAt) {
		return errors.New("its header runs past its end")
	}
	offset := headerAt + int(headerSize)
	f.Header = body[headerAt:offset]
	var list contents
	if err := json.Unmarshal(f.Header, &list); err != nil {
		return fmt.Errorf("its header: %w", err)
	}
	for _, s := range list.Sections {
		offset = aligned(offset)
		if s.Size < 0 || s.Size > len(body)-offset {
			return fmt.Errorf("the section %q runs past its end", s.Name)
		}
		f.Sections[s.Name] = body[offset:][:s.Size]
		offset += s.Size
	}
	return nil
}

// Encode returns the bytes of a file. header must marshal to a JSON object that
// has a key or more, and none named "sections".
func Encode(version int, header any, sections map[string][]byte) ([]byte, error) {
	var list contents
	for _, name := range slices.Sorted(maps.Keys(sections)) {
		list.Sections = append(list.Sections, section{name, len(sections[name])})
	}
	text, err := joinObjects(header, list)
	if err != nil {
		return nil, err
	}
	data := make([]byte, headerAt)
	copy(data, magic)
	data = append(data, text...)
	for _, s := range list.Sections {
		padding := make([]byte, aligned(len(data))-len(data))
		data = append(append(data, padding...), sections[s.Name]...)
	}
	binary.LittleEndian.PutUint32(data[versionAt:], uint32(version))
	binary.LittleEndian.PutUint32(data[headerSizeAt:], uint32(len(text)))
	binary.LittleEndian.PutUint64(data[fileSizeAt:], uint64(len(data)+sha256.Size))
	checksum := sha256.Sum256(data)
	return append(data, checksum[:]...), nil
}

// joinObjects returns one JSON object with the keys of first, and then those of second.
func joinObjects(first, second any) ([]byte, error) {
	a, errFirst := json.Marshal(first)
	b, errSecond := json.Marshal(second)
	if err := errors.Join(errFirst, errSecond); err != nil {
		return nil, err
	}
	a[len(a)-1] = ',' // in place of the closing brace
	return append(a, b[1:]...), nil
}

// JoinHashes returns a hash, of the usual length, that changes with either of two.
func JoinHashes(first, second string) string {
	sum := sha256.Sum256([]byte(first + "+" + second))
	return hex.EncodeToString(sum[:hashBytes])
}
