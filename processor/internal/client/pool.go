package client

import (
	"context"
	"fmt"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/processor/internal/health"
)

const (
	dialTimeout = 10 * time.Second
	// Brokers close a connection after ten idle minutes, and load balancers sooner.
	idleTimeout = 3 * time.Minute
)

// pool lends out connections, by broker address, and keeps to the brokers' quotas.
type pool struct {
	security *security
	clientID string
	monitor  *health.Monitor

	mu   sync.Mutex
	idle map[string][]*conn
	// A broker counts a quota over all of a client's connections. So once it has
	// throttled one, requests of that kind wait, on whichever they would go.
	throttledUntil map[quota]time.Time
}

// quota names one of the limits that a broker sets on a client.
type quota struct {
	address string
	kind    health.Quota
}

// use runs an exchange with a broker. The timeout starts once the quota allows the request.
func (p *pool) use(ctx context.Context, at quota, timeout time.Duration, exchange func(*conn) error) error {
	err := p.tryUse(ctx, at, timeout, exchange)
	if err == nil {
		return nil
	}
	if ctx.Err() == nil {
		p.closeIdle(at.address) // Whatever broke this one has likely broken them.
	}
	return fmt.Errorf("broker %s: %w", at.address, err)
}

func (p *pool) tryUse(ctx context.Context, at quota, timeout time.Duration, exchange func(*conn) error) error {
	if wait := p.throttleLeft(at); wait > 0 && !health.Sleep(ctx, wait) {
		return connectError{context.Cause(ctx)}
	}
	c := p.take(at.address)
	if c == nil {
		var err error
		c, err = p.dial(ctx, at.address, min(timeout, dialTimeout))
		if err != nil {
			return connectError{err}
		}
	}
	if err := c.within(ctx, timeout, exchange); err != nil {
		return err
	}
	p.giveBack(at, c)
	return nil
}

func (p *pool) throttleLeft(at quota) time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	return time.Until(p.throttledUntil[at])
}

// take returns the idle connection that was used last, among those fit for a request, or nil.
func (p *pool) take(address string) *conn {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	idle := slices.DeleteFunc(p.idle[address], func(c *conn) bool {
		spent := now.Sub(c.idleSince) > idleTimeout || !c.renewAt.IsZero() && now.After(c.renewAt)
		if spent {
			c.Close()
		}
		return spent
	})
	p.idle[address] = idle
	for i, c := range slices.Backward(idle) {
		if !now.Before(c.throttledUntil) {
			p.idle[address] = slices.Delete(idle, i, i+1)
			return c
		}
	}
	return nil
}

func (p *pool) giveBack(at quota, c *conn) {
	p.mu.Lock()
	defer p.mu.Unlock()
	c.idleSince = time.Now()
	p.idle[at.address] = append(p.idle[at.address], c)
	if c.throttledUntil.After(c.idleSince) && c.throttledUntil.After(p.throttledUntil[at]) {
		p.throttledUntil[at] = c.throttledUntil
		p.monitor.Throttled(at.kind, at.address, c.throttledUntil.Sub(c.idleSince))
	}
}

func (p *pool) closeIdle(address string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, c := range p.idle[address] {
		c.Close()
	}
	delete(p.idle, address)
}

// close may be called only when no request is under way.
func (p *pool) close() {
	for address := range p.idle {
		p.closeIdle(address)
	}
}

func (p *pool) dial(ctx context.Context, address string, timeout time.Duration) (*conn, error) {
	logIn, err := p.security.newLogin(ctx)
	if err != nil {
		return nil, err
	}
	socket, err := (&net.Dialer{Timeout: timeout}).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	c := &conn{
		Conn:      protocol.NewConn(p.security.encrypt(socket, address), p.clientID),
		formatter: kmsg.NewRequestFormatter(kmsg.FormatterClientID(p.clientID)),
	}
	return c, c.within(ctx, timeout, func(c *conn) error {
		if err := c.negotiateVersions(); err != nil {
			return fmt.Errorf("no Kafka handshake (do the broker and kafka.tls agree?): %w", withCommonNameHint(err))
		}
		return logIn(ctx, c)
	})
}
