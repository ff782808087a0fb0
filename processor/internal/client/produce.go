package client

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/segmentio/kafka-go/compress"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/produce"
	"github.com/segmentio/kafka-go/protocol/rawproduce"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/processor/internal/health"
)

const (
	allReplicas = -1
	// From version 13 (Kafka 4.1) a write names its topics by id, and so cannot land in one that has been recreated.
	// Transactions keep to kafka-go's versions, since from 12 on the broker would expect another protocol of them.
	produceByIDVersion = 13
	// timeoutMargin lets the broker's own word that a write timed out arrive before the client gives up.
	timeoutMargin = time.Second
	// maxEncodeBuffer bounds the room that is set aside for a request. A larger load is mostly one document, which
	// compression makes far smaller than its bound.
	maxEncodeBuffer = 4 << 20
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
			s.err = p.explainTooLarge(s, answer)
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
	if err := l.encode(buffer); err != nil {
		return nil, connectError{fmt.Errorf("encoding a batch: %w", err)}
	}
	if err := p.refuseOversized(l); err != nil {
		return nil, connectError{err}
	}
	leads := make([]lead, len(l.shipments))
	for i, s := range l.shipments {
		leads[i] = s.lead
	}
	write := request[outcomes]{hold: timeoutMargin, quota: health.ProduceQuota, send: func(c *conn) (outcomes, error) {
		if p.transactions != nil {
			return p.writeByName(c, l)
		}
		lacksID := slices.ContainsFunc(leads, func(l lead) bool { return !l.topicID.known() })
		byID := !lacksID && c.offers(protocol.Produce, produceByIDVersion)
		p.writesByID.Store(byID)
		if !byID {
			return p.writeByName(c, l)
		}
		return p.writeByID(c, l)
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

// isOneLargeValue reports whether the load is a value that is worth sending from where it lies. The parse of a
// document can have tens of megabytes, and each copy of it would add as much to the processor's peak.
func (l *load) isOneLargeValue() bool {
	first := l.shipments[0].messages
	return len(l.shipments) == 1 && len(first) == 1 && first[0].Compression == compress.None &&
		len(first[0].Value) > maxBatchBytes
}

// encode sets each shipment's batch, which may lie in the buffer.
func (l *load) encode(buffer *bytes.Buffer) (err error) {
	now := time.Now().UnixMilli()
	for _, s := range l.shipments {
		for _, message := range s.messages {
			if message.StampNow {
				message.Timestamp = now
			}
		}
	}
	if l.isOneLargeValue() {
		only := l.shipments[0]
		only.batch, err = batchAround(only.messages[0], only.queue.sequencer)
		only.batchBytes = totalSize(only.batch)
		return err
	}
	buffer.Grow(min(l.bytes, maxEncodeBuffer))
	free := buffer.AvailableBuffer()
	for _, s := range l.shipments {
		encoded, err := appendBatch(free, s.messages, s.queue.sequencer)
		if err != nil {
			return err
		}
		s.batch, s.batchBytes = [][]byte{encoded}, len(encoded)
		free = encoded[len(encoded):]
	}
	return nil
}

func (p *Producer) writeByName(c *conn, l *load) (outcomes, error) {
	partitions := map[string][]rawproduce.RequestPartition{}
	for _, s := range l.shipments {
		size := binary.BigEndian.AppendUint32(nil, uint32(s.batchBytes))
		sized := append(net.Buffers{size}, s.batch...)
		partitions[s.Topic] = append(partitions[s.Topic], rawproduce.RequestPartition{
			Partition: s.Index,
			RecordSet: protocol.RawRecordSet{Reader: &sized},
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

func (p *Producer) writeByID(c *conn, l *load) (outcomes, error) {
	partitions := map[TopicID][]kmsg.ProduceRequestTopicPartition{}
	names := map[TopicID]string{}
	for _, s := range l.shipments {
		names[s.topicID] = s.Topic
		partitions[s.topicID] = append(partitions[s.topicID],
			kmsg.ProduceRequestTopicPartition{Partition: s.Index, Records: s.batch[0]})
	}
	message := &kmsg.ProduceRequest{
		Version:       produceByIDVersion,
		Acks:          allReplicas,
		TimeoutMillis: int32(p.cluster.settings.RequestTimeout.Milliseconds()),
	}
	for id, partitions := range partitions {
		message.Topics = append(message.Topics, kmsg.ProduceRequestTopic{TopicID: id, Partitions: partitions})
	}
	var response *kmsg.ProduceResponse
	var err error
	if l.isOneLargeValue() {
		response, err = writeInParts(c, message, l.shipments[0].batch)
	} else {
		response, err = callKmsg[*kmsg.ProduceResponse](c, message)
	}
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
			partition := Partition{names[topic.TopicID], answer.Partition}
			answers[partition] = explainedError(answer.ErrorCode, valueOf(reason))
		}
	}
	return answers, nil
}

// writeInParts sends a request for one partition without copying its batch. kmsg encodes the request with no batch,
// and the parts go out in that place.
func writeInParts(c *conn, message *kmsg.ProduceRequest, batch [][]byte) (*kmsg.ProduceResponse, error) {
	// The request ends with the null batch's length, and the empty tags of the partition, the topic and itself.
	const frameSize, nullLength, emptyTags = 4, 1, 3
	message.Topics[0].Partitions[0].Records = nil
	head := c.formatter.AppendRequest(nil, message, kmsgCorrelationID)
	head = binary.AppendUvarint(head[:len(head)-emptyTags-nullLength], uint64(totalSize(batch))+1)
	parts := net.Buffers(slices.Concat([][]byte{head}, batch, [][]byte{make([]byte, emptyTags)}))
	binary.BigEndian.PutUint32(head, uint32(totalSize(parts)-frameSize))
	if _, err := parts.WriteTo(c); err != nil {
		return nil, err
	}
	return answerTo[*kmsg.ProduceResponse](c, message)
}
