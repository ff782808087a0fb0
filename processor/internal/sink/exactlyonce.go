package sink

import (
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

// exactlyOnce commits outputs and positions in one transaction.
//
// A transaction must hold exactly the outputs of the positions that it commits. So before a commit a gate closes, and
// the jobs that have passed it are waited for. Only a job that is already parsed comes to the gate, which is why a slow
// plugin cannot keep a transaction open. Parsing goes on during the commit.
type exactlyOnce struct {
	config.Delivery
	transactions *client.Transactions
	monitor      *health.Monitor
	ended        func(committed bool)
	// begun is signalled by a transaction's first job, and settled when no job is between Publish and Advance.
	begun, settled chan struct{}

	mu sync.Mutex
	// gate is nil while jobs may join the transaction. Otherwise it is closed when they may again.
	gate chan struct{}
	open transaction
}

// transaction is what has joined the open one.
type transaction struct {
	began      time.Time
	unadvanced int
	messages   int
	positions  client.Positions
	delivered  []func()
}

// ExactlyOnce returns the sink for [config.ExactlyOnce]. ended is told the outcome of each transaction.
func ExactlyOnce(d config.Delivery, t *client.Transactions, monitor *health.Monitor, ended func(committed bool)) Sink {
	return &exactlyOnce{
		Delivery:     d,
		transactions: t,
		monitor:      monitor,
		ended:        ended,
		begun:        make(chan struct{}, 1),
		settled:      make(chan struct{}, 1),
	}
}

func (s *exactlyOnce) Publish(ctx context.Context, messages []*client.Message) (<-chan struct{}, error) {
	for ctx.Err() == nil {
		gate := s.join(len(messages))
		if gate == nil {
			return s.transactions.Send(messages), nil
		}
		select {
		case <-gate:
		case <-ctx.Done():
		}
	}
	return nil, ctx.Err()
}

// join adds a job to the transaction, or returns the gate to wait at.
func (s *exactlyOnce) join(messages int) <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.gate != nil {
		return s.gate
	}
	if s.open.began.IsZero() {
		s.open = transaction{began: time.Now(), positions: client.Positions{}}
		signal(s.begun)
	}
	s.open.unadvanced++
	s.open.messages += messages
	return nil
}

func (s *exactlyOnce) Advance(partition client.Partition, to client.Position, delivered func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.open.positions[partition] = to
	s.open.delivered = append(s.open.delivered, delivered)
	s.open.unadvanced--
	if s.open.unadvanced == 0 {
		signal(s.settled)
	}
}

func (s *exactlyOnce) Run(ctx context.Context, finish <-chan struct{}, source Source) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	failed := s.transactions.Failed()
	defer context.AfterFunc(failed, func() { fail(context.Cause(failed)) })()

	var lastCommit time.Time
	for s.awaitFirstJob(ctx, finish, source) {
		s.keepOpen(ctx, finish, source, lastCommit)
		lastCommit = time.Now()
		if err := s.commit(ctx); err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}

// awaitFirstJob reports false if there will be none.
func (s *exactlyOnce) awaitFirstJob(ctx context.Context, finish <-chan struct{}, source Source) bool {
	for {
		select {
		case <-s.begun:
			return true
		case <-finish:
			return len(s.begun) > 0 && s.awaitFirstJob(ctx, nil, source)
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
	latest := s.snapshot().began.Add(s.TransactionTimeout / openShare)
	for {
		interval := s.CommitInterval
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

func (s *exactlyOnce) snapshot() transaction {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.open
}

// commit leaves the gate shut if it fails.
func (s *exactlyOnce) commit(ctx context.Context) error {
	s.mu.Lock()
	s.gate = make(chan struct{})
	s.mu.Unlock()

	ctx, cancel := context.WithDeadlineCause(ctx, s.snapshot().began.Add(s.TransactionTimeout), errTimeout)
	defer cancel()
	for s.snapshot().unadvanced > 0 {
		select {
		case <-s.settled:
		case <-ctx.Done():
			return s.explain(context.Cause(ctx))
		}
	}
	whole := s.snapshot()
	if err := s.transactions.Commit(ctx, whole.positions); err != nil {
		return err
	}

	s.mu.Lock()
	close(s.gate)
	s.gate, s.open = nil, transaction{}
	s.mu.Unlock()
	s.ended(true)
	for _, delivered := range whole.delivered {
		delivered()
	}
	if whole.messages > 0 {
		s.monitor.Succeed(health.Commit, TransactionSubject)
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
