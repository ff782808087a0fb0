package sink

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/arcstream/arcstream/config"
)

func underEachGuarantee(t *testing.T, test func(*world)) {
	for _, guarantee := range []string{config.AtLeastOnce, config.ExactlyOnce} {
		t.Run(guarantee, func(t *testing.T) { run(t, guarantee, test) })
	}
}

// Promise 1.
func TestNothingIsCommittedOrDeliveredBeforeItIsAcknowledged(t *testing.T) {
	underEachGuarantee(t, func(w *world) {
		b := w.offer(w.batch(0, 10))
		w.expectCommits(transactionTimeout / 2)
		if w.sent != 1 || w.delivered > 0 {
			w.t.Errorf("%d messages were sent, and %d batches delivered", w.sent, w.delivered)
		}
		w.Advance(b)
		w.expectCommits(moment, "0@10")
		if w.delivered != 1 {
			w.t.Errorf("%d batches were delivered", w.delivered)
		}
	})
}

// Promise 3: the interval bounds what a crash repeats. It also spares the brokers a commit for each batch.
func TestEachIntervalCommitsThePartitionsThatHaveMoved(t *testing.T) {
	underEachGuarantee(t, func(w *world) {
		for partition, want := range []string{"0@1", "1@1", "2@1"} {
			w.after(time.Second)
			w.pass(w.batch(int32(partition), 1))
			w.expectCommits(moment, want)
		}
		w.pass(w.batch(0, 2))
		w.pass(w.batch(1, 5))
		w.pass(w.batch(0, 3))
		w.expectCommits(commitInterval - 2*moment)
		w.expectCommits(2*moment, "0@3 1@5")
		w.expectCommits(time.Hour)
	})
}

// Promise 1: after a truncation, the group must not keep an offset that skips the log's new records.
func TestAPositionThatMovesBackIsCommitted(t *testing.T) {
	underEachGuarantee(t, func(w *world) {
		w.pass(w.batch(0, 10))
		w.expectCommits(moment, "0@10")
		move := w.batch(0, 4)
		move.Messages = nil
		w.pass(move)
		w.expectCommits(commitInterval, "0@4")
	})
}

// Promise 3.
func TestADrainEndsWithACommitAtOnce(t *testing.T) {
	underEachGuarantee(t, func(w *world) {
		w.pass(w.batch(0, 1))
		w.expectCommits(moment, "0@1")
		w.pass(w.batch(0, 2))
		w.after(moment)
		close(w.finish)
		w.expectCommits(moment, "0@2")
		if !w.returned || w.runErr != nil {
			w.t.Errorf("returned: %v, with %v", w.returned, w.runErr)
		}
		if w.Close(w.t.Context()); !w.closed {
			w.t.Error("the producer is left running")
		}
	})
}

// Promise 3: the sink finds both the batch and the end when it next looks, and may see either first.
func TestABatchThatComesWithTheEndOfTheDrainIsCommitted(t *testing.T) {
	for _, guarantee := range []string{config.AtLeastOnce, config.ExactlyOnce} {
		for range 30 {
			prepare(t, guarantee, func(w *world) {
				w.pass(w.batch(0, 1))
				close(w.finish)
				w.start()
				w.expectCommits(moment, "0@1")
				if !w.returned || w.runErr != nil {
					w.t.Errorf("returned: %v, with %v", w.returned, w.runErr)
				}
			})
		}
	}
}

// Promise 1: a member that has lost its partitions must not move their offsets, nor say that it has.
func TestAnExpelledSinkStopsWithAnError(t *testing.T) {
	underEachGuarantee(t, func(w *world) {
		w.pass(w.batch(0, 1))
		w.expectCommits(moment, "0@1")
		w.pass(w.batch(0, 2))
		w.after(moment)
		w.expel()
		w.after(moment)
		if !errors.Is(w.runErr, context.Canceled) {
			w.t.Errorf("returned: %v, with %v", w.returned, w.runErr)
		}
		w.expectCommits(time.Hour)
	})
}

func TestAnIdleSinkStopsWhenItIsExpelled(t *testing.T) {
	underEachGuarantee(t, func(w *world) {
		w.after(moment)
		w.expel()
		if w.after(moment); !errors.Is(w.runErr, context.Canceled) {
			w.t.Errorf("returned: %v, with %v", w.returned, w.runErr)
		}
	})
}

// Promise 3: the next owner parses what a drain drops, so nothing of that may be published.
func TestNothingIsPublishedOnceTheDrainHasBegun(t *testing.T) {
	underEachGuarantee(t, func(w *world) {
		ended, end := context.WithCancel(w.t.Context())
		end()
		if _, err := w.Publish(ended, w.batch(0, 1)); err == nil || w.sent > 0 {
			w.t.Errorf("%d messages were sent, and the error is %v", w.sent, err)
		}
	})
}
