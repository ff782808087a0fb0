//go:build unix && cluster

package faults

import (
	"regexp"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// movedOffsets are the cases in which an operator or a tool has been at the group's offsets (promises 1 and 3).
func movedOffsets(c cluster) map[string]func(*testing.T) {
	layout := rig.Layout{Input: rig.Topic{Partitions: 2}, DeadLetter: spread.DeadLetter}
	whileStopped := func(changes ...func(*stream)) func(*testing.T) {
		return func(t *testing.T) {
			s := c.stream(t, layout, fromLatest)
			s.stop(s.startPlaced())
			for _, change := range changes {
				change(s)
			}
			s.Send(200)
			s.start()
			s.auditOnce()
		}
	}
	grow := func(s *stream) { s.Grow(inputPartitions) }
	restart := func(s *stream) { s.stop(s.startReady()) }
	recreateInput := func(s *stream) { s.RecreateInput() }
	resetAll, recreateDeadLetters := (*stream).resetAllTopics, (*stream).recreateDeadLetters
	mirrored := func(guarantee settings, rewrite func(string) string) func(*testing.T) {
		return func(t *testing.T) { testFailover(t, c, layout, guarantee, rewrite) }
	}
	unstamped := func(metadata string) string {
		return regexp.MustCompile(` cluster=.*`).ReplaceAllString(metadata, "")
	}
	fromAnotherCluster := func(metadata string) string {
		return regexp.MustCompile(`cluster=\S+`).ReplaceAllString(metadata, "cluster=other")
	}
	return map[string]func(*testing.T){
		"reset-then-grown":                 whileStopped(resetAll, grow),
		"reset-then-recreated":             whileStopped(resetAll, recreateInput),
		"reset-restarted-then-recreated":   whileStopped(resetAll, restart, recreateInput),
		"dead-letters-recreated-and-grown": whileStopped(recreateDeadLetters, grow),
		"dead-letters-recreated-running":   func(t *testing.T) { testNoteComesBack(c.stream(t, layout, fromLatest)) },
		"mirrored":                         mirrored(nil, fromAnotherCluster),
		"mirrored-exactly-once":            mirrored(exactlyOnce, fromAnotherCluster),
		"mirrored-from-f8f70a5":            mirrored(nil, unstamped),
	}
}

// resetAllTopics commits what "kafka-consumer-groups --reset-offsets --all-topics --to-latest" does.
func (s *stream) resetAllTopics() {
	for _, topic := range []string{s.Input, s.DeadLetter} {
		for partition, end := range s.client.Ends(topic) {
			s.client.Commit(s.Group, topic, partition, end)
		}
	}
}

func (s *stream) recreateDeadLetters() {
	s.client.DeleteTopic(s.DeadLetter)
	s.client.Create(s.DeadLetter, spread.DeadLetter)
}

func testNoteComesBack(s *stream) {
	s.configure(fromLatest, settings{"kafka.metadata_interval": "200ms"})
	process := s.startPlaced()
	s.recreateDeadLetters()
	rig.Await(s.t, "the note", func() bool { return s.client.Stored(s.Group, s.DeadLetter, 0).Metadata != "" })
	s.stop(process)
	s.RecreateInput()
	s.Send(200)
	s.start()
	s.auditOnce()
}

// MirrorMaker 2 gives the group on the other cluster each commit's metadata, with no epoch, for a topic with another
// id. A recreated topic stands for the mirror here. It has the same offsets, so only the cluster's id differs.
func testFailover(t *testing.T, c cluster, layout rig.Layout, guarantee settings, rewrite func(string) string) {
	const before, after = 100, 6
	s := c.stream(t, layout, guarantee)
	process := s.start()
	s.process(before)
	s.stop(process)
	commits := map[int32]rig.Commit{}
	for partition := range layout.Input.Partitions {
		commit := s.client.Stored(s.Group, s.Input, partition)
		commits[partition] = rig.Commit{Offset: commit.Offset, Epoch: -1, Metadata: rewrite(commit.Metadata)}
	}
	copies := s.client.Read(s.Input)
	s.RecreateInput()
	s.client.Another().Send(copies...)
	for partition, commit := range commits {
		s.client.Store(s.Group, s.Input, partition, commit)
	}
	s.Send(after)
	process = s.start()
	s.auditOnce()
	s.expectZero(process, "arcstream_input_rewinds_total")
}
