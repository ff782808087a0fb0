// Package embedded runs a Kafka broker inside the process, for demos and trials.
// It is franz-go's kfake: it keeps its topics in memory, and serves loopback only.
package embedded

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"strconv"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// The limits are Apache Kafka's defaults, message.max.bytes and
// socket.request.max.bytes, so that what passes a trial also passes there.
const (
	maxBatchBytes   = 1_048_588
	maxRequestBytes = 100 << 20
)

// Broker is a running broker.
type Broker struct{ cluster *kfake.Cluster }

// Start serves a loopback address, whose port may be 0. The topics named exist
// at once, and others are created on first use, all with so many partitions.
func Start(address string, partitions int, topics ...string) (*Broker, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	if host == "localhost" {
		host = "127.0.0.1"
	}
	if !net.ParseIP(host).IsLoopback() {
		return nil, fmt.Errorf("the embedded broker serves loopback only, not %s", address)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, port))
	if err != nil {
		return nil, fmt.Errorf("starting the embedded broker (choose another port with --brokers): %w", err)
	}
	cluster, err := kfake.NewCluster(
		kfake.NumBrokers(1),
		kfake.ListenFn(func(string, string) (net.Listener, error) { return guardedListener{listener}, nil }),
		kfake.AllowAutoTopicCreation(),
		kfake.DefaultNumPartitions(partitions),
		kfake.SeedTopics(int32(partitions), topics...),
		kfake.GroupMinSessionTimeout(0),
		kfake.BrokerConfigs(map[string]string{"message.max.bytes": strconv.Itoa(maxBatchBytes)}),
	)
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return &Broker{cluster}, nil
}

// Address returns the host and port that clients connect to.
func (b *Broker) Address() string { return b.cluster.ListenAddrs()[0] }

// Close stops the broker, and its records are gone.
func (b *Broker) Close() { b.cluster.Close() }

// guardedListener hangs up on what is not a Kafka request, such as a browser
// pointed at the wrong port. kfake would panic on it, and the process with it.
type guardedListener struct{ net.Listener }

func (l guardedListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return &guardedConn{Conn: conn, input: bufio.NewReader(conn)}, nil
}

type guardedConn struct {
	net.Conn
	input *bufio.Reader
	// remaining counts the unread bytes of the present request.
	remaining int
}

func (c *guardedConn) Read(into []byte) (int, error) {
	if c.remaining == 0 {
		head, err := c.input.Peek(6)
		if err != nil {
			return 0, err
		}
		size, key := binary.BigEndian.Uint32(head), int16(binary.BigEndian.Uint16(head[4:]))
		if size < 8 || size > maxRequestBytes || kmsg.RequestForKey(key) == nil {
			return 0, errors.New("not a Kafka request")
		}
		c.remaining = 4 + int(size)
	}
	n, err := c.input.Read(into[:min(len(into), c.remaining)])
	c.remaining -= n
	return n, err
}
