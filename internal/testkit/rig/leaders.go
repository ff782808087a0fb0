package rig

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kmsg"
)

// lookTimeout bounds one look at the cluster. The wait around it looks again.
const lookTimeout = 10 * time.Second

// awaitEveryBroker waits until something holds of the metadata of each broker
// that is in the cluster. News reaches them one by one.
func (c *Client) awaitEveryBroker(what string, holds func(*kmsg.MetadataResponse) bool) {
	c.t.Helper()
	Await(c.t, what, func() bool {
		ctx, cancel := context.WithTimeout(context.Background(), lookTimeout)
		defer cancel()
		cluster, err := kmsg.NewPtrMetadataRequest().RequestWith(ctx, c)
		if err != nil {
			return false
		}
		for _, broker := range cluster.Brokers {
			view, err := kmsg.NewPtrMetadataRequest().RequestWith(ctx, c.Broker(int(broker.NodeID)))
			if err != nil || !holds(view) {
				return false
			}
		}
		return true
	})
}

// AwaitKnown waits until every broker has heard of a topic.
func (c *Client) AwaitKnown(topic string) {
	c.t.Helper()
	c.awaitEveryBroker("every broker to know "+topic, func(view *kmsg.MetadataResponse) bool { return hasTopic(view, topic) })
}

// AwaitGivenUp waits until the cluster has given a broker up, and so has moved
// its leaders to the others.
func (c *Client) AwaitGivenUp(broker int32) {
	c.t.Helper()
	c.awaitEveryBroker(fmt.Sprintf("broker %d to be given up", broker), func(view *kmsg.MetadataResponse) bool {
		return !hasBroker(view, broker)
	})
}

// AwaitReturn waits until a broker that was given up is back, and has heard what it missed.
// Till then it answers from what it last knew. An audit that took a partition's end
// from it would miss all that was written since, and call that lost.
func (c *Client) AwaitReturn(broker int32) {
	c.t.Helper()
	c.awaitEveryBroker(fmt.Sprintf("broker %d to be back", broker), func(view *kmsg.MetadataResponse) bool {
		return hasBroker(view, broker)
	})
	c.awaitNews()
}

func hasBroker(view *kmsg.MetadataResponse, id int32) bool {
	return slices.ContainsFunc(view.Brokers, func(b kmsg.MetadataResponseBroker) bool { return b.NodeID == id })
}

// awaitBalance waits until all brokers are back and in sync, and gives each
// partition back to its first replica.
func (c *Client) awaitBalance(brokers int) {
	c.t.Helper()
	c.awaitEveryBroker("the cluster to be whole", func(view *kmsg.MetadataResponse) bool {
		if len(view.Brokers) < brokers {
			return false
		}
		for _, topic := range view.Topics {
			for _, partition := range topic.Partitions {
				if len(partition.ISR) < len(partition.Replicas) {
					return false
				}
				if partition.Leader != partition.Replicas[0] {
					c.elect(preferredElection, nil)
					return false
				}
			}
		}
		return true
	})
}

// The kinds of election, as the protocol numbers them.
const (
	preferredElection = 0
	uncleanElection   = 1
)

// elect asks for an election in some partitions, or with nil in all. The caller
// looks at the outcome, and asks again.
func (c *Client) elect(kind int8, topics []kmsg.ElectLeadersRequestTopic) {
	request := kmsg.NewPtrElectLeadersRequest()
	request.ElectionType = kind
	request.Topics = topics
	_, _ = request.RequestWith(c.Context(), c)
}

// ElectUncleanly gives each partition of a topic that has no leader to a replica
// that is not in sync. What that replica lacks is cut from the log.
func (c *Client) ElectUncleanly(topic string) {
	c.t.Helper()
	Await(c.t, "an unclean election in "+topic, func() bool {
		partitions := c.partitionsOf(topic)
		c.elect(uncleanElection, []kmsg.ElectLeadersRequestTopic{{Topic: topic, Partitions: partitions}})
		return len(c.tryEnds(topic)) > 0
	})
}

// The kinds of coordinator, as the protocol numbers them.
const (
	groupCoordinator       = 0
	transactionCoordinator = 1
)

func (c *Client) coordinator(kind int8, key string) (broker int32) {
	c.t.Helper()
	Await(c.t, "the coordinator of "+key, func() bool {
		request := kmsg.NewPtrFindCoordinatorRequest()
		request.CoordinatorType = kind
		request.CoordinatorKey = key
		response, err := request.RequestWith(c.Context(), c)
		if err != nil {
			return false
		}
		broker = response.NodeID
		return response.ErrorCode == 0
	})
	return broker
}

// awaitCoordinators has the cluster make its own topics, which it does when
// they are first needed, and only while all the brokers are up.
func (c *Client) awaitCoordinators() {
	c.t.Helper()
	c.coordinator(groupCoordinator, "any")
	c.TransactionCoordinator()
}

// TransactionCoordinator returns the broker that coordinates all the
// transactions of an [Apache] cluster.
func (c *Client) TransactionCoordinator() int32 {
	c.t.Helper()
	return c.coordinator(transactionCoordinator, "any")
}

// GroupOn returns a name that starts with prefix, for a group that a given
// broker coordinates. Kafka picks the coordinator by a hash of the name.
func (c *Client) GroupOn(broker int32, prefix string) (group string) {
	c.t.Helper()
	tries := 0
	Await(c.t, fmt.Sprintf("a group on broker %d", broker), func() bool {
		tries++
		group = fmt.Sprintf("%s.%d", prefix, tries)
		return c.coordinator(groupCoordinator, group) == broker
	})
	return group
}
