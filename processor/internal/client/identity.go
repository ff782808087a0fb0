package client

import (
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/initproducerid"

	"github.com/arcstream/arcstream/processor/internal/health"
)

// An idempotent producer numbers the records that it sends to each partition,
// under an id that the cluster gives it. A broker that is sent a batch again,
// because its answer was lost, knows the numbers and does not write it twice.

// identity is who a producer is to the brokers.
type identity struct {
	id            int64
	epoch         int16
	transactional bool
}

// anonymous is for a producer that is not idempotent.
var anonymous = identity{id: -1, epoch: -1}

// sequencer numbers one partition's records.
type sequencer struct {
	identity
	next    int32
	started bool
}

func (i identity) newSequencer() sequencer {
	if i == anonymous {
		return sequencer{identity: i, next: -1, started: true}
	}
	return sequencer{identity: i, started: true}
}

// advance passes over records that were written. After the largest number comes 0.
func (s *sequencer) advance(records int) {
	if s.identity != anonymous {
		s.next = int32((int64(s.next) + int64(records)) & math.MaxInt32)
	}
}

// identities gives out the identity under which partitions start their numbering.
// Each keeps its own until its broker rejects it, so one's restart costs the others nothing.
type identities struct {
	cluster *Cluster
	asking  sync.Mutex
	newest  atomic.Pointer[identity]
}

func (i *identities) current(ctx context.Context) (identity, error) {
	i.asking.Lock()
	defer i.asking.Unlock()
	if newest := i.newest.Load(); newest != nil {
		return *newest, nil
	}
	given, err := i.ask(ctx)
	if i.giveUpIfDenied(err) {
		return anonymous, nil
	}
	if err != nil {
		return identity{}, err
	}
	i.newest.Store(&given)
	return given, nil
}

// ask has a broker give out an identity. One that has just started turns the first request away while it
// fetches a block of ids. That is no failure, unless it lasts.
func (i *identities) ask(ctx context.Context) (identity, error) {
	const mostTries = 10
	for try := 1; ; try++ {
		found, err := identityRequest("", 0).toAny(ctx, i.cluster)
		if err == nil {
			err = codeError(found.response.ErrorCode)
		}
		if err == nil {
			return identity{id: found.response.ProducerID, epoch: found.response.ProducerEpoch}, nil
		}
		if !isCoordinatorBusy(err) || try == mostTries || !health.Sleep(ctx, longestBusyDelay) {
			return identity{}, err
		}
	}
}

func identityRequest(transactionalID string, timeoutMilliseconds int32) request[*initproducerid.Response] {
	return request[*initproducerid.Response]{send: func(c *conn) (*initproducerid.Response, error) {
		if !c.offers(protocol.InitProducerId, 0) {
			return &initproducerid.Response{ErrorCode: int16(kafka.UnsupportedVersion)}, nil
		}
		return call[*initproducerid.Response](c, &initproducerid.Request{
			TransactionalID:      transactionalID,
			TransactionTimeoutMs: timeoutMilliseconds,
			ProducerID:           anonymous.id,
			ProducerEpoch:        anonymous.epoch,
		})
	}}
}

// retire makes sure that no partition starts over under an identity that a broker has rejected.
func (i *identities) retire(rejected identity) {
	newest := i.newest.Load()
	if newest != nil && *newest == rejected && rejected != anonymous {
		i.newest.CompareAndSwap(newest, nil)
	}
}

// giveUpIfDenied reports whether an error says that this client may not, or cannot, write idempotently.
// The producer then goes on without.
func (i *identities) giveUpIfDenied(err error) bool {
	if !isAny(err, kafka.ClusterAuthorizationFailed, kafka.UnsupportedVersion, kafka.UnsupportedForMessageFormat) {
		return false
	}
	if i.newest.Swap(&anonymous) != &anonymous {
		i.cluster.monitor.Log.Warn().Err(err).
			Msg("the broker denies idempotent writes; going on without, so a write that is retried may repeat records")
	}
	return true
}
