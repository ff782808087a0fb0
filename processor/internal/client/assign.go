package client

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/consumer"
	"github.com/segmentio/kafka-go/protocol/joingroup"
	"github.com/segmentio/kafka-go/protocol/syncgroup"
)

// The names that Java's client uses, so that Kafka's tools can show the group.
const (
	consumerProtocol = "consumer"
	roundRobin       = "roundrobin"
)

func encodeSubscription(topics []string, userData []byte) ([]byte, error) {
	return protocol.Marshal(0, consumer.Subscription{Topics: topics, UserData: userData})
}

// decodeAssignment returns a member's partitions, and the partition counts that they were dealt from.
// A leader of the first release gives no counts, and watches them itself.
func decodeAssignment(data []byte) (partitions []Partition, shared map[string]int, err error) {
	if len(data) == 0 {
		return nil, nil, nil
	}
	var assignment consumer.Assignment
	err = protocol.Unmarshal(data, 0, &assignment)
	if err == nil && len(assignment.UserData) > 0 {
		err = json.Unmarshal(assignment.UserData, &shared)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("reading the assignment: %w", err)
	}
	for _, topic := range assignment.AssignedPartitions {
		for _, index := range topic.Partitions {
			partitions = append(partitions, Partition{topic.Topic, index})
		}
	}
	return partitions, shared, nil
}

func encodeAssignment(partitions []Partition, shared map[string]int) ([]byte, error) {
	counts, err := json.Marshal(shared)
	if err != nil {
		return nil, err
	}
	assignment := consumer.Assignment{UserData: counts}
	for topic, indexes := range byTopic(partitions) {
		assignment.AssignedPartitions = append(assignment.AssignedPartitions,
			consumer.TopicPartition{Topic: topic, Partitions: indexes})
	}
	return protocol.Marshal(0, assignment)
}

// assign deals the partitions out in turn. The turn carries over from topic to
// topic, so that many small topics spread as well as one large one.
func (c *Cluster) assign(
	ctx context.Context, members []joingroup.ResponseMember,
) ([]syncgroup.RequestAssignment, map[string]int, error) {
	// A static member's id changes at each start. By its instance id it keeps its turn, and so its partitions.
	slices.SortFunc(members, func(a, b joingroup.ResponseMember) int {
		return cmp.Or(cmp.Compare(a.GroupInstanceID, b.GroupInstanceID), cmp.Compare(a.MemberID, b.MemberID))
	})
	subscriptions := make([]consumer.Subscription, len(members))
	subscribers := map[string][]int{}
	for i, member := range members {
		if err := protocol.Unmarshal(member.Metadata, 0, &subscriptions[i]); err != nil {
			return nil, nil, fmt.Errorf("reading the subscription of %s: %w", member.MemberID, err)
		}
		for _, topic := range subscriptions[i].Topics {
			subscribers[topic] = append(subscribers[topic], i)
		}
	}
	topics := slices.Sorted(maps.Keys(subscribers))
	if err := c.refresh(ctx, topics...); err != nil {
		return nil, nil, err
	}
	counts := c.partitionCounts(topics)
	shares, turn := make([][]Partition, len(members)), 0
	for _, topic := range topics {
		for index := range int32(counts[topic]) {
			taker := subscribers[topic][turn%len(subscribers[topic])]
			shares[taker] = append(shares[taker], Partition{topic, index})
			turn++
		}
	}
	assignments := make([]syncgroup.RequestAssignment, len(members))
	for i, member := range members {
		own := maps.Clone(counts)
		maps.DeleteFunc(own, func(topic string, _ int) bool { return !slices.Contains(subscriptions[i].Topics, topic) })
		encoded, err := encodeAssignment(shares[i], own)
		if err != nil {
			return nil, nil, err
		}
		assignments[i] = syncgroup.RequestAssignment{MemberID: member.MemberID, Assignment: encoded}
	}
	return assignments, counts, nil
}

// Outdated reports whether the partitions must be shared out again, because this member's topics or their sizes are
// no longer those that were shared. Its next Join then starts a rebalance. Every member checks, since a static one
// that restarts, with other topics perhaps, is given its old share, and is not told whether it leads.
func (g *Generation) Outdated(ctx context.Context) bool {
	m := g.member
	others := slices.Collect(maps.Keys(g.dealt))
	// The lookup of topics reports a fault of the cluster's.
	if g.shared == nil || m.cluster.refresh(ctx, union(m.topics, others)...) != nil {
		return false
	}
	if maps.Equal(m.cluster.partitionCounts(m.topics), g.shared) && maps.Equal(m.cluster.partitionCounts(others), g.dealt) {
		return false
	}
	m.outdated = g.ID
	return true
}
