package processor

import (
	"sync/atomic"
	"testing"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// These tests are of promise 1 under "start: latest". Those of what Kafka's tools do to a group are on Apache Kafka.

const startAtLatest = "input: {start: latest}"

// keyedOn makes an input record for a partition.
func keyedOn(partition int32, key string) *kgo.Record {
	r := record(key, dogsBark)
	r.Partition = partition
	return r
}

func TestLatestReadsAPartitionWhoseSiblingHasACommit(t *testing.T) {
	f := newCluster(t, kfake.SeedTopics(2, input), kfake.SeedTopics(1, output, deadLetters))
	f.Send(keyedOn(0, "unread"), keyedOn(1, "read"))
	f.Commit(group, input, 1, 1)
	f.start(startAtLatest)
	f.process()
	f.expectKeys(output, "unread")
}

func TestLatestReadsAllOfATopicThatItWaitedFor(t *testing.T) {
	f := newCluster(t, kfake.SeedTopics(1, output))
	p := f.start(startAtLatest)
	p.AwaitUnready(t, `"sentences" does not exist`)
	f.CreateTopic(input, 1)
	f.Send(record("first", dogsBark))
	f.CreateTopic(deadLetters, 1)
	f.process()
	f.expectKeys(output, "first")
}

// The group's first commit is refused until both members have their shares. Neither may then take the other's commit
// as a sign that its own partitions are new.
func TestLatestSkipsTheHistoryOfEveryMembersPartitions(t *testing.T) {
	for _, guarantee := range []string{"at_least_once", "exactly_once"} {
		t.Run(guarantee, func(t *testing.T) {
			f := newCluster(t, kfake.SeedTopics(2, input), kfake.SeedTopics(1, output, deadLetters))
			f.variables["ARCSTREAM_DELIVERY_GUARANTEE"] = guarantee
			f.Send(keyedOn(0, "history"), keyedOn(1, "history"))
			refusal := f.fake.Fault(kfake.Fault{
				Keys: []kmsg.Key{kmsg.OffsetCommit}, Topic: input, Err: kerr.CoordinatorLoadInProgress, Count: -1,
			})
			var partial atomic.Bool
			f.inspect(kmsg.OffsetCommit, func(request kmsg.Request) error {
				topic := request.(*kmsg.OffsetCommitRequest).Topics[0]
				if topic.Topic == input && len(topic.Partitions) == 1 && topic.Partitions[0].LeaderEpoch < 0 {
					partial.Store(true)
				}
				return nil
			})
			members := []*running{f.start(startAtLatest), f.start(startAtLatest)}
			f.log.Await(t, `"partitions":["sentences/0"]`)
			f.log.Await(t, `"partitions":["sentences/1"]`)
			refusal.Remove()
			for _, member := range members {
				member.AwaitReady(t)
			}
			f.process(keyedOn(0, "new"), keyedOn(1, "new"))
			f.expectKeys(output, "new", "new")
			if partial.Load() {
				t.Error("a first commit left a partition out")
			}
		})
	}
}

func TestLatestDoesNotWaitForEverForAnotherProgramsFirstCommit(t *testing.T) {
	f := newCluster(t, kfake.SeedTopics(2, input), kfake.SeedTopics(1, output, deadLetters))
	f.Send(keyedOn(1, "history"))
	f.variables["ARCSTREAM_KAFKA_METADATA_INTERVAL"] = "1h"
	f.replaceAssignments(func(int, []byte) []byte { return assignmentOf(nil, 1) })
	f.start(startAtLatest).AwaitReady(t)
	f.Send(keyedOn(1, "new"))
	f.awaitParses(1)
	f.expectKeys(output, "new")
}

func TestLatestReadsAllOfAPartitionWhoseEndItCouldNotLearn(t *testing.T) {
	f := newCluster(t, kfake.SeedTopics(2, input), kfake.SeedTopics(1, output, deadLetters))
	f.Send(keyedOn(0, "history"))
	leaderless := f.fake.Fault(kfake.Fault{
		Keys: []kmsg.Key{kmsg.ListOffsets}, Topic: input, Partitions: []int32{1},
		Err: kerr.LeaderNotAvailable, Count: -1,
	})
	f.start(startAtLatest)
	rig.Await(t, "the first commit", func() bool { return f.Committed(group, input)[0] == 1 })
	f.Send(keyedOn(1, "new"))
	leaderless.Remove()
	f.process()
	f.expectKeys(output, "new")
}

func TestLatestSkipsTheHistoryOfATopicThatIsAddedToTheInput(t *testing.T) {
	f := newCluster(t, kfake.SeedTopics(1, input, "more", output, deadLetters))
	first := f.start(startAtLatest)
	first.AwaitReady(t)
	first.stop()
	onMore := func(key string) *kgo.Record {
		return &kgo.Record{Topic: "more", Key: []byte(key), Value: []byte(dogsBark)}
	}
	f.Send(onMore("history"))
	f.start("input: {start: latest, topics: [sentences, more]}").AwaitReady(t)
	f.Send(onMore("new"))
	f.AwaitCommitted(group, "more")
	f.expectKeys(output, "new")
}

func TestLatestLeavesAConsumersCommitOfTheDeadLetterTopicAlone(t *testing.T) {
	f := newFixture(t)
	theirs := rig.Commit{Offset: 7, Epoch: 0}
	f.Store(group, deadLetters, 0, theirs)
	f.start(startAtLatest).AwaitReady(t)
	expectIn(t, f.log.String(), "also reads the dead-letter topic")
	if got := f.Stored(group, deadLetters, 0); got != theirs {
		t.Errorf("the commit is now %+v", got)
	}
}
