package rig

import (
	"fmt"
	"slices"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
)

// These tests play the processor, and make each mistake that the ledger must see.

// outputsOf returns what a sound processor publishes for the records from a
// number on. None of them may be malformed or a tombstone.
func outputsOf(ledger *Ledger, first int) (outputs []*kgo.Record) {
	for number := first; number < ledger.Sent(); number++ {
		source := fmt.Appendf(nil, "%s/0/%d", ledger.Input, ledger.sent[number].offset)
		record := &kgo.Record{
			Topic:   ledger.Output,
			Key:     keyOf(number),
			Value:   fmt.Appendf(nil, "\n2\t%d\t0\troot\t", number),
			Headers: append(headersOf(number), kgo.RecordHeader{Key: "arcstream-source", Value: source}),
		}
		if record.Key != nil {
			record.Partition = int32(javaPartitioner.ForTopic("").Partition(record, outputPartitions))
		}
		outputs = append(outputs, record)
	}
	return outputs
}

// expectAudit commits the whole input, and compares the account.
func expectAudit(t *testing.T, ledger *Ledger, want Audit) {
	t.Helper()
	ledger.client.Commit(ledger.Group, ledger.Input, 0, ledger.client.Ends(ledger.Input)[0])
	want.Sent = ledger.Sent()
	if got := ledger.Audit(); got != want {
		t.Errorf("%s: got %v, want %v", ledger.Group, got, want)
	}
}

func TestLedgerSeesEachKindOfMistake(t *testing.T) {
	client := Connect(t, StartFake(t).Brokers)
	type records = []*kgo.Record
	// Records 4 and 9 have no key, so they share an output partition.
	for name, test := range map[string]struct {
		spoil func(records) records
		want  Audit
	}{
		"none":      {func(r records) records { return r }, Audit{}},
		"lost":      {func(r records) records { return slices.Delete(r, 9, 10) }, Audit{Lost: 1}},
		"swapped":   {func(r records) records { return records{r[9], r[4]} }, Audit{OutOfOrder: 1, Lost: 8}},
		"repeated":  {func(r records) records { return append(r, new(*r[4])) }, Audit{Duplicates: 1}},
		"mixed-up":  {func(r records) records { r[4].Value = r[9].Value; return r }, Audit{Wrong: 1, Lost: 1}},
		"misplaced": {func(r records) records { r[4].Partition = 1; return r }, Audit{Wrong: 1, Lost: 1}},
	} {
		ledger := NewLedger(client, name, 1)
		ledger.Send(10)
		client.Send(test.spoil(outputsOf(ledger, 0))...)
		expectAudit(t, ledger, test.want)
	}
}

func TestLedgerCountsOnlyCommittedTransactions(t *testing.T) {
	client := Connect(t, StartFake(t).Brokers)
	ledger := NewLedger(client, "transactions", 1)
	producer := client.Another(kgo.TransactionalID("processor"))
	publish := func(how kgo.TransactionEndTry) {
		Must(t, producer.BeginTransaction())
		producer.Send(outputsOf(ledger, 0)...)
		Must(t, producer.EndTransaction(producer.Context(), how))
	}
	ledger.Send(10)
	publish(kgo.TryAbort)
	expectAudit(t, ledger, Audit{Lost: 10})
	publish(kgo.TryCommit)
	publish(kgo.TryAbort)
	expectAudit(t, ledger, Audit{})
	publish(kgo.TryCommit)
	expectAudit(t, ledger, Audit{Duplicates: 10})
}

func TestLedgerTellsApartRecordsThatShareAnOffset(t *testing.T) {
	client := Connect(t, StartFake(t).Brokers)
	ledger := NewLedger(client, "recreated", 1)
	ledger.Send(10)
	client.Send(outputsOf(ledger, 0)...)
	ledger.RecreateInput()
	ledger.Send(15)
	expectAudit(t, ledger, Audit{Lost: 15})
	client.Send(outputsOf(ledger, 10)...)
	expectAudit(t, ledger, Audit{})
}

func TestLedgerWantsALetterForARefusedRecord(t *testing.T) {
	client := Connect(t, StartFake(t).Brokers)
	ledger := NewLedger(client, "refused", 1)
	ledger.SendRefused([]byte("large"))
	client.Send(outputsOf(ledger, 0)...)
	expectAudit(t, ledger, Audit{Wrong: 1, Lost: 1})

	letter := outputsOf(ledger, 0)[0]
	letter.Topic = ledger.DeadLetter
	letter.Value = []byte("large")
	cause := kgo.RecordHeader{Key: "arcstream-error", Value: []byte("broker_refused: size")}
	letter.Headers = append(letter.Headers, cause)
	client.Send(letter)
	expectAudit(t, ledger, Audit{Wrong: 1})
}
