package rig

import (
	"slices"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// SendTransactions interleaves two producers' committed and aborted transactions
// on a topic's first partition, ending on an abort. It returns the keys of the
// records that a reader should see, sorted, which is also their order.
func SendTransactions(t T, brokers []string, topic string) (visible []string) {
	t.Helper()
	plain := Connect(t, brokers)
	a := Connect(t, brokers, kgo.TransactionalID(topic+"-a"))
	b := Connect(t, brokers, kgo.TransactionalID(topic+"-b"))
	send := func(producer *Client, key string) {
		producer.Send(&kgo.Record{Topic: topic, Key: []byte(key), Value: []byte("Dogs/NNS bark/VBP")})
	}
	begin := func(producer *Client) { Must(t, producer.BeginTransaction()) }
	end := func(producer *Client, how kgo.TransactionEndTry) {
		Must(t, producer.EndTransaction(producer.Context(), how))
	}

	begin(a)
	begin(b)
	send(a, "aborted")
	send(b, "1")
	send(plain, "2")
	send(a, "aborted")
	end(a, kgo.TryAbort)
	begin(a)
	send(a, "3")
	end(b, kgo.TryCommit)
	begin(b)
	send(b, "aborted")
	send(a, "4")
	end(a, kgo.TryCommit)
	end(b, kgo.TryAbort)
	const records, markers = 7, 4
	Await(t, "the markers", func() bool { return plain.Count(topic) == records+markers })
	return []string{"1", "2", "3", "4"}
}

// HasOpenTransaction reports whether a topic holds records that are neither
// committed nor aborted.
func (c *Client) HasOpenTransaction(topic string) bool {
	c.t.Helper()
	written := c.Count(topic)
	stable := c.endsFor(readCommitted, topic)
	return stable != nil && Sum(stable) < written
}

// HasPendingOffsets reports whether an open transaction may hold a group's offsets for a topic.
func (c *Client) HasPendingOffsets(group, topic string) bool {
	request := kmsg.NewPtrOffsetFetchRequest()
	request.Group, request.RequireStable = group, true
	request.Topics = []kmsg.OffsetFetchRequestTopic{{Topic: topic, Partitions: c.partitionsOf(topic)}}
	response, err := request.RequestWith(c.Context(), c)
	if err != nil || len(response.Topics) == 0 {
		return true
	}
	return slices.ContainsFunc(response.Topics[0].Partitions, func(p kmsg.OffsetFetchResponseTopicPartition) bool {
		return p.ErrorCode != 0
	})
}

// Keys returns the records' keys.
func Keys(records []*kgo.Record) []string {
	keys := make([]string, len(records))
	for i, record := range records {
		keys[i] = string(record.Key)
	}
	return keys
}
