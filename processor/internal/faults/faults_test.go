//go:build unix

package faults

import (
	"math/rand/v2"
	"strings"
	"syscall"
	"testing"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// Promises 1 and 2.
func TestKillsLoseNothing(t *testing.T) {
	t.Parallel()
	s, _ := newFakeStream(t, shortSession)
	testKills(s, 3)
}

func testKills(s *stream, kills int) {
	moments := rand.New(rand.NewPCG(1, 2))
	for range kills {
		process := s.start()
		process.Admin(s.t).AwaitReady(s.t)
		s.underLoad(6000, moments.Float64()/2)
		process.Kill()
	}
	s.start()
	s.audit()
}

// Promise 3: while commits fail, fetching pauses, and so the window stays shut.
func TestACrashRepeatsNoMoreThanTheWindow(t *testing.T) {
	t.Parallel()
	s, fake := newFakeStream(t, "delivery: {commit_interval: 50ms}")
	process := s.start()
	s.Send(1000)
	s.client.AwaitCommitted(s.Group, s.Input)
	refusals := fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.OffsetCommit}, Err: kerr.GroupAuthorizationFailed, Count: -1})
	const window = 300
	s.Send(window)
	process.Admin(t).AwaitUnready(t, "commit "+s.Group)
	s.Send(5000)
	rig.Must(t, refusals.Wait(s.client.Context(), refusals.Hits()+3))
	process.Kill()
	refusals.Remove()

	s.start()
	if audit := s.audit(); audit.Duplicates == 0 || audit.Duplicates > window {
		t.Errorf("%d duplicates, want 1 to %d", audit.Duplicates, window)
	}
}

// Promises 2 and 3.
func TestJoiningAndLeavingRepeatNothing(t *testing.T) {
	t.Parallel()
	// With commits an hour apart, only the drain's own can prevent duplicates.
	s, _ := newFakeStream(t, strings.Replace(longSession, "50ms", "1h", 1))
	testRebalances(s)
}

func testRebalances(s *stream) {
	t := s.t
	var members []*rig.Process
	for range 3 {
		member := s.start()
		members = append(members, member)
		rig.Await(t, "the new member to work", func() bool {
			s.underLoad(300, 0)
			return member.Admin(t).Metric(t, "arcstream_records_total") > 0
		})
	}
	for _, member := range members[:2] {
		s.underLoad(4000, 0.1)
		s.stop(member)
	}
	rig.Await(t, "every record", func() bool { return s.Published() >= s.Sent() })
	s.stop(members[2])
	if audit := s.audit(); audit.Duplicates > 0 {
		t.Errorf("%d duplicates", audit.Duplicates)
	}
}

// killWhileWritesAreDenied is the moment at which an early commit loses records.
func killWhileWritesAreDenied(s *stream, fake *rig.Fake, ripe func() bool) rig.Audit {
	denials := fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Produce}, Topic: s.Output, Err: kerr.TopicAuthorizationFailed, Count: -1})
	s.Send(500)
	process := s.start()
	rig.Await(s.t, "the denials", func() bool { return denials.Hits() >= 15 && ripe() })
	process.Kill()
	denials.Remove()
	s.start()
	return s.Audit()
}

// Promises 1 and 5.
func TestNothingIsCommittedBeforeItIsPublished(t *testing.T) {
	t.Parallel()
	s, fake := newFakeStream(t, shortSession)
	if audit := killWhileWritesAreDenied(s, fake, func() bool { return true }); !audit.Sound() {
		t.Error(audit)
	}
}

// stallOutput leaves a processor with writes that will never be acknowledged.
func stallOutput(s *stream, fake *rig.Fake) (*rig.Process, *kfake.FaultHandle) {
	refusals := fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Produce}, Topic: s.Output, Err: kerr.NotEnoughReplicas, Count: -1})
	s.Send(100)
	process := s.start()
	process.Admin(s.t).AwaitUnready(s.t, "Not Enough Replicas")
	return process, refusals
}

// Promises 1 and 3.
func TestAStopWaitsForTheDrain(t *testing.T) {
	t.Parallel()
	s, fake := newFakeStream(t, longSession)
	process, refusals := stallOutput(s, fake)
	process.Signal(t, syscall.SIGTERM)
	process.Admin(t).AwaitUnready(t, "stopping")
	refusals.Remove()
	if status := process.Wait(t); status != 0 {
		t.Errorf("exit status %d", status)
	}
	if published, committed := s.Published(), s.Committed(); published == 0 || published != committed {
		t.Errorf("%d published and %d committed", published, committed)
	}
	if members := fake.GroupInfo(s.Group).Members; len(members) > 0 {
		t.Errorf("it has not left the group: %v", members)
	}
}

// Promise 1.
func TestADrainThatCannotFinishStillEndsAndLosesNothing(t *testing.T) {
	t.Parallel()
	s, fake := newFakeStream(t, "delivery: {drain_timeout: 200ms, commit_interval: 50ms}")
	process, refusals := stallOutput(s, fake)
	s.stop(process)
	process.Log.Await(t, "the drain did not finish")
	refusals.Remove()
	s.start()
	s.audit()
}

func TestASecondSignalExitsAtOnce(t *testing.T) {
	t.Parallel()
	s, fake := newFakeStream(t, "delivery: {drain_timeout: 1h}")
	process, _ := stallOutput(s, fake)
	process.Signal(t, syscall.SIGTERM)
	process.Log.Await(t, "a second signal")
	process.Signal(t, syscall.SIGINT)
	if status := process.Wait(t); status != 1 {
		t.Errorf("exit status %d, want 1", status)
	}
}
