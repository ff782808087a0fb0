package lane

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/sink"
)

// These tests run the lanes between a made-up log, decoder and sink, on the clock of testing/synctest. So an hour
// passes at once, and "nothing more happens" can be asserted.

const (
	kib = 1 << 10
	mib = 1 << 20

	defaultBudget = 128 * mib
	defaultBuffer = 4 * mib
)

// kind is what a record costs at each stage. Its chunk holds it alone.
type kind struct {
	input, work, output int
	parseTime           time.Duration
}

var (
	sentence = kind{input: 400, work: 20 * kib, output: 2 * kib, parseTime: 100 * time.Microsecond}
	article  = kind{input: 20 * kib, work: 4 * mib, output: 700 * kib, parseTime: 20 * time.Millisecond}
	book     = kind{input: 2 * mib, work: 400 * mib, output: 70 * mib, parseTime: 10 * time.Second}

	// zeros backs every value, of which only the length matters.
	zeros = make([]byte, book.work)
)

// gate holds up those who pass it, while it is shut.
type gate struct {
	mu   sync.Mutex
	shut chan struct{}
}

func (g *gate) close() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.shut = make(chan struct{})
}

func (g *gate) open() {
	g.mu.Lock()
	defer g.mu.Unlock()
	close(g.shut)
	g.shut = nil
}

// pass calls wait, if it must wait, before and after.
func (g *gate) pass(ctx context.Context, wait func(waiting bool)) {
	g.mu.Lock()
	shut := g.shut
	g.mu.Unlock()
	if shut != nil {
		wait(true)
		receive(ctx, shut)
		wait(false)
	}
}

// testPartition is one partition, with all that has become of its records.
type testPartition struct {
	client.Partition
	decoder, commits, brokers gate
	// grown tells the reader that the log has.
	grown chan struct{}

	// The world's lock guards the rest.
	log []kind
	// unanswered, unless negative, is the offset of a record whose write the brokers never answer.
	unanswered int64
	// fetched counts the records that the lane has taken.
	fetched int
	// delivering is set while the reader waits in the middle of an answer.
	delivering bool
	// asked holds the size of each fetch, and jobs the number of records in each job.
	asked, jobs []int
	// published and advanced hold the batches' next offsets, as the sink got them.
	published, advanced []int64
	// undelivered holds what a sink calls when readers can see a batch, if the world defers that.
	undelivered []func()
}

// world implements all that the lanes are given.
type world struct {
	*Lanes
	t          *testing.T
	partitions []*testPartition
	stop       context.CancelFunc
	ended      context.Context

	mu             sync.Mutex
	defersDelivery bool
	// delivered counts the jobs that have been told so.
	delivered int
	// held is the world's own count of the bytes in flight, and parsing that of the jobs at work.
	held, mostHeld       int
	parsing, mostParsing int
}

// run gives a test lanes for so many partitions. Options that are left out have their defaults.
func run(t *testing.T, partitions int, options Options, test func(*world)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithCancel(t.Context())
		w := &world{t: t, stop: stop, ended: t.Context()}
		for index := range int32(partitions) {
			p := &testPartition{Partition: client.Partition{Topic: "in", Index: index}, grown: make(chan struct{}, 1)}
			p.unanswered = -1
			w.partitions, options.Partitions = append(w.partitions, p), append(options.Partitions, p.Partition)
		}
		options.Translate, options.Sink, options.Pace, options.Progress = w.translate, w, &sink.Pace{}, &Progress{}
		options.Work = func(record *client.Record) int { return len(record.Value) }
		options.Workers = cmp.Or(options.Workers, 2)
		options.InFlightBytes = cmp.Or(options.InFlightBytes, defaultBudget)
		options.BufferBytes = cmp.Or(options.BufferBytes, defaultBuffer)
		options.Progress.Own(options.Partitions)
		w.Lanes = Start(ctx, options)
		for _, p := range w.partitions {
			go w.read(ctx, p)
		}
		defer w.drainWithin(0)
		test(w)
	})
}

func (w *world) locked(do func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	do()
}

// count changes the bytes in flight. The lock is held.
func (w *world) count(bytes int) {
	w.held += bytes
	w.mostHeld = max(w.mostHeld, w.held)
}

// send adds records to a partition's log.
func (w *world) send(p *testPartition, count int, k kind) {
	w.locked(func() { p.log = append(p.log, slices.Repeat([]kind{k}, count)...) })
	select {
	case p.grown <- struct{}{}:
	default:
	}
}

// after lets time pass, and returns when all is at rest. The test may then read the world without its lock.
func (w *world) after(d time.Duration) {
	// The race detector must know that what the test has read comes before what a timer now sets off.
	w.locked(func() {})
	time.Sleep(d)
	synctest.Wait()
}

