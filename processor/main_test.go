package processor

import (
	"context"
	"encoding/base64"
	"flag"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/rs/zerolog"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"go.uber.org/goleak"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
)

func TestMain(m *testing.M) {
	testplugin.ServeIfAsked()
	_ = flag.Set("test.parallel", "6") // The tests mostly wait. The command line can still set it.
	goleak.VerifyTestMain(m)
}

const (
	group       = "arcstream"
	input       = "sentences"
	output      = "parses"
	deadLetters = "sentences.dead"
	dogsBark    = "Dogs/NNS bark/VBP"
	// lostTag is malformed: it is tagged text, but for its last word.
	lostTag = "The/DT dogs/NNS bark"
	// uncompressed is for tests of sizes, whose repeated sentences would shrink to nothing.
	uncompressed = "outputs: [{topic: parses, compression: none}]\ndead_letter: {compression: none}\n"
)

// fixture is a cluster, and processors on it whose plugins give chain trees.
type fixture struct {
	*rig.Client
	t    *testing.T
	fake *rig.Fake
	// variables override the configuration, as the environment would.
	variables map[string]string
	log       *rig.Log
}

// newFixture makes a cluster with the default topics, of one partition each.
func newFixture(t *testing.T) *fixture {
	return newCluster(t, kfake.SeedTopics(1, input, output, deadLetters))
}

func newCluster(t *testing.T, options ...kfake.Opt) *fixture {
	t.Parallel()
	fake := rig.StartFake(t, options...)
	f := &fixture{Client: rig.Connect(t, fake.Brokers), t: t, fake: fake, log: &rig.Log{}, variables: map[string]string{
		"ARCSTREAM_BROKERS":                  strings.Join(fake.Brokers, ","),
		"ARCSTREAM_ADMIN":                    "127.0.0.1:0",
		"ARCSTREAM_DELIVERY_COMMIT_INTERVAL": "10ms",
		"ARCSTREAM_KAFKA_METADATA_INTERVAL":  "100ms",
		"ARCSTREAM_KAFKA_SESSION_TIMEOUT":    "2m",
	}}
	f.log.ShowOnFailure(t)
	return f
}

// newLedger makes numbered topics, and points the fixture's processors at them.
func (f *fixture) newLedger(partitions int32) *rig.Ledger {
	ledger := rig.NewLedger(f.Client, group, partitions)
	f.variables["ARCSTREAM_INPUT"] = ledger.Input
	f.variables["ARCSTREAM_OUTPUT"] = ledger.Output
	f.variables["ARCSTREAM_DEAD_LETTER"] = ledger.DeadLetter
	return ledger
}

// The test plugin labels every arc with its name, and the ledger looks for "root".
const defaultDecoders = "\ndecoders: {chain: {plugin: root}}\n"

func (f *fixture) options(yaml string) Options {
	f.t.Helper()
	if !strings.Contains(yaml, "decoders:") {
		yaml += defaultDecoders
	}
	source := config.Source{Path: rig.WriteConfig(f.t, yaml), LookupEnv: func(name string) (string, bool) {
		value, set := f.variables[name]
		return value, set
	}}
	settings, err := source.Load()
	rig.Must(f.t, err)
	return Options{Config: settings, Load: source.Load, PluginCommand: testplugin.Command(), Log: zerolog.New(f.log)}
}

type running struct {
	*Processor
	rig.Admin
	stop func()
}

func (f *fixture) start(yaml string) *running {
	f.t.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	p, err := New(ctx, f.options(yaml))
	if err != nil {
		cancel()
		f.t.Fatal(err)
	}
	var run sync.WaitGroup
	run.Go(func() { p.Run(ctx) })
	r := &running{p, rig.Admin(p.AdminAddress()), sync.OnceFunc(func() {
		cancel()
		run.Wait()
		p.Close()
	})}
	f.t.Cleanup(r.stop)
	return r
}

func (r *running) rewriteConfig(t *testing.T, yaml string) {
	rig.Must(t, os.WriteFile(r.config.Path, []byte(yaml), 0o600))
}

// record makes an input record. Its headers are keys and values in turn.
func record(key, value string, headers ...string) *kgo.Record {
	r := &kgo.Record{Topic: input, Value: []byte(value)}
	if key != "" {
		r.Key = []byte(key)
	}
	for i := 0; i < len(headers); i += 2 {
		r.Headers = append(r.Headers, kgo.RecordHeader{Key: headers[i], Value: []byte(headers[i+1])})
	}
	return r
}

// process sends records to the input, and waits until they are committed.
func (f *fixture) process(records ...*kgo.Record) {
	f.t.Helper()
	f.Send(records...)
	f.AwaitCommitted(group, input)
}

func (f *fixture) expectKeys(topic string, want ...string) []*kgo.Record {
	f.t.Helper()
	records := f.Read(topic)
	if got := rig.Keys(records); fmt.Sprint(got) != fmt.Sprint(want) {
		f.t.Fatalf("%s has keys %q, want %q", topic, got, want)
	}
	return records
}

func expectSound(t *testing.T, audit rig.Audit) {
	t.Helper()
	if !audit.Sound() {
		t.Error(audit)
	}
}

func expectIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

// logHeader is that of a record from the input's first leader.
func (f *fixture) logHeader() string {
	id := f.fake.TopicInfo(input).TopicID
	return "arcstream-log=" + base64.RawURLEncoding.EncodeToString(id[:6]) + "/0"
}

func headersOf(r *kgo.Record) string {
	var pairs []string
	for _, header := range r.Headers {
		pairs = append(pairs, header.Key+"="+string(header.Value))
	}
	return strings.Join(pairs, " | ")
}
