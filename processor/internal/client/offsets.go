package client

import (
	"context"
	"sync"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/listoffsets"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// edge is an end of a partition's log.
type edge struct {
	timestamp int64 // the protocol's number for it
	isolation int8
}

const (
	readUncommitted = 0
	readCommitted   = 1
	// consumerReplicaID says that a request is not from another broker.
	consumerReplicaID = -1
	// epochEndVersion is the first that a consumer may send (Kafka 2.3).
	epochEndVersion = 3
)

var (
	firstOffset = edge{-2, readUncommitted}
	lastOffset  = edge{-1, readUncommitted}
	// stableOffset is the end of what a reader of committed transactions sees.
	stableOffset = edge{-1, readCommitted}
)

func (e edge) request(leads ...lead) request[*listoffsets.Response] {
	partitions := map[string][]listoffsets.RequestPartition{}
	for _, lead := range leads {
		partitions[lead.Topic] = append(partitions[lead.Topic], listoffsets.RequestPartition{
			Partition:          lead.Index,
			CurrentLeaderEpoch: lead.epoch,
			Timestamp:          e.timestamp,
		})
	}
	message := &listoffsets.Request{ReplicaID: consumerReplicaID, IsolationLevel: e.isolation}
	for name, partitions := range partitions {
		message.Topics = append(message.Topics, listoffsets.RequestTopic{Topic: name, Partitions: partitions})
	}
	return viaKafkaGo[*listoffsets.Response](message)
}

func offsetIn(response *listoffsets.Response, of Partition) (int64, error) {
	for _, topic := range response.Topics {
		for _, partition := range topic.Partitions {
			if topic.Topic == of.Topic && partition.Partition == of.Index {
				return partition.Offset, codeError(partition.ErrorCode)
			}
		}
	}
	return 0, errUnanswered
}

// offsetAt returns an edge of one partition.
func (c *Cluster) offsetAt(ctx context.Context, e edge, of lead) (int64, error) {
	response, err := e.request(of).about(ctx, c, of)
	if err != nil {
		return 0, err
	}
	return offsetIn(response, of.Partition)
}

// Ends asks the partitions' leaders, all at once, where their logs end for a reader of committed transactions.
// It reports on each partition as the answer comes, from any goroutine.
func (c *Cluster) Ends(ctx context.Context, partitions []Partition, report func(Partition, int64, error)) {
	byLeader := map[string][]lead{}
	for _, partition := range partitions {
		lead, err := c.leader(partition)
		if err != nil {
			report(partition, 0, err)
			continue
		}
		byLeader[lead.address] = append(byLeader[lead.address], lead)
	}
	var asking sync.WaitGroup
	for _, leads := range byLeader {
		asking.Go(func() {
			response, err := stableOffset.request(leads...).toLeader(ctx, c, leads...)
			for _, lead := range leads {
				if err != nil {
					report(lead.Partition, 0, err)
					continue
				}
				end, err := offsetIn(response, lead.Partition)
				report(lead.Partition, end, err)
			}
		})
	}
	asking.Wait()
}

// epochEnd asks a leader for its log's latest epoch up to the one given, and for where that ends.
// The epoch is noEpoch if the broker cannot say.
func (c *Cluster) epochEnd(ctx context.Context, of lead, epoch int32) (epochStart, error) {
	message := kmsg.NewPtrOffsetForLeaderEpochRequest()
	message.Version = epochEndVersion
	message.ReplicaID = consumerReplicaID
	message.Topics = []kmsg.OffsetForLeaderEpochRequestTopic{{
		Topic: of.Topic,
		Partitions: []kmsg.OffsetForLeaderEpochRequestTopicPartition{
			{Partition: of.Index, CurrentLeaderEpoch: of.epoch, LeaderEpoch: epoch},
		},
	}}
	question := request[*kmsg.OffsetForLeaderEpochResponse]{
		send: func(conn *conn) (*kmsg.OffsetForLeaderEpochResponse, error) {
			if of.epoch == noEpoch || !conn.offers(protocol.OffsetForLeaderEpoch, epochEndVersion) {
				return nil, nil
			}
			return callKmsg[*kmsg.OffsetForLeaderEpochResponse](conn, message)
		},
	}
	response, err := question.about(ctx, c, of)
	if response == nil || err != nil {
		return epochStart{epoch: noEpoch}, err
	}
	if len(response.Topics) != 1 || len(response.Topics[0].Partitions) != 1 {
		return epochStart{}, errUnanswered
	}
	answer := response.Topics[0].Partitions[0]
	return epochStart{answer.LeaderEpoch, answer.EndOffset}, codeError(answer.ErrorCode)
}
