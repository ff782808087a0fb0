// Package client is the processor's side of the Kafka protocol: a group member,
// a consumer and a producer.
//
// It speaks through kafka-go's connections, messages, codecs, SASL mechanisms
// and partitioner, but not through the types that the library builds on them,
// since those cannot keep the promises of docs/delivery.md:
//
//   - Reader commits across generations, delivers aborted transactions, and
//     stalls or panics on compacted and truncated logs.
//   - ConsumerGroup stops heartbeats while it drains, and cannot repeat a
//     commit whose connection has dropped.
//   - Writer fails a whole batch for one refused record.
//   - Transport cannot be told that its leaders are stale.
package client

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/apiversions"
)

const (
	dialTimeout = 10 * time.Second
	// Brokers close a connection after ten idle minutes, and load balancers sooner.
	idleTimeout = 3 * time.Minute
)

// conn is one authenticated connection, used by one request at a time.
type conn struct {
	*protocol.Conn
	clientID  string
	versions  map[protocol.ApiKey]int16
	idleSince time.Time
	frame     []byte
}

// pool lends out connections, by broker address.
type pool struct {
	security *security
	clientID string

	mu   sync.Mutex
	idle map[string][]*conn
}

// use runs an exchange with a broker. A connection that fails, or whose context
// ends, is closed, so no late answer is ever taken for another request's.
func (p *pool) use(ctx context.Context, address string, timeout time.Duration, exchange func(*conn) error) error {
	c := p.take(address)
	var err error
	if c == nil {
		c, err = p.dial(ctx, address, min(timeout, dialTimeout))
	}
	if err == nil {
		err = c.within(ctx, timeout, exchange)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if err == nil {
		c.idleSince = time.Now()
		p.idle[address] = append(p.idle[address], c)
		return nil
	}
	if ctx.Err() == nil {
		p.closeIdle(address) // Whatever broke this one has likely broken them.
	}
	return fmt.Errorf("broker %s: %w", address, err)
}

func (p *pool) take(address string) *conn {
	p.mu.Lock()
	defer p.mu.Unlock()
	idle := p.idle[address]
	if len(idle) == 0 || time.Since(idle[len(idle)-1].idleSince) > idleTimeout {
		p.closeIdle(address)
		return nil
	}
	p.idle[address] = idle[:len(idle)-1]
	return idle[len(idle)-1]
}

func (p *pool) closeIdle(address string) {
	for _, c := range p.idle[address] {
		c.Close()
	}
	delete(p.idle, address)
}

func (p *pool) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for address := range p.idle {
		p.closeIdle(address)
	}
}

func (p *pool) dial(ctx context.Context, address string, timeout time.Duration) (*conn, error) {
	socket, err := (&net.Dialer{Timeout: timeout}).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	c := &conn{Conn: protocol.NewConn(p.security.encrypt(socket, address), p.clientID), clientID: p.clientID}
	return c, c.within(ctx, timeout, func(c *conn) error {
		if err := c.negotiateVersions(); err != nil {
			return fmt.Errorf("no Kafka handshake (do the broker and kafka.tls agree?): %w", err)
		}
		return p.security.authenticate(ctx, c)
	})
}

func (c *conn) within(ctx context.Context, timeout time.Duration, exchange func(*conn) error) error {
	stop := context.AfterFunc(ctx, func() { c.Close() })
	err := c.SetDeadline(time.Now().Add(timeout))
	if err == nil {
		err = exchange(c)
	}
	if !stop() {
		err = ctx.Err()
	}
	if err != nil {
		c.Close()
	}
	return err
}

func (c *conn) negotiateVersions() error {
	response, err := call[*apiversions.Response](c, &apiversions.Request{})
	if err != nil {
		return err
	}
	c.versions = map[protocol.ApiKey]int16{}
	for _, api := range response.ApiKeys {
		key := protocol.ApiKey(api.ApiKey)
		c.versions[key] = key.SelectVersion(api.MinVersion, api.MaxVersion)
	}
	// From version 1, kafka-go reads these answers' error code from the wrong
	// place, and so would never hear of a rebalance.
	c.versions[protocol.Heartbeat], c.versions[protocol.LeaveGroup] = 0, 0
	c.SetVersions(c.versions)
	return codeError(response.ErrorCode)
}

// call sends a request and returns its answer.
func call[Response protocol.Message](c *conn, request protocol.Message) (Response, error) {
	message, err := c.RoundTrip(request)
	response, _ := message.(Response)
	return response, err
}

// keptFrameBytes is the largest read buffer that a connection holds on to.
const keptFrameBytes = 4 << 20

// callInto is like call, but reads the answer into a struct of the caller's.
func (c *conn) callInto(request protocol.Message, response any) error {
	const correlationID = 0 // kafka-go counts its own from 1.
	version := c.versions[request.ApiKey()]
	if err := protocol.WriteRequest(c, version, correlationID, c.clientID, request); err != nil {
		return err
	}
	var head [8]byte
	if _, err := io.ReadFull(c, head[:]); err != nil {
		return err
	}
	size := int(int32(binary.BigEndian.Uint32(head[:]))) - 4
	if size < 0 || binary.BigEndian.Uint32(head[4:]) != correlationID {
		return errors.New("the answer is not to this request")
	}
	frame := slices.Grow(c.frame[:0], size)[:size]
	if size <= keptFrameBytes {
		c.frame = frame
	}
	if _, err := io.ReadFull(c, frame); err != nil {
		return err
	}
	return protocol.Unmarshal(frame, version, response)
}

// codeError turns a protocol error code into an error, and 0 into nil.
func codeError(code int16) error {
	if code == 0 {
		return nil
	}
	return kafka.Error(code)
}

// explainedError is codeError with the broker's own words, if it gave any.
func explainedError(code int16, message string) error {
	if code == 0 || message == "" {
		return codeError(code)
	}
	return fmt.Errorf("%w (%s)", kafka.Error(code), message)
}

func isAny(err error, codes ...kafka.Error) bool {
	code, ok := errors.AsType[kafka.Error](err)
	return ok && slices.Contains(codes, code)
}
