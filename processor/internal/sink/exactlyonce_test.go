package sink

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/processor/internal/health"
)

// Promises 1 and 3: outputs that were committed without their position would be repeated after a crash.
func TestATransactionHoldsExactlyTheOutputsOfItsPositions(t *testing.T) {
	prepare(t, config.ExactlyOnce, func(w *world) {
		w.commitTime = time.Second
		first, second := w.offer(w.batch(0, 1)), w.offer(w.batch(1, 1))
		w.start()
		w.after(moment)
		late := w.offer(w.batch(0, 2))
		w.Advance(first)
		if w.after(time.Second); w.tries > 0 {
			w.t.Fatal("the commit did not wait for the second batch")
		}
		if len(w.added) != 2 {
			w.t.Fatalf("the positions %v were added meanwhile, want both", w.added)
		}
		w.Advance(second)
		if w.after(time.Second - moment); w.sent != 2 || w.delivered > 0 {
			w.t.Fatalf("during the commit, %d messages are sent, and %d batches delivered", w.sent, w.delivered)
		}
		w.expectCommits(moment, "0@1 1@1")
		if w.sent != 3 || w.delivered != 2 {
			w.t.Fatalf("after the commit, %d messages are sent, and %d batches delivered", w.sent, w.delivered)
		}
		w.Advance(late)
		w.expectCommits(time.Minute, "0@2")
		if w.Close(w.t.Context()); w.delivered != 3 || !slices.Equal(w.outcomes, []bool{true, true}) {
			w.t.Errorf("%d batches were delivered, with the outcomes %v", w.delivered, w.outcomes)
		}
	})
}

// Promise 1: a later transaction would commit positions beyond the outputs that were aborted.
func TestNothingFollowsATransactionThatHasFailed(t *testing.T) {
	for name, test := range map[string]struct {
		harm func(*world, *OutputBatch)
		want string
	}{
		"the commit is refused": {func(w *world, b *OutputBatch) {
			w.set(func() { w.commitErr = errRefused })
			w.Advance(b)
		}, errRefused.Error()},
		"the commit hangs": {func(w *world, b *OutputBatch) {
			w.set(func() { w.commitTime = time.Hour })
			w.Advance(b)
		}, errTimeout.Error()},
		"a write is never answered": {func(*world, *OutputBatch) {}, errTimeout.Error()},
		"a write keeps failing": {func(w *world, _ *OutputBatch) {
			w.monitor.Fail(health.Produce, "out/0", errors.New("no leader"))
		}, errTimeout.Error() + ": out/0: no leader"},
		"the producer is fenced": {func(w *world, _ *OutputBatch) {
			w.monitor.Fail(health.Produce, "out/0", errors.New("no leader"))
			w.fail(errors.New("fenced"))
		}, "fenced"},
	} {
		t.Run(name, func(t *testing.T) {
			run(t, config.ExactlyOnce, func(w *world) {
				test.harm(w, w.offer(w.batch(0, 1)))
				w.after(transactionTimeout)
				if w.runErr == nil || w.runErr.Error() != test.want {
					w.t.Errorf("the sink gave %v, want %s", w.runErr, test.want)
				}
				w.offer(w.batch(0, 2))
				w.expectCommits(time.Hour)
				w.Close(w.t.Context())
				if w.sent != 1 || w.delivered > 0 || !slices.Equal(w.outcomes, []bool{false}) {
					w.t.Errorf("%d sent and %d delivered, with the outcomes %v", w.sent, w.delivered, w.outcomes)
				}
			})
		})
	}
}

// Promise 3.
func TestABatchThatWaitsForTheNextTransactionIsDroppedByADrain(t *testing.T) {
	run(t, config.ExactlyOnce, func(w *world) {
		w.offer(w.batch(0, 1))
		draining, cancel := context.WithTimeout(w.t.Context(), time.Second)
		defer cancel()
		if _, err := w.Publish(draining, w.batch(1, 1)); err == nil || w.sent != 1 {
			w.t.Errorf("%d messages were sent, and the error is %v", w.sent, err)
		}
	})
}

