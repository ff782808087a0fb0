package client

import (
	"encoding/binary"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/compress"
)

// Message is a record on its way to a topic.
type Message struct {
	Record
	Topic       string
	Compression compress.Compression
	// Spread chooses the partition of a record with no key.
	Spread int32
	// StampNow sets the timestamp anew at each try, since one from before an
	// outage may be too old for the topic after it.
	StampNow bool
	// Insist treats a refusal as the cluster's fault, to be retried.
	Insist bool
	// Owner is told the outcome, once, unless the producer ends first.
	Owner Owner

	// number counts the producer's messages in the order in which they were sent.
	number uint64
	// wasTooLarge says that it has been refused for its size, and is now compressed with more effort.
	wasTooLarge bool
	// settled is called when the message, or the last that took its place, is done with.
	settled func()
}

// Owner decides what becomes of a message that the broker refuses.
type Owner interface {
	// Settle gets nil if all replicas have the message, or else the broker's
	// reason for refusing this record for its own sake. It may return another
	// message to send in its place.
	Settle(message *Message, refusal error) *Message
}

// IsTooLarge reports whether a refusal was for size.
func IsTooLarge(refusal error) bool {
	return isAny(refusal, kafka.MessageSizeTooLarge, kafka.RecordListTooLarge)
}

func isRefusal(err error) bool {
	return IsTooLarge(err) || isAny(err, kafka.InvalidTimestamp, kafka.InvalidRecord)
}

// mustRetry reports whether a refusal of the message is no fault of its record.
func (m *Message) mustRetry(refusal error) bool {
	return m.Insist || m.StampNow && isAny(refusal, kafka.InvalidTimestamp)
}

// encodedSize is the most that the message takes in a batch.
func (m *Message) encodedSize() int {
	// Its attributes and timestamp; and its length, its offset, and the sizes of its key, its value and its headers.
	const fixed = 1 + binary.MaxVarintLen64 + 5*binary.MaxVarintLen32
	size := fixed + m.Size() + len(m.Headers)*2*binary.MaxVarintLen32
	if m.Compression != compress.None {
		const growth = 64 // Bytes that do not compress grow by less than one part in this many.
		size += size / growth
	}
	return size
}
