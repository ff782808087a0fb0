package supervisor

import (
	"hash/maphash"
	"sync/atomic"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/internal/checked"
)

// seenSlots costs 256 KiB for each plugin.
const seenSlots = 1 << 16

var seenSeed = maphash.MakeSeed()

// seenSet remembers which sentences a plugin has parsed lately. A sentence's hash
// picks its slot and gives the mark to leave there, so a newer sentence may push
// out an older one.
type seenSet [seenSlots]atomic.Uint32

func (s *seenSet) has(unit document.Unit) bool {
	slot, mark := s.locate(unit)
	return slot.Load() == mark
}

// add reports whether the sentence is new.
func (s *seenSet) add(unit document.Unit) bool {
	slot, mark := s.locate(unit)
	return slot.Swap(mark) != mark
}

func (s *seenSet) locate(unit document.Unit) (slot *atomic.Uint32, mark uint32) {
	hash := checked.Hash(seenSeed, unit)
	return &s[hash%seenSlots], uint32(hash >> 32)
}
