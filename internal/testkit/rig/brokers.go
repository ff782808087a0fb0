package rig

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync"

	"github.com/twmb/franz-go/pkg/kfake"
)

// Fake is a cluster of kfake brokers on real sockets.
type Fake struct {
	*kfake.Cluster
	// Brokers stay the same across a restart.
	Brokers []string

	options []kfake.Opt
	mu      sync.Mutex
	conns   []net.Conn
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
func (f *Fake) DropConnections() {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, conn := range f.conns {
		conn.Close()
	}
	f.conns = nil
}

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
		l.fake.mu.Lock()
		defer l.fake.mu.Unlock()
		l.fake.conns = append(l.fake.conns, conn)
	}
	return conn, err
}

// Apache is one Apache Kafka broker, run by scripts/kafka/kafka.sh.
type Apache struct {
	Broker string
	// SASLBroker is a second listener, which wants SCRAM, or PLAIN with
	// ApacheUser and ApachePassword.
	SASLBroker string

	folder string
	ports  []string
}

// The account that an [Apache] broker knows for SASL PLAIN.
const (
	ApacheUser     = "parser"
	ApachePassword = "only-for-tests"
)

// StartApache runs the broker until the test ends.
func StartApache(t T) *Apache {
	t.Helper()
	a := &Apache{folder: t.TempDir(), ports: FreePorts(t, 3)}
	a.Broker, a.SASLBroker = "127.0.0.1:"+a.ports[0], "127.0.0.1:"+a.ports[2]
	const prefix, modules = "listener.name.sasl_plaintext.", "org.apache.kafka.common.security."
	Must(t, os.WriteFile(filepath.Join(a.folder, "extra.properties"), []byte(
		"listeners=PLAINTEXT://"+a.Broker+",CONTROLLER://127.0.0.1:"+a.ports[1]+",SASL_PLAINTEXT://"+a.SASLBroker+"\n"+
			"listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT\n"+
			"sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-512\n"+
			prefix+"plain.sasl.jaas.config="+modules+"plain.PlainLoginModule required user_"+ApacheUser+`="`+ApachePassword+"\";\n"+
			prefix+"scram-sha-512.sasl.jaas.config="+modules+"scram.ScramLoginModule required;\n"+
			"log.cleaner.backoff.ms=200\n"), 0o600))
	t.Cleanup(func() { a.Kill(t) })
	a.Resume(t)
	return a
}

// Kill sends the broker SIGKILL.
func (a *Apache) Kill(t T) { a.script(t, "kill", a.folder) }

// Resume starts the broker on the data that it has.
func (a *Apache) Resume(t T) { a.script(t, "start", a.folder, a.ports[0], a.ports[1]) }

func (a *Apache) script(t T, args ...string) {
	if output, err := exec.Command(filepath.Join(Root(), "scripts", "kafka", "kafka.sh"), args...).CombinedOutput(); err != nil {
		t.Fatalf("kafka.sh %s: %v\n%s", args[0], err, output)
	}
}
