package processor

import (
	"cmp"
	"context"
	"maps"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/arcstream/arcstream/processor/internal/client"
)

const (
	// maxJobBytes is how much waiting input a worker takes at once: some thousands
	// of words, against which the cost of a call to a plugin is small.
	maxJobBytes = 512 << 10
	// fetchBytes is how much is asked of a broker at once.
	fetchBytes = 1 << 20
	// queueLength only has to be long enough for the budgets to bind first.
	queueLength = 4096
	// heldRecordBytes is the least size of a record that is not even held for
	// its dead letter.
	heldRecordBytes = 16 << 20
)

// pipeline carries one generation's records from the input to the outputs.
type pipeline struct {
	*Processor
	producer *client.Producer
	// input and output hold the bytes fetched, and the bytes made of them,
	// that are not yet acknowledged.
	input, output budget
	jobBytes      int

	chunks    chan fetchedChunk
	gathering sync.Mutex // makes the order of gathered that of chunks
	gathered  chan *job
	published chan *job

	// publishing outlives the fetching: it ends when the drain does.
	publishing context.Context
	abandon    context.CancelFunc
	stages     sync.WaitGroup
	drained    chan struct{}

	mu          sync.Mutex
	committable client.Offsets
	ends        client.Offsets
}

type fetchedChunk struct {
	client.Chunk
	at time.Time
}

// job is a batch of records that is parsed, published and settled as one.
type job struct {
	pipeline *pipeline
	chunks   []fetchedChunk
	messages []*client.Message
	// values holds the messages' values, end to end.
	values *[]byte
	tally  tally

	inputBytes, outputBytes int
	// unsettled counts the messages that the broker has yet to take.
	unsettled       atomic.Int64
	parsed, settled chan struct{}
}

// startPipeline reads from the given offsets until the context ends.
func startPipeline(ctx context.Context, p *Processor, start client.Offsets) *pipeline {
	limit := int(p.config.Limits.BufferBytes)
	// A worker keeps one core busy, here or in a plugin. More only take turns,
	// and evict each other's caches.
	workers := cmp.Or(p.config.Limits.Workers, max(2, runtime.GOMAXPROCS(0)))
	f := &pipeline{
		Processor:   p,
		producer:    p.cluster.NewProducer(),
		input:       budget{limit: limit},
		output:      budget{limit: limit},
		jobBytes:    min(maxJobBytes, limit/(2*workers)),
		chunks:      make(chan fetchedChunk, queueLength),
		gathered:    make(chan *job, queueLength),
		published:   make(chan *job, queueLength),
		drained:     make(chan struct{}),
		committable: maps.Clone(start),
		ends:        client.Offsets{},
	}
	f.publishing, f.abandon = context.WithCancel(context.WithoutCancel(ctx))
	consumer := &client.Consumer{
		Cluster:     p.cluster,
		FetchBytes:  min(fetchBytes, limit),
		RecordBytes: max(heldRecordBytes, 2*int(p.config.Limits.RecordBytes)),
		Weigh:       func(record *client.Record) int { return weigh(record, int(p.config.Limits.RecordBytes)) },
		Restart:     p.startEdge(),
		Deliver:     f.accept,
		Moved:       f.reportMove,
	}
	f.stages.Go(func() { consumer.Run(ctx, start) })
	for range workers {
		f.stages.Go(func() { f.work(ctx) })
	}
	f.stages.Go(func() { f.publish(ctx) })
	f.stages.Go(f.settle)
	return f
}

// stop is called once the pipeline's context has ended. It waits for what was
// published, and reports whether that was acknowledged before ctx ended.
func (f *pipeline) stop(ctx context.Context) (drained bool) {
	select {
	case <-f.drained:
		drained = true
	case <-ctx.Done():
	}
	f.abandon()
	f.stages.Wait()
	f.producer.Close()
	return drained
}

