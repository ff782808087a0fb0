package processor

import (
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

func TestAStaticMemberRestartsWithoutARebalance(t *testing.T) {
	f := newCluster(t)
	ledger := f.newLedger(4)
	steady := f.start("kafka: {instance_id: steady}")
	steady.AwaitReady(t)
	restarted := f.start("kafka: {instance_id: restarted}")
	restarted.AwaitReady(t)
	ledger.Send(200)
	expectExact(t, ledger.Audit())

	before := steady.Metric(t, "arcstream_rebalances_total")
	restarted.stop()
	ledger.Send(200)
	f.start("kafka: {instance_id: restarted}")
	expectExact(t, ledger.Audit())
	if after := steady.Metric(t, "arcstream_rebalances_total"); after != before {
		t.Errorf("the other member joined %v more times", after-before)
	}
}

// The coordinator hands a static member its old share, whatever has changed while it was away.
func TestAStaticMemberThatComesBackToOtherTopicsReadsThem(t *testing.T) {
	f := newCluster(t, kfake.SeedTopics(1, input, "more", output, deadLetters))
	p := f.start("kafka: {instance_id: one}")
	p.AwaitReady(t)
	p.stop()
	f.GrowTopic(input, 2)
	added, more := record("added", dogsBark), record("more", dogsBark)
	added.Partition, more.Topic = 1, "more"
	f.Send(added, more)
	f.start("kafka: {instance_id: one}\ninput: {topics: [sentences, more]}")
	f.awaitParses(2)
}

func TestTheFirstOfTwoProcessorsWithOneInstanceIDGivesUp(t *testing.T) {
	f := newFixture(t)
	first := f.start("kafka: {instance_id: twin}")
	first.AwaitReady(t)
	second := f.start("kafka: {instance_id: twin}")
	rig.Await(t, "the first to give up", func() bool { return first.Err() != nil })
	first.AwaitUnready(t, `the same kafka.instance_id, "twin"`)
	f.process(record("a", dogsBark))
	f.expectKeys(output, "a")
	if err := second.Err(); err != nil {
		t.Errorf("the second gave up too: %v", err)
	}
}
