package client

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/findcoordinator"
	"github.com/segmentio/kafka-go/protocol/heartbeat"
	"github.com/segmentio/kafka-go/protocol/joingroup"
	"github.com/segmentio/kafka-go/protocol/leavegroup"
	"github.com/segmentio/kafka-go/protocol/offsetcommit"
	"github.com/segmentio/kafka-go/protocol/offsetfetch"
	"github.com/segmentio/kafka-go/protocol/syncgroup"
)

// Member is this process in a consumer group, under the classic protocol: at
// each rebalance all members give up their partitions and join again.
type Member struct {
	cluster *Cluster
	topics  []string
	// rebalanceTimeout is how long the group waits for this member to rejoin.
	rebalanceTimeout time.Duration
	id               string

	mu          sync.Mutex
	coordinator string
}

// Generation is the time between two rebalances. The broker refuses its commits
// once it has ended, so a slow member cannot move another's offsets.
type Generation struct {
	ID         int32
	Partitions []Partition

	member   *Member
	memberID string
	// shared holds the partition count of each topic that was shared out. Only
	// the group's leader has it.
	shared map[string]int
}

// NewMember returns a member that has not yet joined.
func (c *Cluster) NewMember(topics []string, rebalanceTimeout time.Duration) *Member {
	return &Member{cluster: c, topics: topics, rebalanceTimeout: rebalanceTimeout}
}

// IsRebalancing reports whether the group is waiting for its members to rejoin.
func IsRebalancing(err error) bool { return isAny(err, kafka.RebalanceInProgress) }

// IsExpelled reports whether the group has gone on without this generation.
func IsExpelled(err error) bool { return isAny(err, kafka.UnknownMemberId, kafka.IllegalGeneration) }

func (m *Member) findCoordinator(ctx context.Context) (string, error) {
	m.mu.Lock()
	address := m.coordinator
	m.mu.Unlock()
	if address != "" {
		return address, nil
	}
	response, err := askAny[*findcoordinator.Response](ctx, m.cluster, &findcoordinator.Request{Key: m.cluster.settings.Group})
	if err != nil {
		return "", err
	}
	if err := explainedError(response.ErrorCode, response.ErrorMessage); err != nil {
		return "", err
	}
	return m.setCoordinator(joinAddress(response.Host, response.Port)), nil
}

func (m *Member) setCoordinator(address string) string {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.coordinator = address
	return address
}

// askCoordinator sends a request to the group's coordinator. code picks the
// error code out of the answer.
func askCoordinator[Response protocol.Message](ctx context.Context, m *Member, hold time.Duration, request protocol.Message, code func(Response) int16) (response Response, err error) {
	address, err := m.findCoordinator(ctx)
	if err != nil {
		return response, err
	}
	if response, err = ask[Response](ctx, m.cluster, address, hold, request); err == nil {
		if err = codeError(code(response)); !isAny(err, kafka.NotCoordinatorForGroup, kafka.GroupCoordinatorNotAvailable) {
			return response, err
		}
	}
	m.setCoordinator("")
	return response, err
}

// CheckAccess reports whether the group's offsets can be read, without joining.
func (m *Member) CheckAccess(ctx context.Context) error {
	_, err := m.Committed(ctx, []Partition{{Topic: m.topics[0]}})
	if isAny(err, kafka.GroupCoordinatorNotAvailable, kafka.NotCoordinatorForGroup, kafka.GroupLoadInProgress, kafka.UnknownTopicOrPartition) {
		return nil // A new cluster makes its offsets topic on first use.
	}
	return err
}

// Join waits for the group to settle, and returns this member's share.
func (m *Member) Join(ctx context.Context) (*Generation, error) {
	const promptRetries = 3 // These answers are steps of the protocol, not faults.
	for attempt := 0; ; attempt++ {
		generation, err := m.join(ctx)
		if isAny(err, kafka.UnknownMemberId) {
			m.id = ""
		}
		if attempt == promptRetries || !isAny(err, kafka.MemberIDRequired, kafka.RebalanceInProgress, kafka.UnknownMemberId, kafka.IllegalGeneration) {
			return generation, err
		}
	}
}

