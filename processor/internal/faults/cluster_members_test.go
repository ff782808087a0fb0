//go:build unix && cluster

package faults

import (
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// startWorking returns a processor that has had its share of some records.
func (s *stream) startWorking() *rig.Process {
	s.t.Helper()
	process := s.start()
	s.awaitWorking(process)
	return process
}

// awaitWorking sends records until a processor is ready, and has handled more.
func (s *stream) awaitWorking(process *rig.Process) {
	s.t.Helper()
	const records = "arcstream_records_total"
	admin := process.Admin(s.t)
	admin.AwaitReady(s.t)
	before := admin.Metric(s.t, records)
	rig.Await(s.t, "the member to work", func() bool {
		s.Send(10 * inputPartitions)
		return admin.Metric(s.t, records) > before
	})
}

func testStaticMembers(t *testing.T, c cluster) {
	inParallel(t, map[string]func(*testing.T){
		"restart":              func(t *testing.T) { testStaticRestarts(c.stream(t, spread), nil) },
		"restart-exactly-once": func(t *testing.T) { testStaticRestarts(c.stream(t, spread), exactlyOnce) },
		"one-id-twice":         func(t *testing.T) { testOneIDTwice(c.stream(t, spread, instance("same"))) },
	})
	inParallel(t, mixedGroups(c))
}

func instance(id string) settings { return settings{"kafka.instance_id": id} }

// Each of two members is restarted in turn, so one of them is the group's leader.
// The other must keep its generation.
func testStaticRestarts(s *stream, guarantee settings) {
	start := func(id string) *rig.Process {
		s.configure(guarantee, instance(id))
		return s.startWorking()
	}
	members := map[string]*rig.Process{"a": start("a"), "b": start("b")}
	s.awaitWorking(members["a"])
	for restarted, other := range map[string]string{"a": "b", "b": "a"} {
		const generations = "arcstream_rebalances_total"
		admin := members[other].Admin(s.t)
		before := admin.Metric(s.t, generations)
		s.underLoad(2000, 0.1)
		s.stop(members[restarted])
		members[restarted] = start(restarted)
		s.process(600)
		if joined := admin.Metric(s.t, generations) - before; joined > 0 {
			s.t.Errorf("restarting %s made %s join %v more generations", restarted, other, joined)
		}
	}
	s.auditOnce()
}

func testOneIDTwice(s *stream) {
	first := s.startReady()
	s.process(200)
	second := s.start()
	if status := first.Wait(s.t); status != 1 {
		s.t.Errorf("the first processor's exit status is %d, want 1", status)
	}
	expectIn(s.t, first.Log.String(), "kafka.instance_id")
	s.Send(200)
	s.auditOnce()
	if second.Exited() {
		s.t.Error("the second processor has exited too")
	}
}
