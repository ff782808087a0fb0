package entity

import (
	"encoding/binary"

	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// Most names are too rare for a network to learn a vector for each. But a large text shows
// which words are used alike, and so that "Okafor" is like other surnames. That comes here as
// a few classes for each word, and the network learns a vector for each class.

// ClassesPerWord is how many classes, of 256 values each, a word has.
const ClassesPerWord = 6

// An entry is a fingerprint of 2 bytes, which is 0 while it is free, and the classes.
const (
	fingerprintSize = 2
	wordEntrySize   = fingerprintSize + ClassesPerWord
	// A table is this full, in percent. A word that it lacks then takes some 20 probes, in 3 cache lines.
	fullPercent = 84
	// maxWordProbes ends a search in a damaged table that has no free entry.
	maxWordProbes = 1 << 10
)

// WordClasses maps the hash of a form in lower case to its classes. It is a hash table
// with open addressing, and is used as it is stored. The empty one knows no word.
type WordClasses []byte

// NewWordClasses returns a table with room for so many words.
func NewWordClasses(words int) WordClasses {
	return make(WordClasses, (words*100/fullPercent+1)*wordEntrySize)
}

// find returns the word's entry, or the free one in which it belongs, or nil.
func (w WordClasses) find(form uint32) []byte {
	entries, at := len(w)/wordEntrySize, w.placeOf(form)
	for range min(entries, maxWordProbes) {
		entry := w[at*wordEntrySize:][:wordEntrySize]
		if stored := binary.LittleEndian.Uint16(entry); stored == 0 || stored == fingerprint(form) {
			return entry
		}
		if at++; at == entries {
			at = 0
		}
	}
	return nil
}

// placeOf returns the entry at which a search starts. It goes by the high bits, since the low ones are the fingerprint.
func (w WordClasses) placeOf(form uint32) int {
	return int(uint64(form) * uint64(len(w)/wordEntrySize) >> 32)
}

// prefetch asks the CPU's cache for the words' entries, so that the misses overlap. It appends their offsets to scratch.
func (w WordClasses) prefetch(scratch []uint32, words []features.Word) []uint32 {
	for i := range words {
		scratch = append(scratch, uint32(w.placeOf(words[i].Form)*wordEntrySize))
	}
	nn.Prefetch(w, scratch)
	return scratch
}

func fingerprint(form uint32) uint16 { return max(uint16(form), 1) }

// Get returns nil for a word that the table lacks.
func (w WordClasses) Get(form uint32) []byte {
	entry := w.find(form)
	if entry == nil || binary.LittleEndian.Uint16(entry) == 0 {
		return nil
	}
	return entry[fingerprintSize:]
}

// Add enters a word, unless it is there. Those that are added first are found soonest.
func (w WordClasses) Add(form uint32, classes [ClassesPerWord]byte) {
	if entry := w.find(form); entry != nil && binary.LittleEndian.Uint16(entry) == 0 {
		binary.LittleEndian.PutUint16(entry, fingerprint(form))
		copy(entry[fingerprintSize:], classes[:])
	}
}
