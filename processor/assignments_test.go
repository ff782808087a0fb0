package processor

import (
	"strings"
	"sync/atomic"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// replaceAssignments stands in for another program as the leader of a group of one. Rounds count from 1.
func (f *fixture) replaceAssignments(replace func(round int, assignment []byte) []byte) {
	round := 0
	f.inspect(kmsg.SyncGroup, func(request kmsg.Request) error {
		round++
		assignment := &request.(*kmsg.SyncGroupRequest).GroupAssignment[0].MemberAssignment
		*assignment = replace(round, *assignment)
		return nil
	})
}

// leaveOut answers some members as Apache Kafka does those that the leader has left out. kfake never sends zero bytes.
func (f *fixture) leaveOut(chosen func(*kmsg.SyncGroupRequest) bool) {
	f.fake.ControlKey(int16(kmsg.SyncGroup), func(request kmsg.Request) (kmsg.Response, error, bool) {
		f.fake.KeepControl()
		if !chosen(request.(*kmsg.SyncGroupRequest)) {
			return nil, nil, false
		}
		return request.ResponseKind(), nil, true
	})
}

func assignmentOf(userData []byte, partitions ...int32) []byte {
	assignment := kmsg.ConsumerMemberAssignment{
		Topics:   []kmsg.ConsumerMemberAssignmentTopic{{Topic: input, Partitions: partitions}},
		UserData: userData,
	}
	return assignment.AppendTo(nil)
}

// awaitLookups lets the processors check their shares many times.
func (f *fixture) awaitLookups() {
	const lookups = 20
	rig.Must(f.t, f.observe(kmsg.Metadata).Wait(f.Context(), lookups))
}

func TestAnotherLeadersUserDataIsNoError(t *testing.T) {
	for name, test := range map[string]struct {
		userData string
		joins    float64
	}{
		"none":               {"", 1},
		"ours, handed back":  {"0", 1},
		"binary":             {"\x00\x01\xff", 1},
		"JSON":               {`{"zone": "a"}`, 1},
		"JSON, much as ours": {`{"weight": 3}`, 2},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.replaceAssignments(func(int, []byte) []byte { return assignmentOf([]byte(test.userData), 0) })
			p := f.start("")
			f.process(record("a", dogsBark))
			f.awaitLookups()
			if joins := p.Metric(t, "arcstream_rebalances_total"); joins > test.joins {
				t.Errorf("it joined %v times, want %v", joins, test.joins)
			}
		})
	}
}

// Promise 7.
func TestAPartitionThatTheLeaderGaveToNobodyIsSharedOutAgain(t *testing.T) {
	f := newCluster(t, kfake.SeedTopics(2, input), kfake.SeedTopics(1, output, deadLetters))
	f.replaceAssignments(func(round int, assignment []byte) []byte {
		if round == 1 {
			return assignmentOf(nil, 0)
		}
		return assignment
	})
	f.start("")
	f.process(keyedOn(1, "a"))
	f.expectKeys(output, "a")
}

// Promise 7.
func TestAnAssignmentOfZeroBytesFailsReadinessUntilThereIsABetterOne(t *testing.T) {
	f := newFixture(t)
	var rounds atomic.Int32
	var mended atomic.Bool
	f.leaveOut(func(*kmsg.SyncGroupRequest) bool {
		rounds.Add(1)
		return !mended.Load()
	})
	p := f.start("")
	rig.Await(t, "a third try", func() bool { return rounds.Load() >= 3 })
	p.AwaitUnready(t, "zero bytes")
	expectIn(t, f.log.String(), `"level":"warn"`, "zero bytes")
	mended.Store(true)
	f.process(record("a", dogsBark))
	p.AwaitReady(t)
}

// The one partition goes to the first instance id.
func TestASpareMemberThatIsAlwaysLeftOutStopsRejoining(t *testing.T) {
	f := newFixture(t)
	f.leaveOut(func(sync *kmsg.SyncGroupRequest) bool { return *sync.InstanceID == "second" })
	f.start("kafka: {instance_id: first}").AwaitReady(t)
	spare := f.start("kafka: {instance_id: second}")
	spare.AwaitReady(t)
	f.awaitLookups()
	if joins := spare.Metric(t, "arcstream_rebalances_total"); joins != 1 {
		t.Errorf("it joined %v times, want 1", joins)
	}
	expectIn(t, f.log.String(), "zero bytes")
}

func TestAMemberWhoseSubscriptionCannotBeReadHoldsUpNoOther(t *testing.T) {
	f := newFixture(t)
	p := f.start("")
	p.AwaitReady(t)
	f.inspect(kmsg.JoinGroup, func(request kmsg.Request) error {
		offer := &request.(*kmsg.JoinGroupRequest).Protocols[0]
		if strings.Contains(string(offer.Metadata), deadLetters) {
			offer.Metadata = offer.Metadata[:len(deadLetters)]
		}
		return nil
	})
	f.Another(kgo.ConsumerGroup(group), kgo.ConsumeTopics(deadLetters), kgo.Balancers(kgo.RoundRobinBalancer()))
	f.log.Await(t, "it gets no partitions")
	f.process(record("a", dogsBark))
	f.expectKeys(output, "a")
}
