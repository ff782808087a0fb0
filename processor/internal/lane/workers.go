package lane

import (
	"context"
	"sync"
	"time"
)

const (
	// spareAfter is how long a lane waits for a worker before it may take the spare one.
	spareAfter = 100 * time.Millisecond
	// spareWork is the most that the spare worker takes on: an article of about 50 KB.
	spareWork = 8 << 20
)

// workers bounds the jobs that are parsed at once. Lanes get their turns in the order in which they asked.
//
// A job cannot be interrupted, and slow records may keep every worker for seconds. So there is one worker more, which
// takes only small jobs, and only from lanes that have no other at work (promise 7).
type workers struct {
	// Each has an element for each job that is at work.
	regular, spare chan struct{}
}

func newWorkers(count int) workers {
	return workers{regular: make(chan struct{}, count), spare: make(chan struct{}, 1)}
}

// turn is one job's use of a worker.
type turn struct {
	spare bool
	// end gives the worker back. It may be called more than once.
	end func()
}

// await gets a worker for a job that starts with so much work, and returns false if the context ends. A lane that is
// parsing goes to the back of the queue each time that it is asked so, and those that are not get ahead of it.
func (w workers) await(ctx context.Context, work int, isParsing func() bool) (turn, bool) {
	begin := func(taken chan struct{}) (turn, bool) {
		return turn{spare: taken == w.spare, end: sync.OnceFunc(func() { <-taken })}, true
	}
	select {
	case w.regular <- struct{}{}:
		return begin(w.regular)
	default:
	}
	look := time.NewTicker(spareAfter)
	defer look.Stop()
	var spare chan struct{}
	for {
		select {
		case w.regular <- struct{}{}:
			return begin(w.regular)
		case spare <- struct{}{}:
			return begin(w.spare)
		case <-look.C:
			if isParsing() {
				continue
			}
			look.Stop()
			if work <= spareWork {
				spare = w.spare
			}
		case <-ctx.Done():
			return turn{}, false
		}
	}
}
