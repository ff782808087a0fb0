package nn

import (
	"math/bits"
	"unsafe"

	"github.com/arcstream/arcstream/internal/kernel"
)

// Vocabulary numbers the input keys that have a vector. It is a hash table with
// open addressing, which is several times faster than a map.
type Vocabulary struct {
	keys  []uint32
	slots []slot
}

type slot struct {
	key uint32
	row int32 // counted from 1, so that 0 marks a free slot
}

// NewVocabulary gives keys[i] the row i.
func NewVocabulary(keys []uint32) *Vocabulary {
	v := &Vocabulary{keys: keys, slots: make([]slot, 2<<bits.Len(uint(len(keys))))}
	for row, key := range keys {
		*v.find(key) = slot{key, int32(row + 1)}
	}
	return v
}

// Keys returns the key of each row.
func (v *Vocabulary) Keys() []uint32 { return v.keys }

func (v *Vocabulary) find(key uint32) *slot {
	for i := key; ; i++ {
		if s := &v.slots[i&uint32(len(v.slots)-1)]; s.key == key || s.row == 0 {
			return s
		}
	}
}

// Knows reports whether a key has a vector.
func (v *Vocabulary) Knows(key uint32) bool { return v.find(key).row > 0 }

// Row returns a key's row, or -1 if it has none.
func (v *Vocabulary) Row(key uint32) int { return int(v.find(key).row) - 1 }

// Input is a sentence as one list of numbers for each word.
type Input struct {
	Keys []uint32
	Ends []int // Word i, from 0, has Keys[Ends[i-1]:Ends[i]].
}

// Reset empties the input, and keeps its memory.
func (in *Input) Reset() { in.Keys, in.Ends = in.Keys[:0], in.Ends[:0] }

func (in *Input) addWord(keys []uint32) {
	in.Keys = append(in.Keys, keys...)
	in.Ends = append(in.Ends, len(in.Keys))
}

func (in *Input) word(i int) []uint32 {
	if i == 0 {
		return in.Keys[:in.Ends[0]]
	}
	return in.Keys[in.Ends[i-1]:in.Ends[i]]
}

// LookUp sets rows to the sentence with each key replaced by its row. It leaves unknown keys out.
func (v *Vocabulary) LookUp(rows, sentence *Input) {
	v.prefetch(sentence.Keys)
	found, ends, start := rows.Keys[:0], rows.Ends[:0], 0
	for _, end := range sentence.Ends {
		for _, key := range sentence.Keys[start:end] {
			if row := v.find(key).row; row > 0 {
				found = append(found, uint32(row-1))
			}
		}
		ends = append(ends, len(found))
		start = end
	}
	rows.Keys, rows.Ends = found, ends
}

// prefetch asks the cache for the keys' slots, so that the misses overlap.
func (v *Vocabulary) prefetch(keys []uint32) {
	const slotSize = unsafe.Sizeof(slot{})
	kernel.Prefetch(bytesOf[int8](v.slots), keys, uint32(len(v.slots)-1), bits.TrailingZeros(uint(slotSize)))
}
