package processor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/health"
	"github.com/arcstream/arcstream/processor/internal/sink"
)

const (
	// farewellTimeout is what the last commit and the leave each get, even
	// when the drain has used all of its own time.
	farewellTimeout = 2 * time.Second
	// rejoinMargin is how long the group waits for a member beyond its drain.
	rejoinMargin = 10 * time.Second
	// refusedNotePause is the time between two tries, and so two warnings, if the note of origins is refused.
	refusedNotePause = time.Hour
)

var (
	errRebalance = errors.New("the group is rebalancing")
	errOutdated  = errors.New("the input topics, or their numbers of partitions, are not those that were shared out")
)

// participate serves one generation of the group after another. It fails only if another processor takes its place.
func (p *Processor) participate(ctx context.Context) error {
	member := p.cluster.NewMember(p.config.Input.Topics, p.config.Delivery.DrainTimeout+rejoinMargin)
	for ctx.Err() == nil {
		joined, err := member.Join(ctx)
		switch {
		case err == nil:
			p.monitor.Succeed(health.Group, p.config.Kafka.Group)
			p.metrics.rebalances.Inc()
			err = (&generation{Processor: p, joined: joined}).serve(ctx)
		case ctx.Err() == nil && !client.IsReplaced(err):
			health.Sleep(ctx, p.monitor.Fail(health.Group, p.config.Kafka.Group, err))
		}
		if client.IsReplaced(err) {
			// To join again would only throw the other one out in turn.
			return fmt.Errorf("another processor has joined the group %q with the same kafka.instance_id, %q: "+
				"give each an id of its own", p.config.Kafka.Group, p.config.Kafka.InstanceID)
		}
	}
	leaving, cancel := context.WithTimeout(context.WithoutCancel(ctx), farewellTimeout)
	defer cancel()
	if err := member.Leave(leaving); err != nil {
		p.log.Warn().Err(err).Msg("could not leave the group; it will notice after the session timeout")
	}
	return nil
}

// generation is the processor's work between two rebalances.
type generation struct {
	*Processor
	joined *client.Generation
	// fetching ends when the drain is to begin. owning ends when the partitions have
	// a new owner, which also gives up the drain and the last commit.
	fetching, owning context.Context
}

// serve returns why the group has expelled this member, if it has.
func (g *generation) serve(ctx context.Context) error {
	// Heartbeats go on through the drain, so they hang on owning, not on ctx.
	owning, expel := context.WithCancelCause(context.WithoutCancel(ctx))
	fetching, revoke := context.WithCancelCause(owning)
	g.owning, g.fetching = owning, fetching
	defer context.AfterFunc(ctx, func() { revoke(errStopping) })()
	g.joined.Hear = func(err error) {
		switch {
		case client.IsExpelled(err):
			expel(err)
		case client.IsRebalancing(err):
			revoke(errRebalance)
		}
	}

	var helpers sync.WaitGroup
	defer func() {
		expel(nil)
		helpers.Wait()
		g.monitor.Forget(health.Group)
		g.monitor.Forget(health.Commit)
	}()
	helpers.Go(g.heartbeat)
	helpers.Go(func() {
		for health.Sleep(fetching, g.config.Kafka.MetadataInterval) {
			if g.joined.Outdated(fetching) {
				revoke(errOutdated)
			}
		}
	})

	g.progress.Own(g.joined.Partitions)
	g.log.Info().Int32("generation", g.joined.ID).Strs("partitions", names(g.joined.Partitions)).Msg("joined the group")
	origins := g.shareOrigins(&helpers)
	for fetching.Err() == nil {
		// A flow ends early only for a transaction that has failed.
		if err := g.flow(origins); err != nil && fetching.Err() == nil {
			health.Sleep(fetching, g.monitor.Fail(health.Commit, sink.TransactionSubject, err))
		}
	}
	return context.Cause(owning)
}

func names(partitions []client.Partition) []string {
	result := make([]string, len(partitions))
	for i, partition := range partitions {
		result[i] = partition.String()
	}
	slices.Sort(result)
	return result
}

// heartbeat keeps the membership, however slow the outputs or the plugins are
// (promise 6). Its answers are also how a rebalance is announced.
func (g *generation) heartbeat() {
	interval := min(g.config.Kafka.SessionTimeout/10, time.Second)
	for health.Sleep(g.owning, interval) {
		err := g.joined.Heartbeat(g.owning)
		switch {
		case err == nil || client.IsRebalancing(err):
			g.monitor.Succeed(health.Group, g.config.Kafka.Group)
		case g.owning.Err() == nil:
			g.monitor.Fail(health.Group, g.config.Kafka.Group, err)
		}
	}
}

const originsWarning = `the group cannot keep its note of the input topics, which needs Read on the dead-letter ` +
	`topic; under "start: latest", a topic that is recreated while no processor runs will be read from its end`

// shareOrigins returns the input topics as the group first found them, or nil if "start: earliest" makes that moot.
// A helper looks after the note from then on, since it goes if the dead-letter topic is recreated.
func (g *generation) shareOrigins(helpers *sync.WaitGroup) client.Origins {
	if g.config.Input.Start != "latest" {
		return nil
	}
	note := g.joined.OriginsNote(g.config.DeadLetter.Topic, g.firstOrigins)
	pause := g.keepNote(note)
	origins := note.Origins
	helpers.Go(func() {
		for health.Sleep(g.fetching, pause) {
			pause = g.keepNote(note)
		}
	})
	return origins
}

// keepNote returns how long to wait before doing so again.
func (g *generation) keepNote(note *client.OriginsNote) time.Duration {
	pause := g.config.Kafka.MetadataInterval
	_ = g.monitor.Retry(g.fetching, health.Group, "origins", func() error { // It fails only as the generation ends.
		err := note.Keep(g.fetching)
		if !client.CannotKeepNote(err) {
			return err
		}
		g.log.Warn().Err(err).Msg(originsWarning)
		pause = refusedNotePause
		return nil
	})
	return pause
}
