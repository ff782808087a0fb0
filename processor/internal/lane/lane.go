package lane

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/arcstream/arcstream/internal/stack"
	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/sink"
)

const (
	// jobsAtOnce only has to be large enough for the budget to bind first.
	jobsAtOnce = 256
	// chunkOverhead makes chunks with no record fill the budget too.
	chunkOverhead = 128
)

// lane is one partition's way from the fetch to the sink.
type lane struct {
	all       *Lanes
	partition client.Partition
	account   account
	// wake tells the gatherer that there are chunks, or that a job has stopped waiting.
	wake                chan struct{}
	gathered, published chan *job
	// drained is set, at the end, if all that was published was acknowledged.
	drained bool

	mu     sync.Mutex
	chunks []fetchedChunk
	// jobs holds those that are gathered and not yet acknowledged, the oldest first.
	jobs []*job
	// movedAt is when the lane last advanced, or got records while it had none.
	movedAt time.Time
}

type fetchedChunk struct {
	client.Chunk
	at time.Time
	// work is what parsing its records is expected to take of the budget.
	work int
}

type job struct {
	Job
	// batch is set once it is translated.
	batch        sink.OutputBatch
	charge       charge
	translated   chan struct{}
	acknowledged <-chan struct{}

	// The lane's lock guards these.
	stage   Stage
	waitsOn string
}

func startLane(ctx context.Context, all *Lanes, partition client.Partition) *lane {
	l := &lane{
		all:       all,
		partition: partition,
		account:   account{budget: all.budget},
		wake:      make(chan struct{}, 1),
		gathered:  make(chan *job, jobsAtOnce),
		published: make(chan *job, jobsAtOnce),
	}
	all.running.Go(func() { l.gather(ctx) })
	all.running.Go(func() { l.publish(ctx) })
	all.running.Go(l.advance)
	return l
}

func send[T any](ctx context.Context, to chan<- T, value T) bool {
	select {
	case to <- value:
		return true
	case <-ctx.Done():
		return false
	}
}

// receive returns false once the context has ended, even if a value is ready.
func receive[T any](ctx context.Context, from <-chan T) (value T, ok bool) {
	select {
	case value = <-from:
	case <-ctx.Done():
	}
	return value, ctx.Err() == nil
}

// AwaitRoom implements [client.Receiver].
func (l *lane) AwaitRoom(ctx context.Context) (int, error) {
	bytes, err := l.account.awaitRoomToFetch(ctx)
	return min(bytes, FetchBytes), err
}

// Deliver implements [client.Receiver].
func (l *lane) Deliver(ctx context.Context, chunk client.Chunk) error {
	if chunk.Resumed {
		l.all.Progress.advance(l.partition, chunk.Next.Offset)
		return nil
	}
	chunk.Bytes += chunkOverhead
	if len(chunk.Records) == 0 {
		l.account.takePosition(chunk.Bytes)
	} else if err := l.account.takeInput(ctx, chunk.Bytes); err != nil {
		return err
	}
	work := chunkOverhead
	for i := range chunk.Records {
		work += l.all.Work(&chunk.Records[i])
	}
	l.update(func() {
		now := time.Now()
		if l.isEmpty() {
			l.movedAt = now
		}
		l.chunks = append(l.chunks, fetchedChunk{Chunk: chunk, at: now, work: work})
	})
	return nil
}

// update changes the lane, and wakes the gatherer.
func (l *lane) update(change func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	change()
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

// gather starts a job whenever there are chunks, room for their work, and a worker.
func (l *lane) gather(ctx context.Context) {
	for {
		first, ok := l.awaitChunk(ctx)
		if !ok || l.account.awaitRoomForJob(ctx, first) != nil {
			return
		}
		turn, ok := l.all.workers.await(ctx, first, l.isParsing)
		if !ok {
			return
		}
		j := l.takeJob(turn)
		if j == nil { // The wait for a worker may have been long.
			turn.end()
			continue
		}
		j.Waiting = func(reason string) {
			l.update(func() { j.waitsOn = reason })
			if reason != "" {
				turn.end()
			}
		}
		l.all.running.Go(func() {
			defer turn.end()
			stack.Grow()
			l.translate(ctx, j)
		})
		send(ctx, l.gathered, j)
	}
}

// awaitChunk returns the work of the next job's first chunk, once that job may start.
func (l *lane) awaitChunk(ctx context.Context) (first int, ok bool) {
	for {
		l.mu.Lock()
		if ok = l.mayStartJob(); ok {
			first = l.chunks[0].work
		}
		l.mu.Unlock()
		if ok {
			return first, true
		}
		if _, ok = receive(ctx, l.wake); !ok {
			return 0, false
		}
	}
}

// mayStartJob says no while a job waits for a decoder. The next would most likely wait too, with its sentences in
// memory. The lock is held.
func (l *lane) mayStartJob() bool {
	return len(l.chunks) > 0 && !slices.ContainsFunc(l.jobs, func(j *job) bool { return j.waitsOn != "" })
}

func (l *lane) isParsing() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.ContainsFunc(l.jobs, func(j *job) bool { return j.stage == Parsing })
}

