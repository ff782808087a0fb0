package client

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/joingroup"
	"github.com/segmentio/kafka-go/protocol/leavegroup"
	"github.com/segmentio/kafka-go/protocol/syncgroup"
	"github.com/twmb/franz-go/pkg/kmsg"
)

const heartbeatVersion = 3 // the first with an instance id

var errNoCommonStrategy = errors.New("the group's members offer neither the roundrobin nor the range strategy, " +
	"and a cooperative group cannot be joined: give the processor a kafka.group of its own, " +
	"or add one of the two to their partition.assignment.strategy")

// Member is this process in a consumer group, under the classic protocol: at
// each rebalance all members give up their partitions and join again.
type Member struct {
	cluster     *Cluster
	coordinator *coordinator
	topics      []string
	// rebalanceTimeout is how long the group waits for this member to rejoin.
	rebalanceTimeout time.Duration
	id               string
	// outdated is the last generation whose shares this member found not to fit the topics.
	outdated int32
	// hasSynced is set from the first assignment on. leftOut says that the last one had zero bytes.
	hasSynced, leftOut bool
	// skippedTo holds the Position to which "start: latest" has put each Partition.
	skippedTo sync.Map
}

// Generation is the time between two rebalances. The broker refuses its commits
// once it has ended, so a slow member cannot move another's offsets.
type Generation struct {
	ID         int32
	Partitions []Partition
	// Hear is given the outcome of each request to the coordinator, since any may tell of a rebalance.
	Hear func(error)

	member   *Member
	memberID string
	// shared holds the partition count of each of this member's topics, as it was when the shares
	// were made. dealt holds those of all the members' topics, and only the group's leader has it.
	shared, dealt map[string]int
	// replaced is set once another process has taken this one's instance id.
	replaced atomic.Bool
}

// NewMember returns a member that has not yet joined.
func (c *Cluster) NewMember(topics []string, rebalanceTimeout time.Duration) *Member {
	return &Member{
		cluster:          c,
		coordinator:      &coordinator{cluster: c, kind: groupCoordinator, key: c.settings.Group},
		topics:           topics,
		rebalanceTimeout: rebalanceTimeout,
	}
}

// IsRebalancing reports whether the group is waiting for its members to rejoin.
func IsRebalancing(err error) bool { return isAny(err, kafka.RebalanceInProgress) }

// IsExpelled reports whether the group has gone on without this generation.
func IsExpelled(err error) bool {
	return isAny(err, kafka.UnknownMemberId, kafka.IllegalGeneration) || IsReplaced(err)
}

// IsReplaced reports whether another process has joined under this one's instance id.
func IsReplaced(err error) bool { return isAny(err, kafka.FencedInstanceID) }

// Join waits for the group to settle, and returns this member's share.
func (m *Member) Join(ctx context.Context) (*Generation, error) {
	const promptRetries = 3 // These answers are steps of the protocol, not faults.
	for attempt := 0; ; attempt++ {
		generation, err := m.join(ctx)
		if isAny(err, kafka.UnknownMemberId) {
			m.id = ""
		}
		step := isAny(err, kafka.MemberIDRequired, kafka.RebalanceInProgress, kafka.UnknownMemberId,
			kafka.IllegalGeneration)
		if attempt == promptRetries || !step {
			return generation, err
		}
	}
}

func (m *Member) join(ctx context.Context) (*Generation, error) {
	// The coordinator starts a rebalance for a member that rejoins only if its subscription has changed.
	offered, err := offers(m.topics, fmt.Append(nil, m.outdated))
	if err != nil {
		return nil, err
	}
	settings := m.cluster.settings
	join := viaKafkaGo[*joingroup.Response](&joingroup.Request{
		GroupID:            settings.Group,
		SessionTimeoutMS:   int32(settings.SessionTimeout.Milliseconds()),
		RebalanceTimeoutMS: int32(m.rebalanceTimeout.Milliseconds()),
		MemberID:           m.id,
		GroupInstanceID:    settings.InstanceID,
		ProtocolType:       consumerProtocol,
		Protocols:          offered,
	})
	join.hold = m.rebalanceTimeout
	joined, err := join.toCoordinator(ctx, m.coordinator, func(r *joingroup.Response) int16 { return r.ErrorCode })
	if err == nil || isAny(err, kafka.MemberIDRequired) {
		m.id = joined.MemberID
	}
	if isAny(err, kafka.InconsistentGroupProtocol) {
		return nil, fmt.Errorf("%w: %w", errNoCommonStrategy, err)
	}
	if err != nil {
		return nil, err
	}
	return m.sync(ctx, joined)
}

// sync gets this member's share. The group's leader first makes everyone's.
func (m *Member) sync(ctx context.Context, joined *joingroup.Response) (*Generation, error) {
	settings := m.cluster.settings
	message := &syncgroup.Request{
		GroupID:         settings.Group,
		GenerationID:    joined.GenerationID,
		MemberID:        m.id,
		GroupInstanceID: settings.InstanceID,
		ProtocolType:    consumerProtocol,
		ProtocolName:    joined.ProtocolName,
	}
	generation := &Generation{ID: joined.GenerationID, Hear: func(error) {}, member: m, memberID: m.id}
	var err error
	if joined.LeaderID == m.id {
		message.Assignments, generation.dealt, err = m.cluster.assign(ctx, joined.ProtocolName, joined.Members)
		if err != nil {
			return nil, err
		}
	}
	sync := viaKafkaGo[*syncgroup.Response](message)
	sync.hold = settings.SessionTimeout
	synced, err := sync.toCoordinator(ctx, m.coordinator, func(r *syncgroup.Response) int16 { return r.ErrorCode })
	if err != nil {
		return nil, err
	}
	return generation, generation.takeShare(ctx, synced.Assignments)
}

// Leave hands this member's partitions to the others at once. A static member
// keeps its place, for the process that follows it under the same instance id.
func (m *Member) Leave(ctx context.Context) error {
	if m.id == "" || m.cluster.settings.InstanceID != "" {
		return nil
	}
	leave := viaKafkaGo[*leavegroup.Response](&leavegroup.Request{GroupID: m.cluster.settings.Group, MemberID: m.id})
	_, err := leave.toCoordinator(ctx, m.coordinator, func(r *leavegroup.Response) int16 { return r.ErrorCode })
	if IsExpelled(err) {
		return nil
	}
	return err
}

// inGeneration sends a request to the coordinator, in a time that leaves room for another before the session ends.
func (r request[Response]) inGeneration(ctx context.Context, g *Generation, code func(Response) int16) error {
	ctx, cancel := context.WithTimeout(ctx, g.member.cluster.settings.SessionTimeout/2)
	defer cancel()
	_, err := r.toCoordinator(ctx, g.member.coordinator, code)
	if IsReplaced(err) {
		g.replaced.Store(true)
	}
	g.Hear(err)
	return err
}

// Heartbeat tells the group that this member is alive.
func (g *Generation) Heartbeat(ctx context.Context) error {
	settings := g.member.cluster.settings
	heartbeat := viaKmsg[*kmsg.HeartbeatResponse](&kmsg.HeartbeatRequest{
		Group:      settings.Group,
		Generation: g.ID,
		MemberID:   g.memberID,
		InstanceID: nullable(settings.InstanceID),
	}, heartbeatVersion)
	return heartbeat.inGeneration(ctx, g, func(r *kmsg.HeartbeatResponse) int16 { return r.ErrorCode })
}
