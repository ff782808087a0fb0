// Package sink publishes what the lanes have made, and commits the input that it was made from. There is one sink for
// each guarantee of docs/delivery.md.
package sink

import (
	"context"

	"github.com/arcstream/arcstream/processor/internal/client"
)

// OutputBatch is what a run of one partition's records has become.
type OutputBatch struct {
	Partition client.Partition
	// Next is the position after those records.
	Next     client.Position
	Messages []*client.Message
	// Bytes is the size of the messages.
	Bytes int
	// Delivered is called once the outputs' readers can see them. It may be kept for longer than the rest.
	Delivered func()
}

// Sink serves all the lanes of one generation, and is safe for concurrent use.
//
// For each of its batches, in order, a lane calls Publish, waits for the channel, and then calls Advance.
type Sink interface {
	// Publish returns a channel that is closed when the brokers have all the messages.
	// It fails, and publishes nothing, only if the context ends.
	Publish(context.Context, *OutputBatch) (<-chan struct{}, error)
	// Advance says that the brokers have a batch, and all before it in its partition.
	Advance(*OutputBatch)
	// Run commits as the lanes advance. When finish is closed it commits once more, and returns nil.
	// After an error, the input must be read again from the group's offsets, into a new Sink.
	Run(ctx context.Context, finish <-chan struct{}, source Source) error
	// Close gives up what is not committed. Run must have returned, and the lanes stopped.
	Close(context.Context)
}

// Source is the lanes, as a sink sees them.
type Source interface {
	// Hold pauses fetching, or lets it go on.
	Hold(bool)
	// Backlogged reports whether so much input waits that throughput matters more than latency.
	Backlogged() bool
	// CaughtUp reports whether every record has been delivered.
	CaughtUp() bool
}

// signal wakes whoever waits on a channel with room for one, now or next.
func signal(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}
