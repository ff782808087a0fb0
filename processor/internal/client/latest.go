package client

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/arcstream/arcstream/processor/internal/health"
)

// "input.start: latest" skips what a topic held when the group first came to it, and nothing else. So once any
// partition of a topic has a commit, one that has none is read from its first record: it was added since, or its
// offset was deleted, or was not mirrored.
//
// For that rule to hold from the start, a topic's first commit must cover all its partitions, whoever owns them. The
// owner of partition 0 makes it, and the other members wait for it. Were each to commit its own, the slower ones would
// read all the history. Were each to commit all, a late one could set another's progress back.

const (
	// placerPatience is how long to wait for the owner of partition 0, which may be another program that never commits.
	placerPatience = 10 * time.Second
	// endsPatience is how long a partition may take to name its end, as while a leader is elected, before the first
	// commit is made without it.
	endsPatience = 3 * time.Second
	// placementPause is the time between two looks, in either wait.
	placementPause = 100 * time.Millisecond
)

// placement says where a topic's partitions start, for those that had no commit when the generation began.
type placement struct {
	// starts lacks the partitions that are read from their first record.
	starts    map[Partition]start
	recreated bool
}

// placementOnce has a topic placed once for all its readers, since the first reader's commit would change the outcome.
type placementOnce struct {
	mu     sync.Mutex
	placed *placement
}

func (p *placementOnce) get(ctx context.Context, s *Starts, topic string) (placement, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.placed == nil {
		placed, err := s.generation.place(ctx, topic, s.origins)
		if err != nil {
			return placement{}, err
		}
		p.placed = &placed
	}
	return *p.placed, nil
}

func (g *Generation) place(ctx context.Context, name string, origins Origins) (placement, error) {
	topic := g.member.cluster.topic(name)
	if topic.err != nil {
		return placement{}, topic.err
	}
	partitions := firstPartitions(name, len(topic.partitions))
	if placed, begun, err := g.member.placedByCommits(ctx, partitions); begun || err != nil {
		return placed, err
	}
	skippable, recreated := origins.judge(name, topic)
	if skippable == 0 {
		return placement{recreated: recreated}, nil
	}
	ends, err := g.member.firstEnds(ctx, partitions[:skippable], topic.id)
	if err != nil {
		return placement{}, err
	}
	if slices.Contains(g.Partitions, partitions[0]) {
		return placedAt(ends, false), g.Commit(ctx, ends)
	}
	for began := time.Now(); time.Since(began) < placerPatience && health.Sleep(ctx, placementPause); {
		if placed, begun, err := g.member.placedByCommits(ctx, partitions); begun || err != nil {
			return placed, err
		}
	}
	return placedAt(ends, true), ctx.Err()
}

func placedAt(ends Positions, uncommitted bool) placement {
	starts := map[Partition]start{}
	for partition, end := range ends {
		starts[partition] = start{Position: end, skips: uncommitted}
	}
	return placement{starts: starts}
}

// placedByCommits returns the starts that a topic's commits give, and whether the group has begun on the topic.
func (m *Member) placedByCommits(ctx context.Context, partitions []Partition) (placement, bool, error) {
	commits, err := m.committed(ctx, partitions)
	if err != nil {
		return placement{}, false, err
	}
	starts, pending := map[Partition]start{}, false
	for partition, commit := range commits {
		switch {
		case isAny(commit.err, kafka.UnstableOffsetCommit):
			pending = true // Its owner is committing. On a busy partition, that may be so at every look.
		case commit.err != nil:
			return placement{}, false, commit.err
		case commit.offset != noOffset:
			starts[partition] = commit.start(m.cluster.id())
		}
	}
	return placement{starts: starts}, pending || len(starts) > 0, nil
}

// firstEnds returns the ends of the logs as this member first found them. To look again, after the first commit has
// failed, would also skip the records that have come since. It leaves out a partition that has no leader, and fails
// only if that leaves none.
func (m *Member) firstEnds(ctx context.Context, partitions []Partition, id TopicID) (Positions, error) {
	var mu sync.Mutex
	var failure error
	ends, unknown := Positions{}, slices.Clone(partitions)
	for began := time.Now(); ; {
		m.cluster.Ends(ctx, unknown, func(partition Partition, end int64, err error) {
			mu.Lock()
			defer mu.Unlock()
			if err != nil {
				failure = err
				return
			}
			first, _ := m.skippedTo.LoadOrStore(partition, Position{Offset: end, TopicID: id})
			ends[partition] = first.(Position)
		})
		unknown = slices.DeleteFunc(unknown, func(partition Partition) bool {
			_, known := ends[partition]
			return known
		})
		if len(unknown) == 0 || time.Since(began) > endsPatience || !health.Sleep(ctx, placementPause) {
			break
		}
		_ = m.cluster.refresh(ctx, unknown[0].Topic) // With no news, the next look fails as this one did.
	}
	if len(ends) == 0 {
		return nil, cmp.Or(ctx.Err(), failure)
	}
	return ends, ctx.Err()
}
