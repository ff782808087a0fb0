package client

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
)

const (
	metadataVersion = 10 // the first with topic ids
	// pollSize is the most brokers that a poll asks.
	pollSize = 5
	// A poll ends when all have answered, or most have and the rest are slow, or at pollTimeout.
	pollTimeout = 5 * time.Second
)

// refresh learns the partitions and leaders of some topics. Its error is for
// the request as a whole: each topic's own is kept with the topic.
func (c *Cluster) refresh(ctx context.Context, topics ...string) error {
	called := time.Now()
	c.mu.Lock()
	for _, name := range topics {
		c.wanted[name] = true
	}
	c.mu.Unlock()
	return c.inLookupTurn(ctx, func() error {
		outdated := func(name string) bool { return c.topic(name).askedAt.Before(called) }
		if !slices.ContainsFunc(topics, outdated) {
			return nil // The caller before this one has asked for them too.
		}
		c.mu.Lock()
		wanted := union(topics, slices.Collect(maps.Keys(c.wanted)))
		clear(c.wanted)
		c.mu.Unlock()
		_, err := c.lookUp(ctx, wanted, false)
		return err
	})
}

// confirm polls the brokers on a partition's topic, and reports whether its lead still stands after that.
func (c *Cluster) confirm(ctx context.Context, of lead) (p poll, stands bool, err error) {
	err = c.inLookupTurn(ctx, func() error {
		p, err = c.lookUp(ctx, []string{of.Topic}, true)
		return err
	})
	if err != nil {
		return p, false, err
	}
	now, err := c.leader(of.Partition)
	return p, err == nil && now == of, err
}

func (c *Cluster) inLookupTurn(ctx context.Context, lookUp func() error) error {
	select {
	case c.lookupTurn <- struct{}{}:
		defer func() { <-c.lookupTurn }()
		return lookUp()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// lookUp asks one broker, and several if its answer is in doubt.
func (c *Cluster) lookUp(ctx context.Context, topics []string, inDoubt bool) (poll, error) {
	lookup := metadataRequest(topics)
	first, err := lookup.toAny(ctx, c)
	if err != nil {
		return poll{}, err
	}
	c.mu.Lock()
	accepted := !inDoubt && c.view.accept(first.response)
	candidates := union(first.response.brokers, c.view.brokers)
	c.mu.Unlock()
	if accepted {
		return poll{}, nil
	}
	p := c.poll(ctx, lookup, first, candidates[:min(len(candidates), pollSize)])
	if ctx.Err() != nil {
		return poll{}, ctx.Err()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.view.settle(p)
	return p, nil
}

// poll adds other brokers' answers to the first one's.
func (c *Cluster) poll(ctx context.Context, lookup request[view], first reply[view], addresses []string) poll {
	ctx, cancel := context.WithTimeout(ctx, pollTimeout)
	var asking sync.WaitGroup
	defer asking.Wait()
	defer cancel()

	replies := make(chan reply[view], len(addresses))
	pending := 0
	for _, address := range addresses {
		if address != first.address {
			lookup.start(ctx, c, address, &asking, replies)
			pending++
		}
	}
	p := poll{asked: addresses, answers: []reply[view]{first}}
	for ; pending > 0; pending-- {
		var enough <-chan time.Time
		if p.turnout() >= majority {
			enough = time.After(nextBrokerAfter)
		}
		select {
		case <-enough:
			return p
		case reply := <-replies:
			if reply.err == nil {
				p.answers = append(p.answers, reply)
			}
		}
	}
	return p
}

func metadataRequest(topics []string) request[view] {
	askedAt := time.Now()
	return request[view]{send: func(c *conn) (view, error) {
		message := kmsg.NewPtrMetadataRequest()
		message.Version = metadataVersion
		message.IncludeTopicAuthorizedOperations = true
		message.Topics = make([]kmsg.MetadataRequestTopic, len(topics))
		for i := range topics {
			message.Topics[i].Topic = &topics[i]
		}
		response, err := callKmsg[*kmsg.MetadataResponse](c, message)
		if err != nil {
			return view{}, err
		}
		return newView(response, topics, askedAt), nil
	}}
}

func newView(response *kmsg.MetadataResponse, topics []string, askedAt time.Time) view {
	addresses := map[int32]string{}
	for _, broker := range response.Brokers {
		addresses[broker.NodeID] = joinAddress(broker.Host, broker.Port)
	}
	v := view{
		clusterID:  valueOf(response.ClusterID),
		brokers:    slices.Sorted(maps.Values(addresses)),
		controller: addresses[response.ControllerID],
		topics:     map[string]topicState{},
	}
	for _, name := range topics {
		v.topics[name] = topicState{err: missingTopicError(name), askedAt: askedAt}
	}
	for _, topic := range response.Topics {
		name := valueOf(topic.Topic)
		state := topicState{askedAt: askedAt}
		switch code := kafka.Error(topic.ErrorCode); {
		case code == kafka.UnknownTopicOrPartition:
			continue
		case code != 0:
			state.err = fmt.Errorf("topic %q: %w", name, code)
		case len(topic.Partitions) == 0:
			state.err = fmt.Errorf("topic %q has no partitions yet", name)
		default:
			state.id, state.operations = topic.TopicID, topic.AuthorizedOperations
			state.partitions = make([]leadership, len(topic.Partitions))
		}
		for _, partition := range topic.Partitions {
			if partition.Partition >= 0 && int(partition.Partition) < len(state.partitions) {
				state.partitions[partition.Partition] = leadership{addresses[partition.Leader], partition.LeaderEpoch}
			}
		}
		v.topics[name] = state
	}
	return v
}
