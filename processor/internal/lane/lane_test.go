package lane

import (
	"slices"
	"testing"
	"time"

	"github.com/arcstream/arcstream/processor/internal/client"
)

// slow is a record that is small, and keeps a worker for a minute.
var slow = kind{input: 400, work: 20 * kib, output: 2 * kib, parseTime: time.Minute}

// Promise 2.
func TestAJobThatIsParsedFirstWaitsForTheOneBeforeIt(t *testing.T) {
	run(t, 1, Options{}, func(w *world) {
		p := w.partitions[0]
		w.send(p, 1, slow)
		w.after(time.Second)
		w.send(p, 1, sentence)
		w.after(time.Second)
		if len(p.jobs) != 2 || w.parsing != 1 || len(p.published) > 0 {
			w.t.Fatalf("%d of %d jobs are at work, and %v is published", w.parsing, len(p.jobs), p.published)
		}
		w.after(time.Minute)
		w.expectDone(p)
	})
}

// Promise 1.
func TestThePositionStopsAtTheFirstWriteThatIsNotAcknowledged(t *testing.T) {
	run(t, 1, Options{}, func(w *world) {
		p := w.partitions[0]
		p.unanswered = 1
		for range 3 {
			w.send(p, 1, sentence)
			w.after(time.Hour)
		}
		if !slices.Equal(p.published, []int64{1, 2, 3}) || !slices.Equal(p.advanced, []int64{1}) {
			w.t.Errorf("published %v, and advanced over %v", p.published, p.advanced)
		}
		if w.drainWithin(time.Minute) || p.position() != 1 {
			w.t.Errorf("a drain that timed out is called complete, or has moved the position to %d", p.position())
		}
	})
}

// Promises 1 and 3.
func TestADrainWaitsForWhatIsPublishedAndDropsTheRest(t *testing.T) {
	run(t, 2, Options{}, func(w *world) {
		p := w.partitions[1]
		p.brokers.close()
		for _, k := range []kind{sentence, sentence, slow, sentence} {
			w.send(p, 1, k)
			w.after(time.Second)
		}
		time.AfterFunc(10*time.Second, p.brokers.open)
		if !w.drainWithin(time.Hour) {
			w.t.Error("the drain is called incomplete")
		}
		if want := []int64{1, 2}; !slices.Equal(p.published, want) || !slices.Equal(p.advanced, want) {
			w.t.Errorf("published %v, and advanced over %v; want %v", p.published, p.advanced, want)
		}
	})
}

// Promise 1: under exactly_once, the sink may be between two transactions when the drain begins.
func TestABatchThatTheSinkNeverTookIsNotAdvancedOver(t *testing.T) {
	run(t, 1, Options{}, func(w *world) {
		p := w.partitions[0]
		p.commits.close()
		w.send(p, 1, sentence)
		w.after(time.Second)
		if drained := w.drainWithin(time.Hour); !drained || len(p.advanced) > 0 {
			w.t.Errorf("drained: %v, over %v", drained, p.advanced)
		}
	})
}

// Promise 1: where "start: latest" skips to must be committed, and a move must not overtake the records before it.
func TestAMoveIsCommittedInItsTurn(t *testing.T) {
	run(t, 1, Options{}, func(w *world) {
		p := w.partitions[0]
		deliver := func(chunk client.Chunk) {
			if err := w.Receivers()[p.Partition].Deliver(w.ended, chunk); err != nil {
				w.t.Fatal(err)
			}
			w.after(time.Second)
		}
		deliver(client.Chunk{Resumed: true})
		if len(p.published) > 0 || !w.Progress.Standings(time.Now())[0].Started {
			w.t.Errorf("a start from the group's offset has published %v, or has not been noted", p.published)
		}
		w.send(p, 1, slow)
		w.after(time.Second)
		w.Hold(true) // A move cannot be fetched again, so nothing may turn it away.
		deliver(client.Chunk{Next: client.Position{Offset: 50}})
		w.after(time.Hour)
		if !slices.Equal(p.advanced, []int64{1, 50}) || w.InFlight() != 0 {
			w.t.Errorf("advanced over %v, and holds %d bytes", p.advanced, w.InFlight())
		}
	})
}

// Promise 3: what a crash would repeat does not grow while commits fail.
func TestNothingIsFetchedDuringAHold(t *testing.T) {
	run(t, 1, Options{}, func(w *world) {
		p := w.partitions[0]
		w.after(time.Second)
		w.Hold(true)
		w.send(p, 10, sentence)
		w.after(time.Hour)
		if len(p.asked) > 0 {
			w.t.Errorf("%d fetches", len(p.asked))
		}
		w.Hold(false)
		w.after(time.Second)
		w.expectDone(p)
	})
}