func send[T any](ctx context.Context, to chan<- T, value T) error {
	select {
	case to <- value:
		return nil
	case <-ctx.Done():
		return ctx.Err()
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

func (f *pipeline) accept(ctx context.Context, chunk client.Chunk) error {
	if err := f.input.wait(ctx); err != nil {
		return err
	}
	f.input.spend(chunk.Bytes)
	return send(ctx, f.chunks, fetchedChunk{chunk, time.Now()})
}

func (f *pipeline) reportMove(partition client.Partition, from, to int64) {
	event := f.log.Warn().Stringer("partition", partition).Int64("from", from).Int64("to", to)
	if to > from {
		f.metrics.expired.Add(float64(to - from))
		event.Msg("records were deleted before they were read; going on from the first that is left")
	} else {
		event.Msg("the offset is past the end of the log, which was truncated or made anew; starting over")
	}
}

func (f *pipeline) work(ctx context.Context) {
	for f.output.wait(ctx) == nil {
		j := f.gather(ctx)
		if j == nil || f.translator.translate(ctx, j) != nil {
			return
		}
		f.output.spend(j.outputBytes)
		close(j.parsed)
	}
}

// gather makes a job of what is waiting. It never waits for more, so a job is
// one record when the stream is quiet and full when it is behind.
func (f *pipeline) gather(ctx context.Context) *job {
	f.gathering.Lock()
	defer f.gathering.Unlock()
	j := &job{pipeline: f, parsed: make(chan struct{}), settled: make(chan struct{})}
	for len(j.chunks) == 0 || len(f.chunks) > 0 && j.inputBytes < f.jobBytes {
		chunk, ok := receive(ctx, f.chunks)
		if !ok {
			return nil
		}
		j.chunks, j.inputBytes = append(j.chunks, chunk), j.inputBytes+chunk.Bytes
	}
	if send(ctx, f.gathered, j) != nil {
		return nil
	}
	return j
}

// publish hands the jobs to the producer in their order (promise 2).
func (f *pipeline) publish(ctx context.Context) {
	defer close(f.published)
	for {
		j, ok := receive(ctx, f.gathered)
		if ok {
			_, ok = receive(ctx, j.parsed)
		}
		if !ok {
			return
		}
		j.unsettled.Store(int64(len(j.messages)) + 1)
		if f.producer.Send(ctx, j.messages...) != nil || send(f.publishing, f.published, j) != nil {
			return
		}
		j.settleOne() // The extra count, which settles a job with no message.
	}
}

func (j *job) settleOne() {
	if j.unsettled.Add(-1) == 0 {
		close(j.settled)
	}
}

// settle makes offsets committable, job by job in their order (promise 1).
func (f *pipeline) settle() {
	for j := range f.published {
		if _, ok := receive(f.publishing, j.settled); !ok {
			return
		}
		f.advance(j)
		f.metrics.count(j)
		f.input.spend(-j.inputBytes)
		f.output.spend(-j.outputBytes)
		j.release()
	}
	close(f.drained)
}

func (f *pipeline) advance(j *job) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, chunk := range j.chunks {
		f.committable[chunk.Partition] = chunk.Next
	}
}

// acknowledged returns the offsets before which every record is done.
func (f *pipeline) acknowledged() client.Offsets {
	f.mu.Lock()
	defer f.mu.Unlock()
	return maps.Clone(f.committable)
}

func (f *pipeline) noteEnds(ends client.Offsets) {
	f.mu.Lock()
	defer f.mu.Unlock()
	maps.Copy(f.ends, ends)
}

// lag returns how many offsets of each partition are not yet done. Between
// generations there is no pipeline, and no lag.
func (f *pipeline) lag() map[client.Partition]int64 {
	if f == nil {
		return nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	lag := make(map[client.Partition]int64, len(f.committable))
	for partition, offset := range f.committable {
		lag[partition] = max(0, f.ends[partition]-offset)
	}
	return lag
}

func (f *pipeline) totalLag() (total int64) {
	for _, lag := range f.lag() {
		total += lag
	}
	return total
}
