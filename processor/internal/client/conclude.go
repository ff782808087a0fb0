package client

import (
	"errors"
	"fmt"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/arcstream/arcstream/processor/internal/health"
)

// verdict is what becomes of a shipment's messages.
type verdict int

const (
	settle     verdict = iota // they were written, or one was refused for its own sake
	retryNow                  // in a smaller batch, or compressed further
	retryLater                // after a back-off and a look at the metadata
)

// conclude acts on the outcome of a request to a broker, or to none.
func (p *Producer) conclude(address string, shipments ...*shipment) {
	var settled, failed []*shipment
	var delay time.Duration
	p.mu.Lock()
	delete(p.sending, address)
	for _, s := range shipments {
		q := s.queue
		q.destination.shipments--
		if p.ctx.Err() != nil {
			continue
		}
		switch p.judge(s) {
		case settle:
			q.busy, q.messages = false, q.messages[len(s.messages):]
			p.cluster.monitor.Succeed(health.Produce, q.String())
			settled = append(settled, s)
		case retryNow:
			q.busy = false
		case retryLater:
			delay = p.cluster.monitor.Fail(health.Produce, q.String(), s.err)
			failed = append(failed, s)
		}
	}
	p.startRequests()
	p.mu.Unlock()

	for _, s := range settled {
		for _, message := range s.messages {
			if next := message.Owner.Settle(message, s.err); next != nil {
				p.enqueue(message.settled, next)
			} else {
				message.settled()
			}
		}
		clear(s.messages) // The queue's array outlives them.
	}
	if len(failed) > 0 {
		p.backOff(delay, failed)
	}
}

// judge updates a queue by what became of its first batch. The lock is held.
func (p *Producer) judge(s *shipment) verdict {
	q := s.queue
	p.explainHangUp(s)
	switch {
	case s.err == nil || isAny(s.err, kafka.DuplicateSequenceNumber):
		s.err = nil
		q.sequencer.advance(len(s.messages))
		q.doubtful = 0
		q.maxMessages = min(2*q.maxMessages, maxBatchBytes)
		q.destination.seenAt = time.Now()
		return settle
	case isRefusal(s.err):
		return p.judgeRefusal(s)
	case isOutOfSequence(s.err), p.transactions == nil && p.identities.giveUpIfDenied(s.err):
		p.restartSequence(q, s.err)
	case p.transactions != nil && !isPassing(s.err):
		p.fail(fmt.Errorf("writing to %s: %w", q, s.err))
	case !wasNotSent(s.err):
		q.doubtful = len(s.messages)
	}
	return retryLater
}

// judgeRefusal is for a batch that the broker would not write. That uses up no sequence number, and does a
// transaction no harm.
func (p *Producer) judgeRefusal(s *shipment) verdict {
	q := s.queue
	if q.doubtful > 0 {
		// If an earlier try was written, the next batch would reuse its numbers, and be dropped as a repeat.
		p.restartSequence(q, s.err)
	}
	switch {
	case p.ctx.Err() != nil:
		return retryNow
	case len(s.messages) > 1:
		q.narrow(s)
		return retryNow
	case IsTooLarge(s.err) && isQuicklyCompressed(s.messages):
		s.messages[0].wasTooLarge = true
		return retryNow
	case s.messages[0].mustRetry(s.err):
		return retryLater
	}
	return settle
}

// restartSequence is for a partition whose broker may expect other sequence numbers than the next ones. They start
// over under a new producer id, at the risk of repeating a batch that was in doubt. A transaction cannot take that
// risk, and fails.
func (p *Producer) restartSequence(q *queue, cause error) {
	if p.transactions != nil {
		p.fail(fmt.Errorf("writing to %s: %w", q, cause))
		return
	}
	p.identities.retire(q.sequencer.identity)
	q.sequencer, q.doubtful = sequencer{}, 0
}

// isOutOfSequence reports whether a broker no longer follows the producer's numbering of a partition: the id has
// expired or has a later epoch, or the log has lost its last batches.
func isOutOfSequence(err error) bool {
	return isAny(err, kafka.OutOfOrderSequenceNumber, kafka.UnknownProducerId, kafka.InvalidProducerEpoch,
		kafka.InvalidProducerIDMapping, kafka.ProducerFenced)
}

// isPassing reports whether a write that failed may be sent again within the same transaction.
func isPassing(err error) bool {
	code, answered := errors.AsType[kafka.Error](err)
	return !answered || code.Temporary() || isCoordinatorBusy(err)
}

func wasNotSent(err error) bool {
	_, unsent := errors.AsType[connectError](err)
	return unsent
}

// backOff rests some partitions, and looks their leaders up again.
func (p *Producer) backOff(delay time.Duration, failed []*shipment) {
	partitions := make([]Partition, len(failed))
	for i, s := range failed {
		partitions[i] = s.queue.Partition
	}
	health.Sleep(p.ctx, delay)
	_ = p.cluster.EnsureTopics(p.ctx, topicsOf(partitions)...) // The next request reports a lasting fault.
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, s := range failed {
		s.queue.busy = false
	}
	p.startRequests()
}
