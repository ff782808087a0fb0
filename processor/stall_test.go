package processor

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

func TestAStallOfAnyCauseFailsReadiness(t *testing.T) {
	for waitsOn, stall := range map[string]func(f *fixture, faults string) (resume func()){
		// No request fails: the broker says, again and again, that it has nothing.
		"a fetch": func(f *fixture, _ string) func() {
			resumed := make(chan struct{})
			f.fake.ControlKey(int16(kmsg.Fetch), func(request kmsg.Request) (kmsg.Response, error, bool) {
				f.fake.KeepControl()
				select {
				case <-resumed:
					return nil, nil, false
				default:
					response := request.ResponseKind().(*kmsg.FetchResponse)
					response.ThrottleMillis = 10
					return response, nil, true
				}
			})
			f.log.Await(f.t, "throttled")
			return func() { close(resumed) }
		},
		"its decoder (decoder chain": func(f *fixture, faults string) func() {
			rig.Must(f.t, os.WriteFile(faults, []byte("CRASH"), 0o600))
			return func() { rig.Must(f.t, os.Remove(faults)) }
		},
		"the brokers to acknowledge its output (parses/0": func(f *fixture, _ string) func() {
			return f.refuseWrites(output, kerr.NotEnoughReplicas).Remove
		},
		"an open transaction": func(f *fixture, _ string) func() {
			upstream := rig.Connect(f.t, f.fake.Brokers, kgo.TransactionalID("upstream"))
			rig.Must(f.t, upstream.BeginTransaction())
			upstream.Send(record("aborted", dogsBark))
			return func() { rig.Must(f.t, upstream.EndTransaction(f.Context(), kgo.TryAbort)) }
		},
	} {
		t.Run(waitsOn, func(t *testing.T) {
			f, faults := newFixture(t), filepath.Join(t.TempDir(), "faults")
			p := f.start("delivery: {stall_timeout: 300ms}\ndecoders: {chain: {plugin: dep, options: {faults: '" + faults + "'}}}")
			p.AwaitReady(t)
			resume := stall(f, faults)
			f.Send(record("a", dogsBark))
			p.AwaitUnready(t, "waiting on "+waitsOn)
			p.AwaitUnready(t, "sentences/0 has stalled")
			f.log.Await(t, `"partition":"sentences/0","for"`)
			rig.Await(t, "the stall's age", func() bool {
				return p.Metric(t, `arcstream_stalled_seconds{partition="0",topic="sentences"}`) >= 0.3
			})

			resume()
			f.process()
			f.expectKeys(output, "a")
			p.AwaitReady(t)
			f.log.Await(t, "advancing again")
			rig.Await(t, "the age to go back to 0", func() bool { return p.Metric(t, "arcstream_stalled_seconds") == 0 })
		})
	}
}

func TestAnIdlePartitionDoesNotStall(t *testing.T) {
	f := newFixture(t)
	p := f.start("delivery: {stall_timeout: 100ms}")
	f.process(record("a", dogsBark))
	p.AwaitReady(t)
	rig.Must(t, f.observe(kmsg.Fetch).Wait(f.Context(), 3))
	if err := p.Ready(); err != nil || p.Metric(t, "arcstream_stalled_seconds") != 0 {
		t.Errorf("an idle processor is not ready, or has stalled: %v", err)
	}
}

func TestLagIsNotZeroWhileTheLogCannotBeSeen(t *testing.T) {
	f := newFixture(t)
	p := f.start("")
	f.process(record("a", dogsBark))
	lagIs := func(lag float64) func() bool {
		return func() bool { return p.Metric(t, "arcstream_lag_records") == lag }
	}
	rig.Await(t, "no lag", lagIs(0))
	fetches := f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Fetch}, Err: kerr.KafkaStorageError, Count: -1})
	ends := f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.ListOffsets}, Err: kerr.KafkaStorageError, Count: -1})
	p.AwaitUnready(t, "fetch")
	f.Send(record("b", dogsBark), record("c", dogsBark))
	rig.Await(t, "the least lag that is not 0", lagIs(1))
	ends.Remove()
	rig.Await(t, "the true lag", lagIs(2))
	fetches.Remove()
	rig.Await(t, "no lag", lagIs(0))
}

// The stuck partitions have more than the whole buffer waiting, and outnumber the workers.
func TestOnlyThePartitionsThatWaitForADecoderWait(t *testing.T) {
	for _, guarantee := range []string{"at_least_once", "exactly_once"} {
		for _, fault := range []string{"HANG", "CRASH"} {
			t.Run(guarantee+" "+fault, func(t *testing.T) {
				f := newCluster(t, kfake.SeedTopics(4, input), kfake.SeedTopics(1, output, deadLetters))
				faults := filepath.Join(t.TempDir(), "faults")
				p := f.start(`
delivery: {guarantee: ` + guarantee + `, transaction_timeout: 1m}
limits: {buffer_bytes: 64KiB, workers: 2}
decoders: {bad: {plugin: bad, timeout: 1h, options: {faults: '` + faults + `'}}, good: {plugin: good}}
routes: [{header: {tier: bad}, decoder: bad}, {decoder: good}]`)
				p.AwaitReady(t)
				rig.Must(t, os.WriteFile(faults, []byte(fault), 0o600))
				var stuck []*kgo.Record
				for i := range int32(300) {
					stuck = append(stuck, record("", dogsBark, "tier", "bad", "padding", strings.Repeat("x", 1000)))
					stuck[i].Partition = 1 + i%3
				}
				f.Send(stuck...)
				rig.Await(t, "a full buffer", func() bool { return p.Metric(t, "arcstream_buffer_bytes") >= 64<<10 })

				healthy, keys := numbered("r", 500)
				f.Send(healthy...)
				f.awaitParses(len(healthy))
				f.expectKeys(output, keys...)
				f.expectKeys(deadLetters)
				if aborted := p.Metric(t, `arcstream_transactions_total{outcome="aborted"}`); aborted > 0 {
					t.Errorf("%v transactions were aborted", aborted)
				}
			})
		}
	}
}
