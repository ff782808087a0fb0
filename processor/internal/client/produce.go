package client

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/produce"
	"github.com/segmentio/kafka-go/protocol/rawproduce"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/processor/internal/health"
)

const (
	allReplicas = -1
	// From version 13 (Kafka 4.1) a write names its topics by id, and so cannot land in one that has been made anew.
	// Transactions keep to kafka-go's versions, since from 12 on the broker would expect another protocol of them.
	produceByIDVersion = 13
	// sizePrefix is the length of the size that kafka-go wants before a batch.
	sizePrefix = 4
	// timeoutMargin lets the broker's own word that a write timed out arrive before the client gives up.
	timeoutMargin = time.Second
)

var encodeBuffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// outcomes holds what a broker said of each batch.
type outcomes map[Partition]error

// ship sends one request, and sets the error of each shipment.
func (p *Producer) ship(l *load) {
	answers, err := p.tryShip(l)
	for _, s := range l.shipments {
		answer, answered := answers[s.Partition]
		switch {
		case err != nil:
			s.err = err
		case answered:
			s.err = answer
		default:
			s.err = errUnanswered
		}
	}
}

func (p *Producer) tryShip(l *load) (outcomes, error) {
	if err := p.enrol(l.shipments); err != nil {
		return nil, connectError{err}
	}
	buffer := encodeBuffers.Get().(*bytes.Buffer)
	defer encodeBuffers.Put(buffer)
	buffer.Grow(l.bytes)
	batches, err := encodeBatches(buffer.AvailableBuffer(), l.shipments)
	if err != nil {
		return nil, connectError{err}
	}
	leads := make([]lead, len(l.shipments))
	for i, s := range l.shipments {
		leads[i] = s.lead
	}
	write := request[outcomes]{hold: timeoutMargin, quota: health.ProduceQuota, send: func(c *conn) (outcomes, error) {
		if p.transactions != nil {
			return p.writeByName(c, leads, batches)
		}
		lacksID := slices.ContainsFunc(leads, func(l lead) bool { return !l.topicID.known() })
		if lacksID || !c.offers(protocol.Produce, produceByIDVersion) {
			p.writesByName.Store(true)
			return p.writeByName(c, leads, batches)
		}
		return p.writeByID(c, leads, batches)
	}}
	return write.toLeader(p.ctx, p.cluster, leads...)
}

// enrol gives each queue a producer id, and has the partitions added to the transaction, if there is one.
func (p *Producer) enrol(shipments []*shipment) error {
	for _, s := range shipments {
		if s.queue.sequencer.started {
			continue
		}
		identity, err := p.identities.current(p.ctx)
		if err != nil {
			return err
		}
		s.queue.sequencer = identity.newSequencer()
	}
	if p.transactions == nil {
		return nil
	}
	return p.transactions.include(p.ctx, shipments)
}

// encodeBatches returns each shipment's batch, behind its size.
func encodeBatches(buffer []byte, shipments []*shipment) ([][]byte, error) {
	batches := make([][]byte, len(shipments))
	now := time.Now().UnixMilli()
	for i, s := range shipments {
		for _, message := range s.messages {
			if message.StampNow {
				message.Timestamp = now
			}
		}
		encoded, err := appendBatch(append(buffer, make([]byte, sizePrefix)...), s.messages, s.queue.sequencer)
		if err != nil {
			return nil, fmt.Errorf("encoding a batch: %w", err)
		}
		binary.BigEndian.PutUint32(encoded, uint32(len(encoded)-sizePrefix))
		batches[i], buffer = encoded, encoded[len(encoded):]
	}
	return batches, nil
}

func (p *Producer) writeByName(c *conn, leads []lead, batches [][]byte) (outcomes, error) {
	partitions := map[string][]rawproduce.RequestPartition{}
	for i, lead := range leads {
		partitions[lead.Topic] = append(partitions[lead.Topic], rawproduce.RequestPartition{
			Partition: lead.Index,
			RecordSet: protocol.RawRecordSet{Reader: bytes.NewReader(batches[i])},
		})
	}
	message := &rawproduce.Request{
		TransactionalID: p.transactionalID(),
		Acks:            allReplicas,
		Timeout:         int32(p.cluster.settings.RequestTimeout.Milliseconds()),
	}
	for topic, partitions := range partitions {
		message.Topics = append(message.Topics, rawproduce.RequestTopic{Topic: topic, Partitions: partitions})
	}
	response, err := call[*produce.Response](c, message)
	if err != nil {
		return nil, err
	}
	answers := outcomes{}
	for _, topic := range response.Topics {
		for _, answer := range topic.Partitions {
			reason := answer.ErrorMessage
			if len(answer.RecordErrors) > 0 {
				reason = answer.RecordErrors[0].BatchIndexErrorMessage
			}
			answers[Partition{topic.Topic, answer.Partition}] = explainedError(answer.ErrorCode, reason)
		}
	}
	return answers, nil
}

func (p *Producer) writeByID(c *conn, leads []lead, batches [][]byte) (outcomes, error) {
	partitions := map[TopicID][]kmsg.ProduceRequestTopicPartition{}
	names := map[TopicID]string{}
	for i, lead := range leads {
		names[lead.topicID] = lead.Topic
		partitions[lead.topicID] = append(partitions[lead.topicID],
			kmsg.ProduceRequestTopicPartition{Partition: lead.Index, Records: batches[i][sizePrefix:]})
	}
	message := &kmsg.ProduceRequest{
		Version:       produceByIDVersion,
		Acks:          allReplicas,
		TimeoutMillis: int32(p.cluster.settings.RequestTimeout.Milliseconds()),
	}
	for id, partitions := range partitions {
		message.Topics = append(message.Topics, kmsg.ProduceRequestTopic{TopicID: id, Partitions: partitions})
	}
	response, err := callKmsg[*kmsg.ProduceResponse](c, message)
	if err != nil {
		return nil, err
	}
	answers := outcomes{}
	for _, topic := range response.Topics {
		for _, answer := range topic.Partitions {
			reason := answer.ErrorMessage
			if len(answer.ErrorRecords) > 0 {
				reason = answer.ErrorRecords[0].ErrorMessage
			}
			answers[Partition{names[topic.TopicID], answer.Partition}] = explainedError(answer.ErrorCode, valueOf(reason))
		}
	}
	return answers, nil
}
