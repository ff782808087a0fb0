package rig

import (
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// Commit is all that a group stores for a partition.
type Commit struct {
	Offset   int64
	Epoch    int32
	Metadata string
}

// Stored returns a group's commit. Its offset is -1 if there is none.
func (c *Client) Stored(group, topic string, partition int32) Commit {
	c.t.Helper()
	request := kmsg.NewPtrOffsetFetchRequest()
	request.Group = group
	request.Topics = []kmsg.OffsetFetchRequestTopic{{Topic: topic, Partitions: []int32{partition}}}
	response, err := request.RequestWith(c.Context(), c)
	Must(c.t, err)
	Must(c.t, kerr.ErrorForCode(response.ErrorCode))
	stored := response.Topics[0].Partitions[0]
	commit := Commit{Offset: stored.Offset, Epoch: stored.LeaderEpoch}
	if stored.Metadata != nil {
		commit.Metadata = *stored.Metadata
	}
	return commit
}

// Store sets a commit of a group that has no members.
func (c *Client) Store(group, topic string, partition int32, commit Commit) {
	c.t.Helper()
	lookup := kmsg.NewPtrMetadataRequest()
	lookup.Topics = []kmsg.MetadataRequestTopic{{Topic: &topic}}
	metadata, err := lookup.RequestWith(c.Context(), c)
	Must(c.t, err)
	request := kmsg.NewPtrOffsetCommitRequest()
	request.Group = group
	request.Topics = []kmsg.OffsetCommitRequestTopic{{
		Topic:   topic,
		TopicID: metadata.Topics[0].TopicID,
		Partitions: []kmsg.OffsetCommitRequestTopicPartition{
			{Partition: partition, Offset: commit.Offset, LeaderEpoch: commit.Epoch, Metadata: &commit.Metadata},
		},
	}}
	response, err := request.RequestWith(c.Context(), c)
	Must(c.t, err)
	Must(c.t, kerr.ErrorForCode(response.Topics[0].Partitions[0].ErrorCode))
}

// Commit sets a bare offset, as "kafka-consumer-groups --reset-offsets" does.
func (c *Client) Commit(group, topic string, partition int32, offset int64) {
	c.t.Helper()
	c.Store(group, topic, partition, Commit{Offset: offset, Epoch: -1})
}
