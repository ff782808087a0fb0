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
	"github.com/twmb/franz-go/pkg/kbin"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// The names that Java's client and librdkafka use, so that they can share a group with us, and Kafka's tools show it.
const (
	consumerProtocol = "consumer"
	roundRobin       = "roundrobin"
	byRange          = "range"
)

// strategies are those that a member offers, the preferred one first.
var strategies = []string{roundRobin, byRange}

// offers returns a member's subscription, once for each strategy.
func offers(topics []string, userData []byte) ([]joingroup.RequestProtocol, error) {
	subscription, err := protocol.Marshal(0, consumer.Subscription{Topics: topics, UserData: userData})
	offered := make([]joingroup.RequestProtocol, len(strategies))
	for i, name := range strategies {
		offered[i] = joingroup.RequestProtocol{Name: name, Metadata: subscription}
	}
	return offered, err
}

// decodeSubscription returns a member's topics. They follow the version in every version, so the rest is not read.
//
// Other programs write subscriptions and assignments, and the broker checks neither. kafka-go would allocate whatever
// length one claims for a list, so kmsg's readers are used.
func decodeSubscription(data []byte) (topics []string, err error) {
	reader := kbin.Reader{Src: data}
	reader.Int16()
	for range reader.ArrayLen() {
		topics = append(topics, reader.String())
	}
	if err := reader.Complete(); err != nil {
		return nil, err
	}
	return topics, nil
}

// decodeAssignment returns a member's partitions, and the partition counts that they were dealt from.
//
// The counts are our own use of the user data, and are nil under another leader. Java's client gives no user data,
// and librdkafka hands back that of the member's subscription.
func decodeAssignment(data []byte) (partitions []Partition, shared map[string]int, err error) {
	if len(data) == 0 {
		return nil, nil, nil
	}
	var assignment kmsg.ConsumerMemberAssignment
	if err := assignment.ReadFrom(data); err != nil {
		return nil, nil, fmt.Errorf("reading the assignment: %w", err)
	}
	if json.Unmarshal(assignment.UserData, &shared) != nil {
		shared = nil
	}
	for _, topic := range assignment.Topics {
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

// assign is the leader's work: it makes every member's assignment. It also returns the topics' partition counts.
func (c *Cluster) assign(
	ctx context.Context, strategy string, members []joingroup.ResponseMember,
) ([]syncgroup.RequestAssignment, map[string]int, error) {
	// A static member's id changes at each start. By its instance id it keeps its turn, and so its partitions.
	slices.SortFunc(members, func(a, b joingroup.ResponseMember) int {
		return cmp.Or(cmp.Compare(a.GroupInstanceID, b.GroupInstanceID), cmp.Compare(a.MemberID, b.MemberID))
	})
	subscriptions := make([][]string, len(members))
	for i, member := range members {
		var err error
		if subscriptions[i], err = decodeSubscription(member.Metadata); err != nil {
			c.monitor.Log.Warn().Str("member", member.MemberID).Err(err).
				Msg("a member's subscription cannot be read; it gets no partitions")
		}
	}
	topics := union(subscriptions...)
	if err := c.refresh(ctx, topics...); err != nil {
		return nil, nil, err
	}
	counts := c.partitionCounts(topics)
	assignments := make([]syncgroup.RequestAssignment, len(members))
	for i, share := range deal(strategy, subscriptions, counts) {
		own := maps.Clone(counts)
		maps.DeleteFunc(own, func(topic string, _ int) bool { return !slices.Contains(subscriptions[i], topic) })
		encoded, err := encodeAssignment(share, own)
		if err != nil {
			return nil, nil, err
		}
		assignments[i] = syncgroup.RequestAssignment{MemberID: members[i].MemberID, Assignment: encoded}
	}
	return assignments, counts, nil
}

// deal returns a share for each subscription.
//
// Under roundrobin the turn carries over from topic to topic, so that many small topics spread as well as one large
// one. Under range each topic is split into runs, so that topics of one size have the same owner for each index.
func deal(strategy string, subscriptions [][]string, counts map[string]int) [][]Partition {
	shares, turn := make([][]Partition, len(subscriptions)), 0
	for _, topic := range slices.Sorted(maps.Keys(counts)) {
		var subscribers []int
		for member, topics := range subscriptions {
			if slices.Contains(topics, topic) {
				subscribers = append(subscribers, member)
			}
		}
		for index, partition := range firstPartitions(topic, counts[topic]) {
			taker := subscribers[turn%len(subscribers)]
			if strategy == byRange {
				taker = subscribers[runOf(index, counts[topic], len(subscribers))]
			}
			shares[taker] = append(shares[taker], partition)
			turn++
		}
	}
	return shares
}

// runOf splits a count into runs, of which the first few are one longer than the rest, and says which holds an index.
func runOf(index, count, runs int) int {
	length, longer := count/runs, count%runs
	if inLonger := longer * (length + 1); index >= inLonger {
		return longer + (index-inLonger)/length
	}
	return index / (length + 1)
}
