package client

import (
	"cmp"
	"context"
	"sync"

	"github.com/arcstream/arcstream/processor/internal/health"
)

// Chunk is a run of records from one partition. It has none when only the
// position has changed: at the start, at a jump, or over markers and gaps.
type Chunk struct {
	Records []Record
	// Next is the position to commit once these and all earlier records are done.
	Next Position
	// Bytes is the sum of the records' weights.
	Bytes int
	// Resumed marks a start that needs no commit, since any other member would start there too.
	Resumed bool
}

// Receiver takes one partition's records. Its methods are called from one
// goroutine, and while they block nothing more is fetched for that partition.
// They fail only if the context has ended, or with [ErrNoRoom].
type Receiver interface {
	// AwaitRoom returns how many bytes may be fetched.
	AwaitRoom(context.Context) (int, error)
	Deliver(context.Context, Chunk) error
}

// Consumer reads committed records from a fixed set of partitions. Each has a
// goroutine of its own, so that one partition's trouble holds up no other.
type Consumer struct {
	Cluster   *Cluster
	Receivers map[Partition]Receiver
	Starts    *Starts
	// FetchBytes is the size asked of a broker at once. It sends more only if
	// one batch is larger.
	FetchBytes int
	// RecordBytes is the size above which a compressed record is [Record.Skipped].
	RecordBytes int
	// ChunkBytes returns the weight at which a chunk is handed over.
	ChunkBytes func() int
	// Weigh returns the memory that a record stands for.
	Weigh func(*Record) int
	// Jumped is told when reading goes on from another place than it had reached.
	Jumped func(Partition, Jump)
	// SawEnd is told where a log ends: for a reader of committed transactions, and with the open ones.
	SawEnd func(partition Partition, stable, last int64)

	fetchers fetchers
}

// Run reads, through any fault, until the context ends.
func (c *Consumer) Run(ctx context.Context) {
	c.fetchers.byAddress = map[string]*fetcher{}
	var readers sync.WaitGroup
	for partition, receiver := range c.Receivers {
		r := &reader{Consumer: c, partition: partition, receiver: receiver, checkedEpoch: noEpoch}
		readers.Go(func() { r.run(ctx) })
	}
	<-ctx.Done()
	readers.Wait()
	c.fetchers.running.Wait()
	c.Cluster.monitor.Forget(health.Fetch)
}

// unpack hands over the records of one answer in chunks, each of which says how far the reading has got.
func (c *Consumer) unpack(fetched *fetchedPartition, from Position, deliver func(Chunk) error) error {
	chunk, full := Chunk{Next: from}, c.ChunkBytes()
	flush := func() error {
		if chunk.Next.Offset == from.Offset {
			return nil
		}
		ready := chunk
		from = chunk.Next
		chunk.Records, chunk.Bytes = make([]Record, 0, len(ready.Records)), 0
		return deliver(ready)
	}
	add := func(record Record) error {
		if record.Offset < chunk.Next.Offset {
			return nil // A batch comes whole, even when asked for from its middle.
		}
		chunk.Records = append(chunk.Records, record)
		chunk.Next.Offset = record.Offset + 1
		chunk.Bytes += c.Weigh(&chunk.Records[len(chunk.Records)-1])
		if chunk.Bytes < full {
			return nil
		}
		return flush()
	}
	filter := newAbortFilter(fetched.AbortedTransactions)
	for data := fetched.RecordBatches; ; {
		batch, rest, err := cutBatch(data)
		if batch == nil {
			return cmp.Or(flush(), err)
		}
		chunk.Next = chunk.Next.entering(batch.LeaderEpoch)
		admitted, err := filter.admits(batch)
		if admitted {
			err = batch.each(c.RecordBytes, add)
		}
		if err != nil {
			return cmp.Or(flush(), err)
		}
		data = rest
		chunk.Next.Offset = max(chunk.Next.Offset, batch.end())
	}
}
