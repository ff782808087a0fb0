package lane

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/sink"
	"github.com/arcstream/arcstream/processor/internal/stack"
)

const (
	// jobsAtOnce only has to be large enough for the budgets to bind first.
	jobsAtOnce = 256
	// chunkOverhead makes chunks with no record fill a budget too.
	chunkOverhead = 128
)

// lane is one partition's way from the fetch to the sink.
type lane struct {
	all           *Lanes
	partition     client.Partition
	input, output account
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
}

type job struct {
	Job
	// batch is set once it is translated.
	batch        sink.Batch
	inputBytes   int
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
		input:     account{budget: all.input},
		output:    account{budget: all.output},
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
	bytes, err := l.input.awaitRoomToFetch(ctx)
	return min(bytes, FetchBytes), err
}

// Deliver implements [client.Receiver].
func (l *lane) Deliver(ctx context.Context, chunk client.Chunk) error {
	if chunk.Resumed {
		l.all.Progress.advance(l.partition, chunk.Next.Offset)
		return nil
	}
	if err := l.input.awaitRoomForFetched(ctx); err != nil {
		return err
	}
	chunk.Bytes += chunkOverhead
	l.input.spend(chunk.Bytes)
	l.update(func() {
		now := time.Now()
		if l.isEmpty() {
			l.movedAt = now
		}
		l.chunks = append(l.chunks, fetchedChunk{chunk, now})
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

// gather starts a job whenever there are chunks, room for their output, and a worker.
func (l *lane) gather(ctx context.Context) {
	for l.awaitChunks(ctx) && l.output.awaitRoom(ctx) == nil && send(ctx, l.all.workers, struct{}{}) {
		leave := sync.OnceFunc(func() { <-l.all.workers })
		// The wait for a worker may have been long.
		if !l.output.hasRoomNow() || !l.mayStartJob() {
			leave()
			continue
		}
		j := l.takeJob()
		j.Waiting = func(reason string) {
			l.update(func() { j.waitsOn = reason })
			if reason != "" {
				leave()
			}
		}
		l.all.running.Go(func() {
			defer leave()
			stack.Grow()
			l.translate(ctx, j)
		})
		send(ctx, l.gathered, j)
	}
}

func (l *lane) awaitChunks(ctx context.Context) bool {
	for !l.mayStartJob() {
		if _, ok := receive(ctx, l.wake); !ok {
			return false
		}
	}
	return true
}

// mayStartJob says no while a job waits for a decoder. The next would most likely wait too, with its sentences in memory.
func (l *lane) mayStartJob() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.chunks) > 0 && !slices.ContainsFunc(l.jobs, func(j *job) bool { return j.waitsOn != "" })
}

// takeJob makes a job of what is waiting. It never waits for more, so a job is
// one record when the stream is quiet and full when it is behind.
func (l *lane) takeJob() *job {
	l.mu.Lock()
	defer l.mu.Unlock()
	j := &job{Job: Job{Partition: l.partition, FetchedAt: l.chunks[0].at}, translated: make(chan struct{}), stage: Parsing}
	for _, chunk := range l.chunks {
		j.Chunks = append(j.Chunks, chunk.Chunk)
		j.inputBytes += chunk.Bytes
		if j.inputBytes >= l.all.JobBytes() {
			break
		}
	}
	l.chunks = slices.Delete(l.chunks, 0, len(j.Chunks))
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
	j.batch = sink.Batch{Partition: l.partition, Next: next, Messages: output.Messages, Delivered: func() {
		delivered()
		l.all.Progress.advance(l.partition, next.Offset)
	}}
	for _, message := range output.Messages {
		j.batch.Bytes += message.Size()
	}
	l.output.spend(j.batch.Bytes)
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
		l.input.refund(j.inputBytes)
		l.output.refund(j.batch.Bytes)
	}
	l.drained = true
}

func (l *lane) isEmpty() bool { return len(l.chunks) == 0 && len(l.jobs) == 0 }

func (l *lane) isStuck() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return !l.isEmpty() && time.Since(l.movedAt) > stuckAfter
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
