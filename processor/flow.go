package processor

import (
	"cmp"
	"context"
	"crypto/rand"
	"runtime"
	"sync"
	"time"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/health"
	"github.com/arcstream/arcstream/processor/internal/lane"
	"github.com/arcstream/arcstream/processor/internal/sink"
)

const (
	// heldRecordBytes is the least size of a record that is not even held for its dead letter.
	heldRecordBytes = 16 << 20
	// abortTimeout is how long a transaction that will not be committed gets to be aborted.
	abortTimeout = time.Second
)

// flow carries records from the group's offsets on, until the generation ends or the sink fails.
func (g *generation) flow(origins client.Origins) error {
	// The sink comes first: it ends the transaction that the last one left open, which may move the offsets.
	out, err := g.openSink()
	if err != nil {
		return err
	}
	defer func() {
		aborting, cancel := context.WithTimeout(context.WithoutCancel(g.owning), abortTimeout)
		defer cancel()
		out.Close(aborting)
	}()
	starts, err := g.readOffsets(origins)
	if err != nil {
		return err
	}

	reading, stopReading := context.WithCancel(g.fetching)
	committing, stopCommitting := context.WithCancel(g.owning)
	lanes := g.startLanes(reading, out)
	g.lanes.Store(lanes)
	defer g.lanes.Store(nil)

	var running sync.WaitGroup
	running.Go(func() { g.newConsumer(lanes, starts).Run(reading) })
	finish := make(chan struct{})
	var failure error
	running.Go(func() {
		defer stopReading()
		defer stopCommitting()
		failure = out.Run(committing, finish, lanes)
	})

	<-reading.Done()
	revoked := g.fetching.Err() != nil
	if revoked {
		g.log.Info().Str("reason", context.Cause(g.fetching).Error()).Msg("giving up the partitions")
	}
	// The drain waits for what has been published, and then that is committed (promise 3).
	deadline := time.Now().Add(g.config.Delivery.DrainTimeout)
	draining, cancel := context.WithDeadline(committing, deadline)
	defer cancel()
	drained := lanes.Drain(draining)
	close(finish)
	defer time.AfterFunc(max(time.Until(deadline), farewellTimeout), stopCommitting).Stop()
	running.Wait()
	if revoked {
		g.reportDrain(drained, failure)
	}
	return failure
}

func (g *generation) reportDrain(drained bool, failure error) {
	switch {
	case g.owning.Err() != nil:
		g.log.Warn().Msg("the group went on without this processor; the next owner starts from the last commit")
	case !drained:
		g.log.Warn().Msg("the drain did not finish; the next owner starts from the last commit")
	case failure != nil:
		g.log.Warn().Err(failure).Msg("the last commit failed; the next owner starts from the one before")
	}
}

// transactionalID is the same at each start of a static member, which so ends at once the transaction that a crash has
// left open. Any other processor has one of its own: it is the group that fences a member which has lost its
// partitions.
func transactionalID(settings config.Kafka) string {
	return settings.Group + "-" + cmp.Or(settings.InstanceID, rand.Text())
}

func (g *generation) openSink() (sink.Sink, error) {
	delivery := g.config.Delivery
	if delivery.Guarantee != config.ExactlyOnce {
		return sink.AtLeastOnce(g.config, g.joined, g.cluster.NewProducer(), g.monitor), nil
	}
	transactions, err := g.joined.NewTransactions(g.fetching, g.transactionalID, delivery.TransactionTimeout)
	if err != nil {
		return nil, err
	}
	return sink.ExactlyOnce(g.config, transactions, &g.pace, g.monitor, g.metrics.countTransaction), nil
}

func (g *generation) readOffsets(origins client.Origins) (starts *client.Starts, err error) {
	err = g.monitor.Retry(g.fetching, health.Group, "offsets", func() (err error) {
		// The share may hold partitions that are news to this member. A topic at
		// fault is reported by the lookup of topics, and must not hold up the others.
		_ = g.cluster.EnsureTopics(g.fetching, g.config.Input.Topics...)
		starts, err = g.joined.Starts(g.fetching, origins)
		return err
	})
	return starts, err
}

func (g *generation) startLanes(ctx context.Context, out sink.Sink) *lane.Lanes {
	return lane.Start(ctx, lane.Options{
		Partitions: g.joined.Partitions,
		Translate:  g.translator.translate,
		Work:       newScale(g.config).work,
		Sink:       out,
		Pace:       &g.pace,
		Progress:   &g.progress,
		// A worker keeps one core busy, here or in a plugin. More only take turns, and evict each other's caches.
		Workers:       cmp.Or(g.config.Limits.Workers, max(2, runtime.GOMAXPROCS(0))),
		InFlightBytes: int(g.config.Limits.InFlightBytes),
		BufferBytes:   int(g.config.Limits.BufferBytes),
	})
}

func (p *Processor) newConsumer(lanes *lane.Lanes, starts *client.Starts) *client.Consumer {
	recordBytes := int(p.config.Limits.RecordBytes)
	return &client.Consumer{
		Cluster:     p.cluster,
		Receivers:   lanes.Receivers(),
		Starts:      starts,
		FetchBytes:  min(lane.FetchBytes, int(p.config.Limits.BufferBytes)),
		RecordBytes: max(heldRecordBytes, 2*recordBytes),
		ChunkBytes:  lanes.ChunkBytes,
		Weigh:       newScale(p.config).fetched,
		Jumped:      p.reportJump,
		SawEnd:      p.progress.SawEnd,
	}
}

var jumpWarnings = map[client.JumpCause]string{
	client.Expired:    "records were deleted before they were read; going on from the first that is left",
	client.Recreated:  "the topic was recreated; reading it from its start",
	client.Truncated:  "the log was truncated, as by an unclean leader election; going on from that offset",
	client.OutOfRange: "the offset is past the end of the log, which was truncated or recreated; starting over",
}

func (p *Processor) reportJump(partition client.Partition, jump client.Jump) {
	if jump.Cause == client.Expired {
		p.metrics.expired.Add(float64(jump.To - jump.From))
	} else {
		p.metrics.rewinds.WithLabelValues(string(jump.Cause)).Inc()
	}
	p.log.Warn().Stringer("partition", partition).Int64("from", jump.From).Int64("to", jump.To).
		Msg(jumpWarnings[jump.Cause])
}
