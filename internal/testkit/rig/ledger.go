package rig

import (
	"fmt"
	"strconv"

	"github.com/twmb/franz-go/pkg/kgo"
)

// Ledger writes numbered records to an input topic, and later accounts for each
// of them on the output and the dead-letter topics, as a consumer with
// read_committed sees those. What a record is follows from its number: most are
// keyed sentences, and some are keyless, malformed or tombstones.
//
// Records are known by their numbers, and not by their offsets. So the account
// holds across an input that is recreated or truncated, where an offset is used
// twice, provided that the records which vanish had been processed.
type Ledger struct {
	Group, Input, Output, DeadLetter string
	// Articles, if it is set before the first Send, takes the place of the sentences.
	Articles *Articles

	client *Client
	// writer is replaced when the input is, since it remembers the old one.
	writer *Client
	input  Topic
	// sent holds where each record went, by its number.
	sent []position
	// refused holds the values of the records whose outputs a broker must refuse.
	refused map[int][]byte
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
		return fmt.Appendf(nil, `{"record": %d, "words": [`, number)
	case isTombstone(number):
		return nil
	}
	return fmt.Appendf(nil, "Record/NN %d/CD arrived/VBD safely/RB ./.", number)
}

// headersOf declares a malformed record to be JSON. Undeclared, it could pass
// for some other format, or for plain text.
func headersOf(number int) []kgo.RecordHeader {
	headers := []kgo.RecordHeader{{Key: numberHeader, Value: []byte(strconv.Itoa(number))}}
	if isMalformed(number) {
		headers = append(headers, kgo.RecordHeader{Key: "content-type", Value: []byte("application/json")})
	}
	return headers
}

// Layout is the shape of a ledger's topics. An output or a dead-letter topic
// that is given no partitions has four.
type Layout struct{ Input, Output, DeadLetter Topic }

// NewLedger creates its topics. Their names, and the group's, start with name.
func NewLedger(client *Client, name string, partitions int32) *Ledger {
	return NewLedgerOn(client, name, Layout{Input: Topic{Partitions: partitions}})
}

// NewLedgerOn is NewLedger for topics of a given shape.
func NewLedgerOn(client *Client, name string, layout Layout) *Ledger {
	l := &Ledger{
		Group:      name,
		Input:      name + ".in",
		Output:     name + ".out",
		DeadLetter: name + ".dead",
		client:     client,
		writer:     client,
		input:      layout.Input,
		refused:    map[int][]byte{},
	}
	client.Create(l.Input, layout.Input)
	for topic, shape := range map[string]Topic{l.Output: layout.Output, l.DeadLetter: layout.DeadLetter} {
		if shape.partitionCount() == 0 {
			shape.Partitions = outputPartitions
		}
		client.Create(topic, shape)
	}
	return l
}

// Flags returns the flags of "arcstream run" for the ledger's topics.
func (l *Ledger) Flags() []string {
	return []string{"--group", l.Group, "--input", l.Input, "--output", l.Output, "--dead-letter", l.DeadLetter}
}

// Grow raises the input's number of partitions.
func (l *Ledger) Grow(partitions int32) {
	l.client.GrowTopic(l.Input, partitions)
	l.input.Partitions = partitions
}

// RecreateInput deletes the input, and creates it again in the same shape.
func (l *Ledger) RecreateInput() {
	l.client.t.Helper()
	l.client.DeleteTopic(l.Input)
	l.client.Create(l.Input, l.input)
	l.writer = l.client.Another()
}

// CutInput lets replicas that are not in sync take over the input's partitions
// that have no leader. What they lack is gone.
func (l *Ledger) CutInput() {
	l.client.t.Helper()
	l.client.ElectUncleanly(l.Input)
	l.writer = l.client.Another()
}

// Send writes more records.
func (l *Ledger) Send(count int) {
	l.client.t.Helper()
	records := make([]*kgo.Record, count)
	for i := range records {
		number := len(l.sent) + i
		records[i] = &kgo.Record{
			Topic:     l.Input,
			Partition: int32(number) % l.input.partitionCount(),
			Key:       keyOf(number),
			Value:     l.valueOf(number),
			Headers:   headersOf(number),
		}
	}
	l.writer.Send(records...)
	for _, record := range records {
		l.sent = append(l.sent, position{record.Partition, record.Offset})
	}
}

// SendRefused writes a sound record whose output a broker will refuse. The audit
// expects it as a broker_refused dead letter.
func (l *Ledger) SendRefused(value []byte) {
	l.client.t.Helper()
	if isMalformed(len(l.sent)) {
		l.Send(1)
	}
	l.refused[len(l.sent)] = value
	l.Send(1)
}

func (l *Ledger) valueOf(number int) []byte {
	if value, isRefused := l.refused[number]; isRefused {
		return value
	}
	if l.Articles != nil && !isMalformed(number) && !isTombstone(number) {
		return l.Articles.numbered(number)
	}
	return valueOf(number)
}

// Sent returns the number of records written so far.
func (l *Ledger) Sent() int { return len(l.sent) }

// Published counts the outputs and the dead letters, repeats included. It also
// counts the markers and the aborted records of transactions.
func (l *Ledger) Published() int { return l.client.Count(l.Output) + l.client.Count(l.DeadLetter) }

// Committed counts the records that the group has committed.
func (l *Ledger) Committed() int { return Sum(l.client.Committed(l.Group, l.Input)) }

// Waiting counts the offsets of the input that lie beyond the group's.
func (l *Ledger) Waiting() (waiting int) {
	committed := l.client.Committed(l.Group, l.Input)
	for partition, end := range l.client.Ends(l.Input) {
		waiting += int(max(0, end-committed[partition]))
	}
	return waiting
}
