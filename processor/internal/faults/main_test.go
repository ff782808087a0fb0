//go:build unix

package faults

import (
	"flag"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
)

var binary string

func TestMain(m *testing.M) {
	testplugin.ServeIfAsked()
	os.Exit(buildAndRun(m))
}

func buildAndRun(m *testing.M) int {
	_ = flag.Set("test.parallel", "4") // The tests mostly wait. The command line can still set it.
	flag.StringVar(&binary, "binary", "", "the arcstream to test (default: build it)")
	flag.Parse()
	if binary != "" {
		return m.Run()
	}
	return rig.BuildAndRun(m, &binary)
}

// A killed member is missed after the short session. The long one is for tests
// in which a slow machine must not cost a member its place.
const (
	shortSession = "kafka: {session_timeout: 2s, metadata_interval: 200ms}\ndelivery: {commit_interval: 50ms}\n"
	longSession  = "kafka: {session_timeout: 2m}\ndelivery: {commit_interval: 50ms, drain_timeout: 2m}\n"
)

const inputPartitions = 6

// stream is a ledger's topics, and the way to start a processor on them.
type stream struct {
	*rig.Ledger
	t       *testing.T
	client  *rig.Client
	brokers []string
	binary  string
	config  string
}

func newStream(t *testing.T, brokers []string, config string) *stream {
	client := rig.Connect(t, brokers)
	ledger := rig.NewLedger(client, strings.ReplaceAll(t.Name(), "/", "."), inputPartitions)
	return &stream{Ledger: ledger, t: t, client: client, brokers: brokers, binary: binary, config: rig.WriteConfig(t, config)}
}

func newFakeStream(t *testing.T, config string, options ...kfake.Opt) (*stream, *rig.Fake) {
	fake := rig.StartFake(t, options...)
	return newStream(t, fake.Brokers, config), fake
}

func (s *stream) arguments() []string {
	brokers := strings.Join(s.brokers, ",")
	args := []string{"run", "--config", s.config, "--brokers", brokers, "--decoder", "mst", "--admin", "127.0.0.1:0"}
	return append(args, s.Flags()...)
}

func (s *stream) start() *rig.Process { return rig.Start(s.t, s.binary, s.arguments()...) }

func (s *stream) stop(process *rig.Process) {
	s.t.Helper()
	process.Admin(s.t) // By then it handles signals.
	process.Signal(s.t, syscall.SIGTERM)
	if status := process.Wait(s.t); status != 0 {
		s.t.Fatalf("exit status %d after SIGTERM", status)
	}
}

// underLoad sends records, and returns when a share of them has come out.
func (s *stream) underLoad(records int, share float64) {
	s.t.Helper()
	mark := s.Published() + int(share*float64(records))
	s.Send(records)
	rig.Await(s.t, "records to flow", func() bool { return s.Published() > mark })
}

// awaitAlone waits until a processor owns every partition of the input.
func (s *stream) awaitAlone(process *rig.Process) {
	s.t.Helper()
	rig.Await(s.t, "the group to go on with one member", func() bool {
		_, metrics := process.Admin(s.t).Get(s.t, "/metrics")
		return strings.Count(metrics, "arcstream_lag_records{") == inputPartitions
	})
}

// audit fails the test if a record was lost, reordered or wrong.
func (s *stream) audit() rig.Audit {
	s.t.Helper()
	audit := s.Audit()
	if s.t.Log(audit); !audit.Sound() {
		s.t.Fail()
	}
	return audit
}
