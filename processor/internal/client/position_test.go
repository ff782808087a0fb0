package client

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// replicaLog holds the leader epoch of each record. Kafka keeps two logs the same
// up to any offset at which they have the same epoch, so the epochs stand for the records.
type replicaLog []int32

// epochEnd answers as a leader answers OffsetForLeaderEpoch.
func (l replicaLog) epochEnd(asked int32) epochStart {
	end := slices.IndexFunc(l, func(epoch int32) bool { return epoch > asked })
	if end < 0 {
		end = len(l)
	}
	if end == 0 {
		return epochStart{asked, 0}
	}
	return epochStart{l[end-1], int64(end)}
}

// Promise 1. Leaders come and go, each with any earlier state of any replica's log, while the reader is
// sometimes away and sometimes restarts from its commit. It must resume exactly where the logs part.
func TestAPositionIsTruncatedWhereTheLogsDiverge(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		logs := []replicaLog{nil}
		position := Position{TopicID: TopicID{1}}
		var read replicaLog
		for epoch := range int32(keptEpochs) {
			ancestor := rapid.SampledFrom(logs).Draw(t, "replica")
			log := slices.Clone(ancestor[:rapid.IntRange(0, len(ancestor)).Draw(t, "kept")])
			log = append(log, slices.Repeat(replicaLog{epoch}, rapid.IntRange(0, 4).Draw(t, "written"))...)
			logs = append(logs, log)
			if rapid.Bool().Draw(t, "away") {
				continue
			}
			position = position.commit("here").start("here").Position
			position, _ = position.sharedWith(func(asked int32) (epochStart, error) { return log.epochEnd(asked), nil })

			common := 0
			for common < min(len(read), len(log)) && read[common] == log[common] {
				common++
			}
			if position.Offset != int64(common) {
				t.Fatalf("having read %v, it resumes %v at %d, want %d", read, log, position.Offset, common)
			}
			read = log[:rapid.IntRange(common, len(log)).Draw(t, "read")]
			for _, written := range read[common:] {
				position = position.entering(written)
				position.Offset++
			}
		}
	})
}

func TestAPositionKeepsItsLatestEpochs(t *testing.T) {
	position := Position{TopicID: TopicID{7}}
	for epoch := range int32(100) {
		position = position.entering(epoch)
		position.Offset += 10
	}
	back := position.commit("here").start("here").Position
	if len(position.epochs) != keptEpochs || position.epoch() != 99 || !back.Equal(position) {
		t.Errorf("%+v was read back as %+v", position, back)
	}
}
