package client

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/processor/internal/health"
)

const (
	// From version 13 (Kafka 3.1) a fetch names its topics by id, and so cannot
	// be served from a topic that has been recreated.
	fetchByIDVersion = 13

	// A broker holds a fetch while it has no record, for a time between these.
	shortestFetchWait = 10 * time.Millisecond
	longestFetchWait  = 500 * time.Millisecond
	// regroupTime is how long the next request waits for the partitions of the last to ask again.
	regroupTime = 2 * time.Millisecond
)

type fetchedPartition = kmsg.FetchResponseTopicPartition

// ask is one partition's part in a fetch.
type ask struct {
	lead
	offset   int64
	maxBytes int
	// servedAt orders the partitions of a request. The broker fills its answer from the first, so none starves.
	servedAt time.Time
	answer   chan reply[*fetchedPartition]
}

// fetcher joins the asks of all partitions on one broker into one request at a time.
type fetcher struct {
	cluster  *Cluster
	maxBytes int
	asks     chan *ask
	// answeredAt holds the partitions that were in a recent request.
	answeredAt map[Partition]time.Time
}

// fetchers has a fetcher for each broker that has been asked.
type fetchers struct {
	running sync.WaitGroup

	mu        sync.Mutex
	byAddress map[string]*fetcher
}

// fetch returns the broker's answer for one partition, which may hold no record.
func (c *Consumer) fetch(ctx context.Context, a *ask) (*fetchedPartition, error) {
	a.answer = make(chan reply[*fetchedPartition], 1)
	select {
	case c.fetcher(ctx, a.address).asks <- a:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	select {
	case reply := <-a.answer:
		return reply.response, reply.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (c *Consumer) fetcher(ctx context.Context, address string) *fetcher {
	c.fetchers.mu.Lock()
	defer c.fetchers.mu.Unlock()
	if f := c.fetchers.byAddress[address]; f != nil {
		return f
	}
	f := &fetcher{
		cluster:    c.Cluster,
		maxBytes:   c.FetchBytes,
		asks:       make(chan *ask, len(c.Receivers)),
		answeredAt: map[Partition]time.Time{},
	}
	for partition := range c.Receivers {
		f.answeredAt[partition] = time.Now() // Any of them may be about to ask.
	}
	c.fetchers.byAddress[address] = f
	c.fetchers.running.Go(func() { f.run(ctx) })
	return f
}

func (f *fetcher) run(ctx context.Context) {
	var asks []*ask
	for {
		asks = f.gather(ctx, len(asks))
		if ctx.Err() != nil {
			return
		}
		// An ask may have waited behind a request that hung, while its partition moved.
		asks = slices.DeleteFunc(asks, f.refuseIfMoved)
		if len(asks) > 0 {
			f.serve(ctx, asks)
		}
	}
}

// gather waits for an ask, and a moment longer for as many as are expected.
func (f *fetcher) gather(ctx context.Context, expected int) (asks []*ask) {
	regrouped := time.After(regroupTime)
	for len(asks) < max(expected, 1) || len(f.asks) > 0 {
		select {
		case a := <-f.asks:
			asks = append(asks, a)
		case <-regrouped:
			expected = 0
		case <-ctx.Done():
			return nil
		}
	}
	return asks
}

func (f *fetcher) refuseIfMoved(a *ask) bool {
	now, err := f.cluster.leader(a.Partition)
	if err == nil && now.address == a.address {
		return false
	}
	a.answer <- reply[*fetchedPartition]{err: cmp.Or(err, errMoved)}
	return true
}

// wait returns how long the broker may hold a request. A partition that is left
// out, because its lane is full, cannot ask until the answer comes. The shorter
// it has been away, the sooner it is likely to be back.
func (f *fetcher) wait(asks []*ask) time.Duration {
	for _, a := range asks {
		delete(f.answeredAt, a.Partition)
	}
	wait := longestFetchWait
	for partition, at := range f.answeredAt {
		away := time.Since(at)
		wait = min(wait, away)
		if away > longestFetchWait {
			delete(f.answeredAt, partition)
		}
	}
	return max(wait, shortestFetchWait)
}

func (f *fetcher) serve(ctx context.Context, asks []*ask) {
	slices.SortStableFunc(asks, func(a, b *ask) int { return a.servedAt.Compare(b.servedAt) })
	leads := make([]lead, len(asks))
	for i, a := range asks {
		leads[i] = a.lead
	}
	message := f.message(asks)
	fetch := viaKmsg[*kmsg.FetchResponse](message, message.Version)
	fetch.hold, fetch.quota = longestFetchWait, health.FetchQuota
	response, err := fetch.toLeader(ctx, f.cluster, leads...)
	var answers map[fetchKey]*fetchedPartition
	if err == nil {
		answers, err = partitionsOf(response), codeError(response.ErrorCode)
	}
	for _, a := range asks {
		f.answeredAt[a.Partition] = time.Now()
		key := fetchKey{name: a.Topic, index: a.Index}
		if message.Version >= fetchByIDVersion {
			key = fetchKey{id: a.topicID, index: a.Index}
		}
		switch answer := answers[key]; {
		case err != nil:
			a.answer <- reply[*fetchedPartition]{err: err}
		case answer != nil:
			a.answer <- reply[*fetchedPartition]{response: answer, err: codeError(answer.ErrorCode)}
		default:
			a.answer <- reply[*fetchedPartition]{} // A broker that throttles a fetch answers for no partition.
		}
	}
}

func (f *fetcher) message(asks []*ask) *kmsg.FetchRequest {
	message := kmsg.NewPtrFetchRequest()
	message.Version = fetchByIDVersion
	message.ReplicaID = consumerReplicaID
	message.MaxWaitMillis = int32(f.wait(asks).Milliseconds())
	message.MinBytes = 1
	message.MaxBytes = int32(f.maxBytes)
	message.IsolationLevel = readCommitted
	for i, a := range asks {
		if !a.topicID.known() {
			message.Version = fetchByIDVersion - 1
		}
		if i == 0 || asks[i-1].Topic != a.Topic || asks[i-1].topicID != a.topicID {
			message.Topics = append(message.Topics, kmsg.FetchRequestTopic{Topic: a.Topic, TopicID: a.topicID})
		}
		partition := kmsg.NewFetchRequestTopicPartition()
		partition.Partition = a.Index
		partition.CurrentLeaderEpoch = a.epoch
		partition.FetchOffset = a.offset
		partition.PartitionMaxBytes = int32(a.maxBytes)
		topic := &message.Topics[len(message.Topics)-1]
		topic.Partitions = append(topic.Partitions, partition)
	}
	return message
}

// fetchKey names a partition in an answer, which has either the topic's name or its id.
type fetchKey struct {
	name  string
	id    TopicID
	index int32
}

func partitionsOf(response *kmsg.FetchResponse) map[fetchKey]*fetchedPartition {
	answers := map[fetchKey]*fetchedPartition{}
	total := 0
	for _, topic := range response.Topics {
		for i, partition := range topic.Partitions {
			answers[fetchKey{topic.Topic, topic.TopicID, partition.Partition}] = &topic.Partitions[i]
			total += len(partition.RecordBatches)
		}
	}
	for _, answer := range answers {
		// The batches share the answer's memory, and a partition that waits must not hold on to the others'.
		if len(answer.RecordBatches) < total/2 {
			answer.RecordBatches = slices.Clone(answer.RecordBatches)
		}
	}
	return answers
}
