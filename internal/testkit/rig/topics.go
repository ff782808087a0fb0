package rig

import (
	"context"
	"slices"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// Topic is the shape of a topic.
type Topic struct {
	// Partitions is their number, for a topic that the cluster places.
	Partitions int32
	// Replicas places each partition instead: its brokers, with the leader first.
	Replicas [][]int32
	// Settings are keys and values in turn.
	Settings []string
}

// On returns a topic with one partition for each list of brokers. It takes
// writes for as long as one replica is left.
func On(replicas ...[]int32) Topic {
	return Topic{Replicas: replicas, Settings: []string{"min.insync.replicas", "1"}}
}

func (t Topic) partitionCount() int32 { return max(t.Partitions, int32(len(t.Replicas))) }

// CreateTopic makes a topic. Its settings are keys and values in turn.
func (c *Client) CreateTopic(name string, partitions int32, settings ...string) {
	c.t.Helper()
	c.Create(name, Topic{Partitions: partitions, Settings: settings})
}

// Create makes a topic, and waits until each partition has a leader.
func (c *Client) Create(name string, shape Topic) {
	c.t.Helper()
	const unset = -1
	topic := kmsg.CreateTopicsRequestTopic{Topic: name, NumPartitions: shape.Partitions, ReplicationFactor: unset}
	for partition, brokers := range shape.Replicas {
		topic.NumPartitions = unset
		topic.ReplicaAssignment = append(topic.ReplicaAssignment,
			kmsg.CreateTopicsRequestTopicReplicaAssignment{Partition: int32(partition), Replicas: brokers})
	}
	for pair := range slices.Chunk(shape.Settings, 2) {
		topic.Configs = append(topic.Configs, kmsg.CreateTopicsRequestTopicConfig{Name: pair[0], Value: &pair[1]})
	}
	request := kmsg.NewPtrCreateTopicsRequest()
	request.Topics = append(request.Topics, topic)
	response, err := request.RequestWith(c.Context(), c)
	Must(c.t, err)
	Must(c.t, kerr.ErrorForCode(response.Topics[0].ErrorCode))
	Await(c.t, "the leaders of "+name, func() bool { return len(c.tryEnds(name)) == int(shape.partitionCount()) })
}

// GrowTopic raises a topic's number of partitions.
func (c *Client) GrowTopic(name string, partitions int32) {
	c.t.Helper()
	request := kmsg.NewPtrCreatePartitionsRequest()
	request.Topics = []kmsg.CreatePartitionsRequestTopic{{Topic: name, Count: partitions}}
	response, err := request.RequestWith(c.Context(), c)
	Must(c.t, err)
	Must(c.t, kerr.ErrorForCode(response.Topics[0].ErrorCode))
	Await(c.t, "the new partitions", func() bool { return len(c.Ends(name)) == int(partitions) })
	c.PurgeTopicsFromProducing(name)
}

// DeleteTopic removes a topic, if there is one, and waits until every broker knows.
func (c *Client) DeleteTopic(name string) {
	c.t.Helper()
	request := kmsg.NewPtrDeleteTopicsRequest()
	request.TimeoutMillis = int32(Patience.Milliseconds())
	request.TopicNames = []string{name}
	request.Topics = []kmsg.DeleteTopicsRequestTopic{{Topic: &name}}
	response, err := request.RequestWith(c.Context(), c)
	Must(c.t, err)
	if code := response.Topics[0].ErrorCode; code != kerr.UnknownTopicOrPartition.Code {
		Must(c.t, kerr.ErrorForCode(code))
	}
	c.awaitEveryBroker("the end of "+name, func(view *kmsg.MetadataResponse) bool { return !hasTopic(view, name) })
}

func hasTopic(view *kmsg.MetadataResponse, name string) bool {
	return slices.ContainsFunc(view.Topics, func(topic kmsg.MetadataResponseTopic) bool { return *topic.Topic == name })
}

// partitionsOf returns nothing for a topic that cannot be looked up.
func (c *Client) partitionsOf(topic string) (partitions []int32) {
	ctx, cancel := context.WithTimeout(context.Background(), lookTimeout)
	defer cancel()
	request := kmsg.NewPtrMetadataRequest()
	request.Topics = []kmsg.MetadataRequestTopic{{Topic: &topic}}
	response, err := request.RequestWith(ctx, c)
	if err != nil {
		return nil
	}
	for _, partition := range response.Topics[0].Partitions {
		partitions = append(partitions, partition.Partition)
	}
	return partitions
}
