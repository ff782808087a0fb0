package processor

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
	"github.com/twmb/franz-go/pkg/kversion"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// numbered returns input records with the keys prefix0, prefix1 and so on, and those keys.
func numbered(prefix string, count int) (records []*kgo.Record, keys []string) {
	for i := range count {
		keys = append(keys, fmt.Sprint(prefix, i))
		records = append(records, record(keys[i], dogsBark))
	}
	return records, keys
}

// recreate deletes a topic and creates it again. The fixture gets a client that has not heard of the old one.
func (f *fixture) recreate(topic string, partitions int32) {
	rig.Must(f.t, f.fake.DeleteTopic(topic))
	rig.Must(f.t, f.fake.CreateTopic(topic, partitions, nil))
	f.Client = rig.Connect(f.t, f.fake.Brokers)
}

func (f *fixture) awaitParses(count int) {
	f.t.Helper()
	rig.Await(f.t, fmt.Sprint(count, " parses"), func() bool { return len(f.Read(output)) >= count })
}

// Promise 1: the new topic is refilled past the old offset before the processor sees it.
func TestARecreatedInputIsReadFromItsStart(t *testing.T) {
	for _, start := range []string{"earliest", "latest"} {
		for _, running := range []bool{true, false} {
			t.Run(fmt.Sprint(start, " running=", running), func(t *testing.T) {
				f, yaml := newFixture(t), "input: {start: "+start+"}"
				// A lookup that finds the topic missing ends the generation, and the next has nothing to warn of.
				f.variables["ARCSTREAM_KAFKA_METADATA_INTERVAL"] = "1h"
				p := f.start(yaml)
				p.AwaitReady(t)
				old, oldKeys := numbered("old", 2)
				f.process(old...)

				blind := f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Fetch}, Err: kerr.KafkaStorageError, Count: -1})
				if !running {
					p.stop()
				}
				f.recreate(input, 1)
				refill, newKeys := numbered("new", 5)
				f.Send(refill...)
				blind.Remove()
				if !running {
					p = f.start(yaml)
				}
				f.process()
				parses := f.expectKeys(output, append(oldKeys, newKeys...)...)
				first, again := parses[0], parses[len(old)]
				if rig.Header(first, headerSource) != rig.Header(again, headerSource) ||
					rig.Header(first, headerLog) == rig.Header(again, headerLog) {
					t.Errorf("only their logs should tell these two apart:\n%s\n%s", headersOf(first), headersOf(again))
				}
				// With no offset left and no note, "earliest" starts at the start with nothing to notice.
				if running || start == "latest" {
					f.log.Await(t, "the topic was recreated")
					if rewinds := p.Metric(t, `arcstream_input_rewinds_total{cause="recreated"}`); rewinds != 1 {
						t.Errorf("%v rewinds, want 1", rewinds)
					}
				}
			})
		}
	}
}

func TestLatestReadsAPartitionThatWasAddedWhileNoProcessorRan(t *testing.T) {
	f := newFixture(t)
	const latest = "input: {start: latest}"
	first := f.start(latest)
	first.AwaitReady(t)
	first.stop()
	f.GrowTopic(input, 2)
	added := record("added", dogsBark)
	added.Partition = 1
	f.Send(added)
	f.start(latest)
	f.process()
	f.expectKeys(output, "added")
}

func TestLatestWarnsIfItCannotKeepItsNote(t *testing.T) {
	f := newFixture(t)
	f.fake.Fault(kfake.Fault{
		Keys: []kmsg.Key{kmsg.OffsetCommit}, Topic: deadLetters, Err: kerr.TopicAuthorizationFailed, Count: -1,
	})
	f.start("input: {start: latest}").AwaitReady(t)
	f.process(record("a", dogsBark))
	f.expectKeys(output, "a")
	expectIn(t, f.log.String(), "needs Read on the dead-letter topic")
}

