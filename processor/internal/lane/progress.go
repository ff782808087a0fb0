package lane

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/arcstream/arcstream/processor/internal/client"
)

// Progress compares how far each owned partition has been delivered with where its log ends. It trusts no stage to
// report its own trouble, and so notices a stall of any cause. It outlives the lanes, so that a processor which keeps
// starting over, and never advances, is seen to stall too. It is safe for concurrent use.
type Progress struct {
	mu     sync.Mutex
	tracks map[client.Partition]*track
}

type track struct {
	// delivered is the offset of the first record that is not done. It is known once started is set.
	delivered int64
	started   bool
	// stable is where the log ends for a reader of committed transactions, and last where it ends with the open ones.
	stable, last int64
	endKnown     bool
	// waitingSince is when the partition last advanced, or was first seen with records waiting. It is zero with none.
	waitingSince time.Time
}

// lag is at least 1 while it cannot be known, so that a fault is never taken for an empty backlog.
func (t *track) lag() int64 {
	switch {
	case !t.started:
		return 1
	case !t.endKnown:
		return max(t.stable-t.delivered, 1)
	}
	return max(t.stable-t.delivered, 0)
}

// Own sets the partitions to follow. Those that were followed already keep their state.
func (p *Progress) Own(partitions []client.Partition) {
	p.mu.Lock()
	defer p.mu.Unlock()
	tracks := make(map[client.Partition]*track, len(partitions))
	for _, partition := range partitions {
		tracks[partition] = cmp.Or(p.tracks[partition], new(track))
	}
	p.tracks = tracks
}

func (p *Progress) update(partition client.Partition, change func(*track)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if t := p.tracks[partition]; t != nil {
		change(t)
	}
}

func (p *Progress) advance(partition client.Partition, to int64) {
	p.update(partition, func(t *track) {
		if !t.started || to != t.delivered {
			t.delivered, t.started, t.waitingSince = to, true, time.Time{}
		}
	})
}

// SawEnd takes the ends of a log from the answer to a fetch.
func (p *Progress) SawEnd(partition client.Partition, stable, last int64) {
	p.update(partition, func(t *track) { t.stable, t.last, t.endKnown = stable, last, true })
}

// AskedEnd takes the answer to a question for a log's stable end.
func (p *Progress) AskedEnd(partition client.Partition, stable int64, err error) {
	p.update(partition, func(t *track) {
		t.endKnown = err == nil
		if t.endKnown {
			t.stable = stable
		}
	})
}

// Observe starts the clock of each partition that has records waiting, and stops that of the others. holds reports
// whether a partition's lane has any, which the offsets do not show when its log has been truncated below them.
func (p *Progress) Observe(now time.Time, holds func(client.Partition) bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for partition, t := range p.tracks {
		switch waiting := t.lag() > 0 || t.last > t.delivered || holds(partition); {
		case !waiting:
			t.waitingSince = time.Time{}
		case t.waitingSince.IsZero():
			t.waitingSince = now
		}
	}
}

// Standing is how one partition is doing.
type Standing struct {
	client.Partition
	// Started is false until it is known where its reading begins.
	Started bool
	// Lag counts the offsets that are not yet delivered.
	Lag int64
	// Stalled is for how long it has had records waiting without advancing.
	Stalled time.Duration
	// BehindTransaction says that all which waits is behind an open transaction of the input's producer.
	BehindTransaction bool
}

// Standings lists the owned partitions, in order.
func (p *Progress) Standings(now time.Time) []Standing {
	p.mu.Lock()
	defer p.mu.Unlock()
	standings := make([]Standing, 0, len(p.tracks))
	for partition, t := range p.tracks {
		standings = append(standings, Standing{
			Partition:         partition,
			Started:           t.started,
			Lag:               t.lag(),
			Stalled:           now.Sub(cmp.Or(t.waitingSince, now)),
			BehindTransaction: t.lag() == 0 && t.last > t.delivered,
		})
	}
	slices.SortFunc(standings, func(a, b Standing) int {
		return cmp.Or(cmp.Compare(a.Topic, b.Topic), cmp.Compare(a.Index, b.Index))
	})
	return standings
}

// TotalLag sums the partitions' lags.
func (p *Progress) TotalLag() (total int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, t := range p.tracks {
		total += t.lag()
	}
	return total
}
