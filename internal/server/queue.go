package server

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/semaphore"
)

const (
	// requestOverhead stands for a request's connection and goroutine, so that empty ones fill the queue too.
	requestOverhead = 16 << 10
	// bulkBytes is the size from which a request is worked on by all workers: some 10,000 words.
	bulkBytes = 64 << 10
	// turnsPerWorker keeps the cores busy while a request waits for its plugin.
	turnsPerWorker = 2
)

// queue bounds what the service holds and what it works on. A request takes room as its bytes arrive, and
// gives that back once its answer is sent. It takes a turn only in between, so a slow client holds no worker.
type queue struct {
	limit, workers int
	held, waiting  atomic.Int64
	// Bulk requests have turns of their own, so that a query never waits for one to end.
	small, bulk *semaphore.Weighted
}

func newQueue(limit, workers int) *queue {
	return &queue{
		limit: limit, workers: workers,
		small: semaphore.NewWeighted(int64(turnsPerWorker * workers)),
		bulk:  semaphore.NewWeighted(int64(workers)),
	}
}

// ticket is one request's part of the queue.
type ticket struct {
	queue *queue
	bytes int64
}

// hasRoomFor reports whether the request could hold so many bytes now. One that is alone always can.
func (t *ticket) hasRoomFor(bytes int) bool {
	others := t.queue.held.Load() - t.bytes
	return others == 0 || others+int64(bytes)+requestOverhead <= int64(t.queue.limit)
}

// hold sets what the request holds, whether or not there is room.
func (t *ticket) hold(bytes int) {
	t.queue.held.Add(int64(bytes) + requestOverhead - t.bytes)
	t.bytes = int64(bytes) + requestOverhead
}

// tryHold is hold for bytes that can still be refused.
func (t *ticket) tryHold(bytes int) bool {
	t.hold(bytes) // first, so that two requests cannot both see the same room
	return t.hasRoomFor(bytes)
}

func (t *ticket) release() { t.queue.held.Add(-t.bytes) }

// awaitTurn waits, in the order of arrival, until a request of that size may be worked on by so many workers.
func (q *queue) awaitTurn(ctx context.Context, bytes int) (workers int, done func(), err error) {
	turns, workers := q.small, 1
	if bytes >= bulkBytes {
		turns, workers = q.bulk, turnsPerWorker*q.workers
	}
	q.waiting.Add(1)
	defer q.waiting.Add(-1)
	return workers, func() { turns.Release(1) }, turns.Acquire(ctx, 1)
}
