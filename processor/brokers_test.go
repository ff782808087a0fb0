package processor

import (
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// inspect has a function see each request of a kind that the processor makes, before the broker does. If the function
// returns an error, the broker hangs up.
func (f *fixture) inspect(key kmsg.Key, see func(kmsg.Request) error) {
	f.fake.ControlKey(int16(key), func(request kmsg.Request) (kmsg.Response, error, bool) {
		f.fake.KeepControl()
		err := see(request)
		return nil, err, err != nil
	})
}

func TestRequestsToAHungFormerLeaderAreGivenUp(t *testing.T) {
	for key, topic := range map[kmsg.Key]string{kmsg.Fetch: input, kmsg.Produce: output} {
		t.Run(key.Name(), func(t *testing.T) {
			f := newCluster(t, kfake.SeedTopics(1, input, output, deadLetters), kfake.SleepOutOfOrder())
			const hung, healthy = 1, 2
			rig.Must(t, f.fake.MoveTopicPartition(input, 0, 0))
			rig.Must(t, f.fake.MoveTopicPartition(topic, 0, hung))
			f.Send(record("a", dogsBark))
			var held atomic.Bool
			f.inspect(key, func(kmsg.Request) error {
				if f.fake.CurrentNode() == hung {
					held.Store(true)
					f.fake.SleepControl(func() { <-t.Context().Done() })
				}
				return nil
			})
			f.start("kafka: {request_timeout: 1h}")
			rig.Await(t, "a request to hang", held.Load)
			rig.Must(t, f.fake.MoveTopicPartition(topic, 0, healthy))
			f.process()
		})
	}
}

func TestAPartitionThatCannotStartHoldsUpNoOther(t *testing.T) {
	for key, code := range map[kmsg.Key]*kerr.Error{
		kmsg.ListOffsets: kerr.LeaderNotAvailable,
		kmsg.OffsetFetch: kerr.UnstableOffsetCommit,
	} {
		t.Run(key.Name(), func(t *testing.T) {
			f := newCluster(t, kfake.SeedTopics(2, input), kfake.SeedTopics(1, output, deadLetters))
			stuck := record("stuck", dogsBark)
			stuck.Partition = 1
			f.Send(record("healthy", dogsBark), stuck)
			fault := f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{key}, Topic: input, Partitions: []int32{1}, Err: code, Count: -1})
			p := f.start("")
			f.awaitParses(1)
			p.AwaitUnready(t, "fetch sentences/1")
			fault.Remove()
			f.process()
			f.expectKeys(output, "healthy", "stuck")
		})
	}
}

// Promise 4, on a broker that hangs up on what is over its limit.
func TestRequestsKeepWithinTheirLimit(t *testing.T) {
	for _, guarantee := range []string{"at_least_once", "exactly_once"} {
		t.Run(guarantee, func(t *testing.T) {
			f := newCluster(t, kfake.SeedTopics(1, input, deadLetters), kfake.SeedTopics(8, output))
			records, _ := numbered("r", 2000)
			records[1000] = record("long", strings.Repeat(dogsBark+"\n", 200))
			f.Send(records...)
			const limit = 8 << 10
			var tooLarge atomic.Int32
			f.inspect(kmsg.Produce, func(request kmsg.Request) error {
				if len(kmsg.NewRequestFormatter(kmsg.FormatterClientID("arcstream")).AppendRequest(nil, request, 0)) <= limit {
					return nil
				}
				tooLarge.Add(1)
				return os.ErrClosed
			})
			f.start(uncompressed + "kafka: {request_bytes: 8KiB}\n" +
				"delivery: {transaction_timeout: 2m, guarantee: " + guarantee + "}")
			f.process()
			letter := f.expectKeys(deadLetters, "long")[0]
			expectIn(t, rig.Header(letter, headerError), "broker_refused", "takes no request of")
			// Only the long record's parse may have been too large, five times in a row.
			if parses := len(f.Read(output)); parses != len(records)-1 || tooLarge.Load() != 5 {
				t.Errorf("%d parses, and %d requests over the limit", parses, tooLarge.Load())
			}
		})
	}
}

