package lane

import (
	"slices"
	"testing"
	"time"
)

// commas is "a,a,a" for 15 KB, on a slow decoder.
var commas = kind{input: 15 * kib, work: 11 * mib, output: mib, parseTime: 10 * time.Second}

// Promise 7.
func TestSlowRecordsDoNotHoldUpAnotherPartition(t *testing.T) {
	for name, test := range map[string]struct {
		slowLanes, records int
		kind               kind
	}{
		"one partition":           {1, 100, commas},
		"more than the buffer":    {1, 1000, commas},
		"more than the workers":   {5, 100, commas},
		"larger than the budget":  {2, 20, book},
		"slow, and yet advancing": {1, 1000, kind{15 * kib, 11 * mib, mib, overdueAfter / 2}},
	} {
		t.Run(name, func(t *testing.T) {
			run(t, 1+test.slowLanes, Options{}, func(w *world) {
				for _, p := range w.partitions[1:] {
					w.send(p, test.records, test.kind)
				}
				w.after(2 * overdueAfter)
				for _, k := range []kind{sentence, article, sentence, sentence} {
					w.send(w.partitions[0], 1, k)
					w.after(2 * spareAfter)
					w.expectDone(w.partitions[0])
					w.after(3 * time.Second)
				}
				if w.mostParsing > w.Workers+1 {
					w.t.Errorf("%d jobs were at work at once", w.mostParsing)
				}
			})
		})
	}
}

// Promise 7: the spare worker must soon be free again.
func TestTheSpareWorkerTakesOneSmallChunk(t *testing.T) {
	run(t, 3, Options{Workers: 1}, func(w *world) {
		hog, small, large := w.partitions[0], w.partitions[1], w.partitions[2]
		w.send(hog, 1, slow)
		w.after(time.Second)
		w.send(hog, 1, sentence)
		w.send(large, 1, commas)
		w.send(small, 3, sentence)
		w.after(10 * time.Second)
		w.expectDone(small)
		if !slices.Equal(small.jobs, []int{1, 1, 1}) || len(hog.jobs) != 1 || len(large.jobs) != 0 {
			w.t.Errorf("jobs of %v, %v and %v records", small.jobs, hog.jobs, large.jobs)
		}
		if stage, _ := w.Oldest(large.Partition); stage != Queued {
			w.t.Errorf("a record with no worker is at stage %d", stage)
		}
		w.after(time.Hour)
		w.expectDone(w.partitions...)
	})
}

// Promise 7.
func TestAJobThatWaitsForItsDecoderGivesUpItsWorker(t *testing.T) {
	run(t, 2, Options{Workers: 1}, func(w *world) {
		down, healthy := w.partitions[0], w.partitions[1]
		down.decoder.close()
		for range 3 {
			w.send(down, 1, sentence)
			w.after(time.Second)
		}
		w.send(healthy, 1, commas) // too large for the spare worker
		w.after(time.Minute)
		w.expectDone(healthy)
		if len(down.jobs) != 1 {
			w.t.Errorf("%d jobs wait for the same decoder", len(down.jobs))
		}
		down.decoder.open()
		w.after(time.Second)
		w.expectDone(down)
	})
}
