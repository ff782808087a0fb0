package client

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/metadata"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/processor/internal/health"
)

// Partition names one partition of one topic.
type Partition struct {
	Topic string
	Index int32
}

func (p Partition) String() string { return p.Topic + "/" + strconv.Itoa(int(p.Index)) }

// Offsets holds, for each partition, the offset of the next record.
type Offsets map[Partition]int64

// Cluster knows the brokers and which of them leads what. It is safe for
// concurrent use.
type Cluster struct {
	settings config.Kafka
	pool     pool
	monitor  *health.Monitor

	mu         sync.Mutex
	addresses  []string // to ask for metadata; the last that answered is first
	controller string
	topics     map[string]topicState
}

type topicState struct {
	// leaders holds each partition's broker address, or "" if it has none.
	leaders []string
	// operations is the bit set of what the broker says this client may do.
	operations int32
	err        error
}

// NewCluster reads the certificates and the password, and connects to nothing.
func NewCluster(settings config.Kafka, monitor *health.Monitor) (*Cluster, error) {
	security, err := newSecurity(settings)
	if err != nil {
		return nil, err
	}
	return &Cluster{
		settings:  settings,
		pool:      pool{security: security, clientID: settings.ClientID, idle: map[string][]*conn{}},
		monitor:   monitor,
		addresses: slices.Clone(settings.Brokers),
		topics:    map[string]topicState{},
	}, nil
}

// Close closes the connections. No request may be under way.
func (c *Cluster) Close() { c.pool.close() }

// ask sends a request to one broker, which may hold it for the time given on
// top of the request timeout.
func ask[Response protocol.Message](ctx context.Context, c *Cluster, address string, hold time.Duration, request protocol.Message) (response Response, err error) {
	err = c.pool.use(ctx, address, c.settings.RequestTimeout+hold, func(conn *conn) (err error) {
		response, err = call[Response](conn, request)
		return err
	})
	return response, err
}

// askAny sends a request to the first broker that answers.
func askAny[Response protocol.Message](ctx context.Context, c *Cluster, request protocol.Message) (response Response, err error) {
	c.mu.Lock()
	addresses := slices.Clone(c.addresses)
	c.mu.Unlock()
	var firstErr error
	for _, address := range addresses {
		if response, err = ask[Response](ctx, c, address, 0, request); err == nil {
			return response, nil
		}
		if firstErr == nil {
			firstErr = err
		}
		c.demote(address)
		if ctx.Err() != nil {
			break
		}
	}
	return response, firstErr
}

// demote makes a broker that did not answer the last to be asked.
func (c *Cluster) demote(address string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.addresses = append(slices.DeleteFunc(c.addresses, func(a string) bool { return a == address }), address)
}

func joinAddress(host string, port int32) string {
	return net.JoinHostPort(host, strconv.Itoa(int(port)))
}

// refresh learns the partitions and leaders of some topics. Its error is for
// the request as a whole: each topic's own is kept with the topic.
func (c *Cluster) refresh(ctx context.Context, topics ...string) error {
	request := &metadata.Request{TopicNames: topics, IncludeTopicAuthorizedOperations: true}
	response, err := askAny[*metadata.Response](ctx, c, request)
	if err != nil {
		return err
	}
	brokers := map[int32]string{}
	for _, broker := range response.Brokers {
		brokers[broker.NodeID] = joinAddress(broker.Host, broker.Port)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.learnAddresses(slices.Collect(maps.Values(brokers)))
	c.controller = brokers[response.ControllerID]
	for _, topic := range response.Topics {
		state := topicState{leaders: make([]string, len(topic.Partitions)), operations: topic.TopicAuthorizedOperations}
		for _, partition := range topic.Partitions {
			if int(partition.PartitionIndex) < len(state.leaders) {
				state.leaders[partition.PartitionIndex] = brokers[partition.LeaderID]
			}
		}
		switch code := kafka.Error(topic.ErrorCode); {
		case code == kafka.UnknownTopicOrPartition:
			state.err = missingTopicError(topic.Name)
		case code != 0:
			state.err = fmt.Errorf("topic %q: %w", topic.Name, code)
		case len(state.leaders) == 0:
			state.err = fmt.Errorf("topic %q has no partitions yet", topic.Name)
		}
		c.topics[topic.Name] = state
	}
	return nil
}

// learnAddresses keeps the configured brokers and the live ones, in their order.
func (c *Cluster) learnAddresses(live []string) {
	c.addresses = slices.DeleteFunc(c.addresses, func(address string) bool {
		return !slices.Contains(live, address) && !slices.Contains(c.settings.Brokers, address)
	})
	for _, address := range live {
		if !slices.Contains(c.addresses, address) {
			c.addresses = append(c.addresses, address)
		}
	}
}

var errNotLookedUp = errors.New("the topic has not been looked up yet")

func (c *Cluster) topic(name string) topicState {
	c.mu.Lock()
	defer c.mu.Unlock()
	state, known := c.topics[name]
	if !known {
		state.err = errNotLookedUp
	}
	return state
}

// leader returns the address of a partition's leader, as last heard.
func (c *Cluster) leader(partition Partition) (string, error) {
	state := c.topic(partition.Topic)
	if state.err != nil {
		return "", state.err
	}
	if int(partition.Index) >= len(state.leaders) || state.leaders[partition.Index] == "" {
		return "", kafka.LeaderNotAvailable
	}
	return state.leaders[partition.Index], nil
}

// byTopic groups partitions as requests list them, keeping their order.
func byTopic(partitions []Partition) map[string][]int32 {
	grouped := map[string][]int32{}
	for _, partition := range partitions {
		grouped[partition.Topic] = append(grouped[partition.Topic], partition.Index)
	}
	return grouped
}

func topicsOf(partitions []Partition) []string {
	return slices.Collect(maps.Keys(byTopic(partitions)))
}

// KnownPartitions returns the topics' partition counts, as last heard.
func (c *Cluster) KnownPartitions(topics []string) map[string]int {
	counts := map[string]int{}
	for _, topic := range topics {
		counts[topic] = len(c.topic(topic).leaders)
	}
	return counts
}
