package client

import (
	"context"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/segmentio/kafka-go"
)

// "input.start: latest" skips what a topic held when the group first came to it,
// and nothing else. But a partition has no committed offset in two more cases: it
// was added since, or its topic was made anew, for Kafka then deletes the topic's
// offsets. Both must be read from their first record.
//
// To tell the cases apart, the group remembers each topic's origin. It has no
// place for that but its offsets, and those of the input may go. So the origins
// are the metadata of a commit for the dead-letter topic, with no offset.

// origin is a topic as the group first found it.
type origin struct {
	id         uint32 // a hash, since a commit's metadata is limited to 4 KB
	partitions int
}

// Origins holds the input topics' origins, by the hash of their names.
type Origins map[uint32]origin

const originsPrefix = "arcstream inputs:"

func hashOf(text string) uint32 { return crc32.ChecksumIEEE([]byte(text)) }

func originOf(topic topicState) origin {
	return origin{hashOf(topic.id.String()), len(topic.partitions)}
}

// Origins returns the topics as they were last heard of.
func (c *Cluster) Origins(topics []string) Origins {
	origins := Origins{}
	for _, name := range topics {
		origins[hashOf(name)] = originOf(c.topic(name))
	}
	return origins
}

func (o Origins) String() string {
	text := originsPrefix
	for _, name := range slices.Sorted(maps.Keys(o)) {
		text += fmt.Sprintf(" %x:%x:%x", name, o[name].id, o[name].partitions)
	}
	return text
}

// read takes up the origins in a commit's metadata.
func (o Origins) read(metadata string) {
	entries, ours := strings.CutPrefix(metadata, originsPrefix)
	for entry := range strings.FieldsSeq(entries) {
		var name uint32
		var stored origin
		_, err := fmt.Sscanf(entry, "%x:%x:%x", &name, &stored.id, &stored.partitions)
		if ours && err == nil {
			o[name] = stored
		}
	}
}

// ShareOrigins returns the origins that the group has stored beside a topic, with this member's own for the
// topics that are new to the group. It stores the result, which also keeps it from expiring.
func (g *Generation) ShareOrigins(ctx context.Context, beside string, own Origins) (Origins, error) {
	origins, place := maps.Clone(own), Partition{Topic: beside}
	commits, err := g.member.committed(ctx, []Partition{place})
	if err != nil {
		return origins, err
	}
	stored := commits[place]
	if stored.err != nil {
		return origins, stored.err
	}
	if stored.offset != noOffset {
		return origins, fmt.Errorf("%w: the group also reads %s", kafka.GroupSubscribedToTopic, beside)
	}
	origins.read(stored.metadata)
	note := commit{offset: noOffset, epoch: noEpoch, metadata: origins.String()}
	return origins, g.commit(ctx, map[Partition]commit{place: note})
}

// CannotShareOrigins reports whether an error of ShareOrigins would last.
func CannotShareOrigins(err error) bool {
	return isAny(err, kafka.TopicAuthorizationFailed, kafka.GroupSubscribedToTopic, kafka.OffsetMetadataTooLarge,
		kafka.OffsetOutOfRange, kafka.InvalidRequest)
}

// Starts says where to begin reading each partition of a generation.
type Starts struct {
	member *Member
	// latest says that a partition as the group first found it is read from its end. origins is then set.
	latest  bool
	origins Origins

	mu      sync.Mutex
	commits map[Partition]commit
}

// Starts reads the group's offsets. If origins is nil, a partition that has none is read from its first record.
func (g *Generation) Starts(ctx context.Context, origins Origins) (*Starts, error) {
	commits, err := g.member.committed(ctx, g.Partitions)
	return &Starts{member: g.member, latest: origins != nil, origins: origins, commits: commits}, err
}

type start struct {
	Position
	foreign   bool // the commit is another tool's, or the first release's
	recreated bool // the topic has lost its offsets
	skips     bool // it is the log's end, which moves
}

func (s *Starts) of(ctx context.Context, partition Partition) (start, error) {
	committed, err := s.committed(ctx, partition)
	if err != nil {
		return start{}, err
	}
	if committed.offset != noOffset {
		position := committedPosition(committed.offset, committed.epoch, committed.metadata)
		return start{Position: position, foreign: !strings.HasPrefix(committed.metadata, topicField)}, nil
	}
	cluster := s.member.cluster
	topic := cluster.topic(partition.Topic)
	lead, err := topic.lead(partition)
	if err != nil {
		return start{}, err
	}
	origin, remembered := s.origins[hashOf(partition.Topic)]
	recreated := remembered && origin.id != originOf(topic).id
	if remembered && !recreated && int(partition.Index) < origin.partitions {
		position, err := s.member.skipToEnd(ctx, lead)
		return start{Position: position, skips: true}, err
	}
	first, err := cluster.offsetAt(ctx, firstOffset, lead)
	return start{Position: Position{Offset: first, TopicID: lead.topicID}, recreated: recreated}, err
}

// skipToEnd returns the end of a log as this member first found it. To look again, after
// the first commit has failed, would also skip the records that have come since.
func (m *Member) skipToEnd(ctx context.Context, of lead) (Position, error) {
	if found, skipped := m.skippedTo.Load(of.Partition); skipped {
		return found.(Position), nil
	}
	end, err := m.cluster.offsetAt(ctx, stableOffset, of)
	position := Position{Offset: end, TopicID: of.topicID}
	if err == nil {
		m.skippedTo.Store(of.Partition, position)
	}
	return position, err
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
		commits, err := s.member.committed(ctx, missing)
		if err != nil {
			return commit{}, err
		}
		maps.Copy(s.commits, commits)
	}
	return s.commits[partition], s.commits[partition].err
}
