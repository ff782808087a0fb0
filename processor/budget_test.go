package processor

import (
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// Promises 1, 2 and 6. This budget has no room for a reader to wait in the middle of an answer, so each answer is
// dropped after some records, and the rest is fetched again.
func TestRecordsThatAreDroppedForLackOfRoomAreFetchedAgain(t *testing.T) {
	f := newCluster(t)
	ledger := f.newLedger(3)
	ledger.Send(3000)
	f.start("limits: {in_flight_bytes: 1MiB, buffer_bytes: 16KiB}")
	if audit := ledger.Audit(); !audit.Sound() || audit.Duplicates > 0 {
		t.Error(audit)
	}
}

// Promise 6, with outputs that are many times their input, and a buffer that would take the whole backlog.
func TestTheBudgetCountsOutputsOnEveryPartition(t *testing.T) {
	const (
		partitions = 16
		documents  = 10 * partitions
		budget     = 2 << 20
	)
	f := newCluster(t, kfake.SeedTopics(partitions, input), kfake.SeedTopics(1, output, deadLetters))
	var backlog []*kgo.Record
	for i := range int32(documents) {
		document := record("", strings.Repeat(dogsBark+"\n", 200))
		document.Partition = i % partitions
		backlog = append(backlog, document)
	}
	f.Send(backlog...)
	refusals := f.refuseWrites(output, kerr.NotEnoughReplicas)
	f.variables["ARCSTREAM_KAFKA_SESSION_TIMEOUT"] = "5s"
	p := f.start("limits: {in_flight_bytes: 2MiB}\noutputs: [{topic: parses, format: json}]")
	rig.Must(t, refusals.Wait(f.Context(), 1))
	// By then the lanes have found that they are stuck, and have taken their shares too.
	rig.Must(t, f.observe(kmsg.Heartbeat).Wait(f.Context(), 4))
	waiting, taken := p.Metric(t, "arcstream_buffer_bytes"), p.Metric(t, "arcstream_in_flight_bytes")
	if waiting < budget/4 || waiting > budget || taken < budget/4 || taken > budget {
		t.Errorf("%.0f bytes wait, and %.0f of the budget's %d are taken", waiting, taken, budget)
	}
	refusals.Remove()
	f.process()
	if parsed := f.Count(output); parsed != documents {
		t.Errorf("%d of %d documents were published", parsed, documents)
	}
}