func (w *world) drainWithin(timeout time.Duration) bool {
	w.stop()
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	return w.Drain(ctx)
}

// read does as a consumer's reader does, with a broker that always answers with a megabyte if it has one.
func (w *world) read(ctx context.Context, p *testPartition) {
	const roundTrip = time.Millisecond
	receiver := w.Receivers()[p.Partition]
	for {
		asked, err := receiver.AwaitRoom(ctx)
		if err != nil {
			return
		}
		var rest []kind
		w.locked(func() { rest = p.log[p.fetched:] })
		if len(rest) == 0 {
			receive(ctx, p.grown)
			continue
		}
		w.locked(func() { p.asked = append(p.asked, asked) })
		time.Sleep(roundTrip)
		for answered := 0; answered < FetchBytes && len(rest) > 0; rest = rest[1:] {
			record := client.Record{Offset: int64(p.fetched), Value: zeros[:rest[0].work]}
			next := client.Position{Offset: record.Offset + 1}
			chunk := client.Chunk{Records: []client.Record{record}, Next: next, Bytes: rest[0].input}
			w.locked(func() { p.delivering = true })
			err := receiver.Deliver(ctx, chunk)
			w.locked(func() { p.delivering = false })
			if errors.Is(err, client.ErrNoRoom) {
				break
			} else if err != nil {
				return
			}
			answered += rest[0].input
			w.locked(func() {
				p.fetched++
				w.count(rest[0].input)
			})
		}
	}
}

func (w *world) translate(ctx context.Context, job *Job) (Output, error) {
	p := w.partitions[job.Partition.Index]
	var sum kind
	output := Output{Delivered: func() { w.delivered++ }} // The sink calls it under the lock.
	w.locked(func() {
		for _, chunk := range job.Chunks {
			for _, record := range chunk.Records {
				k := p.log[record.Offset]
				sum.work, sum.output, sum.parseTime = sum.work+k.work, sum.output+k.output, sum.parseTime+k.parseTime
				made := client.Record{Offset: record.Offset, Value: zeros[:k.output]}
				output.Messages = append(output.Messages, &client.Message{Record: made})
			}
		}
		p.jobs = append(p.jobs, len(output.Messages))
		w.count(sum.work)
		w.parsing++
		w.mostParsing = max(w.mostParsing, w.parsing)
	})
	p.decoder.pass(ctx, func(waiting bool) { job.Waiting(map[bool]string{true: "down"}[waiting]) })
	receive(ctx, time.After(sum.parseTime))
	w.locked(func() {
		w.count(sum.output - sum.work)
		w.parsing--
	})
	return output, ctx.Err()
}

func (w *world) Publish(ctx context.Context, b *sink.OutputBatch) (<-chan struct{}, error) {
	p := w.partitions[b.Partition.Index]
	p.commits.pass(ctx, func(bool) {})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	acknowledged := make(chan struct{})
	w.mu.Lock()
	defer w.mu.Unlock()
	p.published = append(p.published, b.Next.Offset)
	if !slices.ContainsFunc(b.Messages, func(m *client.Message) bool { return m.Offset == p.unanswered }) {
		go func() {
			p.brokers.pass(w.ended, func(bool) {})
			close(acknowledged)
		}()
	}
	return acknowledged, nil
}

func (w *world) Advance(b *sink.OutputBatch) {
	p := w.partitions[b.Partition.Index]
	w.mu.Lock()
	defer w.mu.Unlock()
	p.advanced = append(p.advanced, b.Next.Offset)
	w.count(-b.Bytes)
	for _, message := range b.Messages {
		w.count(-p.log[message.Offset].input)
	}
	if w.defersDelivery {
		p.undelivered = append(p.undelivered, b.Delivered)
	} else {
		b.Delivered()
	}
}

func (*world) Run(context.Context, <-chan struct{}, sink.Source) error {
	panic("the lanes do not run their sink")
}
func (*world) Close(context.Context) { panic("the lanes do not close their sink") }

// position is how far the sink has been told that the partition is done.
func (p *testPartition) position() int {
	if len(p.advanced) == 0 {
		return 0
	}
	return int(p.advanced[len(p.advanced)-1])
}

// expectDone fails the test unless each of the partitions' records has been parsed once, and passed on in order.
func (w *world) expectDone(partitions ...*testPartition) {
	w.t.Helper()
	for _, p := range partitions {
		parsed := 0
		for _, records := range p.jobs {
			parsed += records
		}
		if p.position() != len(p.log) || parsed != len(p.log) {
			w.t.Fatalf("%s is at %d of %d records, and %d were parsed", p.Partition, p.position(), len(p.log), parsed)
		}
		if !slices.IsSorted(p.published) || !slices.Equal(p.published, p.advanced) {
			w.t.Fatalf("%s published %v, and advanced over %v", p.Partition, p.published, p.advanced)
		}
	}
}