// Promise 7: lag counts what readers cannot see yet, which under exactly_once is more than what is unacknowledged.
func TestARecordIsDoneWhenTheSinkSaysThatItIsDelivered(t *testing.T) {
	run(t, 1, Options{}, func(w *world) {
		p := w.partitions[0]
		w.defersDelivery = true
		w.Progress.SawEnd(p.Partition, 1, 1)
		w.send(p, 1, sentence)
		w.after(time.Second)
		if w.CaughtUp() || w.delivered > 0 {
			w.t.Error("the record counts as delivered before its commit")
		}
		w.locked(p.undelivered[0])
		if !w.CaughtUp() || w.delivered != 1 {
			w.t.Error("the record does not count as delivered after its commit")
		}
	})
}

// Promise 7.
func TestALaneTellsWhereItsOldestRecordIs(t *testing.T) {
	run(t, 1, Options{}, func(w *world) {
		p := w.partitions[0]
		expect := func(stage Stage, reason string) {
			w.t.Helper()
			w.after(time.Second)
			if got, why := w.Oldest(p.Partition); got != stage || why != reason {
				w.t.Errorf("stage %d (%q), want %d (%q)", got, why, stage, reason)
			}
		}
		for _, g := range []*gate{&p.decoder, &p.commits, &p.brokers} {
			g.close()
		}
		w.send(p, 1, sentence)
		expect(Parsing, "down")
		p.decoder.open()
		expect(Publishing, "")
		p.commits.open()
		expect(Writing, "")
		p.brokers.open()
		expect(Empty, "")
		if stage, _ := w.Oldest(client.Partition{Topic: "another's"}); stage != Empty {
			w.t.Errorf("a partition that has no lane is at stage %d", stage)
		}
	})
}

func TestOnlyABacklogThatMovesCountsAsOne(t *testing.T) {
	run(t, 1, Options{}, func(w *world) {
		p := w.partitions[0]
		w.after(time.Minute)
		w.send(p, 60, article)
		w.after(100 * time.Millisecond)
		if w.Backlogged() {
			w.t.Error("a quarter of the buffer is a backlog")
		}
		w.send(p, 1000, article)
		for range 20 {
			w.after(200 * time.Millisecond)
			if !w.Backlogged() {
				w.t.Fatal("a full buffer is no backlog")
			}
		}
		p.brokers.close()
		w.after(2 * overdueAfter)
		if w.Backlogged() {
			w.t.Error("a stuck lane is a backlog")
		}
	})
}

// A call to a plugin has its cost, so a backlog must go in large jobs, and on every worker.
func TestABacklogGoesInFullJobsOnEveryWorker(t *testing.T) {
	wide := kind{input: 8 * kib, work: 20 * kib, output: 8 * kib, parseTime: time.Millisecond}
	for name, test := range map[string]struct {
		kind    kind
		options Options
		want    int
	}{
		"by work":           {sentence, Options{}, maxJobWork / (sentence.work + chunkOverhead)},
		"by input":          {wide, Options{}, maxJobBytes/(wide.input+chunkOverhead) + 1},
		"by a small buffer": {wide, Options{BufferBytes: 256 * kib}, 8},
		"by many workers":   {sentence, Options{Workers: 8}, 4 * mib / (sentence.work + chunkOverhead)},
	} {
		t.Run(name, func(t *testing.T) {
			run(t, 1, test.options, func(w *world) {
				p := w.partitions[0]
				w.send(p, 40*test.want, test.kind)
				w.after(time.Minute)
				w.expectDone(p)
				if got := slices.Max(p.jobs); got != test.want || len(p.jobs) > 80 || w.mostParsing != w.Workers {
					w.t.Errorf("jobs of %v records, %d at once; want %d, on %d workers",
						p.jobs, w.mostParsing, test.want, w.Workers)
				}
			})
		})
	}
}

// A job is made of whole chunks, so a chunk may not be larger than a job should be.
func TestChunksAreNoLargerThanJobs(t *testing.T) {
	for buffer, want := range map[int]int{defaultBuffer: maxChunkBytes, 4 * kib: kib} {
		run(t, 1, Options{BufferBytes: buffer}, func(w *world) {
			if got := w.ChunkBytes(); got != want {
				w.t.Errorf("a buffer of %d bytes has chunks of %d, want %d", buffer, got, want)
			}
		})
	}
}

// Under exactly_once, a false backlog holds every partition's records back for a second, and one that is overlooked
// costs a commit for each job.
func TestALaneIsStuckByWhenItLastAdvancedOrCeasedToBeIdle(t *testing.T) {
	run(t, 1, Options{}, func(w *world) {
		p := w.partitions[0]
		p.brokers.close()
		w.after(time.Minute)
		w.send(p, 1, kind{input: defaultBuffer / 2, work: defaultBuffer, output: kib})
		if w.after(overdueAfter / 2); !w.Backlogged() {
			w.t.Error("a lane that has long been idle is stuck as soon as it has records")
		}
		for range 10 {
			w.send(p, 1, sentence)
			w.after(overdueAfter / 4)
		}
		if w.Backlogged() {
			w.t.Error("records that arrive keep a lane from being stuck")
		}
	})
}
