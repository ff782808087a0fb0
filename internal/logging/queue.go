package logging

import (
	"bytes"
	"io"
	"sync"
	"time"
)

// queue is a writer that never blocks. Each Write is one line, which a goroutine
// passes on whole and in order, or which is dropped whole.
//
// zerolog's own diode is much the same, but it counts what it has dropped only once
// the output moves again, and its Close waits for that without a limit.
type queue struct {
	out   io.Writer
	limit int
	// onGap is told how many lines were dropped, once the output takes lines again. It may call Write.
	onGap func(lines uint64)
	done  chan struct{}

	mutex   sync.Mutex
	changed sync.Cond
	lines   [][]byte
	// size counts the bytes of lines, and of the one that is being written.
	size int
	// gap counts the lines dropped since onGap was last called.
	gap    uint64
	closed bool
}

func newQueue(out io.Writer, limit int, onGap func(lines uint64)) *queue {
	q := &queue{out: out, limit: limit, onGap: onGap, done: make(chan struct{})}
	q.changed.L = &q.mutex
	go q.pass()
	return q
}

// Write never fails, because zerolog would say so on standard error, and block there.
func (q *queue) Write(line []byte) (int, error) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	// An empty queue takes a line of any size, so that none is dropped for its length alone.
	if q.size > 0 && q.size+len(line) > q.limit {
		q.drop()
		return len(line), nil
	}
	q.lines = append(q.lines, bytes.Clone(line))
	q.size += len(line)
	q.changed.Signal()
	return len(line), nil
}

// drop is called with the mutex held.
func (q *queue) drop() {
	q.gap++
	dropped.Add(1)
}

func (q *queue) pass() {
	defer close(q.done)
	for {
		line, more := q.next()
		if !more {
			return
		}
		_, err := q.out.Write(line)
		if gap := q.finish(line, err); gap > 0 {
			q.onGap(gap)
		}
	}
}

// next waits for a line. There are no more once the queue is closed and empty.
func (q *queue) next() (line []byte, more bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for len(q.lines) == 0 {
		if q.closed {
			return nil, false
		}
		q.changed.Wait()
	}
	line, q.lines[0] = q.lines[0], nil
	q.lines = q.lines[1:]
	return line, true
}

// finish notes the outcome of a line's write, and returns a gap that is due to be reported.
// That waits until the output has caught up, or the report itself might be dropped.
func (q *queue) finish(line []byte, err error) (gap uint64) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.size -= len(line)
	if err != nil {
		q.drop()
	} else if q.size == 0 {
		gap, q.gap = q.gap, 0
	}
	return gap
}

// close waits for the queue to empty, but no longer than patience.
func (q *queue) close(patience time.Duration) {
	q.mutex.Lock()
	q.closed = true
	q.changed.Signal()
	q.mutex.Unlock()
	select {
	case <-q.done:
	case <-time.After(patience):
	}
}