func TestAThrottledClientWaits(t *testing.T) {
	f := newFixture(t)
	const pause = 700 * time.Millisecond
	var throttledAt, nextAt atomic.Pointer[time.Time]
	f.fake.ControlKey(int16(kmsg.Fetch), func(request kmsg.Request) (kmsg.Response, error, bool) {
		f.fake.KeepControl()
		now := time.Now()
		if !throttledAt.CompareAndSwap(nil, &now) {
			nextAt.CompareAndSwap(nil, &now)
			return nil, nil, false
		}
		response := request.ResponseKind().(*kmsg.FetchResponse)
		response.ThrottleMillis = int32(pause.Milliseconds())
		return response, nil, true
	})
	p := f.start("")
	f.process(record("a", dogsBark))
	if waited := nextAt.Load().Sub(*throttledAt.Load()); waited < pause {
		t.Errorf("the next fetch came after %v", waited)
	}
	seconds, retries := p.Metric(t, `arcstream_throttled_seconds_total{request="fetch"}`), p.Metric(t, "arcstream_retries_total")
	if seconds == 0 || seconds > pause.Seconds() || retries > 0 {
		t.Errorf("%v seconds throttled, and %v retries", seconds, retries)
	}
	expectIn(t, f.log.String(), "throttled by a quota")
}

// Promise 3. The broker writes a batch and then says that it timed out, while more records queue up behind it.
func TestARetriedWriteRepeatsNothing(t *testing.T) {
	f := newCluster(t)
	ledger := f.newLedger(3)
	f.start("")
	for range 4 {
		timeouts := f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Produce}, Topic: ledger.Output, Err: kerr.RequestTimedOut, Count: 4})
		rig.Await(t, "the timeouts", func() bool {
			ledger.Send(20)
			return timeouts.Hits() >= 4
		})
	}
	if audit := ledger.Audit(); !audit.Sound() || audit.Duplicates > 0 {
		t.Error(audit)
	}
}

func TestTheProducerStartsOverWhenTheBrokerLosesItsSequence(t *testing.T) {
	for _, code := range []*kerr.Error{kerr.OutOfOrderSequenceNumber, kerr.UnknownProducerID, kerr.InvalidProducerEpoch} {
		t.Run(code.Message, func(t *testing.T) {
			f := newFixture(t)
			f.start("")
			f.process(record("before", dogsBark))
			f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Produce}, Topic: output, Err: code})
			f.process(record("after", dogsBark))
			parses := f.expectKeys(output, "before", "after")
			if before, after := parses[0].ProducerID, parses[1].ProducerID; before < 0 || after < 0 || before == after {
				t.Errorf("the producer ids are %d and %d, want two different ones", before, after)
			}
		})
	}
}

// Promise 1. The first try is written although it times out, and the second is refused. If the next
// record went under the same sequence number, the broker would drop it as a repeat.
func TestARefusalAfterADoubtfulWriteLosesNothing(t *testing.T) {
	f := newFixture(t)
	f.start("")
	f.process(record("first", dogsBark))
	f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Produce}, Topic: output, Err: kerr.RequestTimedOut})
	f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Produce}, Topic: output, Err: kerr.InvalidTimestamp})
	f.process(record("doubtful", dogsBark))
	f.process(record("next", dogsBark))
	f.expectKeys(deadLetters, "doubtful")
	f.expectKeys(output, "first", "doubtful", "next")
}

func TestABrokerThatHasNoProducerIDsYetIsNoFailure(t *testing.T) {
	f := newFixture(t)
	f.Send(record("a", dogsBark))
	f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.InitProducerID}, Err: kerr.CoordinatorLoadInProgress})
	p := f.start("")
	f.process()
	f.expectKeys(output, "a")
	if retries := p.Metric(t, `arcstream_retries_total{task="produce"}`); retries > 0 {
		t.Errorf("%v writes were retried", retries)
	}
}

func TestWhereIdempotenceIsDeniedItGoesOnWithAWarning(t *testing.T) {
	for _, key := range []kmsg.Key{kmsg.InitProducerID, kmsg.Produce} {
		t.Run(key.Name(), func(t *testing.T) {
			f := newFixture(t)
			f.Client = rig.Connect(t, f.fake.Brokers, kgo.DisableIdempotentWrite())
			f.Send(record("a", dogsBark))
			f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{key}, Err: kerr.ClusterAuthorizationFailed})
			f.start("")
			f.process()
			if id := f.expectKeys(output, "a")[0].ProducerID; id != -1 {
				t.Errorf("the producer id is %d", id)
			}
			expectIn(t, f.log.String(), "denies idempotent writes")
		})
	}
}
