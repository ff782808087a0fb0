// Package linear scores hashed features with learned weights. It works in integers,
// so that every CPU gives the same answer.
package linear

import (
	"encoding/binary"
	"maps"
	"math"
	"math/bits"
	"slices"
)

// One is the score that doubles the odds.
const One = 64

// Model holds a weight for each key, in a hash table with open addressing that is used as it
// is stored. The empty Model scores everything 0.
type Model string

// A slot has a key of 4 bytes, and a weight of 2 that is 0 only while the slot is free.
const (
	keySize  = 4
	slotSize = keySize + 2
)

// New stores weights, which count in units of [One]. It fills half of the slots at most.
func New(weights map[uint32]int16) Model {
	table := make([]byte, slotSize<<bits.Len(uint(2*len(weights))))
	mask := uint32(len(table)/slotSize - 1)
	for _, key := range slices.Sorted(maps.Keys(weights)) {
		at := key & mask
		for binary.LittleEndian.Uint16(table[at*slotSize+keySize:]) != 0 {
			at = (at + 1) & mask
		}
		binary.LittleEndian.PutUint32(table[at*slotSize:], key)
		binary.LittleEndian.PutUint16(table[at*slotSize+keySize:], uint16(weights[key]))
	}
	return Model(table)
}

// Score sums the weights of the keys.
func (m Model) Score(keys []uint32) (sum int) {
	if m == "" {
		return 0
	}
	mask := uint32(len(m)/slotSize - 1)
	for _, key := range keys {
		for at := key & mask; ; at = (at + 1) & mask {
			slot := m[at*slotSize:][:slotSize]
			weight := int16(uint16(slot[keySize]) | uint16(slot[keySize+1])<<8)
			stored := uint32(slot[0]) | uint32(slot[1])<<8 | uint32(slot[2])<<16 | uint32(slot[3])<<24
			// The slot is free, or is the key's. The CPU could not predict which, so one test covers both.
			if uint64(stored^key)*uint64(uint16(weight)) == 0 {
				sum += int(weight)
				break
			}
		}
	}
	return sum
}

// Certain is what [Odds] gives for the best score.
const Certain = 1 << 16

// halvings holds the odds of each score within one halving. Rounding hides how CPUs differ in the last bit.
var halvings = func() (table [One]int) {
	for behind := range table {
		table[behind] = int(math.Round(Certain * math.Exp2(-float64(behind)/One)))
	}
	return table
}()

// Odds returns the weight of a choice whose score is so far behind the best one's.
func Odds(behind int) int { return halvings[behind%One] >> (behind / One) }

// Atom is something that a feature looks at: a hashed word or label, or a small number.
type Atom = uint32

// Word hashes a word or a label, by FNV-1a. Stored weights depend on it.
func Word(text string) Atom {
	hash := uint32(2166136261)
	for i := range len(text) {
		hash = (hash ^ uint32(text[i])) * 16777619
	}
	return hash
}

// Flag is the atom of a condition.
func Flag(holds bool) Atom {
	if holds {
		return 1
	}
	return 0
}

// Bucket is the atom of a count: 0, 1, 2, then 3 to 4, 5 to 8, and so on.
func Bucket(count int) Atom {
	if count <= 0 {
		return 0
	}
	return Atom(1 + bits.Len(uint(count-1)))
}

// Key joins the number of a template with its atoms. Stored weights depend on it.
func Key(template uint32, atoms ...Atom) uint32 {
	const golden = 0x9E3779B97F4A7C15
	key := uint64(template) * golden
	for _, atom := range atoms {
		key = (key ^ key>>32 + uint64(atom)) * golden
	}
	return uint32(key >> 32)
}
