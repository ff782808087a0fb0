package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/addoffsetstotxn"
	"github.com/segmentio/kafka-go/protocol/addpartitionstotxn"
	"github.com/segmentio/kafka-go/protocol/endtxn"
	"github.com/segmentio/kafka-go/protocol/initproducerid"
	"github.com/segmentio/kafka-go/protocol/txnoffsetcommit"

	"github.com/arcstream/arcstream/processor/internal/health"
)

const (
	// fencedCommitVersion is the first in which a transaction's offsets carry the member's generation, so that the
	// group refuses those of a member that it has given up on (KIP-447, Kafka 2.5).
	fencedCommitVersion = 3
	// A coordinator is busy for some milliseconds after each transaction, while it writes the markers.
	firstBusyDelay   = 2 * time.Millisecond
	longestBusyDelay = 200 * time.Millisecond
)

var errNoFencing = errors.New(
	"exactly_once needs brokers of Kafka 2.5 or later, which can fence a member's transactions")

// Transactions is a producer whose messages are seen only once they are committed, together with the positions that
// they were made from. A transaction begins with its first message.
//
// There is one way out of every failure: close it, start another, and read again from the group's offsets. Starting
// ends the transaction that was left open, one way or the other, and raises the producer's epoch, so that a request
// which is still on its way cannot touch the next one. Only writes have sequence numbers to make a late copy harmless,
// so a request to a coordinator that got no answer is such a failure, and is never repeated.
type Transactions struct {
	*Producer
	id          string
	timeout     time.Duration
	identity    identity
	coordinator *coordinator
	generation  *Generation

	// mu guards the rest, and keeps the coordinator to one request at a time.
	mu       sync.Mutex
	included map[Partition]bool
	open     bool
}

// NewTransactions takes over a transactional id. The broker aborts a transaction that is open for longer than timeout.
func (g *Generation) NewTransactions(ctx context.Context, id string, timeout time.Duration) (*Transactions, error) {
	cluster := g.member.cluster
	t := &Transactions{
		id:          id,
		timeout:     timeout,
		coordinator: &coordinator{cluster: cluster, kind: transactionCoordinator, key: id},
		generation:  g,
		included:    map[Partition]bool{},
	}
	if err := cluster.checkFencing(ctx); err != nil {
		return nil, err
	}
	// A coordinator that stays away, as when the transaction log cannot be made, must come to light.
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	var err error
	if t.identity, err = t.nextEpoch(ctx); err != nil {
		return nil, fmt.Errorf("taking the transactional id %q: %w", id, err)
	}
	t.Producer = cluster.NewProducer()
	t.transactions = t
	t.identities.newest.Store(&t.identity)
	return t, nil
}

// nextEpoch has the coordinator end the id's open transaction, if it has one, and shut out its earlier epochs.
func (t *Transactions) nextEpoch(ctx context.Context) (next identity, err error) {
	init := identityRequest(t.id, int32(t.timeout.Milliseconds()))
	err = whileBusy(ctx, func() error {
		code := func(r *initproducerid.Response) int16 { return r.ErrorCode }
		given, err := init.toCoordinator(ctx, t.coordinator, code)
		if err == nil {
			next = identity{id: given.ProducerID, epoch: given.ProducerEpoch, transactional: true}
		}
		return err
	})
	return next, err
}

func (c *Cluster) checkFencing(ctx context.Context) error {
	question := request[bool]{send: func(c *conn) (bool, error) {
		return c.offers(protocol.TxnOffsetCommit, fencedCommitVersion), nil
	}}
	offered, err := question.toAny(ctx, c)
	if err == nil && !offered.response {
		return errNoFencing
	}
	return err
}

// whileBusy repeats a request for as long as it was not sent, or the coordinator has turned it away for now.
func whileBusy(ctx context.Context, try func() error) error {
	for delay := firstBusyDelay; ; delay = min(delay*3/2, longestBusyDelay) {
		err := try()
		again := isCoordinatorBusy(err) || wasNotSent(err) && !isAnswer(err)
		if !again || !health.Sleep(ctx, delay) {
			return err
		}
	}
}

// Failed ends, with the cause, when the open transaction can no longer be committed.
func (t *Transactions) Failed() context.Context { return t.ctx }

// include adds partitions to the transaction before they are written to, so that the coordinator will end it there.
func (t *Transactions) include(ctx context.Context, shipments []*shipment) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !slices.ContainsFunc(shipments, func(s *shipment) bool { return !t.included[s.Partition] }) {
		return nil
	}
	// One request serves the other brokers' partitions too.
	partitions := slices.DeleteFunc(t.waiting(), func(partition Partition) bool { return t.included[partition] })
	message := &addpartitionstotxn.Request{
		TransactionalID: t.id,
		ProducerID:      t.identity.id,
		ProducerEpoch:   t.identity.epoch,
	}
	for name, indexes := range byTopic(partitions) {
		message.Topics = append(message.Topics, addpartitionstotxn.RequestTopic{Name: name, Partitions: indexes})
	}
	t.open = true
	err := whileBusy(ctx, func() error {
		_, err := viaKafkaGo[*addpartitionstotxn.Response](message).toCoordinator(ctx, t.coordinator, includeCode)
		return err
	})
	if err != nil {
		err = fmt.Errorf("adding %v to the transaction: %w", topicsOf(partitions), err)
		t.fail(err)
		return err
	}
	for _, partition := range partitions {
		t.included[partition] = true
	}
	return nil
}

