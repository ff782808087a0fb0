package rig

import (
	"net"
	"strconv"

	"github.com/twmb/franz-go/pkg/kfake"
)

// Fake is a cluster of kfake brokers on real sockets.
type Fake struct {
	*kfake.Cluster
	// Brokers stay the same across a restart.
	Brokers []string

	options []kfake.Opt
	conns   connections
}

// StartFake runs three brokers until the test ends.
func StartFake(t T, options ...kfake.Opt) *Fake {
	t.Helper()
	f := &Fake{}
	f.options = append([]kfake.Opt{kfake.GroupMinSessionTimeout(0), kfake.ListenFn(f.listen)}, options...)
	var err error
	f.Cluster, err = kfake.NewCluster(f.options...)
	Must(t, err)
	f.Brokers = f.ListenAddrs()
	t.Cleanup(f.Stop)
	return f
}

// Stop takes all the brokers down.
func (f *Fake) Stop() {
	f.Close()
	f.DropConnections()
}

// Resume brings them back. They keep their data if they have a kfake.DataDir.
func (f *Fake) Resume(t T) {
	t.Helper()
	var ports []int
	for _, address := range f.Brokers {
		_, text, _ := net.SplitHostPort(address)
		port, _ := strconv.Atoi(text)
		ports = append(ports, port)
	}
	cluster, err := kfake.NewCluster(append(f.options, kfake.Ports(ports...))...)
	Must(t, err)
	f.Cluster = cluster
}

// DropConnections hangs up on every client, whatever is under way.
func (f *Fake) DropConnections() { f.conns.drop() }

func (f *Fake) listen(network, address string) (net.Listener, error) {
	listener, err := net.Listen(network, address)
	return trackingListener{listener, f}, err
}

type trackingListener struct {
	net.Listener
	fake *Fake
}

func (l trackingListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err == nil {
		l.fake.conns.add(conn)
	}
	return conn, err
}
