package processor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/health"
	"github.com/arcstream/arcstream/processor/internal/lane"
)

const (
	// watchInterval is how often progress is looked at. That makes no request, so nothing can hold it up.
	watchInterval = 50 * time.Millisecond
	lagInterval   = time.Second
	// endsTimeout is how long a leader has to tell where its logs end, before they count as unknown.
	endsTimeout = 5 * time.Second
	// stallReminder is how often a stall that lasts is logged.
	stallReminder = 10 * time.Second
)

// watchEnds asks for the ends of the logs. Fetches tell them too, but those pause in an outage, just when lag matters.
func (p *Processor) watchEnds(ctx context.Context) {
	for health.Sleep(ctx, lagInterval) {
		var owned []client.Partition
		for _, standing := range p.progress.Standings(time.Now()) {
			owned = append(owned, standing.Partition)
		}
		asking, cancel := context.WithTimeout(ctx, endsTimeout)
		p.cluster.Ends(asking, owned, p.progress.AskedEnd)
		cancel()
	}
}

// watchProgress keeps the partitions' clocks, logs their stalls, and tells the routes the lag.
func (p *Processor) watchProgress(ctx context.Context) {
	logged := map[client.Partition]time.Time{}
	for health.Sleep(ctx, watchInterval) {
		now, lanes := time.Now(), p.lanes.Load()
		p.progress.Observe(now, func(partition client.Partition) bool {
			stage, _ := oldest(lanes, partition)
			return stage != lane.Empty
		})
		p.dispatcher.SetLag(p.progress.TotalLag())
		p.noteJoined()
		for _, standing := range p.progress.Standings(now) {
			p.logStall(standing, logged, now)
		}
	}
}

// noteJoined ends the joining phase once every owned partition knows where its reading begins.
// Ready calls it too, since records may flow before the watch next looks.
func (p *Processor) noteJoined() {
	if p.phase.Load() != &errJoining || p.lanes.Load() == nil {
		return
	}
	notStarted := func(standing lane.Standing) bool { return !standing.Started }
	if !slices.ContainsFunc(p.progress.Standings(time.Now()), notStarted) {
		p.phase.CompareAndSwap(&errJoining, nil)
	}
}

func oldest(lanes *lane.Lanes, partition client.Partition) (lane.Stage, string) {
	if lanes == nil {
		return lane.Empty, ""
	}
	return lanes.Oldest(partition)
}

func (p *Processor) isStalled(standing lane.Standing) bool {
	return standing.Stalled >= p.config.Delivery.StallTimeout
}

func (p *Processor) logStall(standing lane.Standing, logged map[client.Partition]time.Time, now time.Time) {
	loggedAt, wasStalled := logged[standing.Partition]
	switch stalled := p.isStalled(standing); {
	case stalled && now.Sub(loggedAt) >= stallReminder:
		logged[standing.Partition] = now
		p.log.Warn().Stringer("partition", standing.Partition).Stringer("for", standing.Stalled.Round(time.Second)).
			Int64("lag", standing.Lag).Str("waits_on", p.waitsOn(standing)).Msg("stalled")
	case !stalled && wasStalled:
		delete(logged, standing.Partition)
		p.log.Info().Stringer("partition", standing.Partition).Msg("advancing again")
	}
}

// stalls returns an error for each partition that has had records waiting for too long without advancing.
func (p *Processor) stalls() error {
	var stalls []error
	for _, standing := range p.progress.Standings(time.Now()) {
		if p.isStalled(standing) {
			stalls = append(stalls, fmt.Errorf("%s has stalled for %v, waiting on %s",
				standing.Partition, standing.Stalled.Round(time.Second), p.waitsOn(standing)))
		}
	}
	return errors.Join(stalls...)
}

// waitsOn says what holds up a partition's oldest record, with the fault behind that if one is known.
func (p *Processor) waitsOn(standing lane.Standing) string {
	because := func(stage, cause string) string {
		if cause == "" {
			return stage
		}
		return stage + " (" + cause + ")"
	}
	lanes, commitFault := p.lanes.Load(), p.monitor.Fault(health.Commit, "")
	stage, decoderFault := oldest(lanes, standing.Partition)
	switch {
	case stage == lane.Parsing && strings.HasPrefix(decoderFault, waitsOnRegistry):
		return decoderFault
	case stage == lane.Parsing:
		return because("its decoder", decoderFault)
	case stage == lane.Writing:
		return because("the brokers to acknowledge its output", p.monitor.WritesWaitOn())
	case stage == lane.Publishing, commitFault != "":
		return because("a commit", commitFault)
	case stage == lane.Queued:
		return "a worker, or room for its output, which other partitions hold"
	case lanes == nil:
		return because("the consumer group", p.monitor.Fault(health.Group, ""))
	case standing.BehindTransaction:
		return "an open transaction of the input's producer"
	}
	fetchFault := p.monitor.Fault(health.Fetch, standing.String())
	return because("a fetch", cmp.Or(fetchFault, p.monitor.Throttle(health.FetchQuota)))
}
