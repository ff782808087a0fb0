//go:build unix && cluster

package faults

import (
	"fmt"
	"syscall"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// An absence keeps a processor from seeing a change to its input as it happens.
// It returns the function that ends the absence, and gives the processor that
// runs from then on.
type absence func(*stream, *rig.Process) (end func() *rig.Process)

func running(_ *stream, process *rig.Process) func() *rig.Process {
	return func() *rig.Process { return process }
}

func frozen(s *stream, process *rig.Process) func() *rig.Process {
	process.Signal(s.t, syscall.SIGSTOP)
	return func() *rig.Process {
		process.Signal(s.t, syscall.SIGCONT)
		return process
	}
}

func stopped(s *stream, process *rig.Process) func() *rig.Process {
	s.stop(process)
	return s.start
}

// startPlaced returns a processor that must read all that is sent from now on,
// whatever its input.start.
func (s *stream) startPlaced() *rig.Process {
	s.t.Helper()
	process := s.startReady()
	s.client.AwaitPlaced(s.Group, s.Input)
	return process
}

func testRecreatedTopics(t *testing.T, c cluster) {
	layout := rig.Layout{Input: rig.Topic{Partitions: 2}, DeadLetter: spread.DeadLetter}
	// The new input is filled past the old offsets, so that no fetch fails.
	recreate := func(s *stream, away absence) *rig.Process {
		process := s.startPlaced()
		s.process(200)
		back := away(s, process)
		s.RecreateInput()
		s.Send(500)
		process = back()
		s.auditOnce()
		return process
	}
	noticed := func(away absence, changes ...settings) func(*testing.T) {
		return func(t *testing.T) {
			s := c.stream(t, layout, changes...)
			s.expectRewind(recreate(s, away), "recreated")
		}
	}
	// A lookup that finds the topic missing ends the generation, and the next has no offset to go back from.
	neverLooksUp := settings{"kafka.metadata_interval": "1h"}
	inParallel(t, map[string]func(*testing.T){
		"input-running-earliest":    noticed(running, neverLooksUp),
		"input-running-latest":      noticed(running, fromLatest),
		"input-frozen-earliest":     noticed(frozen),
		"input-frozen-latest":       noticed(frozen, fromLatest),
		"input-frozen-exactly-once": noticed(frozen, fromLatest, exactlyOnce),
		"input-stopped-latest":      noticed(stopped, fromLatest),
		// Kafka deletes the offsets with the topic, so there is nothing to go back from.
		"input-stopped-earliest": func(t *testing.T) { recreate(c.stream(t, layout), stopped) },
		"output-with-fewer-partitions": func(t *testing.T) {
			testShrunkOutput(c.stream(t, layout, neverLooksUp))
		},
	})
	inParallel(t, movedOffsets(c))
}

// Promise 2. Writes wait for all four partitions of the old output, and more
// records wait behind them, when the new one turns out to have three.
func testShrunkOutput(s *stream) {
	process := s.startReady()
	// These records are not the ledger's, and their parses go with the old topic.
	for i := range 20 {
		s.client.Send(&kgo.Record{Topic: s.Input, Key: fmt.Append(nil, i), Value: []byte("Dogs/NNS bark/VBP")})
	}
	s.client.AwaitCommitted(s.Group, s.Input)

	s.client.DeleteTopic(s.Output)
	s.Send(5000)
	process.Admin(s.t).AwaitUnready(s.t, s.Output)
	s.client.CreateTopic(s.Output, 3)
	s.Send(5000)
	s.auditOnce()
}

// testStoppedBrokers stops broker 3, so that it falls behind. Then it stops
// broker 2 and brings 3 back, so that only 3 can lead what those two hold.
func testStoppedBrokers(t *testing.T, c cluster) {
	const shorter, longer = lostRecords / 2, lostRecords * 2
	truncated := func(away absence, refill int, changes ...settings) stagedCase {
		return func(t *testing.T, next func()) {
			testTruncatedLog(c.stream(t, onBroker1(rig.On([]int32{2, 3})), changes...), away, refill, next)
		}
	}
	together(t, map[string]stagedCase{
		"truncated-running-earliest":     truncated(running, shorter),
		"truncated-frozen-latest":        truncated(frozen, shorter, fromLatest),
		"truncated-and-regrown":          truncated(frozen, longer),
		"truncated-stopped-earliest":     truncated(stopped, longer),
		"truncated-stopped-latest":       truncated(stopped, shorter, fromLatest),
		"truncated-stopped-exactly-once": truncated(stopped, longer, fromLatest, exactlyOnce),
		"leaderless-partition":           func(t *testing.T, next func()) { testLeaderlessPartition(t, c, next) },
		"stalled-partition":              func(t *testing.T, next func()) { testStalledPartition(t, c, next) },
	}, func() {
		c.Stop(t, 3)
	}, func() {
		c.Stop(t, 2)
		c.Start(t, 3)
	})
}

// onBroker1 keeps what is written on the one broker that no case stops.
func onBroker1(input rig.Topic) rig.Layout {
	return rig.Layout{Input: input, Output: rig.On([]int32{1}), DeadLetter: rig.On([]int32{1})}
}

// lostRecords is how many records an unclean election drops from the log.
const lostRecords = 100

// The records that are dropped have been parsed. Those that take their offsets must
// be parsed too, and none from before the truncation a second time.
func testTruncatedLog(s *stream, away absence, refill int, next func()) {
	process := s.startPlaced()
	s.process(1000)
	next() // The follower stops.

	s.process(lostRecords)
	back := away(s, process)
	next() // The leader stops, and the follower is back.

	s.CutInput()
	if kept := s.client.Count(s.Input); kept != s.Sent()-lostRecords {
		s.t.Fatalf("the election kept %d of %d records", kept, s.Sent())
	}
	s.Send(refill)
	process = back()
	s.auditOnce()
	s.expectRewind(process, "truncated")
}

// A new group has no offsets, and cannot ask where the third partition starts.
func testLeaderlessPartition(t *testing.T, c cluster, next func()) {
	s := c.stream(t, onBroker1(rig.On([]int32{1}, []int32{1}, []int32{3})))
	const each = 100
	s.Send(3 * each)
	next() // Broker 3 stops.

	process := s.start()
	rig.Await(t, "the partitions that have a leader", func() bool { return s.Committed() == 2*each })
	process.Admin(t).AwaitUnready(t, s.Input+"/2")
	next() // Broker 3 is back.

	s.auditOnce()
}

// The output wants both its replicas, so its writes wait while one is away.
func testStalledPartition(t *testing.T, c cluster, next func()) {
	layout := onBroker1(rig.On([]int32{1}))
	layout.Output = rig.Topic{Replicas: [][]int32{{1, 3}}}
	s := c.stream(t, layout, settings{"delivery.stall_timeout": "2s"})
	process := s.startReady()
	admin := process.Admin(t)
	s.process(50)
	next() // Broker 3 stops.

	s.Send(50)
	admin.AwaitUnready(t, "stalled")
	partition := s.Input + "/0"
	admin.AwaitUnready(t, partition)
	rig.Await(t, "a warning of the stall", func() bool { return hasWarned(process, "stall", partition) })
	s.expectCounted(process, fmt.Sprintf(`arcstream_stalled_seconds{partition="0",topic=%q}`, s.Input))
	s.expectCounted(process, "arcstream_lag_records")
	next() // Broker 3 is back.

	s.auditOnce()
	admin.AwaitReady(t)
	rig.Await(t, "the stall's age to be 0", func() bool { return admin.Metric(t, "arcstream_stalled_seconds") == 0 })
}
