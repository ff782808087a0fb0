package text

import (
	"encoding/binary"
	"math/bits"

	"github.com/arcstream/arcstream/model/internal/nn"
)

// Dictionary maps keys to small numbers. It is a hash table with open
// addressing, and is used as it is stored, so that a large one costs no time to load.
type Dictionary []byte

// An entry is a key of 4 bytes, and the number plus 1 in 2 bytes. It is free while those are 0.
const (
	keySize   = 4
	entrySize = keySize + 2
	// MaxDictionaryValue is the largest number that an entry can hold.
	MaxDictionaryValue = 1<<16 - 2
	// maxProbes ends a search in a damaged table that has no free entry.
	maxProbes = 1 << 10
)

// NewDictionary returns a table with room for so many keys, which fill two thirds of it at most.
func NewDictionary(keys int) Dictionary {
	return make(Dictionary, entrySize<<bits.Len(uint(keys+keys/2)))
}

// find returns the key's entry, or the free one in which it belongs.
func (d Dictionary) find(key uint32) (entry []byte, value int) {
	mask := uint32(len(d)/entrySize - 1)
	for probe := range uint32(maxProbes) {
		entry = d[int((key+probe)&mask)*entrySize:][:entrySize]
		value = int(binary.LittleEndian.Uint16(entry[keySize:])) - 1
		if value < 0 || binary.LittleEndian.Uint32(entry) == key {
			return entry, value
		}
	}
	return entry, -1
}

// Get returns -1 for a key that is not there.
func (d Dictionary) Get(key uint32) int {
	_, value := d.find(key)
	return value
}

// Prefetch asks the CPU's cache for the keys' entries, and does not wait for them. It overwrites the keys.
func (d Dictionary) Prefetch(keys []uint32) {
	mask := uint32(len(d)/entrySize - 1)
	for i, key := range keys {
		keys[i] = key & mask * entrySize
	}
	nn.Prefetch(d, keys)
}

// Set adds a key, or changes its number.
func (d Dictionary) Set(key uint32, value int) {
	entry, _ := d.find(key)
	binary.LittleEndian.PutUint32(entry, key)
	binary.LittleEndian.PutUint16(entry[keySize:], uint16(value+1))
}
