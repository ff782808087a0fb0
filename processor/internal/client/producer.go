package client

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/compress"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/produce"
	"github.com/segmentio/kafka-go/protocol/rawproduce"

	"github.com/arcstream/arcstream/processor/internal/health"
)

const (
	allReplicas = -1
	// batchBytes stays under Kafka's default limit of a megabyte. A topic with
	// a lower one teaches it to its queues.
	batchBytes   = 900 << 10
	requestBytes = 4 << 20
	// A broker hangs up on a request over 100 MiB, which would look like an outage.
	messageBytes = 90 << 20
)

// Message is a record on its way to a topic.
type Message struct {
	Record
	Topic       string
	Compression compress.Compression
	// Spread chooses the partition of a record with no key.
	Spread int32
	// StampNow sets the timestamp anew at each try, since one from before an
	// outage may be too old for the topic after it.
	StampNow bool
	// Insist treats a refusal as the cluster's fault, to be retried.
	Insist bool
	// Owner is told the outcome, once, unless the producer ends first.
	Owner interface {
		// Settle gets nil if all replicas have the message, or else the
		// broker's reason for refusing this record for its own sake.
		Settle(message *Message, refusal error)
	}
}

// IsTooLarge reports whether a refusal was for size.
func IsTooLarge(refusal error) bool {
	return isAny(refusal, kafka.MessageSizeTooLarge, kafka.RecordListTooLarge)
}

func isRefusal(err error) bool {
	return IsTooLarge(err) || isAny(err, kafka.InvalidTimestamp, kafka.InvalidRecord)
}

// mustRetry reports whether a refusal of the message is no fault of its record.
func (m *Message) mustRetry(refusal error) bool {
	return m.Insist || m.StampNow && isAny(refusal, kafka.InvalidTimestamp)
}

// Producer writes messages in order, and retries until each is acknowledged or
// refused. A partition has one batch under way at most, so a retry can repeat
// records but never let later ones overtake. There is no linger: batches form
// from what arrives during the previous request.
type Producer struct {
	cluster *Cluster
	ctx     context.Context
	cancel  context.CancelFunc
	workers sync.WaitGroup

	mu      sync.Mutex
	queues  map[Partition]*queue
	indexes []int           // 0, 1, 2, ...: the partitioner picks from a list
	sending map[string]bool // by broker
}

// queue holds the unsettled messages of one partition.
type queue struct {
	Partition
	messages []*Message
	// busy is set while a request for the partition, or a back-off, is under way.
	busy bool
	// maxMessages, if not 0, narrows the batches down on a refused record.
	maxMessages int
	maxBytes    int
}

// NewProducer returns a producer that must be closed.
func (c *Cluster) NewProducer() *Producer {
	ctx, cancel := context.WithCancel(context.Background())
	return &Producer{cluster: c, ctx: ctx, cancel: cancel, queues: map[Partition]*queue{}, sending: map[string]bool{}}
}

// Close abandons the unsettled messages. Only a Settle may call Send meanwhile.
func (p *Producer) Close() {
	p.cancel()
	p.workers.Wait()
	p.cluster.monitor.Forget(health.Produce)
}

