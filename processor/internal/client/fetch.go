package client

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"time"

	"github.com/segmentio/kafka-go/protocol/fetch"
)

// fetchWait is how long a broker may hold a fetch while it has no record.
const fetchWait = 500 * time.Millisecond

// fetchResponse is kafka-go's fetch.Response with the batches left as bytes.
type fetchResponse struct {
	ThrottleTimeMs int32          `kafka:"min=v1,max=v11"`
	ErrorCode      int16          `kafka:"min=v7,max=v11"`
	SessionID      int32          `kafka:"min=v7,max=v11"`
	Topics         []fetchedTopic `kafka:"min=v0,max=v11"`
}

type fetchedTopic struct {
	Topic      string             `kafka:"min=v0,max=v11"`
	Partitions []fetchedPartition `kafka:"min=v0,max=v11"`
}

type fetchedPartition struct {
	Partition            int32                       `kafka:"min=v0,max=v11"`
	ErrorCode            int16                       `kafka:"min=v0,max=v11"`
	HighWatermark        int64                       `kafka:"min=v0,max=v11"`
	LastStableOffset     int64                       `kafka:"min=v4,max=v11"`
	LogStartOffset       int64                       `kafka:"min=v5,max=v11"`
	AbortedTransactions  []fetch.ResponseTransaction `kafka:"min=v4,max=v11"`
	PreferredReadReplica int32                       `kafka:"min=v11,max=v11"`
	Batches              []byte                      `kafka:"min=v0,max=v11,nullable"`
}

// newFetchRequest lists the partitions in the order given, since the broker
// fills its answer from the first.
func newFetchRequest(cursors []*cursor, maxBytes int) *fetch.Request {
	request := &fetch.Request{
		ReplicaID:      -1,
		MaxWaitTime:    int32(fetchWait.Milliseconds()),
		MinBytes:       1,
		MaxBytes:       int32(maxBytes),
		IsolationLevel: readCommitted,
		SessionEpoch:   -1, // no fetch session
	}
	for _, cursor := range cursors {
		if last := len(request.Topics) - 1; last < 0 || request.Topics[last].Topic != cursor.Topic {
			request.Topics = append(request.Topics, fetch.RequestTopic{Topic: cursor.Topic})
		}
		topic := &request.Topics[len(request.Topics)-1]
		topic.Partitions = append(topic.Partitions, fetch.RequestPartition{
			Partition:          cursor.Index,
			CurrentLeaderEpoch: -1,
			FetchOffset:        cursor.next,
			LogStartOffset:     -1,
			PartitionMaxBytes:  int32(maxBytes),
		})
	}
	return request
}

func (c *Cluster) fetch(ctx context.Context, leader string, request *fetch.Request) (*fetchResponse, error) {
	var response fetchResponse
	err := c.pool.use(ctx, leader, c.settings.RequestTimeout+fetchWait, func(conn *conn) error {
		return conn.callInto(request, &response)
	})
	return &response, cmp.Or(err, codeError(response.ErrorCode))
}

// abortFilter tells which batches of one answer belong to aborted transactions.
// The broker lists where each began, and its abort marker ends it.
type abortFilter struct {
	ahead    []fetch.ResponseTransaction
	aborting map[int64]bool // by producer
}

func newAbortFilter(aborted []fetch.ResponseTransaction) *abortFilter {
	slices.SortFunc(aborted, func(a, b fetch.ResponseTransaction) int { return cmp.Compare(a.FirstOffset, b.FirstOffset) })
	return &abortFilter{ahead: aborted, aborting: map[int64]bool{}}
}

// admits must see every batch, in order. It refuses the markers too.
func (f *abortFilter) admits(b *batch) (bool, error) {
	for len(f.ahead) > 0 && f.ahead[0].FirstOffset < b.end() {
		f.aborting[f.ahead[0].ProducerID] = true
		f.ahead = f.ahead[1:]
	}
	if !b.attributes().Control() {
		return !b.attributes().Transactional() || !f.aborting[b.ProducerID], nil
	}
	return false, b.each(len(b.payload), func(marker Record) error {
		const abort = 0 // A marker's key is a version and a type.
		if len(marker.Key) >= 4 && binary.BigEndian.Uint16(marker.Key[2:]) == abort {
			delete(f.aborting, b.ProducerID)
		}
		return nil
	})
}
