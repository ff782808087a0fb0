// Package lane carries each partition's records from the fetch to the sink, and watches their progress.
//
//	chunks ─▶ jobs ─▶ translate ─▶ publish ─▶ advance
//	                  (many)      (in order) (in order)
//
// A lane gathers the chunks that wait into jobs, which are translated side by side. They are published in the order in
// which they were gathered, and the position advances over a job when it and all earlier ones are acknowledged.
//
// Lanes share the workers and the memory, and neither lets one lane's trouble reach another: a job that waits for a
// decoder gives its worker back, and a stuck lane cannot keep the others from their share of the memory.
package lane

import (
	"context"
	"sync"
	"time"

	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/health"
	"github.com/arcstream/arcstream/processor/internal/sink"
)

const (
	// MaxJobBytes is how much waiting input a worker takes at once: some thousands
	// of words, against which the cost of a call to a plugin is small.
	MaxJobBytes = 512 << 10
	// FetchBytes is how much is asked of a broker at once.
	FetchBytes = 1 << 20
	// stuckAfter is how long a lane may hold records without advancing before the others get their own share.
	stuckAfter = time.Second
)

// Job is a run of one partition's records.
type Job struct {
	Partition client.Partition
	Chunks    []client.Chunk
	// FetchedAt is when the first of them arrived.
	FetchedAt time.Time
	// Waiting is to be told what the job waits for when that is not the CPU, and "" when it moves again.
	Waiting func(reason string)
}

// Output is what a job's records have become.
type Output struct {
	Messages []*client.Message
	// Delivered is called when the outputs' readers can see them.
	Delivered func()
}

// Options configure [Start].
type Options struct {
	Partitions []client.Partition
	// Translate fails only if the context ends.
	Translate   func(context.Context, *Job) (Output, error)
	Sink        sink.Sink
	Pace        *sink.Pace
	Progress    *Progress
	Workers     int
	BufferBytes int
}

// Lanes are those of all the partitions that a processor owns.
type Lanes struct {
	Options
	lanes map[client.Partition]*lane
	// input and output hold the bytes fetched, and the bytes made of them, that are not yet acknowledged.
	input, output *budget
	// workers has an element for each job that is at work.
	workers chan struct{}

	// publishing outlives the fetching: it ends when the drain does.
	publishing context.Context
	abandon    context.CancelFunc
	running    sync.WaitGroup
}

// Start runs the lanes until the context ends. They must then be drained.
func Start(ctx context.Context, options Options) *Lanes {
	all := &Lanes{
		Options: options,
		lanes:   map[client.Partition]*lane{},
		input:   newBudget(options.BufferBytes, len(options.Partitions)),
		output:  newBudget(options.BufferBytes, len(options.Partitions)),
		workers: make(chan struct{}, options.Workers),
	}
	all.publishing, all.abandon = context.WithCancel(context.WithoutCancel(ctx))
	for _, partition := range options.Partitions {
		all.lanes[partition] = startLane(ctx, all, partition)
	}
	all.running.Go(func() { all.watchForStuck(ctx) })
	return all
}

// JobBytes is how much input a job takes at present.
func (all *Lanes) JobBytes() int {
	return all.Pace.Scale(min(MaxJobBytes, all.BufferBytes/(2*all.Workers)))
}

// Receivers returns the lanes, for a consumer to fill.
func (all *Lanes) Receivers() map[client.Partition]client.Receiver {
	receivers := make(map[client.Partition]client.Receiver, len(all.lanes))
	for partition, l := range all.lanes {
		receivers[partition] = l
	}
	return receivers
}

// Drain drops the jobs that are not yet published, since nobody has seen them.
// It waits for the rest, and reports whether they were acknowledged before ctx ended.
func (all *Lanes) Drain(ctx context.Context) (drained bool) {
	defer context.AfterFunc(ctx, all.abandon)()
	all.running.Wait()
	all.abandon()
	for _, l := range all.lanes {
		if !l.drained {
			return false
		}
	}
	return true
}

func (all *Lanes) watchForStuck(ctx context.Context) {
	for health.Sleep(ctx, stuckAfter/4) {
		stuck := false
		for _, l := range all.lanes {
			stuck = stuck || l.isStuck()
		}
		for _, b := range []*budget{all.input, all.output} {
			b.update(func() { b.sharing = stuck })
		}
	}
}

// Hold implements [sink.Source].
func (all *Lanes) Hold(held bool) { all.input.update(func() { all.input.held = held }) }

// Backlogged implements [sink.Source]. What a stuck lane holds is no sign of a backlog in the others.
func (all *Lanes) Backlogged() bool {
	b := all.input
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.used >= b.limit/2 && !b.sharing
}

// CaughtUp implements [sink.Source].
func (all *Lanes) CaughtUp() bool { return all.Progress.TotalLag() == 0 }

// Buffered returns the bytes of input and output that wait for acknowledgement.
func (all *Lanes) Buffered() int { return all.input.spent() + all.output.spent() }

// Stage is where a lane's oldest record is.
type Stage int

// The stages, in a record's order.
const (
	Empty Stage = iota
	Queued
	Parsing
	Publishing
	Writing
)

// Oldest returns the stage of a partition's oldest record and, if it is known to wait for a decoder, why.
func (all *Lanes) Oldest(partition client.Partition) (stage Stage, reason string) {
	if l := all.lanes[partition]; l != nil {
		return l.oldest()
	}
	return Empty, ""
}
