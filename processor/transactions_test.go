package processor

import (
	"context"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

const exactlyOnce = "delivery: {guarantee: exactly_once}\n"

func expectExact(t *testing.T, audit rig.Audit) {
	t.Helper()
	if !audit.Sound() || audit.Duplicates > 0 {
		t.Error(audit)
	}
}

// Each request of a transaction fails in turn: the broker hangs up on it, or refuses it for good.
func TestAFailedTransactionIsDoneAgainAndSeenOnce(t *testing.T) {
	for key, code := range map[kmsg.Key]*kerr.Error{
		kmsg.AddPartitionsToTxn: kerr.ProducerFenced,
		kmsg.Produce:            kerr.InvalidProducerEpoch,
		kmsg.AddOffsetsToTxn:    kerr.InvalidProducerIDMapping,
		kmsg.TxnOffsetCommit:    kerr.IllegalGeneration,
		kmsg.EndTxn:             kerr.InvalidTxnState,
	} {
		t.Run(key.Name(), func(t *testing.T) {
			f := newCluster(t)
			ledger := f.newLedger(3)
			ledger.Send(300)
			f.fake.ControlKey(int16(key), func(kmsg.Request) (kmsg.Response, error, bool) { return nil, os.ErrClosed, true })
			p := f.start(exactlyOnce)
			expectExact(t, ledger.Audit())
			p.stop()

			ledger.Send(300)
			refusal := f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{key}, Err: code})
			p = f.start(exactlyOnce)
			expectExact(t, ledger.Audit())
			p.AwaitReady(t)
			rig.Await(t, "the counts", func() bool { return p.Metric(t, "arcstream_records_total") >= 300 })
			aborted, records := p.Metric(t, `arcstream_transactions_total{outcome="aborted"}`), p.Metric(t, "arcstream_records_total")
			if refusal.Hits() != 1 || aborted != 1 || records != 300 {
				t.Errorf("%d refusals, %v aborts and %v records counted, want 1, 1 and 300", refusal.Hits(), aborted, records)
			}
		})
	}
}

func TestExactlyOnceThroughMovesAndRebalances(t *testing.T) {
	f := newCluster(t)
	ledger := f.newLedger(4)
	first := f.start(exactlyOnce + "limits: {buffer_bytes: 64KiB}")
	for _, harm := range []func(){
		f.fake.ShufflePartitionLeaders,
		f.fake.RehashCoordinators,
		func() { f.start(exactlyOnce).AwaitReady(t) },
		f.fake.DropConnections,
		func() {
			f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Produce}, Topic: ledger.Output, Err: kerr.RequestTimedOut, Count: 3})
		},
		first.stop,
	} {
		before := ledger.Committed()
		ledger.Send(600)
		rig.Await(t, "records to flow", func() bool { return ledger.Committed() > before })
		harm()
	}
	ledger.Send(100)
	expectExact(t, ledger.Audit())
}

// Promise 4.
func TestARefusedRecordCostsItsTransactionNothing(t *testing.T) {
	f := newFixture(t)
	refuseKeyless(f.fake, output)
	records, keys := numbered("r", 40)
	records[17].Key = nil
	f.Send(records...)
	p := f.start(exactlyOnce)
	f.process()
	f.expectKeys(output, append(keys[:17], keys[18:]...)...)
	expectIn(t, rig.Header(f.expectKeys(deadLetters, "")[0], headerError), "broker_refused")
	if aborted := p.Metric(t, `arcstream_transactions_total{outcome="aborted"}`); aborted > 0 {
		t.Errorf("%v transactions were aborted", aborted)
	}
}

func TestASlowPluginDoesNotKeepATransactionOpen(t *testing.T) {
	f := newFixture(t)
	p := f.start(`
delivery: {guarantee: exactly_once, transaction_timeout: 3s}
decoders: {slow: {plugin: slow, options: {delay: 100ms}}}`)
	f.Send(record("quick", dogsBark))
	rig.Await(t, "the fetch", func() bool { return p.Metric(t, "arcstream_buffer_bytes") > 0 || f.Count(output) > 0 })
	f.process(record("four seconds", strings.Repeat("very/RB ", 40)))
	f.expectKeys(output, "quick", "four seconds")
	if aborted := p.Metric(t, `arcstream_transactions_total{outcome="aborted"}`); aborted > 0 {
		t.Errorf("%v transactions were aborted", aborted)
	}
}

