package lane

import (
	"fmt"
	"slices"
	"testing"
	"time"
)

var stalls = map[string]func(*testPartition) *gate{
	"decoder": func(p *testPartition) *gate { return &p.decoder },
	"brokers": func(p *testPartition) *gate { return &p.brokers },
}

// Promise 6, and that nothing is lost or repeated where fetched records are dropped for lack of room.
func TestTheBudgetHoldsWhateverTheNumberOfPartitions(t *testing.T) {
	const budget = 32 * mib
	for stall, gateOf := range stalls {
		for _, partitions := range []int{1, 16, 200} {
			t.Run(fmt.Sprint(stall, partitions), func(t *testing.T) {
				run(t, partitions, Options{InFlightBytes: budget, BufferBytes: 8 * mib}, func(w *world) {
					for _, p := range w.partitions {
						gateOf(p).close()
						w.send(p, 2000/partitions, article)
					}
					w.after(time.Minute)
					if w.InFlight() > budget || w.InFlight() < w.held || w.Buffered() > w.InFlight() {
						w.t.Errorf("it holds %d bytes, and reports %d, of which %d wait",
							w.held, w.InFlight(), w.Buffered())
					}
					for _, p := range w.partitions {
						gateOf(p).open()
					}
					w.after(2 * time.Minute)
					w.expectDone(w.partitions...)
					if w.mostHeld > budget || w.InFlight() != 0 || w.Buffered() != 0 {
						w.t.Errorf("it held up to %d bytes, and has not given back %d", w.mostHeld, w.InFlight())
					}
				})
			})
		}
	}
}

// Promise 6: input that is never parsed must not fill the budget, and readers that wait must not either.
func TestLargeInputsLeaveRoomToParseThem(t *testing.T) {
	photo := kind{input: 3 * mib, work: 6 * mib, output: 3 * mib, parseTime: time.Second}
	run(t, 100, Options{}, func(w *world) {
		for _, p := range w.partitions {
			w.send(p, 2, photo)
		}
		for range 200 {
			w.after(time.Second)
			if used := w.budget.snapshot(); used.input > defaultBudget/2 || used.answers > defaultBudget/8 {
				w.t.Fatalf("it holds %+v", used)
			}
		}
		w.expectDone(w.partitions...)
		if w.mostHeld > defaultBudget || w.mostParsing < w.Workers {
			w.t.Errorf("it held up to %d bytes, with up to %d jobs at work", w.mostHeld, w.mostParsing)
		}
	})
}

// Promises 3 and 6: the buffer bounds what a crash repeats, and what a drain has to write.
func TestTheBufferPausesFetchingAndParsing(t *testing.T) {
	const buffer = 2 * mib
	run(t, 1, Options{BufferBytes: buffer, Workers: 1}, func(w *world) {
		p := w.partitions[0]
		p.brokers.close()
		w.send(p, 1000, article)
		w.after(time.Minute)
		fetched, parsed := p.fetched*article.input, p.published[len(p.published)-1]*int64(article.output)
		if fetched < buffer-article.input || fetched > buffer+article.input {
			w.t.Errorf("%d bytes were fetched", fetched)
		}
		if parsed < buffer || parsed > buffer+maxJobWork/int64(article.work)*int64(article.output) {
			w.t.Errorf("%d bytes of output were made", parsed)
		}
		if waiting := fetched + p.fetched*chunkOverhead + int(parsed); w.Buffered() != waiting {
			w.t.Errorf("it reports %d bytes, and %d wait", w.Buffered(), waiting)
		}
	})
}

// A reader that has room to wait keeps its answer, so a backlog crosses the network once.
func TestABacklogIsFetchedOnce(t *testing.T) {
	const answers, perAnswer = 10, FetchBytes/(20*kib) + 1
	run(t, 3, Options{}, func(w *world) {
		for _, p := range w.partitions {
			w.send(p, answers*perAnswer, article)
		}
		w.after(time.Minute)
		w.expectDone(w.partitions...)
		for _, p := range w.partitions {
			if !slices.Equal(p.asked, slices.Repeat([]int{FetchBytes}, answers)) {
				w.t.Errorf("%s asked for %v", p.Partition, p.asked)
			}
		}
	})
}

// Promise 7.
func TestStuckPartitionsLeaveRoomForAHealthyOne(t *testing.T) {
	for stall, gateOf := range stalls {
		for name, k := range map[string]kind{"sentences": sentence, "articles": article} {
			t.Run(stall+" "+name, func(t *testing.T) {
				run(t, 9, Options{}, func(w *world) {
					healthy := w.partitions[0]
					// One after another, each finds all the room that the earlier ones have left.
					for _, p := range w.partitions[1:] {
						gateOf(p).close()
						w.send(p, defaultBuffer/k.input, k)
						w.after(5 * time.Second)
					}
					records := 2 * mib / k.input
					w.send(healthy, records, k)
					w.after(2 * time.Duration(records) * k.parseTime)
					w.expectDone(healthy)
					if asked := slices.Max(healthy.asked); asked > defaultBuffer/len(w.partitions) {
						w.t.Errorf("it asked for %d bytes, which is over its share", asked)
					}
				})
			})
		}
	}
}