// takeJob makes a job of what is waiting, or returns nil if none may start. It never waits for more, so a job is
// one record when the stream is quiet and full when it is behind.
func (l *lane) takeJob(turn turn) *job {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.mayStartJob() {
		return nil
	}
	most := l.all.largestJob()
	if turn.spare {
		most = holding{} // one chunk
	}
	charge, count := l.account.startJob(l.chunks, most)
	if count == 0 {
		return nil
	}
	j := &job{
		Job:        Job{Partition: l.partition, FetchedAt: l.chunks[0].at},
		charge:     charge,
		translated: make(chan struct{}),
		stage:      Parsing,
	}
	for _, chunk := range l.chunks[:count] {
		j.Chunks = append(j.Chunks, chunk.Chunk)
	}
	l.chunks = slices.Delete(l.chunks, 0, count)
	l.jobs = append(l.jobs, j)
	return j
}

func (l *lane) translate(ctx context.Context, j *job) {
	output, err := l.all.Translate(ctx, &j.Job)
	if err != nil {
		return
	}
	// The sink may keep the function for long, so it must not hold the records or the messages.
	next, delivered := j.Chunks[len(j.Chunks)-1].Next, output.Delivered
	j.batch = sink.OutputBatch{Partition: l.partition, Next: next, Messages: output.Messages, Delivered: func() {
		delivered()
		l.all.Progress.advance(l.partition, next.Offset)
	}}
	for _, message := range output.Messages {
		j.batch.Bytes += message.Size()
	}
	l.account.settleJob(&j.charge, j.batch.Bytes)
	l.update(func() { j.stage, j.waitsOn = Publishing, "" })
	close(j.translated)
}

// publish hands the jobs to the sink in their order (promise 2).
func (l *lane) publish(ctx context.Context) {
	defer close(l.published)
	for {
		j, ok := receive(ctx, l.gathered)
		if ok {
			_, ok = receive(ctx, j.translated)
		}
		if !ok {
			return
		}
		var err error
		if j.acknowledged, err = l.all.Sink.Publish(ctx, &j.batch); err != nil {
			return
		}
		l.mu.Lock()
		j.stage = Writing
		l.mu.Unlock()
		if !send(l.all.publishing, l.published, j) {
			return
		}
	}
}

// advance moves the position over the jobs, in their order, as they are acknowledged (promise 1).
func (l *lane) advance() {
	for j := range l.published {
		if _, ok := receive(l.all.publishing, j.acknowledged); !ok {
			return
		}
		l.all.Sink.Advance(&j.batch)
		l.mu.Lock()
		l.jobs, l.movedAt = slices.Delete(l.jobs, 0, 1), time.Now()
		l.mu.Unlock()
		l.account.endJob(&j.charge)
	}
	l.drained = true
}

func (l *lane) isEmpty() bool { return len(l.chunks) == 0 && len(l.jobs) == 0 }

// delays reports whether the lane's oldest record has been held for too long, and whether it has been as long since
// the lane advanced at all.
func (l *lane) delays() (overdue, stuck bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	var fetchedAt time.Time
	switch {
	case len(l.jobs) > 0:
		fetchedAt = l.jobs[0].FetchedAt
	case len(l.chunks) > 0:
		fetchedAt = l.chunks[0].at
	default:
		return false, false
	}
	return time.Since(fetchedAt) > overdueAfter, time.Since(l.movedAt) > overdueAfter
}

func (l *lane) oldest() (Stage, string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case len(l.jobs) > 0:
		return l.jobs[0].stage, l.jobs[0].waitsOn
	case len(l.chunks) > 0:
		return Queued, ""
	}
	return Empty, ""
}
