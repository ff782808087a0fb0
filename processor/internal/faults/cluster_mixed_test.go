//go:build unix && cluster

package faults

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// mixedGroups are the cases in which a processor shares its group with another program.
func mixedGroups(c cluster) map[string]func(*testing.T) {
	stream := func(t *testing.T) *stream { return c.stream(t, spread, settings{"kafka.metadata_interval": "200ms"}) }
	return map[string]func(*testing.T){
		"librdkafka-leads":       func(t *testing.T) { testLibrdkafkaLeads(stream(t), "range,roundrobin") },
		"librdkafka-leads-range": func(t *testing.T) { testLibrdkafkaLeads(stream(t), "range") },
		"librdkafka-follows":     func(t *testing.T) { testLibrdkafkaFollows(stream(t)) },
		"cooperative":            func(t *testing.T) { testCooperativeGroup(stream(t)) },
		"zero-bytes":             func(t *testing.T) { testLeftOutByTheLeader(stream(t)) },
	}
}

// joinKcat adds a member that runs on librdkafka, and waits until it has a share.
func (s *stream) joinKcat(topic, strategies string) *rig.Process {
	s.client.AwaitKnown(topic) // kcat exits if it asks a broker that has not heard of the topic yet.
	kcat := rig.Start(s.t, testenv.Program(s.t, "kcat"), "-b", strings.Join(s.brokers, ","),
		"-X", "partition.assignment.strategy="+strategies, "-X", "heartbeat.interval.ms=200", "-G", s.Group, topic)
	kcat.Log.Await(s.t, topic+" [")
	return kcat
}

// The leader reads another topic, so it does not see the input grow.
func testLibrdkafkaLeads(s *stream, strategies string) {
	s.joinKcat(s.DeadLetter, strategies)
	process := s.start()
	s.process(200)
	s.Grow(inputPartitions + 2)
	s.Send(200)
	s.auditOnce()
	if hasWarned(process, "assignment") {
		s.t.Error("the processor found fault with its assignment")
	}
}

// Members are sorted by their ids, which start with "arcstream" and "rdkafka".
func testLibrdkafkaFollows(s *stream) {
	process := s.startReady()
	kcat := s.joinKcat(s.Input, "range")
	process.Log.Await(s.t, strings.ReplaceAll(`"partitions":["@/0","@/1","@/2"]`, "@", s.Input))
	expectIn(s.t, kcat.Log.String(), strings.ReplaceAll("assigned: @ [3], @ [4], @ [5]\n", "@", s.Input))
}

func testCooperativeGroup(s *stream) {
	s.joinKcat(s.DeadLetter, "cooperative-sticky")
	s.start().Admin(s.t).AwaitUnready(s.t, "a cooperative group cannot be joined")
}

// forgetfulLeader leaves the other members out of its assignments, until it is mended.
type forgetfulLeader struct {
	kgo.GroupBalancer
	mended *atomic.Bool
}

type assignments []kmsg.SyncGroupRequestGroupAssignment

func (a assignments) IntoSyncAssignment() []kmsg.SyncGroupRequestGroupAssignment { return a }

type forgetfulRound struct {
	kgo.GroupMemberBalancer
	mended bool
}

func (l forgetfulLeader) MemberBalancer(
	members []kmsg.JoinGroupResponseMember,
) (kgo.GroupMemberBalancer, map[string]struct{}, error) {
	balancer, topics, err := l.GroupBalancer.MemberBalancer(members)
	return forgetfulRound{balancer, l.mended.Load()}, topics, err
}

func (r forgetfulRound) BalanceOrError(topics map[string]int32) (kgo.IntoSyncAssignment, error) {
	plan, err := r.GroupMemberBalancer.(kgo.GroupMemberBalancerOrError).BalanceOrError(topics)
	if err != nil || r.mended {
		return plan, err
	}
	isOurs := func(to kmsg.SyncGroupRequestGroupAssignment) bool { return strings.HasPrefix(to.MemberID, "arcstream") }
	return assignments(slices.DeleteFunc(plan.IntoSyncAssignment(), isOurs)), nil
}

// Promise 7.
func testLeftOutByTheLeader(s *stream) {
	var mended atomic.Bool
	leader := s.client.Another(kgo.ConsumerGroup(s.Group), kgo.ConsumeTopics(s.DeadLetter),
		kgo.HeartbeatInterval(200*time.Millisecond), kgo.Balancers(forgetfulLeader{kgo.RoundRobinBalancer(), &mended}))
	rig.Await(s.t, "the leader to join", func() bool {
		_, generation := leader.GroupMetadata()
		return generation > 0
	})
	process := s.start()
	process.Admin(s.t).AwaitUnready(s.t, "zero bytes")
	mended.Store(true)
	s.Send(200)
	s.auditOnce()
	if !hasWarned(process, "zero bytes") {
		s.t.Error("there is no warning")
	}
}