func (m *Member) join(ctx context.Context) (*Generation, error) {
	subscription, err := encodeSubscription(m.topics)
	if err != nil {
		return nil, err
	}
	settings := m.cluster.settings
	joined, err := askCoordinator(ctx, m, m.rebalanceTimeout, &joingroup.Request{
		GroupID:            settings.Group,
		SessionTimeoutMS:   int32(settings.SessionTimeout.Milliseconds()),
		RebalanceTimeoutMS: int32(m.rebalanceTimeout.Milliseconds()),
		MemberID:           m.id,
		ProtocolType:       consumerProtocol,
		Protocols:          []joingroup.RequestProtocol{{Name: roundRobin, Metadata: subscription}},
	}, func(r *joingroup.Response) int16 { return r.ErrorCode })
	if err == nil || isAny(err, kafka.MemberIDRequired) {
		m.id = joined.MemberID
	}
	if err != nil {
		return nil, err
	}
	generation := &Generation{ID: joined.GenerationID, member: m, memberID: m.id}
	request := &syncgroup.Request{
		GroupID: settings.Group, GenerationID: generation.ID, MemberID: m.id,
		ProtocolType: consumerProtocol, ProtocolName: roundRobin,
	}
	if joined.LeaderID == m.id {
		if request.Assignments, generation.shared, err = m.cluster.assign(ctx, joined.Members); err != nil {
			return nil, err
		}
	}
	synced, err := askCoordinator(ctx, m, settings.SessionTimeout, request, func(r *syncgroup.Response) int16 { return r.ErrorCode })
	if err != nil {
		return nil, err
	}
	generation.Partitions, err = decodeAssignment(synced.Assignments)
	return generation, err
}

// Leave hands this member's partitions to the others at once.
func (m *Member) Leave(ctx context.Context) error {
	if m.id == "" {
		return nil
	}
	request := &leavegroup.Request{GroupID: m.cluster.settings.Group, MemberID: m.id}
	_, err := askCoordinator(ctx, m, 0, request, func(r *leavegroup.Response) int16 { return r.ErrorCode })
	if IsExpelled(err) {
		return nil
	}
	return err
}

// Committed returns the group's offsets, for those partitions that have one.
func (m *Member) Committed(ctx context.Context, partitions []Partition) (Offsets, error) {
	offsets := Offsets{}
	if len(partitions) == 0 {
		return offsets, nil
	}
	request := &offsetfetch.Request{GroupID: m.cluster.settings.Group}
	for topic, indexes := range byTopic(partitions) {
		request.Topics = append(request.Topics, offsetfetch.RequestTopic{Name: topic, PartitionIndexes: indexes})
	}
	_, err := askCoordinator(ctx, m, 0, request, func(r *offsetfetch.Response) int16 {
		code := r.ErrorCode
		for _, topic := range r.Topics {
			for _, partition := range topic.Partitions {
				if code = cmp.Or(code, partition.ErrorCode); partition.CommittedOffset >= 0 {
					offsets[Partition{topic.Name, partition.PartitionIndex}] = partition.CommittedOffset
				}
			}
		}
		return code
	})
	if isAny(err, kafka.GroupIdNotFound) {
		return Offsets{}, nil
	}
	return offsets, err
}

// Heartbeat tells the group that this member is alive.
func (g *Generation) Heartbeat(ctx context.Context) error {
	request := &heartbeat.Request{GroupID: g.member.cluster.settings.Group, GenerationID: g.ID, MemberID: g.memberID}
	_, err := askCoordinator(ctx, g.member, 0, request, func(r *heartbeat.Response) int16 { return r.ErrorCode })
	return err
}

// Commit stores offsets.
func (g *Generation) Commit(ctx context.Context, offsets Offsets) error {
	request := &offsetcommit.Request{
		GroupID: g.member.cluster.settings.Group, GenerationID: g.ID, MemberID: g.memberID, RetentionTimeMs: -1,
	}
	for name, indexes := range byTopic(slices.Collect(maps.Keys(offsets))) {
		topic := offsetcommit.RequestTopic{Name: name}
		for _, index := range indexes {
			topic.Partitions = append(topic.Partitions, offsetcommit.RequestPartition{
				PartitionIndex: index, CommittedOffset: offsets[Partition{name, index}], CommittedLeaderEpoch: -1,
			})
		}
		request.Topics = append(request.Topics, topic)
	}
	_, err := askCoordinator(ctx, g.member, 0, request, func(r *offsetcommit.Response) (code int16) {
		for _, topic := range r.Topics {
			for _, partition := range topic.Partitions {
				code = cmp.Or(code, partition.ErrorCode)
			}
		}
		return code
	})
	return err
}

// ErrPartitionsChanged says that the partitions must be shared out again.
var ErrPartitionsChanged = errors.New("the number of input partitions has changed")

// CheckPartitions returns [ErrPartitionsChanged] if this member leads the group
// and the topics are no longer as it shared them out.
func (g *Generation) CheckPartitions(ctx context.Context) error {
	if len(g.shared) == 0 {
		return nil
	}
	counts, err := g.member.cluster.partitionCounts(ctx, slices.Collect(maps.Keys(g.shared)))
	if err == nil && !maps.Equal(counts, g.shared) {
		return ErrPartitionsChanged
	}
	return err
}
