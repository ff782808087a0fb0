// Package backlog holds output that has to wait for its turn. An annotation is many times the size
// of its text, and repeats itself much, so all but the newest of it is held compressed.
package backlog

import (
	"slices"

	"github.com/klauspost/compress/s2"
)

// blockBytes is the size from which bytes are compressed as a block. Most documents stay below it.
const blockBytes = 256 << 10

// Buffer is a queue of bytes. Its zero value is empty.
type Buffer struct {
	// Recent is what follows the blocks. Append to it, and then call Pack.
	Recent []byte

	blocks [][]byte
	// unpacked and packed are the sizes of the blocks.
	unpacked, packed int
	scratch          []byte
}

// Len returns the number of bytes that were appended.
func (b *Buffer) Len() int { return b.unpacked + len(b.Recent) }

// Held returns about how much memory they take.
func (b *Buffer) Held() int { return b.packed + len(b.Recent) }

// Pack compresses Recent, if that has grown to a block.
func (b *Buffer) Pack() {
	if len(b.Recent) < blockBytes {
		return
	}
	b.scratch = s2.Encode(b.scratch[:cap(b.scratch)], b.Recent)
	b.blocks = append(b.blocks, slices.Clone(b.scratch))
	b.unpacked, b.packed = b.unpacked+len(b.Recent), b.packed+len(b.scratch)
	b.Recent = b.Recent[:0]
}

// MoveTo appends all that is held, and empties the buffer.
func (b *Buffer) MoveTo(dst []byte) []byte {
	dst = slices.Grow(dst, b.Len())
	for _, block := range b.blocks {
		unpacked, _ := s2.Decode(dst[len(dst):cap(dst)], block) // in place; Pack has written it
		dst = dst[:len(dst)+len(unpacked)]
	}
	dst = append(dst, b.Recent...)
	*b = Buffer{Recent: b.Recent[:0]}
	return dst
}

// Parts yields all that is held, a block at a time. Each is valid until the next.
func (b *Buffer) Parts(yield func([]byte) bool) {
	for _, block := range b.blocks {
		b.scratch, _ = s2.Decode(b.scratch[:cap(b.scratch)], block)
		if !yield(b.scratch) {
			return
		}
	}
	yield(b.Recent)
}
