// Package bytescan finds bytes in short strings.
package bytescan

import "math/bits"

// Columns are a few bytes long, too short to pay for a call of IndexByte each.
// These helpers look at eight bytes of a line at once instead.

// The lowest and the highest bit of each of eight bytes.
const (
	LowBits  = 0x0101010101010101
	HighBits = 0x8080808080808080
)

// Eight returns text[at:at+8], first byte lowest, padded past the end with a letter.
func Eight[T string | []byte](text T, at int) uint64 {
	if at+8 <= len(text) {
		b := text[at : at+8]
		return uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
			uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
	}
	group := uint64('x' * LowBits)
	for i := len(text) - 1; i >= at; i-- {
		group = group<<8 | uint64(text[i])
	}
	return group
}

// BlankBits has the high bit set in each byte of group that is a space or a
// control character. Adding 0x5f to seven bits carries into the eighth above 0x20.
func BlankBits(group uint64) uint64 {
	return ^((group&^HighBits + 0x5f*LowBits) | group) & HighBits
}

// CountBlanks counts the spaces and control characters, and reports whether text is ASCII.
func CountBlanks[T string | []byte](text T) (blanks int, ascii bool) {
	var all uint64
	for at := 0; at < len(text); at += 8 {
		group := Eight(text, at)
		all |= group
		blanks += bits.OnesCount64(BlankBits(group))
	}
	return blanks, all&HighBits == 0
}
