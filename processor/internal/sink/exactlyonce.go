package sink

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/health"
)

const (
	// TransactionSubject names a failed transaction among the monitor's faults.
	TransactionSubject = "transaction"
	// backlogInterval is how long a transaction stays open on a backlog. Each commit costs the brokers
	// four replicated writes and a marker in every partition, and nobody waits for a single record then.
	backlogInterval = time.Second
	// A transaction takes messages for this part of its timeout at most. The rest is for writing and committing them.
	openShare = 4
	// lookInterval is how often an open transaction asks whether the backlog has cleared.
	lookInterval = 20 * time.Millisecond
	idleInterval = 250 * time.Millisecond
)

var errTimeout = errors.New("the transaction was not committed within delivery.transaction_timeout")

// Transactions writes messages and positions in one transaction after another, as [client.Transactions] does.
type Transactions interface {
	Send([]*client.Message) <-chan struct{}
	AddPositions(context.Context, client.Positions) error
	Commit(context.Context) error
	Failed() context.Context
	Abort(context.Context) bool
}

// exactlyOnce commits outputs and positions in one transaction.
//
// A transaction must hold exactly the outputs of the positions that it commits. So before a commit it takes no more
// batches, and those that have joined it are waited for. A batch is parsed before it joins, which is why a slow plugin
// cannot keep a transaction open. Parsing goes on during the commit.
type exactlyOnce struct {
	*config.Config
	transactions Transactions
	pace         *Pace
	monitor      *health.Monitor
	ended        func(committed bool)
	// begun is signalled by a transaction's first batch.
	begun chan struct{}

	mu         sync.Mutex
	open       transaction
	committing bool
	// changed is closed, and replaced, when a batch advances or a commit begins or ends.
	changed chan struct{}
}

// transaction is what has joined the open one.
type transaction struct {
	began time.Time
	// unadvanced counts the batches that are between Publish and Advance.
	unadvanced, unadvancedBytes int
	messages                    int
	positions                   client.Positions
	delivered                   []func()
}

// ExactlyOnce returns the sink for [config.ExactlyOnce]. ended is told the outcome of each transaction.
func ExactlyOnce(
	c *config.Config, t Transactions, pace *Pace, monitor *health.Monitor, ended func(committed bool),
) Sink {
	return &exactlyOnce{
		Config:       c,
		transactions: t,
		pace:         pace,
		monitor:      monitor,
		ended:        ended,
		begun:        make(chan struct{}, 1),
		changed:      make(chan struct{}),
	}
}

