package processor

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/health"
)

const (
	// farewellTimeout is what the last commit and the leave each get, even
	// when the drain has used all of its own time.
	farewellTimeout = 2 * time.Second
	// rejoinMargin is how long the group waits for a member beyond its drain.
	rejoinMargin = 10 * time.Second
	lagInterval  = time.Second
)

// participate serves one generation of the group after another.
func (p *Processor) participate(ctx context.Context) {
	group := p.config.Kafka.Group
	member := p.cluster.NewMember(p.config.Input.Topics, p.config.Delivery.DrainTimeout+rejoinMargin)
	for ctx.Err() == nil {
		var joined *client.Generation
		if p.monitor.Retry(ctx, health.Group, group, func() (err error) {
			joined, err = member.Join(ctx)
			return err
		}) == nil {
			p.metrics.rebalances.Inc()
			(&generation{Processor: p, member: member, joined: joined}).serve(ctx)
		}
	}
	leaving, cancel := context.WithTimeout(context.WithoutCancel(ctx), farewellTimeout)
	defer cancel()
	if err := member.Leave(leaving); err != nil {
		p.log.Warn().Err(err).Msg("could not leave the group; it will notice after the session timeout")
	}
}

// generation is the processor's work between two rebalances.
type generation struct {
	*Processor
	member *client.Member
	joined *client.Generation
	// committed is what the broker is known to hold.
	committed client.Offsets
	// revoke ends the fetching and starts the drain. expel also gives up the
	// drain and the last commit, for the partitions already have a new owner.
	revoke, expel context.CancelCauseFunc
}

func (g *generation) serve(ctx context.Context) {
	// Heartbeats go on through the drain, so they hang on owning, not on ctx.
	owning, expel := context.WithCancelCause(context.WithoutCancel(ctx))
	fetching, revoke := context.WithCancelCause(owning)
	g.revoke, g.expel = revoke, expel
	defer context.AfterFunc(ctx, func() { revoke(errStopping) })()

	var helpers sync.WaitGroup
	defer func() {
		expel(nil)
		helpers.Wait()
		g.monitor.Forget(health.Group)
		g.monitor.Forget(health.Commit)
	}()
	helpers.Go(func() { g.heartbeat(owning) })
	helpers.Go(func() { g.watchPartitions(fetching) })

	start, err := g.startOffsets(fetching)
	if err != nil {
		return
	}
	g.log.Info().Int32("generation", g.joined.ID).Strs("partitions", names(g.joined.Partitions)).Msg("joined the group")
	flow := startPipeline(fetching, g.Processor, start)
	g.pipeline.Store(flow)
	defer g.pipeline.Store(nil)
	g.phase.CompareAndSwap(&errJoining, nil)
	helpers.Go(func() { g.watchLag(fetching, flow) })

	for g.commit(fetching, flow) == nil && health.Sleep(fetching, g.config.Delivery.CommitInterval) {
	}
	g.log.Info().Str("reason", context.Cause(fetching).Error()).Msg("giving up the partitions")
	g.drain(owning, flow)
}

func names(partitions []client.Partition) []string {
	result := make([]string, len(partitions))
	for i, partition := range partitions {
		result[i] = partition.String()
	}
	slices.Sort(result)
	return result
}

// drain waits for what has been published, and commits it (promise 3).
func (g *generation) drain(owning context.Context, flow *pipeline) {
	deadline := time.Now().Add(g.config.Delivery.DrainTimeout)
	draining, cancelDrain := context.WithDeadline(owning, deadline)
	defer cancelDrain()
	drained := flow.stop(draining)
	if owning.Err() != nil {
		g.log.Warn().Msg("the group went on without this processor; what it had not committed will be repeated")
		return
	}
	if !drained {
		g.log.Warn().Msg("the drain did not finish; the next owner will repeat what was not acknowledged")
	}
	committing, cancelCommit := context.WithTimeout(owning, max(time.Until(deadline), farewellTimeout))
	defer cancelCommit()
	if g.commit(committing, flow) != nil {
		g.log.Warn().Msg("the last commit failed; the next owner will repeat what followed the one before")
	}
}

