package rig

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// Client sets topics up, fills them and reads them back.
type Client struct {
	*kgo.Client
	t       T
	options []kgo.Opt
}

// Connect returns a client. It writes each record to the partition that it names.
func Connect(t T, brokers []string, options ...kgo.Opt) *Client {
	t.Helper()
	options = append([]kgo.Opt{
		kgo.SeedBrokers(brokers...),
		kgo.RecordPartitioner(kgo.ManualPartitioner()),
		kgo.ProducerBatchCompression(kgo.NoCompression()),
		kgo.ProducerLinger(0),
		kgo.MetadataMinAge(10 * time.Millisecond),
		kgo.RetryBackoffFn(func(int) time.Duration { return 20 * time.Millisecond }),
		kgo.UnknownTopicRetries(-1),
	}, options...)
	client, err := kgo.NewClient(options...)
	Must(t, err)
	t.Cleanup(client.Close)
	return &Client{client, t, options}
}

// Another returns a new client of the same cluster, which remembers nothing.
func (c *Client) Another(options ...kgo.Opt) *Client {
	c.t.Helper()
	return Connect(c.t, nil, slices.Concat(c.options, options)...)
}

// Context bounds a request by the rig's patience.
func (c *Client) Context() context.Context {
	ctx, cancel := context.WithTimeout(context.Background(), Patience)
	c.t.Cleanup(cancel)
	return ctx
}

// Send writes records, and sets their offsets.
func (c *Client) Send(records ...*kgo.Record) {
	c.t.Helper()
	Must(c.t, c.ProduceSync(c.Context(), records...).FirstErr())
}

// Ends returns the end offset of each partition of a topic.
func (c *Client) Ends(topic string) (ends map[int32]int64) {
	c.t.Helper()
	Await(c.t, "the end offsets of "+topic, func() bool {
		ends = c.tryEnds(topic)
		return len(ends) > 0
	})
	return ends
}

// The isolation levels, as the protocol numbers them.
const (
	readUncommitted = 0
	readCommitted   = 1
)

func (c *Client) tryEnds(topic string) map[int32]int64 { return c.endsFor(readUncommitted, topic) }

// endsFor returns where a topic ends for a consumer, or nil if it cannot be told.
func (c *Client) endsFor(isolation int8, topic string) map[int32]int64 {
	partitions := c.partitionsOf(topic)
	if len(partitions) == 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), lookTimeout)
	defer cancel()
	request := kmsg.NewPtrListOffsetsRequest()
	request.IsolationLevel = isolation
	request.Topics = []kmsg.ListOffsetsRequestTopic{{Topic: topic}}
	for _, partition := range partitions {
		request.Topics[0].Partitions = append(request.Topics[0].Partitions,
			kmsg.ListOffsetsRequestTopicPartition{Partition: partition, Timestamp: -1, CurrentLeaderEpoch: -1})
	}
	response, err := request.RequestWith(ctx, c)
	if err != nil {
		return nil
	}
	ends := map[int32]int64{}
	for _, topic := range response.Topics {
		for _, partition := range topic.Partitions {
			if partition.ErrorCode != 0 {
				return nil
			}
			ends[partition.Partition] = partition.Offset
		}
	}
	return ends
}

// Count returns how many offsets of a topic are taken. That is its number of
// records, unless transactions have added their markers and aborted records.
func (c *Client) Count(topic string) int {
	c.t.Helper()
	return Sum(c.Ends(topic))
}

// Sum adds offsets up.
func Sum(offsets map[int32]int64) (sum int) {
	for _, offset := range offsets {
		sum += int(offset)
	}
	return sum
}

// Committed returns a group's offsets in a topic, with 0 where it has none.
func (c *Client) Committed(group, topic string) map[int32]int64 {
	c.t.Helper()
	offsets := c.fetchOffsets(group, topic)
	for partition, offset := range offsets {
		offsets[partition] = max(0, offset)
	}
	return offsets
}

// fetchOffsets gives -1 for a partition in which the group has no offset.
func (c *Client) fetchOffsets(group, topic string) map[int32]int64 {
	c.t.Helper()
	offsets := map[int32]int64{}
	Await(c.t, "the offsets of "+group, func() bool {
		partitions := c.partitionsOf(topic)
		if len(partitions) == 0 {
			return false
		}
		ctx, cancel := context.WithTimeout(context.Background(), lookTimeout)
		defer cancel()
		request := kmsg.NewPtrOffsetFetchRequest()
		request.Group = group
		request.Topics = []kmsg.OffsetFetchRequestTopic{{Topic: topic, Partitions: partitions}}
		response, err := request.RequestWith(ctx, c)
		if err != nil || kerr.IsRetriable(kerr.ErrorForCode(response.ErrorCode)) {
			return false
		}
		for _, partition := range partitions {
			offsets[partition] = -1
		}
		for _, topic := range response.Topics {
			for _, partition := range topic.Partitions {
				offsets[partition.Partition] = partition.Offset
			}
		}
		return true
	})
	return offsets
}

// AwaitPlaced waits until a group has an offset in each partition of a topic.
// From then on, even a group that starts at the end must read what is sent.
func (c *Client) AwaitPlaced(group, topic string) {
	c.t.Helper()
	Await(c.t, "an offset in each partition of "+topic, func() bool {
		return slices.Min(slices.Collect(maps.Values(c.fetchOffsets(group, topic)))) >= 0
	})
}

// AwaitCommitted waits until a group has committed all of a topic.
func (c *Client) AwaitCommitted(group, topic string) {
	c.t.Helper()
	Await(c.t, "all of "+topic+" to be committed", func() bool {
		return maps.Equal(c.Committed(group, topic), c.Ends(topic))
	})
}

// Scan visits what a topic holds now, each partition in order, as a consumer
// with read_committed sees it. It waits for open transactions to end.
func (c *Client) Scan(topic string, visit func(*kgo.Record)) {
	c.t.Helper()
	ends := c.Ends(topic)
	maps.DeleteFunc(ends, func(_ int32, end int64) bool { return end == 0 })
	// A partition may end in an aborted record, which no reader is shown. Its
	// transaction's marker then tells that the end has been passed.
	reader, err := kgo.NewClient(append(slices.Clip(c.options),
		kgo.ConsumeTopics(topic),
		kgo.FetchMaxWait(100*time.Millisecond),
		kgo.FetchIsolationLevel(kgo.ReadCommitted()),
		kgo.KeepControlRecords(),
	)...)
	Must(c.t, err)
	defer reader.Close()
	for len(ends) > 0 {
		ctx := c.Context()
		fetches := reader.PollFetches(ctx)
		if ctx.Err() != nil {
			c.t.Fatalf("gave up reading %s, short of the offsets %v", topic, ends)
		}
		fetches.EachRecord(func(record *kgo.Record) {
			end := ends[record.Partition]
			if record.Offset < end && !record.Attrs.IsControl() {
				visit(record)
			}
			if record.Offset >= end-1 {
				delete(ends, record.Partition)
			}
		})
	}
}

// Read returns what a topic holds now.
func (c *Client) Read(topic string) (records []*kgo.Record) {
	c.t.Helper()
	c.Scan(topic, func(record *kgo.Record) { records = append(records, record) })
	return records
}

// Header returns the last value of a record's header, or "".
func Header(record *kgo.Record, key string) (value string) {
	for _, header := range record.Headers {
		if header.Key == key {
			value = string(header.Value)
		}
	}
	return value
}