// Promises 4 and 6.
func TestRecordsThatOutgrowTheBudgetPassOneAtATime(t *testing.T) {
	run(t, 4, Options{Workers: 4}, func(w *world) {
		small, large := w.partitions[0], w.partitions[1:]
		for _, p := range large {
			p.brokers.close()
			w.send(p, 2, book)
		}
		w.after(time.Hour)
		if started := len(large[0].jobs) + len(large[1].jobs) + len(large[2].jobs); started != 1 {
			w.t.Errorf("%d have been parsed while the first one's output waits", started)
		}
		if w.InFlight() < w.held || w.Buffered() < w.held {
			w.t.Errorf("it holds %d bytes, and reports %d, of which %d wait", w.held, w.InFlight(), w.Buffered())
		}
		w.send(small, 10, article)
		w.after(time.Second)
		w.expectDone(small)

		for _, p := range large {
			p.brokers.open()
		}
		w.after(time.Hour)
		w.expectDone(large...)
		if w.mostHeld > defaultBudget+book.work || w.InFlight() != 0 {
			w.t.Errorf("it held up to %d bytes, and has not given back %d", w.mostHeld, w.InFlight())
		}
	})
}

// Promise 7: once a large record has become a small output, it is no reason to keep the next one waiting.
func TestALargeRecordWithASmallOutputMakesWayForTheNext(t *testing.T) {
	digest := book
	digest.output = kib
	run(t, 2, Options{}, func(w *world) {
		w.partitions[0].brokers.close()
		for _, p := range w.partitions {
			w.send(p, 1, digest)
			w.after(time.Minute)
		}
		w.expectDone(w.partitions[1])
	})
}

// Promise 4.
func TestNoBudgetIsTooSmallForARecord(t *testing.T) {
	run(t, 3, Options{InFlightBytes: mib, BufferBytes: kib}, func(w *world) {
		for _, p := range w.partitions {
			for _, k := range []kind{sentence, book, article, sentence} {
				w.send(p, 3, k)
			}
		}
		w.after(time.Hour)
		w.expectDone(w.partitions...)
	})
}

// Promise 6: a reader that waits holds its answer and a decompressor, so only a few may.
func TestReadersThatWaitInAnAnswerAreCharged(t *testing.T) {
	run(t, 50, Options{}, func(w *world) {
		for _, p := range w.partitions {
			p.brokers.close()
			w.send(p, 100, article)
		}
		w.after(time.Minute)
		waiting := 0
		for _, p := range w.partitions {
			if p.delivering {
				waiting++
			}
		}
		held, charged := waiting*(answerBytes+article.input), w.InFlight()-w.Buffered()
		if waiting == 0 || held > charged || charged > defaultBudget/answersPart {
			w.t.Errorf("%d readers hold %d bytes, and are charged %d", waiting, held, charged)
		}
	})
}

// Promise 6: a reader that has had to drop its answer must not fetch it again and again.
func TestNothingIsFetchedWhileThereIsNoRoom(t *testing.T) {
	run(t, 1, Options{InFlightBytes: 16 * mib, BufferBytes: mib}, func(w *world) {
		p := w.partitions[0]
		p.brokers.close()
		w.send(p, 1000, article)
		if w.after(5 * time.Second); len(p.asked) > 2 {
			w.t.Errorf("%d fetches have filled a buffer the size of one", len(p.asked))
		}
	})
}

// Promise 7: the room that a large record once lacked is no condition for the small ones after it.
func TestALaneForgetsARecordThatItHadNoRoomFor(t *testing.T) {
	const budget = 16 * mib
	photo := kind{input: 3 * mib, work: 3 * mib, output: kib}
	run(t, 3, Options{InFlightBytes: budget, BufferBytes: budget}, func(w *world) {
		healthy, stuck := w.partitions[0], w.partitions[1]
		fillTheInputsPart := func() {
			stuck.brokers.close()
			w.send(stuck, 2, photo)
			w.after(time.Minute)
		}
		fillTheInputsPart()
		w.send(healthy, 1, photo)
		if w.after(time.Minute); healthy.fetched > 0 {
			w.t.Fatal("there was room for the photo")
		}
		stuck.brokers.open()
		w.after(time.Minute)

		fillTheInputsPart()
		for range 2 { // The first is asked for before the room is taken.
			w.send(healthy, 1, sentence)
			w.after(time.Minute)
		}
		w.expectDone(healthy)
	})
}

// Promise 6: what a job does not give back is lost to the budget for good, and in the end stops every partition.
func TestJobsOfMixedRecordsGiveBackAllThatTheyTook(t *testing.T) {
	run(t, 1, Options{}, func(w *world) {
		p := w.partitions[0]
		for range 50 {
			w.send(p, 1, commas)
			w.send(p, 2, sentence)
		}
		w.after(time.Hour)
		if w.expectDone(p); w.InFlight() != 0 {
			w.t.Errorf("%d bytes are not given back", w.InFlight())
		}
	})
}

// Promise 7: beyond the common part, a lane has only its share, of which its work and its output each take some.
func TestALaneHasItsShareWhenTheCommonPartIsTaken(t *testing.T) {
	const lanes, share = 2, defaultBudget / sharedPart / 2
	b := newBudget(defaultBudget, defaultBudget/2, lanes)
	slow, other := account{budget: b}, account{budget: b}
	slow.take(holding{work: defaultBudget / commonPart, jobs: 4})
	other.take(holding{work: 3 * mib, output: 2 * mib, jobs: 2})
	if room := slow.roomForJob(kib); room > 0 {
		t.Errorf("the lane that has the common part may take %d bytes more", room)
	}
	if room := other.roomForJob(kib); room != share-5*mib {
		t.Errorf("the other lane may take %d bytes more, want %d", room, share-5*mib)
	}
}
