//go:build unix && cluster

package faults

import (
	"maps"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// TestCluster runs the built binary on three Apache Kafka brokers. Starting a
// broker is what takes the time, so all cases share one cluster, and those that
// need the same harm meet it together.
func TestCluster(t *testing.T) {
	c := startCluster(t)
	for _, stage := range []struct {
		name string
		run  func(*testing.T, cluster)
	}{
		{"records", testRecords},
		{"recreated", testRecreatedTopics},
		{"quota", testQuotas},
		{"login", testLogins},
		{"static", testStaticMembers},
		{"exactly-once", testExactlyOnce},
		{"frozen-broker", testFrozenBroker},
		{"stale-broker", testStaleBroker},
		{"killed-broker", testKilledBroker},
		{"stopped-brokers", testStoppedBrokers},
		{"small-requests", testSmallRequests},
	} {
		t.Run(stage.name, func(t *testing.T) {
			c.Heal(t)
			stage.run(t, c)
		})
	}
}

type cluster struct{ *rig.Apache }

func startCluster(t *testing.T) cluster {
	testenv.Variable(t, "ARCSTREAM_TEST_KAFKA", "a folder into which Maven may download Apache Kafka")
	testenv.Program(t, "java")
	defer timed(t, "starting the cluster")()
	return cluster{rig.StartApache(t, 3)}
}

// timed returns a function that logs how long something took. Times are only
// ever logged: on a loaded machine, they prove nothing.
func timed(t *testing.T, what string) func() {
	began := time.Now()
	return func() {
		t.Helper()
		t.Logf("%s took %v", what, time.Since(began).Round(100*time.Millisecond))
	}
}

// inParallel runs cases that harm no broker.
func inParallel(t *testing.T, cases map[string]func(*testing.T)) {
	for _, name := range slices.Sorted(maps.Keys(cases)) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			cases[name](t)
		})
	}
}

// A stagedCase calls next whenever it is ready for the next step of a harm. The
// call returns when the step is done.
type stagedCase func(t *testing.T, next func())

// together runs cases side by side, and does each step of a harm when all are
// ready for it. A case that has ended is not waited for.
//
// The cases cannot be parallel subtests, since only a few of those run at once.
func together(t *testing.T, cases map[string]stagedCase, steps ...func()) {
	var running sync.WaitGroup
	defer running.Wait()
	// A case takes one turn before a step, and one after it.
	type actor struct{ turn, ended chan struct{} }
	var actors []actor
	defer func() {
		for _, a := range actors {
			close(a.turn)
		}
	}()
	for name, run := range cases {
		a := actor{make(chan struct{}), make(chan struct{})}
		actors = append(actors, a)
		running.Go(func() {
			defer close(a.ended)
			t.Run(name, func(t *testing.T) {
				run(t, func() {
					<-a.turn
					if _, isDone := <-a.turn; !isDone {
						t.Fatal("the step was not done")
					}
				})
			})
		})
	}
	// giveTurns reports whether any case is still running.
	giveTurns := func() (taken bool) {
		for _, a := range actors {
			select {
			case a.turn <- struct{}{}:
				taken = true
			case <-a.ended:
			}
		}
		return taken
	}
	for _, step := range steps {
		if !giveTurns() {
			return
		}
		step()
		giveTurns()
	}
}