// Promise 1. The new leader says that the old epoch ends at offset 3, below the processor's 5.
func TestReadingResumesAtACut(t *testing.T) {
	for _, running := range []bool{true, false} {
		t.Run(fmt.Sprint("running=", running), func(t *testing.T) {
			f := newFixture(t)
			p := f.start("")
			records, keys := numbered("r", 5)
			f.process(records...)
			if !running {
				p.stop()
			}
			f.fake.ControlKey(int16(kmsg.OffsetForLeaderEpoch), func(request kmsg.Request) (kmsg.Response, error, bool) {
				asked := request.(*kmsg.OffsetForLeaderEpochRequest).Topics[0].Partitions[0]
				response := request.ResponseKind().(*kmsg.OffsetForLeaderEpochResponse)
				response.Topics = []kmsg.OffsetForLeaderEpochResponseTopic{{
					Topic:      input,
					Partitions: []kmsg.OffsetForLeaderEpochResponseTopicPartition{{LeaderEpoch: asked.LeaderEpoch, EndOffset: 3}},
				}}
				return response, nil, true
			})
			rig.Must(t, f.fake.MoveTopicPartition(input, 0, (f.fake.LeaderFor(input, 0)+1)%3))
			if !running {
				p = f.start("")
			}
			f.awaitParses(7)
			f.expectKeys(output, append(keys, keys[3:]...)...)
			expectIn(t, f.log.String(), `"from":5,"to":3,"message":"the log was truncated`)
			if rewinds := p.Metric(t, `arcstream_input_rewinds_total{cause="truncated"}`); rewinds != 1 {
				t.Errorf("%v rewinds, want 1", rewinds)
			}
		})
	}
}

// Promise 2: records wait for all four old partitions, and those of the one that remains must not go first.
func TestOrderHoldsWhenAnOutputIsRecreatedWithFewerPartitions(t *testing.T) {
	f := newCluster(t, kfake.SeedTopics(1, input, deadLetters), kfake.SeedTopics(4, output))
	p := f.start("")
	refusals := f.fake.Fault(kfake.Fault{
		Keys: []kmsg.Key{kmsg.Produce}, TopicID: f.fake.TopicInfo(output).TopicID, Err: kerr.NotEnoughReplicas, Count: -1,
	})
	records, keys := numbered("r", 200)
	f.Send(records[:100]...)
	p.AwaitUnready(t, "and 3 more")
	f.recreate(output, 1)
	refusals.Remove()
	f.process(records[100:]...)
	f.expectKeys(output, keys...)
	p.AwaitReady(t)
}

// Kafka 2.4 has no topic ids and no stable offsets, and 3.0 fetches and writes by name.
func TestOldBrokers(t *testing.T) {
	for name, versions := range map[string]*kversion.Versions{"2.4": kversion.V2_4_0(), "3.0": kversion.V3_0_0()} {
		t.Run(name, func(t *testing.T) {
			f := newCluster(t, kfake.MaxVersions(versions))
			ledger := f.newLedger(3)
			p := f.start("kafka: {instance_id: one}")
			for range 3 {
				ledger.Send(300)
				f.fake.ShufflePartitionLeaders()
			}
			if audit := ledger.Audit(); !audit.Sound() || audit.Duplicates > 0 {
				t.Error(audit)
			}
			p.stop()

			err := Check(context.Background(), f.options("delivery: {guarantee: exactly_once}"), true)
			if refused := err != nil && strings.Contains(err.Error(), "Kafka 2.5 or later"); refused != (name == "2.4") {
				t.Errorf("the check of exactly_once gave %v", err)
			}
		})
	}
}

// Promise 1. A write by name has reached the new topic before the processor knows that it is new.
func TestSequenceNumbersAreNotUsedAgainInARecreatedOutput(t *testing.T) {
	f := newCluster(t, kfake.MaxVersions(kversion.V3_9_0()), kfake.SeedTopics(1, input, output, deadLetters))
	f.start("").AwaitReady(t)
	release := make(chan struct{})
	var held atomic.Bool
	f.inspect(kmsg.Produce, func(request kmsg.Request) error {
		if request.(*kmsg.ProduceRequest).Topics[0].Topic == output && !held.Swap(true) {
			f.fake.SleepControl(func() { <-release })
		}
		return nil
	})
	f.Send(record("a", dogsBark))
	rig.Await(t, "the write", held.Load)
	f.recreate(output, 1)
	close(release)
	f.process()
	rig.Must(t, f.observe(kmsg.Metadata).Wait(f.Context(), 20))
	f.process(record("b", dogsBark))
	f.expectKeys(output, "a", "b")
}
