package sink

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/health"
)

// These tests run a sink between made-up lanes and brokers, on the clock of testing/synctest. The promises that they
// cite are those of docs/delivery.md.

const (
	commitInterval     = 100 * time.Millisecond
	transactionTimeout = 16 * time.Second
	bufferBytes        = 1 << 20
	// moment is shorter than any interval of a sink's.
	moment = time.Millisecond
)

// world implements all that a sink is given.
type world struct {
	Sink
	t       *testing.T
	config  config.Config
	monitor *health.Monitor
	pace    Pace

	finish chan struct{}
	// expel ends the sink's context, and fail the open transaction.
	expel  context.CancelFunc
	failed context.Context
	fail   context.CancelCauseFunc

	// mu guards the rest. A test may read it without the lock once all is at rest.
	mu sync.Mutex
	// commitTime is how long a commit takes, and commitErr what it then returns.
	commitTime   time.Duration
	commitErr    error
	positionsErr error
	// added are the positions of the open transaction.
	added client.Positions
	// commits holds those that succeeded, each as "partition@offset ...", and tries counts all.
	commits []string
	tries   int
	// sent counts the messages, and delivered the batches that readers are said to see.
	sent, delivered int
	// outcomes holds what the sink has told of its transactions.
	outcomes []bool

	held, backlogged, caughtUp bool
	open, closed               bool
	// returned is set when Run has, with runErr.
	returned bool
	runErr   error
}

// run gives a test a sink that is running.
func run(t *testing.T, guarantee string, test func(*world)) {
	t.Helper()
	prepare(t, guarantee, func(w *world) {
		w.start()
		test(w)
	})
}

// prepare is run for a test that starts the sink itself.
func prepare(t *testing.T, guarantee string, test func(*world)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		w := &world{t: t, monitor: health.NewMonitor(zerolog.Nop()), finish: make(chan struct{})}
		w.config.Delivery = config.Delivery{CommitInterval: commitInterval, TransactionTimeout: transactionTimeout}
		w.config.Limits.BufferBytes = bufferBytes
		w.failed, w.fail = context.WithCancelCause(context.Background())
		if guarantee == config.AtLeastOnce {
			w.Sink = AtLeastOnce(&w.config, brokers{w}, brokers{w}, w.monitor)
		} else {
			w.Sink = ExactlyOnce(&w.config, transactions{brokers{w}}, &w.pace, w.monitor, func(committed bool) {
				w.set(func() { w.outcomes = append(w.outcomes, committed) })
			})
		}
		test(w)
	})
}

func (w *world) start() {
	var ctx context.Context
	ctx, w.expel = context.WithCancel(w.t.Context())
	go func() {
		err := w.Run(ctx, w.finish, w)
		w.set(func() { w.returned, w.runErr = true, err })
	}()
}

func (w *world) set(change func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	change()
}

// after lets time pass, and returns when all is at rest.
func (w *world) after(d time.Duration) {
	// The race detector must know that what the test has read comes before what a timer now sets off.
	w.set(func() {})
	time.Sleep(d)
	synctest.Wait()
}

// batch makes one of a single message, which takes a partition up to an offset.
func (w *world) batch(partition int32, next int64) *OutputBatch {
	return &OutputBatch{
		Partition: client.Partition{Topic: "in", Index: partition},
		Next:      client.Position{Offset: next},
		Messages:  []*client.Message{{}},
		Bytes:     1,
		Delivered: func() { w.set(func() { w.delivered++ }) },
	}
}

// offer publishes a batch as a lane does, without waiting for the sink to take it.
func (w *world) offer(b *OutputBatch) *OutputBatch {
	go func() { _, _ = w.Publish(w.t.Context(), b) }() // It fails only as the test ends.
	synctest.Wait()
	return b
}

// pass takes a batch through the sink, with brokers that acknowledge it at once.
func (w *world) pass(b *OutputBatch) {
	w.t.Helper()
	acknowledged, err := w.Publish(w.t.Context(), b)
	if err != nil {
		w.t.Fatal(err)
	}
	<-acknowledged
	w.Advance(b)
}

// expectCommits lets time pass, and fails the test unless just these commits were made since it was last called.
func (w *world) expectCommits(d time.Duration, want ...string) {
	w.t.Helper()
	w.after(d)
	w.set(func() {
		w.t.Helper()
		if !slices.Equal(w.commits, want) {
			w.t.Fatalf("committed %q, want %q", w.commits, want)
		}
		w.commits = nil
	})
}

func (w *world) Hold(held bool) { w.set(func() { w.held = held }) }

func (w *world) Backlogged() (is bool) {
	w.set(func() { is = w.backlogged })
	return is
}

func (w *world) CaughtUp() (is bool) {
	w.set(func() { is = w.caughtUp })
	return is
}

// brokers is the world, as a producer and a group.
type brokers struct{ w *world }

func (b brokers) Send(messages []*client.Message) <-chan struct{} {
	b.w.set(func() { b.w.sent, b.w.open = b.w.sent+len(messages), true })
	acknowledged := make(chan struct{})
	close(acknowledged)
	return acknowledged
}

func (b brokers) Commit(ctx context.Context, positions client.Positions) (err error) {
	w := b.w
	var takes time.Duration
	w.set(func() { w.tries, takes, err = w.tries+1, w.commitTime, w.commitErr })
	if !health.Sleep(ctx, takes) || ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err != nil {
		return err
	}
	var stored []string
	for partition, position := range positions {
		stored = append(stored, fmt.Sprint(partition.Index, "@", position.Offset))
	}
	slices.Sort(stored)
	w.set(func() { w.commits, w.open = append(w.commits, strings.Join(stored, " ")), false })
	return nil
}

// transactions is the world, as a transactional producer.
type transactions struct{ brokers }

func (t transactions) AddPositions(_ context.Context, positions client.Positions) (err error) {
	t.w.set(func() { t.w.added, err = maps.Clone(positions), t.w.positionsErr })
	return err
}

func (t transactions) Commit(ctx context.Context) error {
	var positions client.Positions
	t.w.set(func() { positions, t.w.added = t.w.added, nil })
	return t.brokers.Commit(ctx, positions)
}

func (b brokers) Failed() context.Context { return b.w.failed }
func (b brokers) Close()                  { b.w.set(func() { b.w.closed = true }) }

func (b brokers) Abort(context.Context) bool {
	b.Close()
	return b.w.open
}
