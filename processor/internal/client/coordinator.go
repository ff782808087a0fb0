package client

import (
	"context"
	"sync"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/findcoordinator"
)

// The kinds of coordinator, as the protocol numbers them.
const (
	groupCoordinator       = 0
	transactionCoordinator = 1
)

// coordinator is the broker that is in charge of a group, or of a transactional id.
type coordinator struct {
	cluster *Cluster
	kind    int8
	key     string

	mu      sync.Mutex
	address string // "" while it is not known
}

func (c *coordinator) find(ctx context.Context) (string, error) {
	message := &findcoordinator.Request{Key: c.key, KeyType: c.kind}
	found, err := viaKafkaGo[*findcoordinator.Response](message).toAny(ctx, c.cluster)
	if err != nil {
		return "", err
	}
	response := found.response
	return joinAddress(response.Host, response.Port), explainedError(response.ErrorCode, response.ErrorMessage)
}

func (c *coordinator) locate(ctx context.Context) (string, error) {
	c.mu.Lock()
	address := c.address
	c.mu.Unlock()
	// A broker that the cluster has dropped may still take itself for the coordinator, and say that all is well.
	if address != "" && !c.cluster.hasDropped(address) {
		return address, nil
	}
	address, err := c.find(ctx)
	if err != nil {
		return "", connectError{err}
	}
	c.remember(address)
	return address, nil
}

func (c *coordinator) remember(address string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.address = address
}

// toCoordinator sends a request to a coordinator. code picks the error code out of the answer.
func (r request[Response]) toCoordinator(
	ctx context.Context, c *coordinator, code func(Response) int16,
) (response Response, err error) {
	address, err := c.locate(ctx)
	if err != nil {
		return response, err
	}
	response, err = r.unlessMoved(ctx, c.cluster, address, func(ctx context.Context) bool {
		now, err := c.find(ctx)
		return err == nil && now != address
	})
	if err != nil {
		c.remember("")
		return response, err
	}
	err = codeError(code(response))
	if isAny(err, kafka.NotCoordinatorForGroup, kafka.GroupCoordinatorNotAvailable, kafka.RequestTimedOut) {
		c.remember("")
	}
	return response, err
}

// isCoordinatorBusy reports whether the same request will do in a moment, at this coordinator or the next.
func isCoordinatorBusy(err error) bool {
	return isAny(err, kafka.NotCoordinatorForGroup, kafka.GroupCoordinatorNotAvailable, kafka.GroupLoadInProgress,
		kafka.ConcurrentTransactions)
}
