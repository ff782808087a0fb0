package processor

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// startBreakable runs a processor whose decoder "main" has parsed one record, and
// returns a function that gives that decoder a fault.
func (f *fixture) startBreakable(routes string) (p *running, setFault func(string)) {
	folder := f.t.TempDir()
	faults := filepath.Join(folder, "faults")
	p = f.start(fmt.Sprintf(`
decoders:
  main: {plugin: x, timeout: 1h, options: {faults: %s, cache: %s}}
  spare: {plugin: y}
routes: %s`, faults, filepath.Join(folder, "cache"), routes))
	f.process(record("first", dogsBark))
	return p, func(fault string) { rig.Must(f.t, os.WriteFile(faults, []byte(fault), 0o600)) }
}

// newSentences makes so many records with different texts that begin with the word.
func newSentences(word string, count int) (records []*kgo.Record, keys []string) {
	for i := range count {
		key := fmt.Sprint(word, i)
		records = append(records, record(key, fmt.Sprintf("%s/NNS number/NN %d/CD", word, i)))
		keys = append(keys, key)
	}
	return records, keys
}

func expectDecoder(t *testing.T, records []*kgo.Record, want string) {
	t.Helper()
	for _, record := range records {
		got := rig.Header(record, headerDecoder)
		if got != want {
			t.Fatalf("%s was parsed by %s, want %s", record.Key, got, want)
		}
	}
}

// expectFewBlamed requires that 20 of the keys at most are dead letters, and that the
// others follow the first record on the output, in order. It returns their parses.
func (f *fixture) expectFewBlamed(keys []string) []*kgo.Record {
	f.t.Helper()
	dead := rig.Keys(f.Read(deadLetters))
	if len(dead) > 20 {
		f.t.Fatalf("%d good records are dead letters", len(dead))
	}
	keys = slices.DeleteFunc(keys, func(key string) bool { return slices.Contains(dead, key) })
	return f.expectKeys(output, append([]string{"first"}, keys...)...)[1:]
}

// Promise 5.
func TestTheFallbackServesForAPluginThatGoesBad(t *testing.T) {
	for _, fault := range []string{"REFUSE if new", "CRASH if new"} {
		t.Run(fault, func(t *testing.T) {
			f := newFixture(t)
			p, setFault := f.startBreakable("[{decoder: main, fallback: spare}]")
			setFault(fault)
			records, keys := newSentences("Cats", 500)
			f.process(records...)

			expectDecoder(t, f.expectFewBlamed(keys), "spare")
			p.AwaitReady(t)

			setFault("")
			rig.Await(t, "the decoder to be back", func() bool {
				return p.Metric(t, `arcstream_decoder_up{decoder="main"`) == 1
			})
			f.process(record("last", dogsBark))
			parses := f.Read(output)
			expectDecoder(t, parses[len(parses)-1:], "main")
		})
	}
}

// Promise 5.
func TestRecordsWaitForAPluginThatGoesBadWithNoFallback(t *testing.T) {
	for fault, reason := range map[string]string{"REFUSE if new": "asked to refuse", "CRASH if new": "asked to crash"} {
		t.Run(fault, func(t *testing.T) {
			f := newFixture(t)
			p, setFault := f.startBreakable("[{decoder: main}]")
			setFault(fault)
			records, keys := newSentences("Cats", 500)
			f.Send(records...)
			p.AwaitUnready(t, "decoder main is down")
			p.AwaitUnready(t, reason)

			setFault("")
			f.process()
			expectDecoder(t, f.expectFewBlamed(keys), "main")
			p.AwaitReady(t)
		})
	}
}

// Promise 4.
func TestALongRowOfBadRecordsClears(t *testing.T) {
	for name, routes := range map[string]string{
		"with a fallback":  "[{decoder: main, fallback: spare}]",
		"with no fallback": "[{decoder: main}]",
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			// With no fallback, the row clears at once only if the good record after it finds a worker.
			f.variables["ARCSTREAM_LIMITS_WORKERS"] = "16"
			f.startBreakable(routes)
			records, keys := newSentences("REFUSE", 300)
			f.process(append(records, record("last", dogsBark))...)
			f.expectKeys(deadLetters, keys...)
			expectDecoder(t, f.expectKeys(output, "first", "last"), "main")
		})
	}
}

func TestLagMovesRecordsThatAreAlreadyWithTheSlowDecoder(t *testing.T) {
	f := newFixture(t)
	p, setFault := f.startBreakable("[{decoder: main, on_lag: {decoder: spare, above: 100}}]")
	setFault("HANG if new")
	early, earlyKeys := newSentences("Cats", 50)
	f.Send(early...)
	rig.Await(t, "the records to be fetched", func() bool { return p.Metric(t, "arcstream_buffer_bytes") > 0 })
	late, lateKeys := newSentences("Mice", 200)
	f.process(late...)
	parses := f.expectKeys(output, slices.Concat([]string{"first"}, earlyKeys, lateKeys)...)
	expectDecoder(t, parses[1:], "spare")
}

func TestAPluginIsHeldToItsMemoryLimit(t *testing.T) {
	f := newFixture(t)
	p := f.start("decoders: {main: {plugin: x, memory_limit: 200MiB}}")
	f.process(record("before", dogsBark), record("greedy", "GROW/VB now/RB"), record("after", dogsBark))
	f.expectKeys(output, "before", "after")
	const reason = "memory_limit is 200.0 MiB"
	expectIn(t, rig.Header(f.expectKeys(deadLetters, "greedy")[0], headerError), "decoder_crash", reason)
	_, status := p.Get(t, "/status")
	expectIn(t, status, reason)
	expectIn(t, f.log.String(), reason)
}