// Send queues all the messages or, if the context ends while one of their
// topics cannot be found, none.
func (p *Producer) Send(ctx context.Context, messages ...*Message) error {
	partitions := map[string]int{}
	for _, message := range messages {
		if partitions[message.Topic] == 0 {
			count, err := p.partitionCount(ctx, message.Topic)
			if err != nil {
				return err
			}
			partitions[message.Topic] = count
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, message := range messages {
		p.enqueue(message, partitions[message.Topic])
	}
	p.startRequests()
	return nil
}

func (p *Producer) partitionCount(ctx context.Context, topic string) (int, error) {
	state := p.cluster.topic(topic)
	if state.err == nil {
		return len(state.leaders), nil
	}
	err := p.cluster.monitor.Retry(ctx, health.Produce, topic, func() error {
		if err := p.cluster.EnsureTopics(ctx, topic); err != nil {
			return err
		}
		state = p.cluster.topic(topic)
		return state.err
	})
	return len(state.leaders), err
}

func (p *Producer) enqueue(message *Message, partitions int) {
	partition := Partition{message.Topic, p.choosePartition(message, partitions)}
	q := p.queues[partition]
	if q == nil {
		q = &queue{Partition: partition, maxBytes: batchBytes}
		p.queues[partition] = q
	}
	q.messages = append(q.messages, message)
}

func (p *Producer) choosePartition(message *Message, count int) int32 {
	if message.Key == nil {
		return message.Spread % int32(count)
	}
	for len(p.indexes) < count {
		p.indexes = append(p.indexes, len(p.indexes))
	}
	return int32(kafka.Murmur2Balancer{}.Balance(kafka.Message{Key: message.Key}, p.indexes[:count]...))
}

// shipment is the head of a queue, as one batch of a request.
type shipment struct {
	queue    *queue
	messages []*Message
	bytes    int
	err      error
}

func (q *queue) head() *shipment {
	s := &shipment{queue: q}
	for i, message := range q.messages {
		size := message.Size() + 24 // the lengths and deltas
		if i > 0 && (i == q.maxMessages || s.bytes+size > q.maxBytes || message.Compression != q.messages[0].Compression) {
			break
		}
		s.messages, s.bytes = q.messages[:i+1], s.bytes+size
	}
	return s
}

// startRequests gives each idle broker what waits for it. The lock is held.
func (p *Producer) startRequests() {
	if p.ctx.Err() != nil {
		return
	}
	byLeader, sizes := map[string][]*shipment{}, map[string]int{}
	for _, q := range p.queues {
		if q.busy || len(q.messages) == 0 {
			continue
		}
		leader, err := p.cluster.leader(q.Partition)
		if err == nil && (p.sending[leader] || sizes[leader] >= requestBytes) {
			continue
		}
		s := q.head()
		if q.busy = true; s.bytes > messageBytes {
			err = kafka.MessageSizeTooLarge
		}
		if s.err = err; err != nil {
			p.workers.Go(func() { p.conclude("", s) })
			continue
		}
		byLeader[leader], sizes[leader] = append(byLeader[leader], s), sizes[leader]+s.bytes
	}
	for leader, shipments := range byLeader {
		p.sending[leader] = true
		p.workers.Go(func() {
			p.ship(leader, shipments, sizes[leader])
			p.conclude(leader, shipments...)
		})
	}
}

var (
	errUnanswered = errors.New("the broker's answer left the partition out")
	encodeBuffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}
)

// ship sends one request, and sets the error of each shipment.
func (p *Producer) ship(leader string, shipments []*shipment, size int) {
	buffer := encodeBuffers.Get().(*bytes.Buffer)
	defer encodeBuffers.Put(buffer)
	buffer.Grow(size + len(shipments)*(4+headerSize))

	var response *produce.Response
	request, err := p.newRequest(buffer.AvailableBuffer(), shipments)
	if err == nil {
		response, err = ask[*produce.Response](p.ctx, p.cluster, leader, time.Second, request)
	}
	outcomes := map[Partition]error{}
	if err == nil {
		err = errUnanswered
		for _, topic := range response.Topics {
			for _, partition := range topic.Partitions {
				outcomes[Partition{topic.Topic, partition.Partition}] = produceError(partition)
			}
		}
	}
	for _, s := range shipments {
		var answered bool
		if s.err, answered = outcomes[s.queue.Partition]; !answered {
			s.err = err
		}
	}
}

func produceError(answer produce.ResponsePartition) error {
	if len(answer.RecordErrors) > 0 {
		return explainedError(answer.ErrorCode, answer.RecordErrors[0].BatchIndexErrorMessage)
	}
	return explainedError(answer.ErrorCode, answer.ErrorMessage)
}

func (p *Producer) newRequest(buffer []byte, shipments []*shipment) (*rawproduce.Request, error) {
	batches := map[string][]rawproduce.RequestPartition{}
	now := time.Now().UnixMilli()
	for _, s := range shipments {
		for _, message := range s.messages {
			if message.StampNow {
				message.Timestamp = now
			}
		}
		encoded, err := appendBatch(buffer, s.messages, s.messages[0].Compression)
		if err != nil {
			return nil, fmt.Errorf("encoding a batch: %w", err)
		}
		buffer = encoded[len(encoded):]
		batches[s.queue.Topic] = append(batches[s.queue.Topic], rawproduce.RequestPartition{
			Partition: s.queue.Index,
			RecordSet: protocol.RawRecordSet{Reader: bytes.NewReader(encoded)},
		})
	}
	request := &rawproduce.Request{Acks: allReplicas, Timeout: int32(p.cluster.settings.RequestTimeout.Milliseconds())}
	for topic, partitions := range batches {
		request.Topics = append(request.Topics, rawproduce.RequestTopic{Topic: topic, Partitions: partitions})
	}
	return request, nil
}

// conclude acts on the outcome of a request to a broker, or to none.
func (p *Producer) conclude(leader string, shipments ...*shipment) {
	var settled, failed []*shipment
	p.mu.Lock()
	delete(p.sending, leader)
	for _, s := range shipments {
		q := s.queue
		switch refused := isRefusal(s.err); {
		case refused && len(s.messages) > 1:
			// A broker takes a batch whole or not at all: halve it to find the cause.
			q.busy, q.maxMessages = false, len(s.messages)/2
			if IsTooLarge(s.err) && s.bytes/2 > largest(s.messages) {
				q.maxBytes = s.bytes / 2
			}
		case s.err == nil || refused && !s.messages[0].mustRetry(s.err):
			q.busy, q.messages = false, q.messages[len(s.messages):]
			if s.err == nil {
				q.maxMessages = min(2*q.maxMessages, batchBytes)
			}
			settled = append(settled, s)
		default:
			failed = append(failed, s)
		}
	}
	p.startRequests()
	p.mu.Unlock()

	for _, s := range settled {
		p.cluster.monitor.Succeed(health.Produce, s.queue.String())
		for _, message := range s.messages {
			message.Owner.Settle(message, s.err)
		}
		clear(s.messages) // The queue's array outlives them.
	}
	if len(failed) > 0 && p.ctx.Err() == nil {
		p.backOff(failed)
	}
}

func largest(messages []*Message) (size int) {
	for _, message := range messages {
		size = max(size, message.Size())
	}
	return size
}

// backOff rests some partitions, and looks their leaders up again.
func (p *Producer) backOff(failed []*shipment) {
	var delay time.Duration
	var partitions []Partition
	for _, s := range failed {
		delay = p.cluster.monitor.Fail(health.Produce, s.queue.String(), s.err)
		partitions = append(partitions, s.queue.Partition)
	}
	health.Sleep(p.ctx, delay)
	_ = p.cluster.EnsureTopics(p.ctx, topicsOf(partitions)...) // The next request reports a lasting fault.
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, s := range failed {
		s.queue.busy = false
		p.rehome(s.queue)
	}
	p.startRequests()
}

// rehome moves the messages of a partition that is gone, as when its topic was
// deleted and made again with fewer.
func (p *Producer) rehome(q *queue) {
	state := p.cluster.topic(q.Topic)
	if state.err != nil || int(q.Index) < len(state.leaders) {
		return
	}
	for _, message := range q.messages {
		p.enqueue(message, len(state.leaders))
	}
	q.messages = nil
	p.cluster.monitor.Succeed(health.Produce, q.String())
}
