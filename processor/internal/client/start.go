package client

import (
	"context"
	"maps"
	"sync"
)

// Starts says where to begin reading each partition of a generation.
type Starts struct {
	generation *Generation
	// latest says that a topic which is new to the group is read from its end. origins is then set.
	latest  bool
	origins Origins
	// placements has an entry for each topic of the generation.
	placements map[string]*placementOnce

	mu      sync.Mutex
	commits map[Partition]commit
}

// Starts reads the group's offsets. If origins is nil, a partition that has none is read from its first record.
func (g *Generation) Starts(ctx context.Context, origins Origins) (*Starts, error) {
	s := &Starts{generation: g, latest: origins != nil, origins: origins, placements: map[string]*placementOnce{}}
	for _, topic := range topicsOf(g.Partitions) {
		s.placements[topic] = new(placementOnce)
	}
	var err error
	s.commits, err = g.member.committed(ctx, g.Partitions)
	return s, err
}

type start struct {
	Position
	foreign   bool // nothing ties the commit to this log: it is another tool's, or from another cluster
	recreated bool // the topic has lost its offsets
	skips     bool // it is the log's end, which moves, and is not yet committed
}

func (s *Starts) of(ctx context.Context, partition Partition) (start, error) {
	cluster := s.generation.member.cluster
	committed, err := s.committed(ctx, partition)
	if err != nil {
		return start{}, err
	}
	if committed.offset != noOffset {
		return committed.start(cluster.id()), nil
	}
	var placed placement
	if s.latest {
		if placed, err = s.placements[partition.Topic].get(ctx, s, partition.Topic); err != nil {
			return start{}, err
		}
	}
	if start, found := placed.starts[partition]; found {
		return start, nil
	}
	lead, err := cluster.leader(partition)
	if err != nil {
		return start{}, err
	}
	first, err := cluster.offsetAt(ctx, firstOffset, lead)
	return start{Position: Position{Offset: first, TopicID: lead.topicID}, recreated: placed.recreated}, err
}

// committed asks again for an offset that could not be had at first, as when a transaction was about to change it.
func (s *Starts) committed(ctx context.Context, partition Partition) (commit, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.commits[partition].err != nil {
		var missing []Partition
		for other, commit := range s.commits {
			if commit.err != nil {
				missing = append(missing, other)
			}
		}
		commits, err := s.generation.member.committed(ctx, missing)
		if err != nil {
			return commit{}, err
		}
		maps.Copy(s.commits, commits)
	}
	return s.commits[partition], s.commits[partition].err
}