// A commit is costly, and on a backlog nobody waits for one record. But the broker aborts what is open for too long.
func TestHowLongATransactionStaysOpen(t *testing.T) {
	for name, test := range map[string]struct {
		interval time.Duration
		// backlog is how long there is one.
		backlog, want time.Duration
	}{
		"on a backlog":              {commitInterval, time.Hour, backlogInterval},
		"until the backlog clears":  {commitInterval, backlogInterval / 2, backlogInterval / 2},
		"for a longer interval":     {2 * backlogInterval, time.Hour, 2 * backlogInterval},
		"for a part of its timeout": {time.Hour, 0, transactionTimeout / 4},
	} {
		t.Run(name, func(t *testing.T) {
			prepare(t, config.ExactlyOnce, func(w *world) {
				w.config.Delivery.CommitInterval, w.backlogged = test.interval, true
				w.start()
				w.pass(w.batch(0, 1))
				w.expectCommits(0, "0@1")
				defer time.AfterFunc(test.backlog, func() { w.set(func() { w.backlogged = false }) }).Stop()
				w.pass(w.batch(0, 2))
				w.expectCommits(test.want - moment)
				w.expectCommits(moment+lookInterval, "0@2")
			})
		})
	}
}

// Promise 4: without this, a transaction that is too large for its timeout would be tried again for ever.
func TestSlowWritesShrinkWhatATransactionTakes(t *testing.T) {
	run(t, config.ExactlyOnce, func(w *world) {
		slow := w.offer(w.batch(0, 1))
		w.after(transactionTimeout / 3)
		w.Advance(slow)
		w.expectCommits(moment, "0@1")
		w.after(time.Second)

		move := w.batch(0, 2)
		move.Messages = nil
		w.pass(move) // It says nothing of how fast writes are.
		w.expectCommits(moment, "0@2")

		var quarters []*OutputBatch
		for i := range int64(3) {
			b := w.batch(0, 3+i)
			b.Bytes = bufferBytes / 4
			quarters = append(quarters, w.offer(b))
		}
		if w.sent != 1+2 {
			w.t.Fatalf("%d quarters of the buffer are under way at half the pace", w.sent-1)
		}
		w.Advance(quarters[0])
		if w.after(moment); w.sent != 1+3 {
			w.t.Error("an acknowledgement has made no room")
		}
	})
}

// Promise 7: an output that refuses every write is not mended by the commit of a mere position.
func TestAFailedTransactionIsReportedUntilRecordsPassOrNoneAreLeft(t *testing.T) {
	for name, mend := range map[string]func(*world){
		"records pass":  func(w *world) { w.pass(w.batch(0, 2)) },
		"none are left": func(w *world) { w.set(func() { w.caughtUp = true }) },
	} {
		t.Run(name, func(t *testing.T) {
			run(t, config.ExactlyOnce, func(w *world) {
				w.monitor.Fail(health.Commit, TransactionSubject, errRefused)
				move := w.batch(0, 1)
				move.Messages = nil
				w.pass(move)
				w.expectCommits(time.Minute, "0@1")
				if fault := w.monitor.Fault(health.Commit, ""); !strings.Contains(fault, "refuses") {
					w.t.Errorf("the fault is %q", fault)
				}
				mend(w)
				w.after(time.Second)
				if fault := w.monitor.Fault(health.Commit, ""); fault != "" {
					w.t.Errorf("the fault is still %q", fault)
				}
			})
		})
	}
}

// Promise 3: the group refuses the positions of a member that it has given up on, whose outputs must then be aborted.
func TestATransactionWhosePositionsAreRefusedIsNotCommitted(t *testing.T) {
	run(t, config.ExactlyOnce, func(w *world) {
		w.set(func() { w.positionsErr = errRefused })
		w.Advance(w.offer(w.batch(0, 1)))
		w.expectCommits(time.Hour)
		if !errors.Is(w.runErr, errRefused) || w.tries > 0 || w.delivered > 0 {
			w.t.Errorf("the sink gave %v, after %d tries and %d deliveries", w.runErr, w.tries, w.delivered)
		}
	})
}
