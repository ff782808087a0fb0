package client

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/processor/internal/health"
)

// A broker that hangs looks the same as one that is slow, until the request
// timeout. So no request waits that long on a broker that has lost its job:
// another is asked beside it, or the cluster is asked whether the job has moved.
const (
	// nextBrokerAfter is how long one broker has to answer alone what any could.
	nextBrokerAfter = 500 * time.Millisecond
	// overdueAfter is when, and then how often, to ask whether a broker still has its job.
	overdueAfter = time.Second
	// questionsAtOnce bounds the connections that single partitions' questions open to one broker.
	questionsAtOnce = 4
)

var errMoved = errors.New("it has not answered, and its work has moved to another broker")

// request is an exchange with a broker.
type request[Response any] struct {
	send func(*conn) (Response, error)
	// hold is how long the broker may rightly keep it, on top of the request timeout.
	hold  time.Duration
	quota health.Quota
}

// viaKafkaGo is a request that kafka-go encodes.
func viaKafkaGo[Response protocol.Message](message protocol.Message) request[Response] {
	return request[Response]{send: func(c *conn) (Response, error) { return call[Response](c, message) }}
}

// viaKmsg is a request that kmsg encodes. It sets the message's version, so it is for one broker at a time.
func viaKmsg[Response kmsg.Response](message kmsg.Request, version int16) request[Response] {
	return request[Response]{send: func(c *conn) (Response, error) {
		message.SetVersion(version)
		return callKmsg[Response](c, message)
	}}
}

// to sends the request to one broker.
func (r request[Response]) to(ctx context.Context, c *Cluster, address string) (response Response, err error) {
	at := quota{address, cmp.Or(r.quota, health.OtherQuota)}
	err = c.pool.use(ctx, at, c.settings.RequestTimeout+r.hold, func(conn *conn) (err error) {
		response, err = r.send(conn)
		return err
	})
	return response, err
}

// reply is what became of a request to one of several brokers.
type reply[Response any] struct {
	address  string
	response Response
	err      error
}

// toAny returns the first answer. The next broker is asked as soon as one fails or is slow.
func (r request[Response]) toAny(ctx context.Context, c *Cluster) (reply[Response], error) {
	ctx, cancel := context.WithCancel(ctx)
	var asking sync.WaitGroup
	defer asking.Wait()
	defer cancel()

	unasked := c.addresses()
	replies := make(chan reply[Response], len(unasked))
	var firstErr error
	for pending := 0; pending > 0 || len(unasked) > 0; {
		var slow <-chan time.Time
		if len(unasked) > 0 {
			r.start(ctx, c, unasked[0], &asking, replies)
			unasked = unasked[1:]
			pending++
			slow = time.After(nextBrokerAfter)
		}
		select {
		case <-slow:
		case reply := <-replies:
			if reply.err == nil {
				return reply, nil
			}
			firstErr = cmp.Or(firstErr, reply.err)
			pending--
		}
	}
	return reply[Response]{}, firstErr
}

func (r request[Response]) start(
	ctx context.Context, c *Cluster, address string, asking *sync.WaitGroup, replies chan<- reply[Response],
) {
	asking.Go(func() {
		response, err := r.to(ctx, c, address)
		replies <- reply[Response]{address, response, err}
	})
}

// unlessMoved is to, but gives up once the answer is overdue and moved says that the broker has lost the job.
func (r request[Response]) unlessMoved(
	ctx context.Context, c *Cluster, address string, moved func(context.Context) bool,
) (Response, error) {
	ctx, giveUp := context.WithCancelCause(ctx)
	watched := make(chan struct{})
	watch := time.AfterFunc(overdueAfter, func() {
		defer close(watched)
		for !moved(ctx) && health.Sleep(ctx, overdueAfter) {
		}
		giveUp(errMoved)
	})
	response, err := r.to(ctx, c, address)
	giveUp(nil)
	if !watch.Stop() {
		<-watched
	}
	return response, err
}

// toLeader sends a request about some partitions to the broker that leads them all.
func (r request[Response]) toLeader(ctx context.Context, c *Cluster, leads ...lead) (Response, error) {
	address := leads[0].address
	return r.unlessMoved(ctx, c, address, func(ctx context.Context) bool {
		partitions := make([]Partition, len(leads))
		for i, lead := range leads {
			partitions[i] = lead.Partition
		}
		_ = c.refresh(ctx, topicsOf(partitions)...) // With no news, the request waits on.
		return slices.ContainsFunc(partitions, func(partition Partition) bool {
			now, err := c.leader(partition)
			return err != nil || now.address != address
		})
	})
}

// about is toLeader for a question that every partition may have at the same moment.
func (r request[Response]) about(ctx context.Context, c *Cluster, of lead) (response Response, err error) {
	c.mu.Lock()
	if c.questions[of.address] == nil {
		c.questions[of.address] = make(chan struct{}, questionsAtOnce)
	}
	turns := c.questions[of.address]
	c.mu.Unlock()
	select {
	case turns <- struct{}{}:
		defer func() { <-turns }()
	case <-ctx.Done():
		return response, ctx.Err()
	}
	if now, _ := c.leader(of.Partition); now.address != of.address {
		return response, errMoved // It happened during the wait for a turn.
	}
	return r.toLeader(ctx, c, of)
}