// includeCode picks the cause. When one partition fails, the others say only that they were not tried.
func includeCode(response *addpartitionstotxn.Response) (code int16) {
	const notAttempted = 55 // kafka-go has another name for it
	for _, topic := range response.Results {
		for _, partition := range topic.Results {
			if code == 0 || code == notAttempted {
				code = cmp.Or(partition.ErrorCode, code)
			}
		}
	}
	return code
}

// AddPositions adds those that the transaction's messages were made from. The messages may still be on their way.
func (t *Transactions) AddPositions(ctx context.Context, positions Positions) error {
	if err := t.addOffsets(ctx, positions); err != nil {
		return fmt.Errorf("adding the offsets to the transaction: %w", err)
	}
	return nil
}

// Commit ends the transaction. It must have its positions. Every message must be settled, and none sent meanwhile.
func (t *Transactions) Commit(ctx context.Context) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.ctx.Err() != nil {
		return context.Cause(t.ctx)
	}
	if err := t.end(ctx, true); err != nil {
		return fmt.Errorf("committing the transaction: %w", err)
	}
	clear(t.included)
	t.open = false
	return nil
}

// includeGroup is [Transactions.include] for the partition in which the group keeps its offsets.
func (t *Transactions) includeGroup(ctx context.Context) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.ctx.Err() != nil {
		return context.Cause(t.ctx)
	}
	t.open = true
	announce := viaKafkaGo[*addoffsetstotxn.Response](&addoffsetstotxn.Request{
		TransactionalID: t.id,
		ProducerID:      t.identity.id,
		ProducerEpoch:   t.identity.epoch,
		GroupID:         t.cluster.settings.Group,
	})
	return whileBusy(ctx, func() error {
		code := func(r *addoffsetstotxn.Response) int16 { return r.ErrorCode }
		_, err := announce.toCoordinator(ctx, t.coordinator, code)
		return err
	})
}

func (t *Transactions) addOffsets(ctx context.Context, positions Positions) error {
	if err := t.includeGroup(ctx); err != nil {
		return err
	}
	g := t.generation
	message := t.offsetsMessage(positions)
	store := request[*txnoffsetcommit.Response]{send: func(c *conn) (*txnoffsetcommit.Response, error) {
		if !c.offers(protocol.TxnOffsetCommit, fencedCommitVersion) {
			return nil, errNoFencing // A cluster that is being upgraded may have both kinds of broker.
		}
		return call[*txnoffsetcommit.Response](c, message)
	}}
	return whileBusy(ctx, func() error {
		return store.inGeneration(ctx, g, func(r *txnoffsetcommit.Response) (code int16) {
			for _, topic := range r.Topics {
				for _, partition := range topic.Partitions {
					code = cmp.Or(code, g.commitCode(Partition{topic.Name, partition.Partition}, partition.ErrorCode))
				}
			}
			return code
		})
	})
}

func (t *Transactions) offsetsMessage(positions Positions) *txnoffsetcommit.Request {
	partitions := map[string][]txnoffsetcommit.RequestPartition{}
	for partition, commit := range t.cluster.commitsFor(positions) {
		partitions[partition.Topic] = append(partitions[partition.Topic], txnoffsetcommit.RequestPartition{
			Partition:            partition.Index,
			CommittedOffset:      commit.offset,
			CommittedLeaderEpoch: commit.epoch,
			CommittedMetadata:    commit.metadata,
		})
	}
	message := &txnoffsetcommit.Request{
		TransactionalID: t.id,
		GroupID:         t.cluster.settings.Group,
		ProducerID:      t.identity.id,
		ProducerEpoch:   t.identity.epoch,
		GenerationID:    t.generation.ID,
		MemberID:        t.generation.memberID,
		GroupInstanceID: t.cluster.settings.InstanceID,
	}
	for name, partitions := range partitions {
		message.Topics = append(message.Topics, txnoffsetcommit.RequestTopic{Name: name, Partitions: partitions})
	}
	return message
}

func (t *Transactions) end(ctx context.Context, commit bool) error {
	end := viaKafkaGo[*endtxn.Response](&endtxn.Request{
		TransactionalID: t.id,
		ProducerID:      t.identity.id,
		ProducerEpoch:   t.identity.epoch,
		Committed:       commit,
	})
	return whileBusy(ctx, func() error {
		_, err := end.toCoordinator(ctx, t.coordinator, func(r *endtxn.Response) int16 { return r.ErrorCode })
		return err
	})
}

// Abort closes the producer, and ends the open transaction if there is one, so that readers need not wait for it to
// time out. It reports whether there was one.
func (t *Transactions) Abort(ctx context.Context) bool {
	t.Close()
	// A plain abort would leave the epoch as it is. A write that is still on its way could then land after the abort,
	// and be committed with the next transaction. A process that has been replaced leaves the id to its successor.
	if t.open && !t.generation.replaced.Load() {
		_, _ = t.nextEpoch(ctx) // If this fails, the next start under the id or the timeout ends it.
	}
	return t.open
}
