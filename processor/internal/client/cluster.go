package client

import (
	"maps"
	"net"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/processor/internal/health"
)

// Partition names one partition of one topic.
type Partition struct {
	Topic string
	Index int32
}

func (p Partition) String() string { return p.Topic + "/" + strconv.Itoa(int(p.Index)) }

// Cluster knows the brokers and which of them leads what. It is safe for
// concurrent use.
type Cluster struct {
	settings config.Kafka
	pool     pool
	monitor  *health.Monitor
	// lookupTurn is held while metadata is fetched, so that a hundred partitions that fail together ask once.
	lookupTurn chan struct{}
	// onceMissing holds the names of the topics that were needed before they existed.
	onceMissing sync.Map

	mu   sync.Mutex
	view view
	// wanted holds the topics for the next lookup of metadata.
	wanted map[string]bool
	// asked counts the requests that any broker could answer, so that the brokers take turns.
	asked int
	// questions limits, for each broker, the small requests that are made of it for one partition each.
	questions map[string]chan struct{}
	oversize  oversize
}

// NewCluster reads the certificates and the password, and connects to nothing.
func NewCluster(settings config.Kafka, monitor *health.Monitor) (*Cluster, error) {
	security, err := newSecurity(settings, monitor.Log)
	if err != nil {
		return nil, err
	}
	return &Cluster{
		settings: settings,
		pool: pool{
			security:       security,
			clientID:       settings.ClientID,
			monitor:        monitor,
			idle:           map[string][]*conn{},
			throttledUntil: map[quota]time.Time{},
		},
		monitor:    monitor,
		lookupTurn: make(chan struct{}, 1),
		view:       view{topics: map[string]topicState{}},
		wanted:     map[string]bool{},
		questions:  map[string]chan struct{}{},
	}, nil
}

// Close closes the connections. No request may be under way.
func (c *Cluster) Close() {
	c.pool.close()
	if tokens := c.pool.security.tokens; tokens != nil {
		tokens.close()
	}
}

// addresses lists the brokers to try for a request that any can answer. The live
// ones come first, starting with another each time, so that one whose knowledge
// is stale cannot mislead for long. The configured ones follow.
func (c *Cluster) addresses() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	live := c.view.brokers
	c.asked++
	first := c.asked % max(len(live), 1)
	return union(live[first:], live[:first], c.settings.Brokers)
}

// union returns the lists' elements in their order, once each.
func union(lists ...[]string) (all []string) {
	for _, element := range slices.Concat(lists...) {
		if !slices.Contains(all, element) {
			all = append(all, element)
		}
	}
	return all
}

func joinAddress(host string, port int32) string {
	return net.JoinHostPort(host, strconv.Itoa(int(port)))
}

// id returns the cluster's id, as last heard.
func (c *Cluster) id() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.view.clusterID
}

func (c *Cluster) topic(name string) topicState {
	c.mu.Lock()
	defer c.mu.Unlock()
	state, known := c.view.topics[name]
	if !known {
		state.err = errNotLookedUp
	}
	return state
}

// lead says where a partition's log is: who leads it, in which epoch, and in which incarnation of its topic.
type lead struct {
	Partition
	leadership
	topicID TopicID
}

// leader returns a partition's lead, as last heard.
func (c *Cluster) leader(partition Partition) (lead, error) {
	return c.topic(partition.Topic).lead(partition)
}

func (t topicState) lead(partition Partition) (lead, error) {
	switch {
	case t.err != nil:
		return lead{}, t.err
	case int(partition.Index) >= len(t.partitions):
		return lead{}, kafka.UnknownTopicOrPartition
	case t.partitions[partition.Index].address == "":
		return lead{}, kafka.LeaderNotAvailable
	}
	return lead{partition, t.partitions[partition.Index], t.id}, nil
}

// byTopic groups partitions as requests list them, keeping their order.
func byTopic(partitions []Partition) map[string][]int32 {
	grouped := map[string][]int32{}
	for _, partition := range partitions {
		grouped[partition.Topic] = append(grouped[partition.Topic], partition.Index)
	}
	return grouped
}

// firstPartitions lists a topic's partitions from 0 on.
func firstPartitions(topic string, count int) []Partition {
	partitions := make([]Partition, count)
	for i := range partitions {
		partitions[i] = Partition{topic, int32(i)}
	}
	return partitions
}

func topicsOf(partitions []Partition) []string {
	return slices.Collect(maps.Keys(byTopic(partitions)))
}

// partitionCounts returns the topics' numbers of partitions, as last heard. One that is missing has none.
func (c *Cluster) partitionCounts(topics []string) map[string]int {
	counts := map[string]int{}
	for _, topic := range topics {
		counts[topic] = len(c.topic(topic).partitions)
	}
	return counts
}

// hasDropped reports whether a broker is missing from the live ones, as last heard.
func (c *Cluster) hasDropped(address string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.view.brokers) > 0 && !slices.Contains(c.view.brokers, address)
}
