package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/arcstream/arcstream/internal/stack"
	"github.com/arcstream/arcstream/processor/internal/health"
)

const (
	// maxBatchBytes stays under Kafka's default limit of a megabyte. A topic with
	// a lower one teaches it to its queues.
	maxBatchBytes = 900 << 10
	// requestFraming is the most that a request needs beside its batches and its two ids.
	requestFraming = 64
	// A write that names its topic, as on brokers before Kafka 4.1, could land in one that has been recreated, ahead
	// of earlier messages. So a topic that has not been seen for this long is looked up before it is written to.
	topicTrustedFor = 500 * time.Millisecond
)

// Producer writes messages in order, and retries until each is acknowledged or
// refused. A partition has one batch under way at most, so a retry never lets
// later records overtake. There is no linger: batches form from what arrives
// during the previous request.
type Producer struct {
	cluster *Cluster
	// transactions is nil for a producer that is only idempotent.
	transactions *Transactions
	identities   identities
	ctx          context.Context
	fail         context.CancelCauseFunc
	workers      sync.WaitGroup
	// writesByID says that the last write carried its topics' ids.
	writesByID atomic.Bool

	mu           sync.Mutex
	destinations map[string]*destination
	sending      map[string]bool // by broker
	sent         uint64
}

// NewProducer returns a producer that must be closed.
func (c *Cluster) NewProducer() *Producer {
	ctx, fail := context.WithCancelCause(context.Background())
	return &Producer{
		cluster:      c,
		identities:   identities{cluster: c},
		ctx:          ctx,
		fail:         fail,
		destinations: map[string]*destination{},
		sending:      map[string]bool{},
	}
}

// Close abandons the unsettled messages. Nothing may call Send meanwhile.
func (p *Producer) Close() {
	p.fail(nil)
	p.workers.Wait()
	p.cluster.monitor.Forget(health.Produce)
}

// Send queues messages. The channel is closed when all are settled, and any that took their places.
func (p *Producer) Send(messages []*Message) <-chan struct{} {
	done := make(chan struct{})
	if len(messages) == 0 {
		close(done)
		return done
	}
	var unsettled atomic.Int64
	unsettled.Store(int64(len(messages)))
	p.enqueue(func() {
		if unsettled.Add(-1) == 0 {
			close(done)
		}
	}, messages...)
	return done
}

func (p *Producer) enqueue(settled func(), messages ...*Message) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, message := range messages {
		d := p.destinations[message.Topic]
		if d == nil {
			d = &destination{name: message.Topic}
			p.destinations[message.Topic] = d
		}
		p.sent++
		message.number, message.settled = p.sent, settled
		d.unplaced = append(d.unplaced, message)
	}
	p.startRequests()
}

// load is what goes to one broker in one request.
type load struct {
	shipments []*shipment
	bytes     int
}

// startRequests gives each idle broker what waits for it. The lock is held.
func (p *Producer) startRequests() {
	if p.ctx.Err() != nil {
		return
	}
	var ready []*queue
	topics := map[string]topicState{}
	for name, d := range p.destinations {
		topics[name] = p.cluster.topic(name)
		if !p.prepare(d, topics[name]) {
			continue
		}
		for _, q := range d.queues {
			if !q.busy && len(q.messages) > 0 {
				ready = append(ready, q)
			}
		}
	}
	// A request may have room for only some, so the queue with the oldest message goes first.
	slices.SortFunc(ready, func(a, b *queue) int { return cmp.Compare(a.messages[0].number, b.messages[0].number) })
	loads := map[string]*load{}
	for _, q := range ready {
		p.load(loads, q, topics[q.Topic])
	}
	for address, load := range loads {
		p.sending[address] = true
		p.workers.Go(func() {
			stack.Grow()
			p.ship(load)
			p.conclude(address, load.shipments...)
		})
	}
}

var errOutputRecreated = errors.New("the topic was recreated")

// prepare brings a destination's queues in line with its topic, and reports whether they may be shipped.
func (p *Producer) prepare(d *destination, topic topicState) bool {
	if d.lookingUp || d.isEmpty() {
		return false
	}
	unseen := time.Since(d.seenAt) > topicTrustedFor && time.Since(topic.askedAt) > topicTrustedFor
	// A transaction needs no such care: it cannot commit while a write to a partition that is gone is outstanding.
	mayOvertake := p.transactions == nil && !p.writesByID.Load()
	if topic.err != nil || unseen && mayOvertake && d.shipments == 0 {
		p.lookUp(d)
		return false
	}
	if d.isRecreated(topic) {
		if p.transactions != nil {
			p.fail(fmt.Errorf("%s: %w", d.name, errOutputRecreated))
		}
		if d.shipments > 0 || p.ctx.Err() != nil {
			return false
		}
		for _, q := range d.queues {
			p.cluster.monitor.Succeed(health.Produce, q.String())
			// The new queues count from 0. If a write by name has already reached the new
			// topic under this id, the broker would take their first batch for its repeat.
			p.identities.retire(q.sequencer.identity)
		}
		d.unplace()
	}
	d.place(topic)
	return true
}

// lookUp holds a destination back until its topic has been found.
func (p *Producer) lookUp(d *destination) {
	d.lookingUp = true
	p.workers.Go(func() {
		_ = p.cluster.monitor.Retry(p.ctx, health.Produce, d.name, func() error { // It fails only at Close.
			return p.cluster.EnsureTopics(p.ctx, d.name)
		})
		p.mu.Lock()
		defer p.mu.Unlock()
		d.lookingUp, d.seenAt = false, time.Now()
		p.startRequests()
	})
}

// load adds the head of a queue to its leader's next request, if there is room.
func (p *Producer) load(loads map[string]*load, q *queue, topic topicState) {
	lead, err := topic.lead(q.Partition)
	if err == nil && p.sending[lead.address] {
		return
	}
	l := loads[lead.address]
	if l == nil {
		l = &load{bytes: p.emptyRequestBytes()}
	}
	room := int(p.cluster.settings.RequestBytes) - l.bytes
	s := q.head(room)
	if s.bytes > room && len(l.shipments) > 0 {
		return
	}
	s.lead = lead
	q.busy = true
	q.destination.shipments++
	if err != nil {
		s.err = connectError{err}
		p.workers.Go(func() { p.conclude("", s) })
		return
	}
	l.shipments = append(l.shipments, s)
	l.bytes += s.bytes
	loads[lead.address] = l
}

// emptyRequestBytes is the most that a request has beside its shipments.
func (p *Producer) emptyRequestBytes() int {
	return requestFraming + len(p.cluster.settings.ClientID) + len(p.transactionalID())
}

func (p *Producer) transactionalID() string {
	if p.transactions == nil {
		return ""
	}
	return p.transactions.id
}

// waiting returns the partitions that have messages.
func (p *Producer) waiting() (partitions []Partition) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, d := range p.destinations {
		for _, q := range d.queues {
			if len(q.messages) > 0 {
				partitions = append(partitions, q.Partition)
			}
		}
	}
	return partitions
}