// Promise 5.
func TestATransactionThatCannotBeWrittenSaysWhy(t *testing.T) {
	for reason, code := range map[string]*kerr.Error{
		"delivery.transaction_timeout: parses/0: [19] Not Enough Replicas": kerr.NotEnoughReplicas,
		"Topic Authorization Failed":                                       kerr.TopicAuthorizationFailed,
	} {
		t.Run(code.Message, func(t *testing.T) {
			f := newFixture(t)
			p := f.start("delivery: {guarantee: exactly_once, transaction_timeout: 2s}")
			refusals := f.refuseWrites(output, code)
			f.Send(record("a", dogsBark))
			p.AwaitUnready(t, reason)
			refusals.Remove()
			f.process()
			f.expectKeys(output, "a")
			f.expectKeys(deadLetters)
			p.AwaitReady(t)
		})
	}
}

func TestTheGuaranteeCanBeChangedMemberByMember(t *testing.T) {
	f := newCluster(t)
	ledger := f.newLedger(4)
	running := f.start("")
	for _, yaml := range []string{exactlyOnce, ""} {
		ledger.Send(500)
		next := f.start(yaml)
		rig.Await(t, "the new member to work", func() bool {
			ledger.Send(50)
			return next.Metric(t, "arcstream_records_total") > 0
		})
		running.stop()
		running = next
	}
	expectExact(t, ledger.Audit())
}

func TestTheCheckTriesTransactions(t *testing.T) {
	f := newFixture(t)
	findings, err := Inspect(context.Background(), f.options(exactlyOnce+"kafka: {instance_id: one}"), true)
	rig.Must(t, err)
	expectIn(t, strings.Join(findings, "\n"), "Kafka 2.5", `"arcstream-one"`, "the transaction log")

	f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.EndTxn}, Err: kerr.TransactionalIDAuthorizationFailed})
	if err := Check(context.Background(), f.options(exactlyOnce), true); err == nil || !strings.Contains(err.Error(), "needs Write") {
		t.Errorf("a denied transactional id gave %v", err)
	}
}

// Promise 1.
func TestLatestKeepsItsStartWhenTheFirstTransactionFails(t *testing.T) {
	f := newFixture(t)
	refusals := f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.AddOffsetsToTxn}, Err: kerr.ProducerFenced, Count: -1})
	f.start(exactlyOnce + "input: {start: latest}")
	rig.Must(t, refusals.Wait(f.Context(), 1))
	f.Send(record("a", dogsBark))
	rig.Must(t, refusals.Wait(f.Context(), refusals.Hits()+2))
	refusals.Remove()
	f.process()
	f.expectKeys(output, "a")
}

// An abort under the same epoch would let a write that is still on its way into the next transaction.
func TestATransactionIsGivenUpByRaisingItsEpoch(t *testing.T) {
	f := newFixture(t)
	aborts := f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.EndTxn}, Observe: true, Count: -1, When: func(r kmsg.Request) bool {
		return !r.(*kmsg.EndTxnRequest).Commit
	}})
	f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.AddOffsetsToTxn}, Err: kerr.InvalidTxnState})
	f.Send(record("a", dogsBark))
	p := f.start(exactlyOnce)
	f.process()
	f.expectKeys(output, "a")
	if aborted := p.Metric(t, `arcstream_transactions_total{outcome="aborted"}`); aborted != 1 || aborts.Hits() > 0 {
		t.Errorf("%v transactions were given up, %d of them by a plain abort", aborted, aborts.Hits())
	}
}

// The backlog fits one job, whose writes would take twice the timeout.
func TestTransactionsShrinkUntilSlowWritesFit(t *testing.T) {
	f := newCluster(t, kfake.NumBrokers(1), kfake.SeedTopics(1, input, output, deadLetters))
	records, keys := numbered("r", 800)
	f.Send(records...)
	const timePerRecord = 5 * time.Millisecond
	f.inspect(kmsg.Produce, func(request kmsg.Request) error {
		var batch kmsg.RecordBatch
		err := batch.ReadFrom(request.(*kmsg.ProduceRequest).Topics[0].Partitions[0].Records)
		f.fake.SleepControl(func() { time.Sleep(time.Duration(batch.NumRecords) * timePerRecord) })
		return err
	})
	f.start("delivery: {guarantee: exactly_once, transaction_timeout: 2s}")
	f.process()
	f.expectKeys(output, keys...)
}
