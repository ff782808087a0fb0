package lane

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/arcstream/arcstream/processor/internal/client"
)

// Promise 7, step by step. A second passes with each.
func TestAPartitionStallsWhileItHasRecordsAndDoesNotAdvance(t *testing.T) {
	partition := client.Partition{Topic: "in"}
	var p Progress
	laneHolds, now := false, time.Now()
	for _, step := range []struct {
		event   string
		do      func()
		lag     int64
		stalled time.Duration
		behind  bool
	}{
		{"it is assigned", func() { p.Own([]client.Partition{partition}) }, 1, 0, false},
		{"its start is not known", func() { p.AskedEnd(partition, 0, nil) }, 1, time.Second, false},
		{"it starts at 0", func() { p.advance(partition, 0) }, 0, 0, false},
		{"it is idle", func() {}, 0, 0, false},
		{"records come", func() { p.AskedEnd(partition, 10, nil) }, 10, 0, false},
		{"a rebalance returns it", func() { p.Own([]client.Partition{partition}) }, 10, time.Second, false},
		{"it starts again where it was", func() { p.advance(partition, 0) }, 10, 2 * time.Second, false},
		{"it advances", func() { p.advance(partition, 4) }, 6, 0, false},
		{"its end cannot be seen", func() { p.AskedEnd(partition, 0, errors.New("down")) }, 6, time.Second, false},
		{"it reaches the last known end", func() { p.advance(partition, 10) }, 1, 0, false},
		{"a fetch tells the end", func() { p.SawEnd(partition, 10, 10) }, 0, 0, false},
		{"a transaction is open", func() { p.SawEnd(partition, 10, 11) }, 0, 0, true},
		{"it stays open", func() {}, 0, time.Second, true},
		{"it is committed", func() { p.SawEnd(partition, 12, 12) }, 2, 2 * time.Second, false},
		{"the log is truncated", func() { p.SawEnd(partition, 5, 5) }, 0, 0, false},
		{"its lane has records", func() { laneHolds = true }, 0, 0, false},
		{"its lane keeps them", func() {}, 0, time.Second, false},
	} {
		now = now.Add(time.Second)
		step.do()
		p.Observe(now, func(client.Partition) bool { return laneHolds })
		got := p.Standings(now)[0]
		if got.Lag != step.lag || got.Stalled != step.stalled || got.BehindTransaction != step.behind {
			t.Errorf("%s: %+v, want a lag of %d for %v", step.event, got, step.lag, step.stalled)
		}
	}
}

func TestOnlyOwnedPartitionsAreFollowed(t *testing.T) {
	a2, a10 := client.Partition{Topic: "a", Index: 2}, client.Partition{Topic: "a", Index: 10}
	b0, lost := client.Partition{Topic: "b"}, client.Partition{Topic: "a"}
	var p Progress
	p.Own([]client.Partition{lost})
	p.Own([]client.Partition{b0, a10, a2})
	for _, partition := range []client.Partition{lost, a2, a10} {
		p.advance(partition, 1)
		p.SawEnd(partition, 6, 6)
	}
	want := []Standing{
		{Partition: a2, Started: true, Lag: 5},
		{Partition: a10, Started: true, Lag: 5},
		{Partition: b0, Lag: 1},
	}
	if got := p.Standings(time.Now()); !slices.Equal(got, want) || p.TotalLag() != 11 {
		t.Errorf("got %+v, with a lag of %d in all", got, p.TotalLag())
	}
}
