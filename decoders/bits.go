package decoders

import "math/bits"

// bitTable is a square table of bits, indexed by two positions.
type bitTable struct {
	stride int
	words  []uint64
}

func (t *bitTable) reset(positions int) {
	t.stride = positions/64 + 1
	t.words = zeroed(t.words, positions*t.stride)
}

func (t *bitTable) set(row, column int) { t.words[row*t.stride+column>>6] |= 1 << (column & 63) }

func (t *bitTable) unset(row, column int) { t.words[row*t.stride+column>>6] &^= 1 << (column & 63) }

func (t *bitTable) has(row, column int) bool {
	return t.words[row*t.stride+column>>6]&(1<<(column&63)) != 0
}

// next returns the first set column of row in from..to, or a column beyond to.
func (t *bitTable) next(row, from, to int) int {
	for ; from <= to; from = from&^63 + 64 {
		if word := t.words[row*t.stride+from>>6] >> (from & 63); word != 0 {
			return from + bits.TrailingZeros64(word)
		}
	}
	return from
}

// previous returns the last set column of row up to from, or -1.
func (t *bitTable) previous(row, from int) int {
	for ; from >= 0; from = from&^63 - 1 {
		if word := t.words[row*t.stride+from>>6] << (63 - from&63); word != 0 {
			return from - bits.LeadingZeros64(word)
		}
	}
	return -1
}

// include sets in row the columns that are set in another.
func (t *bitTable) include(row, other int) {
	for i := range t.stride {
		t.words[row*t.stride+i] |= t.words[other*t.stride+i]
	}
}

// beyond returns head's next modifier after from in a direction, or 0.
func (t *bitTable) beyond(head, from, direction, words int) int {
	if direction < 0 {
		return max(t.previous(head, from-1), 0)
	}
	if mod := t.next(head, from+1, words); mod <= words {
		return mod
	}
	return 0
}
