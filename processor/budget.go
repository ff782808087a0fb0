package processor

import (
	"context"
	"sync"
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
