package client

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/twmb/franz-go/pkg/kmsg"
)

type abortedTransaction = kmsg.FetchResponseTopicPartitionAbortedTransaction

// abortFilter tells which batches of one answer belong to aborted transactions.
// The broker lists where each began, and its abort marker ends it.
type abortFilter struct {
	ahead    []abortedTransaction
	aborting map[int64]bool // by producer
}

func newAbortFilter(aborted []abortedTransaction) *abortFilter {
	slices.SortFunc(aborted, func(a, b abortedTransaction) int { return cmp.Compare(a.FirstOffset, b.FirstOffset) })
	return &abortFilter{ahead: aborted, aborting: map[int64]bool{}}
}

// admits must see every batch, in order. It refuses the markers too.
func (f *abortFilter) admits(b *recordBatch) (bool, error) {
	for len(f.ahead) > 0 && f.ahead[0].FirstOffset < b.end() {
		f.aborting[f.ahead[0].ProducerID] = true
		f.ahead = f.ahead[1:]
	}
	if !b.attributes().Control() {
		return !b.attributes().Transactional() || !f.aborting[b.ProducerID], nil
	}
	return false, b.each(len(b.payload), func(marker Record) error {
		const abort = 0 // A marker's key is a version and a type.
		if len(marker.Key) >= 4 && binary.BigEndian.Uint16(marker.Key[2:]) == abort {
			delete(f.aborting, b.ProducerID)
		}
		return nil
	})
}
