//go:build unix && cluster

package faults

import (
	"encoding/json"
	"maps"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// settings is a config, by its dotted keys.
type settings map[string]any

var (
	// patient is where every case starts from: a slow machine costs no member its
	// place, and no drain or transaction its end.
	patient = settings{
		"kafka.session_timeout":    "2m",
		"delivery.commit_interval": "100ms",
		"delivery.drain_timeout":   "2m",
	}
	// watchful is for cases in which the group must miss a member.
	watchful    = settings{"kafka.session_timeout": "6s"}
	exactlyOnce = settings{"delivery.guarantee": "exactly_once"}
	fromLatest  = settings{"input.start": "latest"}
	// uncompressed is for cases about sizes, whose repeated sentences would shrink to nothing.
	uncompressed = settings{"outputs": []settings{{"topic": "parses", "compression": "none"}}}
)

// and returns the settings with others laid over them.
func (s settings) and(others ...settings) settings {
	all := settings{}
	maps.Copy(all, s)
	for _, other := range others {
		maps.Copy(all, other)
	}
	return all
}

// yaml nests the keys. It writes JSON, which is YAML too.
func (s settings) yaml(t *testing.T) string {
	root := map[string]any{}
	for key, value := range s {
		section, path := root, strings.Split(key, ".")
		for _, name := range path[:len(path)-1] {
			if section[name] == nil {
				section[name] = map[string]any{}
			}
			section = section[name].(map[string]any)
		}
		section[path[len(path)-1]] = value
	}
	text, err := json.Marshal(root)
	rig.Must(t, err)
	return string(text)
}

// spread leaves it to the cluster where the topics go: three replicas each, of
// which two must be in sync.
var spread = rig.Layout{
	Input:      rig.Topic{Partitions: inputPartitions},
	DeadLetter: rig.Topic{Partitions: 1},
}

// stream makes topics for one case. They go when it ends, so that a broker that
// restarts has few logs to check.
func (c cluster) stream(t *testing.T, layout rig.Layout, changes ...settings) *stream {
	client := c.Connect(t)
	ledger := rig.NewLedgerOn(client, strings.ReplaceAll(t.Name(), "/", "."), layout)
	t.Cleanup(func() {
		for _, topic := range []string{ledger.Input, ledger.Output, ledger.DeadLetter} {
			client.DeleteTopic(topic)
		}
	})
	s := &stream{Ledger: ledger, t: t, client: client, brokers: c.Brokers, binary: binary}
	s.configure(changes...)
	return s
}

// configure sets the config of the processors that are started from now on.
func (s *stream) configure(changes ...settings) {
	s.config = rig.WriteConfig(s.t, patient.and(changes...).yaml(s.t))
}

// startReady returns a processor that has joined the group.
func (s *stream) startReady() *rig.Process {
	s.t.Helper()
	process := s.start()
	process.Admin(s.t).AwaitReady(s.t)
	return process
}

// process sends records, and waits until they are committed.
func (s *stream) process(records int) {
	s.t.Helper()
	s.Send(records)
	s.client.AwaitCommitted(s.Group, s.Input)
}

// auditOnce also fails the test if a record was repeated.
func (s *stream) auditOnce() {
	s.t.Helper()
	if audit := s.audit(); audit.Duplicates > 0 {
		s.t.Errorf("%d duplicates, want none", audit.Duplicates)
	}
}

// expectCounted fails the test unless a metric is above 0.
func (s *stream) expectCounted(process *rig.Process, metric string) {
	s.t.Helper()
	value := process.Admin(s.t).Metric(s.t, metric)
	s.t.Logf("%s is %.4g", metric, value)
	if value <= 0 {
		s.t.Errorf("%s should be above 0", metric)
	}
}

// expectZero fails the test if a metric has counted anything.
func (s *stream) expectZero(process *rig.Process, metric string) {
	s.t.Helper()
	if value := process.Admin(s.t).Metric(s.t, metric); value != 0 {
		s.t.Errorf("%s is %v, want 0", metric, value)
	}
}

// hasWarned reports whether one warning in a processor's log has all the parts.
func hasWarned(process *rig.Process, parts ...string) bool {
	for line := range strings.Lines(process.Log.String()) {
		matches := strings.Contains(line, `"level":"warn"`)
		for _, part := range parts {
			matches = matches && strings.Contains(line, part)
		}
		if matches {
			return true
		}
	}
	return false
}

// rewindWarnings holds what the log says for each cause of a rewind.
var rewindWarnings = map[string]string{"recreated": "recreated", "truncated": "unclean leader election"}

// expectRewind fails the test unless the metric and the log both tell that the
// processor went back in its input, and why.
func (s *stream) expectRewind(process *rig.Process, cause string) {
	s.t.Helper()
	s.expectCounted(process, `arcstream_input_rewinds_total{cause="`+cause+`"}`)
	if !hasWarned(process, s.Input, rewindWarnings[cause]) {
		s.t.Errorf("no warning names %s and the cause %q", s.Input, cause)
	}
}
