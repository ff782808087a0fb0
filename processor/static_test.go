package processor

import (
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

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

// Apache Kafka hands a static member its old share, whatever has changed while it was
// away. kfake would start a rebalance, so the old share is put in place of the new one.
func TestAStaticMemberThatComesBackToAnotherTopicReadsOnlyThat(t *testing.T) {
	f := newCluster(t, kfake.SeedTopics(1, input, "other", output, deadLetters))
	var shares [][]byte
	f.inspect(kmsg.SyncGroup, func(request kmsg.Request) error {
		share := &request.(*kmsg.SyncGroupRequest).GroupAssignment[0].MemberAssignment
		shares = append(shares, *share)
		if len(shares) == 2 {
			*share = shares[0]
		}
		return nil
	})
	p := f.start("kafka: {instance_id: one}")
	p.AwaitReady(t)
	p.stop()
	other := record("other", dogsBark)
	other.Topic = "other"
	f.Send(record("not its own any more", dogsBark), other)
	f.variables["ARCSTREAM_KAFKA_METADATA_INTERVAL"] = "1s"
	f.start("kafka: {instance_id: one}\ninput: {topics: [other]}")
	f.AwaitCommitted(group, "other")
	f.expectKeys(output, "other")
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
