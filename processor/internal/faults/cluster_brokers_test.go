//go:build unix && cluster

package faults

import (
	"bytes"
	"slices"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// victim is the broker that is harmed, where any would do.
const victim = 3

// The replicas of a partition that the victim leads, and of one that it has no part in.
var (
	ledByVictim = []int32{victim, 1}
	spared      = []int32{1, 2}
)

func testFrozenBroker(t *testing.T, c cluster) {
	cases := casesWithoutVictim(c)
	cases["retried-write"] = func(t *testing.T, next func()) { testRetriedWrite(t, c, next) }
	together(t, cases, func() { c.Freeze(t, victim) }, func() { c.Thaw(t, victim) })
}

func testStaleBroker(t *testing.T, c cluster) {
	together(t, casesWithoutVictim(c), func() { c.CutOff(victim) }, func() {
		if !c.BelievesItself(t, victim) {
			t.Error("the broker has heard that it was given up, so it was not stale")
		}
		c.Reconnect(victim)
	})
}

// casesWithoutVictim give the victim each part that a broker can play. It is
// always the first that the processor is told of.
func casesWithoutVictim(c cluster) map[string]stagedCase {
	// No request times out within the rig's patience. A processor that goes on has
	// given its requests up because the leaders moved.
	unhurried := settings{"kafka.request_timeout": "1h"}
	with := func(input, output []int32, coordinator int32, changes ...settings) stagedCase {
		return func(t *testing.T, next func()) {
			layout := rig.Layout{
				Input:      rig.On(input, spared),
				Output:     rig.On(output, spared),
				DeadLetter: rig.On(spared),
			}
			s := c.stream(t, layout, unhurried.and(changes...))
			s.Group = s.client.GroupOn(coordinator, s.Group)
			s.brokers = slices.Concat(c.Brokers[victim-1:], c.Brokers[:victim-1])
			testGoesOnWithoutVictim(s, next)
		}
	}
	return map[string]stagedCase{
		"leads-the-input":       with(ledByVictim, spared, 1),
		"leads-the-output":      with(spared, ledByVictim, 1),
		"coordinates-the-group": with(spared, spared, victim),
		"exactly-once":          with(ledByVictim, ledByVictim, victim, exactlyOnce),
	}
}

func testGoesOnWithoutVictim(s *stream, next func()) {
	process := s.startReady()
	s.process(200)
	next() // The harm begins.

	s.Send(200)
	s.client.AwaitGivenUp(victim)
	done := timed(s.t, "going on after the leaders moved")
	s.process(200)
	done()
	s.auditOnce()
	process.Admin(s.t).AwaitReady(s.t)
	next() // The harm ends.

	s.Send(200)
	s.client.AwaitReturn(victim)
	s.auditOnce()
}

// Promise 3. The output's leader appends a write, and then waits for its frozen
// follower until the write times out. The processor sends it again and again.
func testRetriedWrite(t *testing.T, c cluster, next func()) {
	layout := onBroker1(rig.On(spared))
	layout.Output = rig.On([]int32{1, victim})
	s := c.stream(t, layout, settings{"kafka.request_timeout": "1s"})
	s.Group = s.client.GroupOn(1, s.Group)
	process := s.startReady()
	s.process(50)
	const retries = `arcstream_retries_total{task="produce"}`
	before := process.Admin(t).Metric(t, retries)
	next() // The follower freezes.

	s.Send(50)
	s.auditOnce()
	if process.Admin(t).Metric(t, retries) == before {
		t.Error("no write was retried, so nothing is shown")
	}
}

// testKilledBroker kills the coordinator of transactions amid a backlog. It also
// leads a third of the partitions.
func testKilledBroker(t *testing.T, c cluster) {
	coordinator := c.Connect(t).TransactionCoordinator()
	bystander := coordinator%3 + 1
	with := func(groupOn int32, changes ...settings) stagedCase {
		return func(t *testing.T, next func()) {
			s := c.stream(t, spread, changes...)
			s.Group = s.client.GroupOn(groupOn, s.Group)
			s.startReady()
			s.process(200)
			next() // All cases are ready for their backlogs.

			s.underLoad(20_000, 0.05)
			next() // The broker is killed.

			defer timed(t, "going on without the broker")()
			s.Send(1000)
			s.auditOnce()
		}
	}
	together(t, map[string]stagedCase{
		"at-least-once":                  with(coordinator),
		"exactly-once":                   with(bystander, exactlyOnce),
		"exactly-once-both-coordinators": with(coordinator, exactlyOnce),
	}, func() {}, func() { c.Kill(coordinator) })
}

// testSmallRequests writes to a broker that hangs up on a request of over about
// 1 MB, as some hosted ones do.
func testSmallRequests(t *testing.T, c cluster) {
	c.Stop(t, victim)
	c.Start(t, victim, "socket.request.max.bytes=1046528")
	alone := []int32{victim}
	layout := rig.Layout{
		Input:      rig.On(spared, spared, spared, spared),
		Output:     rig.On(alone, alone, alone, alone),
		DeadLetter: rig.On(spared),
	}
	// The document has 360 kB, and its parse about 2 MB.
	document := bytes.Repeat([]byte("Dogs/NNS bark/VBP\n"), 20_000)
	oversized := func(changes settings) func(*testing.T) {
		return func(t *testing.T) { testRefusedAmongOthers(c.stream(t, layout, uncompressed, changes), document) }
	}
	inParallel(t, map[string]func(*testing.T){
		"backlog": func(t *testing.T) {
			s := c.stream(t, layout, uncompressed)
			s.Send(20_000)
			process := s.start()
			s.auditOnce()
			s.expectZero(process, `arcstream_retries_total{task="produce"}`)
		},
		"oversized-record":              oversized(nil),
		"oversized-record-exactly-once": oversized(exactlyOnce),
	})
}

// Promise 4: a record whose parse is refused becomes one dead letter, and its
// neighbours are published once, in order.
func testRefusedAmongOthers(s *stream, value []byte) {
	for range 2 {
		s.Send(300)
		s.SendRefused(value)
	}
	s.Send(300)
	process := s.start()
	s.auditOnce()
	const letters = `arcstream_dead_letters_total{cause="broker_refused"}`
	admin := process.Admin(s.t)
	rig.Await(s.t, "the letters to be counted", func() bool { return admin.Metric(s.t, letters) >= 2 })
	if counted := admin.Metric(s.t, letters); counted != 2 {
		s.t.Errorf("%v refusals were counted, want 2", counted)
	}
}

// Promise 3. The quotas hold the processor back for longer than a request may
// take, so one that did not heed them would time out, and write again.
func testQuotas(t *testing.T, c cluster) {
	throttled := func(quota rig.Quota, bytesPerSecond int, request string) func(*testing.T) {
		return func(t *testing.T) {
			// A quota is counted by each broker apart, so one broker leads all.
			ledBy1 := rig.On([]int32{1, 2, 3})
			s := c.stream(t, rig.Layout{Input: ledBy1, Output: ledBy1, DeadLetter: ledBy1})
			s.configure(uncompressed, settings{"kafka.client_id": s.Group, "kafka.request_timeout": "5s"})
			s.client.SetQuota(s.Group, quota, bytesPerSecond)
			// A broker never serves a batch that is larger than the whole quota.
			for range 25 {
				s.Send(100)
			}
			process := s.start()
			s.client.AwaitCommitted(s.Group, s.Input)
			// These meet the debt that the backlog has left.
			s.Send(100)
			s.auditOnce()
			s.expectCounted(process, `arcstream_throttled_seconds_total{request="`+request+`"}`)
			s.expectZero(process, `arcstream_retries_total{task="`+request+`"}`)
		}
	}
	inParallel(t, map[string]func(*testing.T){
		"produce": throttled(rig.ProduceQuota, 35_000, "produce"),
		"fetch":   throttled(rig.FetchQuota, 8_000, "fetch"),
	})
}
