package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/arcstream/arcstream/processor/internal/health"
)

// JumpCause says why reading went on from another place.
type JumpCause string

// The causes. Their names label a metric.
const (
	// Expired records were deleted before they were read.
	Expired JumpCause = "expired"
	// Recreated is for a topic that was deleted and recreated.
	Recreated JumpCause = "recreated"
	// Truncated is for a log that an unclean election truncated.
	Truncated JumpCause = "truncated"
	// OutOfRange is for a position that the log has never reached, for no known reason.
	OutOfRange JumpCause = "out_of_range"
)

// Jump is a move from one offset to another that skips or revisits some.
type Jump struct {
	Cause    JumpCause
	From, To int64
}

// ErrNoRoom is what a [Receiver] answers to records that it can neither take nor wait for. They and the rest of their
// answer are dropped, and are fetched again when there is room.
var ErrNoRoom = errors.New("no room for the records")

// reader follows one partition's log.
type reader struct {
	*Consumer
	partition Partition
	receiver  Receiver

	started  bool
	position Position
	// foreign is set while the position is another tool's commit, which nothing ties to this log.
	foreign bool
	// checkedEpoch is that of the last leader who has confirmed that its log holds the position.
	checkedEpoch int32
	servedAt     time.Time
}

func (r *reader) run(ctx context.Context) {
	monitor, subject := r.Cluster.monitor, r.partition.String()
	for {
		err := r.step(ctx)
		switch {
		case ctx.Err() != nil:
			return
		case err == nil:
			monitor.Succeed(health.Fetch, subject)
		default:
			health.Sleep(ctx, monitor.Fail(health.Fetch, subject, err))
			_ = r.Cluster.refresh(ctx, r.partition.Topic) // The next step reports a lasting fault.
		}
	}
}

// step makes sure of the position, or else fetches from it.
func (r *reader) step(ctx context.Context) error {
	if !r.started {
		return r.start(ctx)
	}
	maxBytes, err := r.receiver.AwaitRoom(ctx)
	if err != nil {
		return err
	}
	lead, err := r.Cluster.leader(r.partition)
	if err != nil {
		return err
	}
	if !r.position.TopicID.known() {
		r.position.TopicID = lead.topicID
	}
	switch {
	case lead.topicID.known() && lead.topicID != r.position.TopicID:
		return r.meetOtherTopic(ctx, lead)
	case lead.epoch != r.checkedEpoch:
		return r.checkAgainst(ctx, lead)
	}
	return r.read(ctx, lead, maxBytes)
}

func (r *reader) start(ctx context.Context) error {
	start, err := r.Starts.of(ctx, r.partition)
	if err != nil {
		return err
	}
	if start.recreated {
		r.Jumped(r.partition, Jump{Cause: Recreated, To: start.Offset})
	}
	r.started, r.foreign, r.position = true, start.foreign, start.Position
	return r.receiver.Deliver(ctx, Chunk{Next: start.Position, Resumed: !start.skips})
}

// moveTo has a position committed, in its turn after the records before it.
func (r *reader) moveTo(ctx context.Context, position Position) error {
	r.position = position
	return r.receiver.Deliver(ctx, Chunk{Next: position})
}

func (r *reader) jump(ctx context.Context, cause JumpCause, to Position) error {
	r.Jumped(r.partition, Jump{cause, r.position.Offset, to.Offset})
	r.foreign = false
	return r.moveTo(ctx, to)
}

// startOver goes to the first record of a log that is not the one read so far.
func (r *reader) startOver(ctx context.Context, cause JumpCause, lead lead) error {
	first, err := r.Cluster.offsetAt(ctx, firstOffset, lead)
	if err != nil {
		return err
	}
	return r.jump(ctx, cause, Position{Offset: first, TopicID: lead.topicID})
}

