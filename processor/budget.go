package processor

import (
	"bytes"
	"context"
	"encoding/binary"
	"sync"

	"github.com/arcstream/arcstream/processor/internal/client"
)

// budget bounds the bytes that a stage holds (promise 6). A stage waits for room
// and then spends what it needs, so an item larger than the limit still passes.
type budget struct {
	limit int

	mu   sync.Mutex
	used int
	held bool
	// room, if anyone waits, is closed when there is room again.
	room chan struct{}
}

func (b *budget) wait(ctx context.Context) error {
	b.mu.Lock()
	if b.hasRoom() {
		b.mu.Unlock()
		return ctx.Err()
	}
	if b.room == nil {
		b.room = make(chan struct{})
	}
	room := b.room
	b.mu.Unlock()
	select {
	case <-room:
	case <-ctx.Done():
	}
	return ctx.Err()
}

func (b *budget) hasRoom() bool { return b.used < b.limit && !b.held }

// spend takes bytes, or gives them back if they are negative.
func (b *budget) spend(bytes int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.used += bytes
	b.wake()
}

// hold makes the budget count as full, or lifts that.
func (b *budget) hold(held bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.held = held
	b.wake()
}

func (b *budget) wake() {
	if b.room != nil && b.hasRoom() {
		close(b.room)
		b.room = nil
	}
}

func (b *budget) spent() int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.used
}

// recordOverhead stands for the structs around a record, so that empty records
// fill a budget too.
const recordOverhead = 256

var gzipMagic = []byte{0x1f, 0x8b, 8}

// weigh returns what an input record costs. A gzipped value counts as what it
// inflates to, which may be a thousand times its size, up to maxInflated.
func weigh(record *client.Record, maxInflated int) int {
	weight, value := recordOverhead+record.Size(), record.Value
	switch {
	case !bytes.HasPrefix(value, gzipMagic) || len(value) < 8:
		return weight
	case bytes.Count(value, gzipMagic) > 1:
		return weight + maxInflated // The trailer may tell of its last member only.
	}
	// A trailer that lies fails the reader's own check, and nothing is kept.
	return weight + int(min(int64(binary.LittleEndian.Uint32(value[len(value)-4:])), int64(maxInflated)))
}