func (s *exactlyOnce) Publish(ctx context.Context, b *OutputBatch) (<-chan struct{}, error) {
	for ctx.Err() == nil {
		changed := s.join(b)
		if changed == nil {
			return s.transactions.Send(b.Messages), nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
	return nil, ctx.Err()
}

// join adds a batch to the transaction, or returns a channel that says when to try again.
func (s *exactlyOnce) join(b *OutputBatch) <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.committing || s.open.unadvancedBytes >= s.pace.Scale(int(s.Limits.BufferBytes)) {
		return s.changed
	}
	if s.open.began.IsZero() {
		s.open = transaction{began: time.Now(), positions: client.Positions{}}
		signal(s.begun)
	}
	s.open.positions[b.Partition] = b.Next
	s.open.unadvanced++
	s.open.unadvancedBytes += b.Bytes
	s.open.messages += len(b.Messages)
	return nil
}

func (s *exactlyOnce) Advance(b *OutputBatch) {
	s.update(func() {
		s.open.delivered = append(s.open.delivered, b.Delivered)
		s.open.unadvanced--
		s.open.unadvancedBytes -= b.Bytes
	})
}

// update changes the transaction, and wakes all who wait on it.
func (s *exactlyOnce) update(change func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change()
	close(s.changed)
	s.changed = make(chan struct{})
}

func (s *exactlyOnce) Run(ctx context.Context, finish <-chan struct{}, source Source) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	failed := s.transactions.Failed()
	defer context.AfterFunc(failed, func() { fail(context.Cause(failed)) })()

	var lastCommit time.Time
	for s.awaitFirstBatch(ctx, finish, source) {
		s.keepOpen(ctx, finish, source, lastCommit)
		lastCommit = time.Now()
		if err := s.commit(ctx); err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}

// awaitFirstBatch reports false if there will be none.
func (s *exactlyOnce) awaitFirstBatch(ctx context.Context, finish <-chan struct{}, source Source) bool {
	for {
		select {
		case <-s.begun:
			return true
		case <-finish:
			return len(s.begun) > 0 && s.awaitFirstBatch(ctx, nil, source)
		case <-ctx.Done():
			return false
		case <-time.After(idleInterval):
			if source.CaughtUp() { // A commit whose answer was lost has left nothing to do again.
				s.monitor.Succeed(health.Commit, TransactionSubject)
			}
		}
	}
}

// keepOpen waits until the open transaction is due. After a pause in the stream, that is at once.
func (s *exactlyOnce) keepOpen(ctx context.Context, finish <-chan struct{}, source Source, lastCommit time.Time) {
	open, _ := s.snapshot()
	latest := open.began.Add(s.Delivery.TransactionTimeout / openShare)
	for {
		interval := s.Delivery.CommitInterval
		if source.Backlogged() {
			interval = max(interval, backlogInterval)
		}
		left := min(time.Until(lastCommit.Add(interval)), time.Until(latest))
		if left <= 0 {
			return
		}
		select {
		case <-time.After(min(left, lookInterval)):
		case <-finish:
			return
		case <-ctx.Done():
			return
		}
	}
}

// snapshot returns the open transaction, and a channel that is closed when that changes.
func (s *exactlyOnce) snapshot() (transaction, <-chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.open, s.changed
}

// commit lets no batch join again if it fails.
func (s *exactlyOnce) commit(ctx context.Context) error {
	s.update(func() { s.committing = true })
	shut, timeout := time.Now(), s.Delivery.TransactionTimeout
	whole, _ := s.snapshot()
	ctx, cancel := context.WithDeadlineCause(ctx, whole.began.Add(timeout), errTimeout)
	defer cancel()
	// The positions take two replicated writes, which need not wait for those of
	// the outputs: no reader sees either before the transaction ends.
	positions, positionsAdded := whole.positions, make(chan error, 1)
	go func() { positionsAdded <- s.transactions.AddPositions(ctx, positions) }()
	unwritten := s.awaitWrites(ctx)
	if whole.messages > 0 {
		s.pace.observe(time.Since(shut), timeout)
	}
	if err := cmp.Or(unwritten, <-positionsAdded); err != nil {
		return err
	}
	whole, _ = s.snapshot()
	if err := s.transactions.Commit(ctx); err != nil {
		return err
	}
	s.update(func() { s.committing, s.open = false, transaction{} })
	s.ended(true)
	for _, delivered := range whole.delivered {
		delivered()
	}
	if whole.messages > 0 {
		s.monitor.Succeed(health.Commit, TransactionSubject)
	}
	return nil
}

// awaitWrites returns once every batch of the transaction has advanced.
func (s *exactlyOnce) awaitWrites(ctx context.Context) error {
	for open, changed := s.snapshot(); open.unadvanced > 0; open, changed = s.snapshot() {
		select {
		case <-changed:
		case <-ctx.Done():
			return s.explain(context.Cause(ctx))
		}
	}
	return nil
}

// explain adds to a timeout what the writes were waiting for.
func (s *exactlyOnce) explain(err error) error {
	if cause := s.monitor.WritesWaitOn(); cause != "" && errors.Is(err, errTimeout) {
		return fmt.Errorf("%w: %s", err, cause)
	}
	return err
}

func (s *exactlyOnce) Close(ctx context.Context) {
	if s.transactions.Abort(ctx) {
		s.ended(false)
	}
}
