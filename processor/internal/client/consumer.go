package client

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/arcstream/arcstream/processor/internal/health"
)

// chunkBytes is the weight at which a chunk is handed over.
const chunkBytes = 32 << 10

// Chunk is a run of records from one partition. It may have none, when only
// markers, aborted records or gaps were passed.
type Chunk struct {
	Partition Partition
	Records   []Record
	// Next is the offset to commit once these and all earlier records are done.
	Next int64
	// Bytes is the sum of the records' weights.
	Bytes int
}

// Consumer reads committed records from a fixed set of partitions.
type Consumer struct {
	Cluster *Cluster
	// FetchBytes is the size asked of a broker at once. It sends more only if
	// one batch is larger.
	FetchBytes int
	// RecordBytes is the size above which a compressed record is [Record.Skipped].
	RecordBytes int
	// Weigh returns the memory that a record stands for.
	Weigh func(*Record) int
	// Restart is where to go from an offset beyond the end of the log.
	Restart Edge
	// Deliver gets each partition's chunks in order, from one goroutine. While
	// it blocks nothing more is fetched. It fails only if the context has ended.
	Deliver func(context.Context, Chunk) error
	// Moved is told when an offset was not in the log, and where reading went on.
	Moved func(partition Partition, from, to int64)
}

// cursor is the reading position in one partition.
type cursor struct {
	Partition
	next int64
	// busy is set while a request for the partition, or a back-off, is under way.
	busy bool
	// servedAt orders the partitions of a request, so that none starves.
	servedAt time.Time
}

// consumption is one call of Run. Its state belongs to that goroutine: requests
// run on others, and send back what is to be done with their answers.
type consumption struct {
	*Consumer
	ctx      context.Context
	cursors  map[Partition]*cursor
	fetching map[string]bool // by broker
	steps    chan func()
	workers  sync.WaitGroup
}

// Run reads from the given offsets, through any fault, until the context ends.
func (c *Consumer) Run(ctx context.Context, from Offsets) {
	run := &consumption{Consumer: c, ctx: ctx, cursors: map[Partition]*cursor{}, fetching: map[string]bool{}, steps: make(chan func())}
	for partition, offset := range from {
		run.cursors[partition] = &cursor{Partition: partition, next: offset}
	}
	for ctx.Err() == nil {
		run.startFetches()
		select {
		case step := <-run.steps:
			step()
		case <-ctx.Done():
		}
	}
	run.workers.Wait()
	c.Cluster.monitor.Forget(health.Fetch)
}

// background runs work on its own goroutine, and its result on Run's.
func (c *consumption) background(work func() (then func())) {
	c.workers.Go(func() {
		select {
		case c.steps <- work():
		case <-c.ctx.Done():
		}
	})
}

func (c *consumption) startFetches() {
	byLeader := map[string][]*cursor{}
	for _, cursor := range c.cursors {
		if cursor.busy {
			continue
		}
		if leader, err := c.Cluster.leader(cursor.Partition); err != nil {
			c.backOff(err, cursor)
		} else if !c.fetching[leader] {
			byLeader[leader] = append(byLeader[leader], cursor)
		}
	}
	for leader, cursors := range byLeader {
		slices.SortFunc(cursors, func(a, b *cursor) int { return a.servedAt.Compare(b.servedAt) })
		request := newFetchRequest(cursors, c.FetchBytes)
		c.fetching[leader] = true
		setBusy(cursors, true)
		c.background(func() func() {
			response, err := c.Cluster.fetch(c.ctx, leader, request)
			return func() {
				delete(c.fetching, leader)
				setBusy(cursors, false)
				if err != nil {
					c.backOff(err, cursors...)
				} else {
					c.receive(response)
				}
			}
		})
	}
}

func setBusy(cursors []*cursor, busy bool) {
	for _, cursor := range cursors {
		cursor.busy = busy
	}
}

