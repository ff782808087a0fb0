package client

import (
	"context"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/segmentio/kafka-go"
)

// Kafka deletes a topic's offsets with the topic. So by its offsets alone, a group cannot tell a recreated topic,
// which it must read from the first record, from one that it has never seen, which "start: latest" skips.
//
// The group therefore remembers each topic's origin. It has no place for that but its offsets, and those of the input
// may go. So the origins are a note in the metadata of a commit for the dead-letter topic, which has no offset.

const (
	originsPrefix = "arcstream inputs:"
	// noteRenewal is how often an unchanged note is stored again. Kafka drops an offset of a topic that the group does
	// not read once it is older than offsets.retention.minutes, a week by default.
	noteRenewal = time.Hour
)

// origin is a topic as the group first found it.
type origin struct {
	id uint32 // a hash, since a commit's metadata is limited to 4 KB
	// partitions is how many of them held records from before the group's time. No other is ever skipped.
	partitions int
}

// Origins holds the input topics' origins, by the hash of their names.
type Origins map[uint32]origin

func hashOf(text string) uint32 { return crc32.ChecksumIEEE([]byte(text)) }

// Origins returns the topics as they were last heard of.
func (c *Cluster) Origins(topics []string) Origins {
	origins := Origins{}
	for _, name := range topics {
		topic := c.topic(name)
		found := origin{id: hashOf(topic.id.String()), partitions: len(topic.partitions)}
		if _, awaited := c.onceMissing.Load(name); awaited {
			found.partitions = 0 // The processor was there before the topic.
		}
		origins[hashOf(name)] = found
	}
	return origins
}

// judge returns how many of a topic's partitions may be skipped, and whether it is not the one that was first found.
func (o Origins) judge(name string, topic topicState) (skippable int, recreated bool) {
	first, remembered := o[hashOf(name)]
	if remembered && first.id != hashOf(topic.id.String()) {
		return 0, true
	}
	return min(first.partitions, len(topic.partitions)), false
}

func (o Origins) String() string {
	text := originsPrefix
	for _, name := range slices.Sorted(maps.Keys(o)) {
		text += fmt.Sprintf(" %x:%x:%x", name, o[name].id, o[name].partitions)
	}
	return text
}

// with returns the origins, overruled by those in the commit that should hold the note.
func (o Origins) with(stored commit) (Origins, error) {
	merged := maps.Clone(o)
	entries, isNote := strings.CutPrefix(stored.metadata, originsPrefix)
	switch {
	case isNote:
		for entry := range strings.FieldsSeq(entries) {
			var name uint32
			var first origin
			_, err := fmt.Sscanf(entry, "%x:%x:%x", &name, &first.id, &first.partitions)
			if err == nil && first.partitions >= 0 {
				merged[name] = first
			}
		}
	case stored.offset == noOffset:
	case stored.metadata == "" && stored.epoch == noEpoch:
		// "kafka-consumer-groups --reset-offsets --all-topics" has put a bare offset in the note's place.
		// The group has run before, and nothing says on which topics, so none may be skipped.
		for name, first := range merged {
			merged[name] = origin{id: first.id}
		}
	default:
		return merged, fmt.Errorf("%w: the group also reads the dead-letter topic", kafka.GroupSubscribedToTopic)
	}
	return merged, nil
}

// OriginsNote is one member's hold on the group's note. It is for one goroutine at a time.
type OriginsNote struct {
	// Origins are this member's own until Keep has read the group's. They are never changed in place.
	Origins Origins

	generation *Generation
	place      Partition
	storedAt   time.Time
}

// OriginsNote returns the note that is kept beside a topic. own is for the topics that are new to the group.
func (g *Generation) OriginsNote(beside string, own Origins) *OriginsNote {
	return &OriginsNote{Origins: own, generation: g, place: Partition{Topic: beside}}
}

// Keep reads the note. It stores it if it is incomplete, is due for renewal, or has gone with its topic.
func (n *OriginsNote) Keep(ctx context.Context) error {
	commits, err := n.generation.member.committed(ctx, []Partition{n.place})
	if err != nil {
		return err
	}
	stored := commits[n.place]
	if stored.err != nil {
		return stored.err
	}
	if n.Origins, err = n.Origins.with(stored); err != nil {
		return err
	}
	// An offset that someone else has put there is theirs, and stays.
	note := commit{offset: stored.offset, epoch: noEpoch, metadata: n.Origins.String()}
	if note.metadata == stored.metadata && time.Since(n.storedAt) < noteRenewal {
		return nil
	}
	if err := n.generation.commit(ctx, map[Partition]commit{n.place: note}); err != nil {
		return err
	}
	n.storedAt = time.Now()
	return nil
}

// CannotKeepNote reports whether an error of [OriginsNote.Keep] would last.
func CannotKeepNote(err error) bool {
	return isAny(err, kafka.TopicAuthorizationFailed, kafka.GroupSubscribedToTopic, kafka.OffsetMetadataTooLarge,
		kafka.OffsetOutOfRange, kafka.InvalidRequest)
}
