package rig

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
)

// The test plays the processor, and makes each mistake that the ledger must see.
func TestLedgerSeesEachKindOfMistake(t *testing.T) {
	client := Connect(t, StartFake(t).Brokers)
	// Records 4, 9 and 14 have no key, so they share an output partition.
	for name, test := range map[string]struct {
		spoil func([]*kgo.Record) []*kgo.Record
		want  Audit
	}{
		"none":      {func(r []*kgo.Record) []*kgo.Record { return r }, Audit{}},
		"lost":      {func(r []*kgo.Record) []*kgo.Record { return slices.Delete(r, 9, 10) }, Audit{Lost: 1}},
		"swapped":   {func(r []*kgo.Record) []*kgo.Record { r[4], r[9] = r[9], r[4]; return r }, Audit{OutOfOrder: 1}},
		"repeated":  {func(r []*kgo.Record) []*kgo.Record { again := *r[4]; return append(r, &again) }, Audit{Duplicates: 1}},
		"mixed-up":  {func(r []*kgo.Record) []*kgo.Record { r[4].Value = r[9].Value; return r }, Audit{Wrong: 1, Lost: 1}},
		"misplaced": {func(r []*kgo.Record) []*kgo.Record { r[4].Partition = 1; return r }, Audit{Wrong: 1, Lost: 1}},
	} {
		const count = 10
		ledger := NewLedger(client, name, 1)
		ledger.Send(count)
		var outputs []*kgo.Record
		for number := range count {
			record := &kgo.Record{
				Topic: ledger.Output, Key: keyOf(number), Value: fmt.Appendf(nil, "\n2\t%d\t0\troot\t", number),
				Headers: []kgo.RecordHeader{
					{Key: numberHeader, Value: []byte(strconv.Itoa(number))},
					{Key: "arcstream-source", Value: fmt.Appendf(nil, "%s/0/%d", ledger.Input, number)},
				},
			}
			if record.Key != nil {
				record.Partition = int32(javaPartitioner.ForTopic("").Partition(record, outputPartitions))
			}
			outputs = append(outputs, record)
		}
		outputs = test.spoil(outputs)
		if name == "swapped" {
			// Only these two change places, whatever shares their partition.
			outputs = slices.DeleteFunc(outputs, func(r *kgo.Record) bool { return r.Key != nil })
			test.want.Lost = count - len(outputs)
		}
		client.Send(outputs...)
		client.Commit(ledger.Group, ledger.Input, 0, count)
		test.want.Sent = count
		if got := ledger.Audit(); got != test.want {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}
