package rig

import (
	"context"
	"errors"
	"math/rand/v2"
	"net"
	"strconv"
	"sync"
	"sync/atomic"
)

// reserveAddress returns a listener on a loopback port below those that systems
// hand out by themselves. No other socket is then given the port by chance
// while its broker is down.
func reserveAddress(t T) net.Listener {
	const firstPort, ports = 12000, 20000
	var listener net.Listener
	Await(t, "a free port", func() bool {
		var err error
		listener, err = net.Listen("tcp", "127.0.0.1:"+strconv.Itoa(firstPort+rand.N(ports)))
		return err == nil
	})
	return listener
}

// connections remembers connections, so that all can be dropped at once.
type connections struct {
	mu   sync.Mutex
	open []net.Conn
}

func (c *connections) add(conn net.Conn) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.open = append(c.open, conn)
}

func (c *connections) drop() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, conn := range c.open {
		conn.Close()
	}
	c.open = nil
}

// link is a way to one address that can be cut.
type link struct {
	target string
	isCut  atomic.Bool
	conns  connections
}

func (l *link) cut() {
	l.isCut.Store(true)
	l.conns.drop()
}

func (l *link) mend() { l.isCut.Store(false) }

var errLinkCut = &net.OpError{Op: "dial", Net: "tcp", Err: errors.New("the link is cut")}

func (l *link) dial(ctx context.Context) (net.Conn, error) {
	// A dial to a frozen broker hangs, once its queue of connections is full.
	if l.isCut.Load() {
		return nil, errLinkCut
	}
	var dialer net.Dialer
	conn, err := dialer.DialContext(ctx, "tcp", l.target)
	if err != nil {
		return nil, err
	}
	// In this order, a cut that comes meanwhile cannot miss the connection.
	l.conns.add(conn)
	if l.isCut.Load() {
		conn.Close()
		return nil, errLinkCut
	}
	return conn, nil
}
