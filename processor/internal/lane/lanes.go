// Package lane carries each partition's records from the fetch to the sink, and watches their progress.
//
//	chunks ─▶ jobs ─▶ translate ─▶ publish ─▶ advance
//	                  (many)      (in order) (in order)
//
// A lane gathers the chunks that wait into jobs, which are translated side by side. They are published in the order in
// which they were gathered, and the position advances over a job when it and all earlier ones are acknowledged.
//
// Lanes share the workers and one budget of memory, and neither lets one lane's trouble reach another: a job that waits
// for a decoder gives its worker back, a spare worker passes slow jobs, and part of the budget is kept for lanes that
// hold little of it.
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
	// maxJobBytes is how much waiting input a worker takes at once, and maxJobWork how much that may cost to parse.
	// Either is some thousands of words, against which the cost of a call to a plugin is small. Larger jobs are
	// no faster, and both the processor's heap and the plugin's grow with them.
	maxJobBytes = 512 << 10
	maxJobWork  = 4 << 20
	// maxChunkBytes keeps the least job small, whatever its records hold: one article, or a few sentences.
	maxChunkBytes = 8 << 10
	// jobsPerWorker lets a worker start its next job while the last is published.
	jobsPerWorker = 2
	// FetchBytes is how much is asked of a broker at once.
	FetchBytes = 1 << 20
	// overdueAfter is how long a lane may hold a record before the others get their own share of the buffer.
	overdueAfter = time.Second
	// watchInterval is how often the lanes are looked at for that.
	watchInterval = overdueAfter / 4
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
	Translate func(context.Context, *Job) (Output, error)
	// Work returns the bytes that translating a record is expected to take, its outputs included.
	Work     func(*client.Record) int
	Sink     sink.Sink
	Pace     *sink.Pace
	Progress *Progress
	Workers  int
	// InFlightBytes is the budget for all that the lanes hold.
	InFlightBytes int
	// BufferBytes is the unacknowledged input at which fetching pauses, and the output at which parsing does.
	BufferBytes int
}

// Lanes are those of all the partitions that a processor owns.
type Lanes struct {
	Options
	lanes   map[client.Partition]*lane
	budget  *budget
	workers workers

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
		budget:  newBudget(options.InFlightBytes, options.BufferBytes, len(options.Partitions)),
		workers: newWorkers(options.Workers),
	}
	all.publishing, all.abandon = context.WithCancel(context.WithoutCancel(ctx))
	for _, partition := range options.Partitions {
		all.lanes[partition] = startLane(ctx, all, partition)
	}
	all.running.Go(func() { all.watchDelays(ctx) })
	return all
}

// largestJob returns the input and the work at which a job is full, at present.
func (all *Lanes) largestJob() holding {
	jobs := jobsPerWorker * all.Workers
	return holding{
		input: all.Pace.Scale(min(maxJobBytes, all.BufferBytes/jobs)),
		work:  all.Pace.Scale(min(maxJobWork, all.InFlightBytes/commonPart/jobs)),
	}
}

// ChunkBytes is the size of the chunks that the lanes want at present. A job is made of whole chunks.
func (all *Lanes) ChunkBytes() int { return min(maxChunkBytes, all.largestJob().input) }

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

func (all *Lanes) watchDelays(ctx context.Context) {
	for health.Sleep(ctx, watchInterval) {
		var anyOverdue, anyStuck bool
		for _, l := range all.lanes {
			overdue, stuck := l.delays()
			anyOverdue, anyStuck = anyOverdue || overdue, anyStuck || stuck
		}
		all.budget.update(func() { all.budget.overdue, all.budget.stuck = anyOverdue, anyStuck })
	}
}

// Hold implements [sink.Source].
func (all *Lanes) Hold(held bool) { all.budget.update(func() { all.budget.held = held }) }

// Backlogged implements [sink.Source]. What a stuck lane holds is no sign of a backlog in the others.
func (all *Lanes) Backlogged() bool {
	b := all.budget
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.used.input >= b.buffer/2 && !b.stuck
}

// CaughtUp implements [sink.Source].
func (all *Lanes) CaughtUp() bool { return all.Progress.TotalLag() == 0 }

// Buffered returns the bytes of input and output that wait for acknowledgement.
func (all *Lanes) Buffered() int {
	used := all.budget.snapshot()
	return used.input + used.output + used.excess
}

// InFlight returns the bytes of the budget that are taken, and those that an oversized job's output holds beside it.
func (all *Lanes) InFlight() int {
	used := all.budget.snapshot()
	return used.charged() + used.excess
}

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
