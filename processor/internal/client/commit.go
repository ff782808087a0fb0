package client

import (
	"cmp"
	"context"
	"fmt"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/offsetcommit"
	"github.com/twmb/franz-go/pkg/kmsg"
)

const (
	// stableOffsetsVersion is the first in which the broker holds back an offset
	// that an open transaction is about to change (Kafka 2.5).
	stableOffsetsVersion = 7
	// noOffset is the protocol's value for a partition that has no committed offset.
	noOffset = -1
	// brokerRetention leaves it to the broker how long offsets are kept.
	brokerRetention = -1
)

// Positions holds how far each partition has been read.
type Positions map[Partition]Position

// commit is what a group stores for a partition.
type commit struct {
	offset   int64
	epoch    int32
	metadata string
	// err says why it could not be read.
	err error
}

// commitsFor returns what is stored for positions on this cluster.
func (c *Cluster) commitsFor(positions Positions) map[Partition]commit {
	commits, id := make(map[Partition]commit, len(positions)), c.id()
	for partition, position := range positions {
		commits[partition] = position.commit(id)
	}
	return commits
}

// committed returns an entry for each partition, with its own error if it has one.
func (m *Member) committed(ctx context.Context, partitions []Partition) (map[Partition]commit, error) {
	commits := map[Partition]commit{}
	if len(partitions) == 0 {
		return commits, nil
	}
	// Stable offsets are asked for under either guarantee, since the last owner may have run under the other.
	message := &kmsg.OffsetFetchRequest{Group: m.cluster.settings.Group, RequireStable: true}
	for topic, indexes := range byTopic(partitions) {
		message.Topics = append(message.Topics, kmsg.OffsetFetchRequestTopic{Topic: topic, Partitions: indexes})
	}
	fetch := viaKmsg[*kmsg.OffsetFetchResponse](message, stableOffsetsVersion)
	code := func(r *kmsg.OffsetFetchResponse) int16 { return r.ErrorCode }
	response, err := fetch.toCoordinator(ctx, m.coordinator, code)
	unlisted := commit{err: errUnanswered}
	if isAny(err, kafka.GroupIdNotFound) {
		unlisted, response, err = commit{offset: noOffset}, new(kmsg.OffsetFetchResponse), nil
	}
	if err != nil {
		return nil, err
	}
	for _, partition := range partitions {
		commits[partition] = unlisted
	}
	for _, topic := range response.Topics {
		for _, partition := range topic.Partitions {
			commits[Partition{topic.Topic, partition.Partition}] = commit{
				offset:   max(partition.Offset, noOffset),
				epoch:    partition.LeaderEpoch,
				metadata: valueOf(partition.Metadata),
				err:      offsetError(partition.ErrorCode),
			}
		}
	}
	return commits, nil
}

func offsetError(code int16) error {
	if kafka.Error(code) == kafka.UnstableOffsetCommit {
		return fmt.Errorf("waiting for the last owner's transaction to end: %w", kafka.UnstableOffsetCommit)
	}
	return codeError(code)
}

// CheckAccess reports whether the group's offsets can be read, without joining.
func (m *Member) CheckAccess(ctx context.Context) error {
	partition := Partition{Topic: m.topics[0]}
	commits, err := m.committed(ctx, []Partition{partition})
	err = cmp.Or(err, commits[partition].err)
	if isCoordinatorBusy(err) || isAny(err, kafka.UnknownTopicOrPartition, kafka.UnstableOffsetCommit) {
		return nil // A new cluster makes its offsets topic on first use.
	}
	return err
}

// Commit stores positions.
func (g *Generation) Commit(ctx context.Context, positions Positions) error {
	return g.commit(ctx, g.member.cluster.commitsFor(positions))
}

func (g *Generation) commit(ctx context.Context, commits map[Partition]commit) error {
	partitions := map[string][]offsetcommit.RequestPartition{}
	for partition, commit := range commits {
		partitions[partition.Topic] = append(partitions[partition.Topic], offsetcommit.RequestPartition{
			PartitionIndex:       partition.Index,
			CommittedOffset:      commit.offset,
			CommittedLeaderEpoch: commit.epoch,
			CommittedMetadata:    commit.metadata,
		})
	}
	settings := g.member.cluster.settings
	message := &offsetcommit.Request{
		GroupID:         settings.Group,
		GenerationID:    g.ID,
		MemberID:        g.memberID,
		GroupInstanceID: settings.InstanceID,
		RetentionTimeMs: brokerRetention,
	}
	for name, partitions := range partitions {
		message.Topics = append(message.Topics, offsetcommit.RequestTopic{Name: name, Partitions: partitions})
	}
	store := viaKafkaGo[*offsetcommit.Response](message)
	return store.inGeneration(ctx, g, func(r *offsetcommit.Response) (code int16) {
		for _, topic := range r.Topics {
			for _, partition := range topic.Partitions {
				code = cmp.Or(code, g.commitCode(Partition{topic.Name, partition.PartitionIndex}, partition.ErrorCode))
			}
		}
		return code
	})
}

// commitCode overlooks the refusal of a partition that has been deleted. Its
// position means nothing any more, and must not hold up the others'.
func (g *Generation) commitCode(partition Partition, code int16) int16 {
	topic := g.member.cluster.topic(partition.Topic)
	gone := isMissing(topic.err) || topic.err == nil && int(partition.Index) >= len(topic.partitions)
	if gone && kafka.Error(code) == kafka.UnknownTopicOrPartition {
		return 0
	}
	return code
}
