//go:build unix && cluster

package faults

import (
	"bytes"
	"os"
	"syscall"
	"testing"
	"time"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

const committedTransactions = `arcstream_transactions_total{outcome="committed"}`

func testExactlyOnce(t *testing.T, c cluster) {
	rolling := func(configs ...settings) func(*testing.T) {
		return func(t *testing.T) { testRolling(c.stream(t, spread), configs...) }
	}
	inParallel(t, map[string]func(*testing.T){
		"kills":          func(t *testing.T) { testKilledTransactions(c.stream(t, spread, exactlyOnce, watchful)) },
		"frozen-member":  func(t *testing.T) { testFrozenMember(c.stream(t, spread)) },
		"rebalances":     rolling(exactlyOnce, exactlyOnce, exactlyOnce),
		"there-and-back": rolling(nil, exactlyOnce, nil),
		"swap":           func(t *testing.T) { testSwap(c.stream(t, spread)) },
		"refused-record": func(t *testing.T) {
			layout := spread
			layout.Output.Settings = []string{"max.message.bytes", "20000"}
			// The document has 9 kB, and its parse about 50 kB.
			document := bytes.Repeat([]byte("Dogs/NNS bark/VBP\n"), 500)
			testRefusedAmongOthers(c.stream(t, layout, exactlyOnce, uncompressed), document)
		},
	})
}

// freezeInTransaction stops the group's only member when it has published
// records that it has not committed.
func (s *stream) freezeInTransaction(process *rig.Process) {
	s.t.Helper()
	rig.Await(s.t, "an open transaction", func() bool {
		s.underLoad(3000, 0.1)
		process.Signal(s.t, syscall.SIGSTOP)
		time.Sleep(500 * time.Millisecond) // A commit may be on its way.
		// Pending offsets would hold a successor up, rightly, until the transaction times out.
		if !s.client.HasPendingOffsets(s.Group, s.Input) && s.client.HasOpenTransaction(s.Output) {
			return true
		}
		process.Signal(s.t, syscall.SIGCONT)
		return false
	})
}

// One kill is known to fall within a transaction, and the others fall anywhere.
func testKilledTransactions(s *stream) {
	process := s.startReady()
	s.freezeInTransaction(process)
	process.Kill()
	testKills(s, 2)
	s.auditOnce()
}

// The sleeper's transaction is still open when it wakes, but by then another
// member has taken its partitions. The group must refuse the sleeper's commit.
func testFrozenMember(s *stream) {
	s.configure(exactlyOnce, watchful, settings{"delivery.transaction_timeout": "5m"})
	sleeper := s.startReady()
	s.freezeInTransaction(sleeper)

	s.configure(exactlyOnce, watchful)
	successor := s.startReady()
	s.awaitAlone(successor)
	s.underLoad(1000, 0.1)
	sleeper.Signal(s.t, syscall.SIGCONT)
	s.awaitWorking(sleeper)
	s.auditOnce()
	s.expectCounted(sleeper, `arcstream_transactions_total{outcome="aborted"}`)
	s.expectCounted(successor, committedTransactions)
}

// testRolling replaces a processor under load, once for each further config.
// The old and the new one share the group for a while.
func testRolling(s *stream, configs ...settings) {
	var old *rig.Process
	for _, config := range configs {
		s.configure(config)
		process := s.startWorking()
		if old != nil {
			s.underLoad(4000, 0.1)
			s.stop(old)
		}
		s.process(1000)
		if config == nil {
			s.expectZero(process, committedTransactions)
		} else {
			s.expectCounted(process, committedTransactions)
		}
		s.Send(3000)
		old = process
	}
	s.auditOnce()
}

func testSwap(s *stream) {
	t := s.t
	using := func(plugin string) []byte {
		return []byte(patient.and(exactlyOnce, settings{"decoders." + plugin + ".plugin": plugin}).yaml(t))
	}
	s.config = rig.WriteFile(t, "arcstream.yaml", using("mst"))
	args := []string{"run", "--config", s.config, "--brokers", s.brokers[0], "--admin", "127.0.0.1:0"}
	process := rig.Start(t, s.binary, append(args, s.Flags()...)...)
	s.underLoad(8000, 0.1)
	rig.Must(t, os.WriteFile(s.config, using("second-order"), 0o600))
	rig.Await(t, "the swap", func() bool {
		s.underLoad(500, 0.5)
		return process.Admin(t).Metric(t, `arcstream_reloads_total{result="applied"}`) > 0
	})
	s.Send(1000)
	s.auditOnce()

	parses := map[string]int{}
	for _, record := range s.client.Read(s.Output) {
		parses[rig.Header(record, "arcstream-decoder")]++
	}
	if parses["mst"] == 0 || parses["second-order"] == 0 {
		t.Errorf("parses by decoder: %v, want some of each", parses)
	}
}
