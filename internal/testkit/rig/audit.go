package rig

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/twmb/franz-go/pkg/kgo"
)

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
	return fmt.Sprintf("%d records: %d lost, %d out of order, %d wrong, %d duplicates",
		a.Sent, a.Lost, a.OutOfOrder, a.Wrong, a.Duplicates)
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
		// A lane is a pair of partitions, between which the numbers must rise.
		type lane struct{ from, to int32 }
		highest := map[lane]int{}
		partitions := len(l.client.Ends(topic))
		l.client.Scan(topic, func(record *kgo.Record) {
			number, err := strconv.Atoi(Header(record, numberHeader))
			isKnown := err == nil && number >= 0 && number < len(l.sent)
			switch {
			case !isKnown || !l.isInPlace(number, record, partitions) || !l.isRight(number, record):
				audit.Wrong++
			case seen[number]:
				audit.Duplicates++
			default:
				seen[number] = true
				audit.Lost--
				path := lane{l.sent[number].partition, record.Partition}
				// A refusal's letter is written when the refusal arrives, which may be late.
				if number < highest[path] && l.refused[number] == nil {
					audit.OutOfOrder++
				}
				highest[path] = max(highest[path], number)
			}
		})
	}
	return audit
}

// javaPartitioner is franz-go's default, which hashes keys as Java's client does.
var javaPartitioner = kgo.StickyKeyPartitioner(nil)

// isInPlace reports whether a copy has its record's key and source, and is in
// the partition that follows from them.
func (l *Ledger) isInPlace(number int, record *kgo.Record, partitions int) bool {
	source, key := l.sent[number], keyOf(number)
	if !bytes.Equal(record.Key, key) {
		return false
	}
	partition := int(source.partition) % partitions
	if key != nil {
		partition = javaPartitioner.ForTopic(record.Topic).Partition(record, partitions)
	}
	origin := fmt.Sprintf("%s/%d/%d", l.Input, source.partition, source.offset)
	return int(record.Partition) == partition && Header(record, "arcstream-source") == origin
}

// isRight reports whether a copy is what its record should have become.
func (l *Ledger) isRight(number int, record *kgo.Record) bool {
	isLetter := func(cause string) bool {
		return record.Topic == l.DeadLetter &&
			bytes.Equal(record.Value, l.valueOf(number)) &&
			strings.HasPrefix(Header(record, "arcstream-error"), cause+":")
	}
	switch {
	case l.refused[number] != nil:
		return isLetter("broker_refused")
	case isMalformed(number):
		return isLetter("malformed")
	case record.Topic != l.Output:
		return false
	case isTombstone(number):
		return record.Value == nil
	case l.Articles != nil:
		return l.Articles.isAnnotated(number, record.Value)
	}
	hasNumber := bytes.Contains(record.Value, fmt.Appendf(nil, "\n2\t%d\t", number))
	return hasNumber && bytes.Count(record.Value, []byte("\t0\troot\t")) == 1
}
