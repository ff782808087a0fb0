package jsonwrite

import (
	"slices"

	"github.com/klauspost/compress/s2"
)

// backlogBlockBytes is the size from which a backlog's bytes are compressed. Most documents stay below it.
const backlogBlockBytes = 256 << 10

// backlog holds output that has to wait for its turn. The relations of a long
// document are several times the size of its text, so it is held compressed.
type backlog struct {
	blocks [][]byte
	packed int // the size of the blocks when they are unpacked
	// recent is what follows the blocks. Append to it, and then call pack.
	recent []byte
}

func (b *backlog) size() int { return b.packed + len(b.recent) }

func (b *backlog) pack() {
	if len(b.recent) < backlogBlockBytes {
		return
	}
	b.blocks = append(b.blocks, slices.Clone(s2.Encode(nil, b.recent)))
	b.packed += len(b.recent)
	b.recent = b.recent[:0]
}

// moveTo appends all that is held, and empties the backlog.
func (b *backlog) moveTo(dst []byte) []byte {
	const closing = 64 // room for what ends a document, so that it does not cost another copy
	dst = slices.Grow(dst, b.size()+closing)
	for _, block := range b.blocks {
		unpacked, _ := s2.Decode(dst[len(dst):cap(dst)], block) // in place; pack has written it
		dst = dst[:len(dst)+len(unpacked)]
	}
	dst = append(dst, b.recent...)
	*b = backlog{recent: b.recent[:0]}
	return dst
}
