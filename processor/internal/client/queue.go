package client

import (
	"cmp"
	"slices"
	"time"

	"github.com/segmentio/kafka-go"
)

// destination holds the unsettled messages of one topic.
type destination struct {
	name string
	// id is that of the topic for which the queues were made.
	id     TopicID
	queues []*queue
	// unplaced holds the messages that have no partition yet.
	unplaced []*Message
	// shipments counts the batches that are under way.
	shipments int
	lookingUp bool
	// seenAt is when a lookup or an acknowledgement last showed that the topic was still there.
	seenAt  time.Time
	indexes []int // 0, 1, 2, ...: the partitioner picks from a list
}

// queue holds the unsettled messages of one partition.
type queue struct {
	Partition
	destination *destination
	messages    []*Message
	// busy is set while a request for the partition, or a back-off, is under way.
	busy bool
	// maxMessages, if not 0, narrows the batches down on a refused record.
	maxMessages int
	maxBytes    int
	// sequencer is zero until the partition's first batch, and again when its numbering must start over.
	sequencer sequencer
	// doubtful is the length of a first batch that the broker may have written without saying so. A
	// broker knows a batch again only by its first and last sequence numbers, so it is sent again unchanged.
	doubtful int
	hangUps  int // in a row, on the first batch
}

// isRecreated reports whether the topic is no longer the one that the queues were made for.
func (d *destination) isRecreated(topic topicState) bool {
	return len(d.queues) > 0 && (topic.id != d.id || len(topic.partitions) < len(d.queues))
}

// unplace takes every message back from its queue, in the order of sending. In
// a topic with fewer partitions, messages of several old queues will share a new one.
func (d *destination) unplace() {
	for _, q := range d.queues {
		d.unplaced = append(d.unplaced, q.messages...)
	}
	slices.SortFunc(d.unplaced, func(a, b *Message) int { return cmp.Compare(a.number, b.number) })
	d.queues, d.indexes = nil, nil
}

// place gives the unplaced messages their partitions.
func (d *destination) place(topic topicState) {
	d.id = topic.id
	for index := len(d.queues); index < len(topic.partitions); index++ {
		partition := Partition{d.name, int32(index)}
		d.queues = append(d.queues, &queue{Partition: partition, destination: d, maxBytes: maxBatchBytes})
		d.indexes = append(d.indexes, index)
	}
	for _, message := range d.unplaced {
		index := int(message.Spread) % len(d.queues)
		if message.Key != nil {
			index = kafka.Murmur2Balancer{}.Balance(kafka.Message{Key: message.Key}, d.indexes...)
		}
		d.queues[index].messages = append(d.queues[index].messages, message)
	}
	clear(d.unplaced)
	d.unplaced = d.unplaced[:0]
}

func (d *destination) isEmpty() bool {
	return len(d.unplaced) == 0 && !slices.ContainsFunc(d.queues, func(q *queue) bool { return len(q.messages) > 0 })
}

// shipment is the head of a queue, as one batch of a request.
type shipment struct {
	lead
	queue    *queue
	messages []*Message
	// bytes is the most that it adds to a request, if nothing of it compresses.
	bytes int
	// batch is the messages' encoding, in one part or more, and batchBytes its size.
	batch      [][]byte
	batchBytes int
	err        error
}

// framing is the most that a request needs beside the batch: its topic's id or name, its partition, some lengths,
// and a codec's frame.
func (s *shipment) framing() int {
	const fixed = 128
	return fixed + len(s.queue.Topic)
}

// head returns the next batch, which keeps within room unless its first message alone is larger.
func (q *queue) head(room int) *shipment {
	s := &shipment{queue: q}
	s.bytes = headerSize + s.framing()
	for i, message := range q.messages {
		size := message.encodedSize()
		full := i == q.maxMessages || s.bytes+size > min(q.maxBytes, room) ||
			message.Compression != q.messages[0].Compression
		if q.doubtful > 0 {
			full = i == q.doubtful
		}
		if i > 0 && full {
			break
		}
		s.messages = q.messages[:i+1]
		s.bytes += size
	}
	return s
}

// narrow is for a refused batch of several messages. A broker takes a batch
// whole or not at all, so it is halved until the record at fault stands alone.
func (q *queue) narrow(refused *shipment) {
	q.maxMessages = len(refused.messages) / 2
	largest := 0
	for _, message := range refused.messages {
		largest = max(largest, message.Size())
	}
	if IsTooLarge(refused.err) && refused.bytes/2 > largest {
		q.maxBytes = refused.bytes / 2
	}
}
