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

func (f *fixture) refuseWrites(topic string, code *kerr.Error) *kfake.FaultHandle {
	return f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Produce}, Topic: topic, Err: code, Count: -1})
}

func (f *fixture) observe(key kmsg.Key) *kfake.FaultHandle {
	return f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{key}, Observe: true, Count: -1})
}

// Promise 1.
func TestTheCommitWaitsForEveryOutputAndForEarlierRecords(t *testing.T) {
	for _, stalled := range []string{"second", deadLetters} {
		t.Run(stalled, func(t *testing.T) {
			f := newFixture(t)
			f.CreateTopic("second", 1)
			weakAcks := f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Produce}, Observe: true, Count: -1, When: func(r kmsg.Request) bool {
				return r.(*kmsg.ProduceRequest).Acks != -1
			}})
			f.start("outputs: [{topic: parses}, {topic: second}]")
			f.process(record("done", dogsBark))

			refusals := f.refuseWrites(stalled, kerr.NotEnoughReplicas)
			f.Send(record("good", dogsBark), record("bad", lostTag))
			rig.Must(t, refusals.Wait(f.Context(), 1))
			f.Send(record("later", dogsBark))
			rig.Await(t, "the other output", func() bool { return f.Count(output) == 3 })
			rig.Must(t, refusals.Wait(f.Context(), refusals.Hits()+2))
			if committed := f.Committed(group, input)[0]; committed > 2 || committed > 1 && stalled == "second" {
				t.Errorf("offset %d is committed while %s refuses", committed, stalled)
			}
			refusals.Remove()
			f.process()
			f.expectKeys("second", "done", "good", "later")
			f.expectKeys(deadLetters, "bad")
			if weakAcks.Hits() > 0 {
				t.Error("a write did not ask for all replicas")
			}
		})
	}
}

// Promise 2: a slow job is overtaken in the workers, and not in the output.
func TestOrderHoldsWhenJobsFinishOutOfOrder(t *testing.T) {
	f := newFixture(t)
	p := f.start(`
limits: {workers: 4}
decoders: {slow: {plugin: slow, options: {delay: 200ms}}, fast: {plugin: fast}}
routes: [{header: {tier: slow}, decoder: slow}, {decoder: fast}]`)
	p.AwaitReady(t)
	f.Send(record("first", dogsBark, "tier", "slow"))
	rig.Await(t, "the fetch", func() bool { return p.Metric(t, "arcstream_buffer_bytes") > 0 || f.Count(output) > 0 })
	f.process(record("second", dogsBark))
	f.expectKeys(output, "first", "second")
}

// Promises 1, 2 and 5, under the race detector.
func TestBrokerFaultsLoseAndReorderNothing(t *testing.T) {
	f := newCluster(t)
	ledger := f.newLedger(3)
	f.start("limits: {buffer_bytes: 64KiB}")
	for _, harm := range []func(){
		f.fake.ShufflePartitionLeaders,
		f.fake.DropConnections,
		f.fake.RehashCoordinators,
		func() {
			f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Produce}, Topic: ledger.Output, Err: kerr.RequestTimedOut, Count: 3})
		},
		func() { f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Fetch}, Err: kerr.KafkaStorageError, Count: 3}) },
		func() { f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.OffsetCommit}, Err: kerr.IllegalGeneration}) },
	} {
		before := ledger.Published()
		ledger.Send(600)
		rig.Await(t, "records to flow", func() bool { return ledger.Published() > before })
		harm()
	}
	ledger.Send(100)
	expectSound(t, ledger.Audit())
}

// Promise 3: the drain outlasts the session timeout, and the last commit has to
// be tried again on a new connection.
func TestASlowDrainKeepsItsPartitionsUntilItHasCommitted(t *testing.T) {
	f := newCluster(t)
	ledger := f.newLedger(2)
	f.variables["ARCSTREAM_KAFKA_SESSION_TIMEOUT"] = "5s"
	const patient = "delivery: {drain_timeout: 2m}"
	first := f.start(patient)
	refusals := f.refuseWrites(ledger.DeadLetter, kerr.NotEnoughReplicas)
	ledger.Send(300)
	first.AwaitUnready(t, "Not Enough Replicas")

	f.start(patient)
	f.log.Await(t, "the group is rebalancing")
	const heartbeatsInASession = 10
	rig.Must(t, f.observe(kmsg.Heartbeat).Wait(f.Context(), heartbeatsInASession+2))
	f.fake.ControlKey(int16(kmsg.OffsetCommit), func(kmsg.Request) (kmsg.Response, error, bool) { return nil, os.ErrClosed, true })
	refusals.Remove()
	if audit := ledger.Audit(); !audit.Sound() || audit.Duplicates > 0 {
		t.Error(audit)
	}
}