// commit stores the acknowledged offsets (promise 1), and retries until it has
// or the context ends. While it fails, fetching pauses, so that the window that
// a crash would repeat stays bounded (promise 3).
func (g *generation) commit(ctx context.Context, flow *pipeline) error {
	return g.monitor.Retry(ctx, health.Commit, g.config.Kafka.Group, func() error {
		offsets := flow.acknowledged()
		maps.DeleteFunc(offsets, func(partition client.Partition, offset int64) bool {
			committed, known := g.committed[partition]
			return known && committed == offset
		})
		if len(offsets) == 0 {
			return nil
		}
		err := g.exchange(ctx, func(ctx context.Context) error { return g.joined.Commit(ctx, offsets) })
		if flow.input.hold(err != nil); err == nil {
			maps.Copy(g.committed, offsets)
		}
		return err
	})
}

// exchange makes a request of the coordinator, in a time that leaves room for
// another before the session ends, and acts on news of the group.
func (g *generation) exchange(ctx context.Context, request func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, g.config.Kafka.SessionTimeout/2)
	defer cancel()
	err := request(ctx)
	switch {
	case client.IsExpelled(err):
		g.expel(err)
	case client.IsRebalancing(err):
		g.revoke(errRebalance)
	}
	return err
}

var errRebalance = errors.New("the group is rebalancing")

// heartbeat keeps the membership, however slow the outputs or the plugins are
// (promise 6). Its answers are also how a rebalance is announced.
func (g *generation) heartbeat(ctx context.Context) {
	interval := min(g.config.Kafka.SessionTimeout/10, time.Second)
	for health.Sleep(ctx, interval) {
		if err := g.exchange(ctx, g.joined.Heartbeat); err == nil || client.IsRebalancing(err) {
			g.monitor.Succeed(health.Group, g.config.Kafka.Group)
		} else if ctx.Err() == nil {
			g.monitor.Fail(health.Group, g.config.Kafka.Group, err)
		}
	}
}

func (g *generation) watchPartitions(ctx context.Context) {
	for health.Sleep(ctx, g.config.Kafka.MetadataInterval) {
		// Any other error also stops the lookup of topics, which reports it.
		if err := g.joined.CheckPartitions(ctx); errors.Is(err, client.ErrPartitionsChanged) {
			g.revoke(err)
		}
	}
}

// watchLag asks for the ends of the logs. Fetches tell them too, but those
// pause in an outage, just when the lag matters.
func (g *generation) watchLag(ctx context.Context, flow *pipeline) {
	for ok := true; ok; ok = health.Sleep(ctx, lagInterval) {
		ends, _ := g.cluster.Edges(ctx, client.Last, g.joined.Partitions...) // Fetches report the faults.
		flow.noteEnds(ends)
		g.dispatcher.SetLag(flow.totalLag())
	}
}

// startOffsets returns where to read each partition from.
func (g *generation) startOffsets(ctx context.Context) (start client.Offsets, err error) {
	err = g.monitor.Retry(ctx, health.Group, "offsets", func() (err error) {
		// The share may hold partitions that are news to this member. A topic at
		// fault is reported by the lookup of topics, and must not hold up the others.
		_ = g.cluster.EnsureTopics(ctx, g.config.Input.Topics...)
		if g.committed, err = g.member.Committed(ctx, g.joined.Partitions); err != nil {
			return err
		}
		start = maps.Clone(g.committed)
		unread := map[client.Edge][]client.Partition{}
		for _, partition := range g.joined.Partitions {
			if _, known := start[partition]; known {
				continue
			}
			edge := g.startEdge()
			if int(partition.Index) >= g.firstPartitions[partition.Topic] {
				edge = client.First // It was added while running, so all of it is new.
			}
			unread[edge] = append(unread[edge], partition)
		}
		for edge, partitions := range unread {
			offsets, err := g.cluster.Edges(ctx, edge, partitions...)
			if err != nil {
				return err
			}
			maps.Copy(start, offsets)
		}
		return nil
	})
	return start, err
}

func (p *Processor) startEdge() client.Edge {
	if p.config.Input.Start == "latest" {
		return client.Last
	}
	return client.First
}
