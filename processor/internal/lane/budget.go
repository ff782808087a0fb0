package lane

import (
	"context"
	"sync"
)

// budget bounds the bytes that the lanes hold at one stage (promise 6). A lane waits for room and then spends what it
// needs, so an item larger than the limit still passes.
//
// The lanes share one pool, so that a single busy partition can use all of it. But a lane that is stuck keeps what it
// has, and could starve the rest. So while one is stuck, each lane may also have its equal share, however full the
// pool is. The total then stays within twice the limit.
type budget struct {
	limit, share int

	mu      sync.Mutex
	used    int
	sharing bool
	// held stops all fetching.
	held bool
	// backedUp counts the lanes that have fetched more than there was room for. They go first: no
	// other lane fetches until they are through, or each would come to hold an answer of its own.
	backedUp int
	// changed, if anyone waits, is closed when there may be room.
	changed chan struct{}
}

// account is one lane's part of a budget. The budget's lock guards it.
type account struct {
	budget   *budget
	used     int
	backedUp bool
}

func newBudget(limit, lanes int) *budget {
	return &budget{limit: limit, share: max(limit/max(lanes, 1), 1)}
}

// update changes the budget, and wakes those who wait.
func (b *budget) update(change func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	change()
	b.wake()
}

func (b *budget) wake() {
	if b.changed != nil {
		close(b.changed)
		b.changed = nil
	}
}

// await waits until ready, which is called under the lock, reports true.
func (b *budget) await(ctx context.Context, ready func() bool) error {
	for ctx.Err() == nil {
		b.mu.Lock()
		if ready() {
			b.mu.Unlock()
			return nil
		}
		if b.changed == nil {
			b.changed = make(chan struct{})
		}
		changed := b.changed
		b.mu.Unlock()
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

func (b *budget) spent() int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.used
}

func (a *account) withinShare() bool { return a.budget.sharing && a.used < a.budget.share }

func (a *account) hasRoom() bool {
	return !a.budget.held && (a.budget.used < a.budget.limit || a.withinShare())
}

func (a *account) hasRoomNow() bool {
	a.budget.mu.Lock()
	defer a.budget.mu.Unlock()
	return a.hasRoom()
}

func (a *account) awaitRoom(ctx context.Context) error { return a.budget.await(ctx, a.hasRoom) }

// awaitRoomForFetched is awaitRoom for records that have already been fetched.
func (a *account) awaitRoomForFetched(ctx context.Context) error {
	return a.budget.await(ctx, func() bool {
		if !a.hasRoom() && !a.backedUp {
			a.backedUp = true
			a.budget.backedUp++
		}
		return a.hasRoom()
	})
}

// awaitRoomToFetch returns how many bytes the lane may ask for.
func (a *account) awaitRoomToFetch(ctx context.Context) (bytes int, err error) {
	b := a.budget
	err = b.await(ctx, func() bool {
		if a.backedUp {
			a.backedUp = false
			b.backedUp--
			b.wake()
		}
		switch {
		case b.held:
		case b.used < b.limit && b.backedUp == 0:
			bytes = b.limit
		case a.withinShare():
			bytes = b.share
		}
		return bytes > 0
	})
	return bytes, err
}

func (a *account) spend(bytes int) {
	a.budget.mu.Lock()
	defer a.budget.mu.Unlock()
	a.used += bytes
	a.budget.used += bytes
}

func (a *account) refund(bytes int) {
	a.budget.update(func() {
		a.used -= bytes
		a.budget.used -= bytes
	})
}