// Promise 5.
func TestFaultsOfTheClusterAreNeverDeadLetters(t *testing.T) {
	for reason, breakIt := range map[string]func(*fixture) (mend func()){
		"Topic Authorization Failed": func(f *fixture) func() { return f.refuseWrites(output, kerr.TopicAuthorizationFailed).Remove },
		"Invalid Message":            func(f *fixture) func() { return f.refuseWrites(output, kerr.CorruptMessage).Remove },
		"does not exist": func(f *fixture) func() {
			rig.Must(f.t, f.fake.DeleteTopic(output))
			return func() { f.CreateTopic(output, 1) }
		},
	} {
		t.Run(reason, func(t *testing.T) {
			f := newCluster(t, kfake.SeedTopics(3, input, output, deadLetters))
			p := f.start("")
			p.AwaitReady(t)
			mend := breakIt(f)
			sentence := record("", dogsBark)
			sentence.Partition = 2
			f.Send(sentence)
			p.AwaitUnready(t, reason)
			f.log.Await(t, reason)
			mend()
			f.process()
			f.expectKeys(output, "")
			f.expectKeys(deadLetters)
			p.AwaitReady(t)
		})
	}
}

// Promise 5.
func TestItWaitsForBrokersAndTopicsAtTheStart(t *testing.T) {
	f := newCluster(t, kfake.DataDir(t.TempDir()), kfake.SeedTopics(1, input, output))
	f.Send(record("a", dogsBark))
	f.fake.Stop()
	p := f.start("")
	p.AwaitUnready(t, "broker 127.0.0.1")
	if status, _ := p.Get(t, "/healthz"); status != 200 {
		t.Errorf("/healthz gave %d: a restart would not help", status)
	}
	f.fake.Resume(t)
	p.AwaitUnready(t, `topic "sentences.dead" does not exist`)
	rig.Must(t, f.fake.CreateTopic(deadLetters, 1, nil))
	f.process()
	f.expectKeys(output, "a")
}

// Promise 6.
func TestAStallPausesFetchingAndKeepsTheMembership(t *testing.T) {
	for name, stall := range map[string]func(f *fixture, faults string) (resume func()){
		"output": func(f *fixture, _ string) func() { return f.refuseWrites(output, kerr.NotEnoughReplicas).Remove },
		"plugin": func(f *fixture, faults string) func() {
			rig.Must(f.t, os.WriteFile(faults, []byte("CRASH"), 0o600))
			return func() { rig.Must(f.t, os.Remove(faults)) }
		},
	} {
		t.Run(name, func(t *testing.T) {
			f, faults := newFixture(t), filepath.Join(t.TempDir(), "faults")
			f.variables["ARCSTREAM_KAFKA_SESSION_TIMEOUT"] = "5s"
			p := f.start("limits: {buffer_bytes: 64KiB}\ndecoders: {chain: {plugin: dep, options: {faults: " + faults + "}}}")
			p.AwaitReady(t)
			resume := stall(f, faults)

			const backlog = 1000
			small := rig.Connect(t, f.fake.Brokers, kgo.ProducerBatchMaxBytes(16<<10))
			var records []*kgo.Record
			for range backlog {
				records = append(records, record("", dogsBark, "padding", strings.Repeat("x", 4000)))
			}
			small.Send(records...)
			rig.Await(t, "the lag to show", func() bool { return p.Metric(t, "arcstream_lag_records") == backlog })
			heartbeats := f.observe(kmsg.Heartbeat)
			rig.Must(t, heartbeats.Wait(f.Context(), 4))
			fetches := f.observe(kmsg.Fetch)
			rig.Must(t, heartbeats.Wait(f.Context(), 12))
			if held := p.Metric(t, "arcstream_buffer_bytes"); held == 0 || held > 256<<10 || fetches.Hits() > 0 {
				t.Errorf("it holds %v bytes of a backlog of 4 MB, and fetched %d more times", held, fetches.Hits())
			}

			resume()
			f.process()
			if parsed, joins := f.Count(output), p.Metric(t, "arcstream_rebalances_total"); parsed != backlog || joins != 1 {
				t.Errorf("%d parses in %v generations, want %d in 1", parsed, joins, backlog)
			}
		})
	}
}