// checkAgainst asks a new leader how much of what was read its log still has (KIP-320). Every fetch names the epoch
// that was checked, and a leader of another refuses it. So no record is read past an unnoticed truncation.
func (r *reader) checkAgainst(ctx context.Context, lead lead) error {
	if lead.epoch != noEpoch && lead.epoch < r.position.epoch() {
		return r.meetEarlierEpoch(ctx, lead)
	}
	shared, err := r.position.sharedWith(func(epoch int32) (epochStart, error) {
		return r.Cluster.epochEnd(ctx, lead, epoch)
	})
	if err != nil {
		return err
	}
	r.checkedEpoch = lead.epoch
	if shared.Offset < r.position.Offset {
		return r.jump(ctx, Truncated, shared)
	}
	r.position = shared
	return nil
}

// meetOtherTopic is for a topic with another id than the position's. Ids have no order, and a position that another
// member has committed may be the newer of the two, so the brokers are polled before anything is read again.
func (r *reader) meetOtherTopic(ctx context.Context, lead lead) error {
	poll, stands, err := r.Cluster.confirm(ctx, lead)
	if !stands {
		return err
	}
	if !poll.rulesOut(r.partition.Topic, r.position.TopicID) {
		return fmt.Errorf("the topic was read with the id %s and is now said to have %s: "+
			"waiting for most brokers to agree", r.position.TopicID, lead.topicID)
	}
	return r.startOver(ctx, Recreated, lead)
}

// meetEarlierEpoch is for a leader older than the records that were read. Either
// the metadata is stale, or the topic was recreated on brokers that give no ids.
func (r *reader) meetEarlierEpoch(ctx context.Context, lead lead) error {
	poll, stands, err := r.Cluster.confirm(ctx, lead)
	if !stands {
		return err
	}
	if poll.turnout() != everyone {
		return fmt.Errorf("the brokers that answer know of leader epoch %d, and records of epoch %d were read: "+
			"waiting to hear from the rest", lead.epoch, r.position.epoch())
	}
	return r.startOver(ctx, OutOfRange, lead)
}

func (r *reader) read(ctx context.Context, lead lead, maxBytes int) error {
	fetched, err := r.fetch(ctx, &ask{lead: lead, offset: r.position.Offset, maxBytes: maxBytes, servedAt: r.servedAt})
	if isAny(err, kafka.OffsetOutOfRange) {
		return r.relocate(ctx, lead)
	}
	if err != nil || fetched == nil {
		return err
	}
	r.foreign = false
	r.SawEnd(r.partition, fetched.LastStableOffset, fetched.HighWatermark)
	if len(fetched.RecordBatches) == 0 && r.position.epoch() == noEpoch && lead.epoch != noEpoch {
		// No record has told an epoch yet. The leader's own lets a later truncation be noticed all the same.
		return r.moveTo(ctx, r.position.entering(lead.epoch))
	}
	err = r.unpack(fetched, r.position, func(chunk Chunk) error {
		// A full lane may keep this waiting for long, which is no fault of the fetch.
		r.Cluster.monitor.Succeed(health.Fetch, r.partition.String())
		if err := r.receiver.Deliver(ctx, chunk); err != nil {
			return err
		}
		r.position, r.servedAt = chunk.Next, time.Now()
		return nil
	})
	if errors.Is(err, ErrNoRoom) {
		return nil
	}
	return err
}

// relocate moves a position that is not in the log.
func (r *reader) relocate(ctx context.Context, lead lead) error {
	first, firstErr := r.Cluster.offsetAt(ctx, firstOffset, lead)
	last, lastErr := r.Cluster.offsetAt(ctx, lastOffset, lead)
	switch err := cmp.Or(firstErr, lastErr); {
	case err != nil:
		return err
	case r.position.Offset < first:
		return r.jump(ctx, Expired, Position{Offset: first, TopicID: lead.topicID})
	case r.position.Offset <= last:
		return kafka.OffsetOutOfRange // A new leader has caught up since: ask again.
	case r.foreign && r.Starts.latest:
		return r.jump(ctx, OutOfRange, Position{Offset: last, TopicID: lead.topicID})
	}
	// Nothing says how much of this log was read, and a repeat is better than a loss.
	return r.jump(ctx, OutOfRange, Position{Offset: first, TopicID: lead.topicID})
}
