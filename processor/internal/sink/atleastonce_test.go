package sink

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/processor/internal/client"
)

var errRefused = errors.New("the coordinator refuses")

// Promise 1: under "start: latest", a restart that finds no commit skips all that has come since the first start.
func TestEachPartitionsFirstPositionIsCommittedAtOnce(t *testing.T) {
	prepare(t, config.AtLeastOnce, func(w *world) {
		w.config.Delivery.CommitInterval = time.Hour
		w.commitTime = time.Second
		w.start()
		w.pass(w.batch(0, 70))
		w.after(moment)
		w.pass(w.batch(1, 0)) // during the first commit, and at the offset that an unset position has
		w.expectCommits(2*time.Second, "0@70", "1@0")
		w.pass(w.batch(0, 71))
		w.expectCommits(time.Minute)
	})
}

// Promise 1: a commit must also tell a recreated topic from the old one, whose offset may be the same.
func TestTheSameOffsetInAnotherTopicIsCommitted(t *testing.T) {
	run(t, config.AtLeastOnce, func(w *world) {
		w.pass(w.batch(0, 0))
		w.expectCommits(moment, "0@0")
		recreated := w.batch(0, 0)
		recreated.Next.TopicID = client.TopicID{1}
		w.pass(recreated)
		w.expectCommits(commitInterval, "0@0")
	})
}

// Promises 3, 5 and 7.
func TestFetchingPausesWhileCommitsFail(t *testing.T) {
	prepare(t, config.AtLeastOnce, func(w *world) {
		w.commitErr = errRefused
		w.start()
		w.pass(w.batch(0, 1))
		if w.after(moment); !w.held {
			w.t.Error("fetching goes on after a failed commit")
		}
		w.pass(w.batch(1, 1))
		w.expectCommits(time.Hour)
		if err := w.monitor.Err(); !w.held || w.returned || err == nil || !strings.Contains(err.Error(), "refuses") {
			w.t.Errorf("held: %v, returned: %v, and the fault is %v", w.held, w.returned, err)
		}
		w.set(func() { w.commitErr = nil })
		w.expectCommits(time.Minute, "0@1 1@1")
		if w.held || w.monitor.Err() != nil {
			w.t.Errorf("held: %v, and the fault is %v", w.held, w.monitor.Err())
		}
	})
}

// Promise 3.
func TestTheLastCommitIsTriedUntilTheDrainTimesOut(t *testing.T) {
	prepare(t, config.AtLeastOnce, func(w *world) {
		w.commitErr = errRefused
		w.start()
		w.pass(w.batch(0, 1))
		close(w.finish)
		if w.after(time.Minute); w.returned || w.tries < 10 {
			w.t.Errorf("returned: %v, after %d tries", w.returned, w.tries)
		}
		w.expel()
		if w.after(moment); w.runErr == nil {
			w.t.Error("a drain that has not committed is called complete")
		}
	})
}
