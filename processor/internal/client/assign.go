package client

import (
	"context"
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

func encodeSubscription(topics []string) ([]byte, error) {
	return protocol.Marshal(0, consumer.Subscription{Topics: topics})
}

func decodeAssignment(data []byte) ([]Partition, error) {
	if len(data) == 0 {
		return nil, nil
	}
	var assignment consumer.Assignment
	if err := protocol.Unmarshal(data, 0, &assignment); err != nil {
		return nil, fmt.Errorf("reading the assignment: %w", err)
	}
	var partitions []Partition
	for _, topic := range assignment.AssignedPartitions {
		for _, index := range topic.Partitions {
			partitions = append(partitions, Partition{topic.Topic, index})
		}
	}
	return partitions, nil
}

// partitionCounts looks topics up. One that is missing has no partitions.
func (c *Cluster) partitionCounts(ctx context.Context, topics []string) (map[string]int, error) {
	if err := c.refresh(ctx, topics...); err != nil {
		return nil, err
	}
	return c.KnownPartitions(topics), nil
}

// assign deals the partitions out in turn. The turn carries over from topic to
// topic, so that many small topics spread as well as one large one.
func (c *Cluster) assign(ctx context.Context, members []joingroup.ResponseMember) ([]syncgroup.RequestAssignment, map[string]int, error) {
	subscribers := map[string][]string{}
	for _, member := range members {
		var subscription consumer.Subscription
		if err := protocol.Unmarshal(member.Metadata, 0, &subscription); err != nil {
			return nil, nil, fmt.Errorf("reading the subscription of %s: %w", member.MemberID, err)
		}
		for _, topic := range subscription.Topics {
			subscribers[topic] = append(subscribers[topic], member.MemberID)
		}
	}
	topics := slices.Sorted(maps.Keys(subscribers))
	counts, err := c.partitionCounts(ctx, topics)
	if err != nil {
		return nil, nil, err
	}
	shares, turn := map[string][]Partition{}, 0
	for _, topic := range topics {
		takers := slices.Sorted(slices.Values(subscribers[topic]))
		for index := range int32(counts[topic]) {
			taker := takers[turn%len(takers)]
			shares[taker] = append(shares[taker], Partition{topic, index})
			turn++
		}
	}
	assignments := make([]syncgroup.RequestAssignment, len(members))
	for i, member := range members {
		var assignment consumer.Assignment
		for topic, indexes := range byTopic(shares[member.MemberID]) {
			assignment.AssignedPartitions = append(assignment.AssignedPartitions, consumer.TopicPartition{Topic: topic, Partitions: indexes})
		}
		assignments[i].MemberID = member.MemberID
		if assignments[i].Assignment, err = protocol.Marshal(0, assignment); err != nil {
			return nil, nil, err
		}
	}
	return assignments, counts, nil
}