// backOff rests some partitions, and looks their leaders up again.
func (c *consumption) backOff(err error, cursors ...*cursor) {
	if c.ctx.Err() != nil {
		return
	}
	var delay time.Duration
	topics := map[string]bool{}
	for _, cursor := range cursors {
		delay = c.Cluster.monitor.Fail(health.Fetch, cursor.String(), err)
		topics[cursor.Topic] = true
	}
	setBusy(cursors, true)
	c.background(func() func() {
		health.Sleep(c.ctx, delay)
		_ = c.Cluster.refresh(c.ctx, slices.Collect(maps.Keys(topics))...) // The next fetch reports a lasting fault.
		return func() { setBusy(cursors, false) }
	})
}

func (c *consumption) receive(response *fetchResponse) {
	for _, topic := range response.Topics {
		for _, fetched := range topic.Partitions {
			cursor := c.cursors[Partition{topic.Topic, fetched.Partition}]
			if cursor == nil {
				continue
			}
			err := codeError(fetched.ErrorCode)
			if err == nil {
				err = c.read(cursor, &fetched)
			}
			switch {
			case err == nil:
				c.Cluster.monitor.Succeed(health.Fetch, cursor.String())
			case isAny(err, kafka.OffsetOutOfRange):
				c.relocate(cursor)
			default:
				c.backOff(err, cursor)
			}
		}
	}
}

// read delivers the records of one answer, and advances the cursor over exactly
// what it has delivered.
func (c *consumption) read(cursor *cursor, fetched *fetchedPartition) error {
	chunk := Chunk{Partition: cursor.Partition, Next: cursor.next}
	flush := func() error {
		if chunk.Next == cursor.next {
			return nil
		}
		cursor.next, cursor.servedAt = chunk.Next, time.Now()
		full := chunk
		chunk.Records, chunk.Bytes = make([]Record, 0, len(full.Records)), 0
		return c.Deliver(c.ctx, full)
	}
	add := func(record Record) error {
		if record.Offset < chunk.Next {
			return nil // A batch comes whole, even when asked for from its middle.
		}
		chunk.Records, chunk.Next = append(chunk.Records, record), record.Offset+1
		if chunk.Bytes += c.Weigh(&chunk.Records[len(chunk.Records)-1]); chunk.Bytes < chunkBytes {
			return nil
		}
		return flush()
	}
	filter := newAbortFilter(fetched.AbortedTransactions)
	for data := fetched.Batches; ; {
		batch, rest, err := cutBatch(data)
		admitted := false
		if batch != nil {
			admitted, err = filter.admits(batch)
		}
		if admitted {
			if len(fetched.AbortedTransactions) > 0 {
				// A few records must not hold on to an answer full of aborted ones.
				batch.payload = slices.Clone(batch.payload)
			}
			err = batch.each(c.RecordBytes, add)
		}
		if batch == nil || err != nil {
			return cmp.Or(flush(), err)
		}
		data, chunk.Next = rest, max(chunk.Next, batch.end())
	}
}

// relocate moves a cursor whose offset is not in the log.
func (c *consumption) relocate(cursor *cursor) {
	cursor.busy = true
	from := cursor.next
	c.background(func() func() {
		to, err := c.nearestOffset(cursor.Partition, from)
		return func() {
			cursor.busy = false
			if err != nil {
				c.backOff(err, cursor)
				return
			}
			c.Moved(cursor.Partition, from, to)
			cursor.next = to
			_ = c.Deliver(c.ctx, Chunk{Partition: cursor.Partition, Next: to}) // If it fails, Run ends.
		}
	})
}

func (c *consumption) nearestOffset(partition Partition, offset int64) (int64, error) {
	only := []Partition{partition}
	first, firstErr := c.Cluster.listOffsets(c.ctx, First, readUncommitted, only)
	last, lastErr := c.Cluster.listOffsets(c.ctx, Last, readUncommitted, only)
	switch err := cmp.Or(firstErr, lastErr); {
	case err != nil:
		return 0, err
	case offset >= first[partition] && offset <= last[partition]:
		return 0, kafka.OffsetOutOfRange // A new leader has caught up since: ask again.
	case offset > last[partition] && c.Restart == Last:
		return last[partition], nil
	}
	return first[partition], nil
}
