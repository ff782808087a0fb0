package rig

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/twmb/franz-go/pkg/kgo"
)

// Ledger writes numbered records to an input topic, and later accounts for each
// of them on the output and the dead-letter topics. What a record is follows
// from its number: most are keyed sentences, and some are keyless, malformed or
// tombstones.
type Ledger struct {
	Group, Input, Output, DeadLetter string

	client     *Client
	partitions int32
	// sent holds where each record went, by its number.
	sent []position
}

type position struct {
	partition int32
	offset    int64
}

const (
	numberHeader     = "number"
	outputPartitions = 4
)

func isMalformed(number int) bool { return number%101 == 100 }
func isTombstone(number int) bool { return number%53 == 52 && !isMalformed(number) }

func keyOf(number int) []byte {
	if number%5 == 4 {
		return nil
	}
	return fmt.Appendf(nil, "doc-%d", number%997)
}

func valueOf(number int) []byte {
	switch {
	case isMalformed(number):
		return fmt.Appendf(nil, "record %d has no tags", number)
	case isTombstone(number):
		return nil
	}
	return fmt.Appendf(nil, "Record/NN %d/CD arrived/VBD safely/RB ./.", number)
}

// NewLedger creates its topics. Their names, and the group's, start with name.
func NewLedger(client *Client, name string, partitions int32) *Ledger {
	l := &Ledger{Group: name, Input: name + ".in", Output: name + ".out", DeadLetter: name + ".dead", client: client, partitions: partitions}
	client.CreateTopic(l.Input, partitions)
	client.CreateTopic(l.Output, outputPartitions)
	client.CreateTopic(l.DeadLetter, outputPartitions)
	return l
}

// Flags returns the flags of "arcstream run" for the ledger's topics.
func (l *Ledger) Flags() []string {
	return []string{"--group", l.Group, "--input", l.Input, "--output", l.Output, "--dead-letter", l.DeadLetter}
}

// Grow raises the input's number of partitions.
func (l *Ledger) Grow(partitions int32) {
	l.client.GrowTopic(l.Input, partitions)
	l.partitions = partitions
}

// Send writes more records.
func (l *Ledger) Send(count int) {
	l.client.t.Helper()
	records := make([]*kgo.Record, count)
	for i := range records {
		number := len(l.sent) + i
		records[i] = &kgo.Record{
			Topic: l.Input, Partition: int32(number) % l.partitions, Key: keyOf(number), Value: valueOf(number),
			Headers: []kgo.RecordHeader{{Key: numberHeader, Value: []byte(strconv.Itoa(number))}},
		}
	}
	l.client.Send(records...)
	for _, record := range records {
		l.sent = append(l.sent, position{record.Partition, record.Offset})
	}
}

// Sent returns the number of records written so far.
func (l *Ledger) Sent() int { return len(l.sent) }

// Published counts the outputs and the dead letters, repeats included.
func (l *Ledger) Published() int { return l.client.Count(l.Output) + l.client.Count(l.DeadLetter) }

// Committed counts the records that the group has committed.
func (l *Ledger) Committed() int { return Sum(l.client.Committed(l.Group, l.Input)) }

// Audit is the account of a ledger's records.
type Audit struct {
	Sent int
	// Lost records were committed, and are on neither topic (promise 1).
	Lost int
	// OutOfOrder counts first copies that follow a later record's (promise 2).
	OutOfOrder int
	// Duplicates counts copies after the first (promise 3).
	Duplicates int
	// Wrong counts copies with the wrong topic, partition, key, source or value
	// (promises 4 and 5).
	Wrong int
}

func (a Audit) String() string {
	return fmt.Sprintf("%d records: %d lost, %d out of order, %d wrong, %d duplicates", a.Sent, a.Lost, a.OutOfOrder, a.Wrong, a.Duplicates)
}

// Sound reports whether all is well, but for duplicates.
func (a Audit) Sound() bool { return a.Lost == 0 && a.OutOfOrder == 0 && a.Wrong == 0 }

// Audit waits until the group has committed every record, and accounts for them.
func (l *Ledger) Audit() Audit {
	l.client.t.Helper()
	l.client.AwaitCommitted(l.Group, l.Input)
	audit := Audit{Sent: len(l.sent), Lost: len(l.sent)}
	seen := make([]bool, len(l.sent))
	for _, topic := range []string{l.Output, l.DeadLetter} {
		type lane struct{ from, to int32 }
		next := map[lane]int64{}
		l.client.Scan(topic, func(record *kgo.Record) {
			number, err := strconv.Atoi(Header(record, numberHeader))
			switch {
			case err != nil || number < 0 || number >= len(l.sent) || !l.isRight(number, record):
				audit.Wrong++
			case seen[number]:
				audit.Duplicates++
			default:
				seen[number] = true
				audit.Lost--
				source := l.sent[number]
				path := lane{source.partition, record.Partition}
				if source.offset < next[path] {
					audit.OutOfOrder++
				}
				next[path] = max(next[path], source.offset+1)
			}
		})
	}
	return audit
}

// javaPartitioner is franz-go's default, which hashes keys as Java's client does.
var javaPartitioner = kgo.StickyKeyPartitioner(nil)

func (l *Ledger) isRight(number int, record *kgo.Record) bool {
	source, key := l.sent[number], keyOf(number)
	partition := source.partition % outputPartitions
	if key != nil {
		partition = int32(javaPartitioner.ForTopic(record.Topic).Partition(record, outputPartitions))
	}
	if record.Partition != partition || !bytes.Equal(record.Key, key) || (record.Topic == l.DeadLetter) != isMalformed(number) ||
		Header(record, "arcstream-source") != fmt.Sprintf("%s/%d/%d", l.Input, source.partition, source.offset) {
		return false
	}
	switch {
	case isMalformed(number):
		return bytes.Equal(record.Value, valueOf(number))
	case isTombstone(number):
		return record.Value == nil
	}
	return bytes.Contains(record.Value, fmt.Appendf(nil, "\n2\t%d\t", number)) && bytes.Count(record.Value, []byte("\t0\troot\t")) == 1
}
