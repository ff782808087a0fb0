package language

import (
	_ "embed" // for the table
	"encoding/binary"
	"math/bits"
)

// The table is a hash table with open addressing, and is used as it is stored. A row is half a cache line:
//
//	28 bytes  a cost from 0 to MaxCost for each language, in four bits. The first is in the low bits of the first byte
//	 4 bytes  the key of a word or of a run of letters, little-endian, which is 0 in a free row
//
// A cost says how much less likely the word or the run's last letter is than in the likeliest language.
const (
	rowBytes = 32
	keyAt    = 28
	// MaxCost is the most that a row can hold.
	MaxCost = 15
	// WordUnit and LetterUnit are what a cost of 1 stands for in the two kinds of row, in nats.
	WordUnit, LetterUnit = 0.8, 0.4
	// Order is the length of the longest run of letters.
	Order = 4
	// Edge stands before a word's first letter, and after its last.
	Edge = ' '
)

//go:embed languages.table
var bundled string

// Table holds the rows. scripts/language makes the bundled one.
type Table string

const hashPrime = 0x01000193 // FNV's

// WordKey returns the key of a word in lower case.
func WordKey(letters []rune) uint32 { return key(0x9E3779B1, letters) }

// RunKey returns the key of a letter with those before it.
func RunKey(letters []rune) uint32 { return key(0x811C9DC5, letters) }

func key(hash uint32, letters []rune) uint32 {
	for _, letter := range letters {
		hash = (hash ^ uint32(letter)) * hashPrime
	}
	hash = (hash ^ hash>>15) * 0x85EBCA6B
	return max(hash^hash>>13, 1)
}

// slotOf is where the search for a key starts, in a table of so many rows.
func slotOf(key uint32, rows int) int {
	slot, _ := bits.Mul32(key, uint32(rows))
	return int(slot)
}

// find returns the row of a key, or "".
func (t Table) find(key uint32) string {
	for at := slotOf(key, len(t)/rowBytes) * rowBytes; ; at += rowBytes {
		if at == len(t) {
			at = 0
		}
		row := string(t[at : at+rowBytes])
		switch binary.LittleEndian.Uint32([]byte(row[keyAt:])) {
		case key:
			return row
		case 0:
			return ""
		}
	}
}

// Row is what a [Table] holds under a key.
type Row struct {
	Key   uint32
	Costs [Count]uint8
}

// NewTable returns a table of at most so many bytes, with as many of the leading rows as leave its searches short.
func NewTable(rows []Row, size int) Table {
	const fullPercent = 80
	slots := size / rowBytes
	table := make([]byte, slots*rowBytes)
	for _, row := range rows[:min(len(rows), slots*fullPercent/100)] {
		slot := slotOf(row.Key, slots)
		for binary.LittleEndian.Uint32(table[slot*rowBytes+keyAt:]) != 0 {
			slot = (slot + 1) % slots
		}
		stored := table[slot*rowBytes:][:rowBytes]
		binary.LittleEndian.PutUint32(stored[keyAt:], row.Key)
		for language, cost := range row.Costs {
			stored[language/2] |= cost << (language % 2 * 4)
		}
	}
	return Table(table)
}

// rowSum adds rows up, eight languages in each machine word. It holds maxRows before a byte could overflow.
type rowSum struct {
	even, odd [rowBytes / 8]uint64
	rows      int
}

const maxRows = 255 / MaxCost

func (s *rowSum) add(row string) {
	const lowNibbles = 0x0F0F0F0F0F0F0F0F
	for i := range s.even {
		packed := binary.LittleEndian.Uint64([]byte(row[8*i:][:8]))
		s.even[i] += packed & lowNibbles
		s.odd[i] += packed >> 4 & lowNibbles
	}
	s.rows++
}

// take returns the sums, and starts again.
func (s *rowSum) take() (costs [Count]uint8) {
	var even, odd [rowBytes]byte
	for i := range s.even {
		binary.LittleEndian.PutUint64(even[8*i:], s.even[i])
		binary.LittleEndian.PutUint64(odd[8*i:], s.odd[i])
	}
	for i := range Count / 2 {
		costs[2*i], costs[2*i+1] = even[i], odd[i]
	}
	*s = rowSum{}
	return costs
}
