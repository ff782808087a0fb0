package pipeline

import (
	"io"
	"time"
)

const (
	// pauseTime is how long a live input may be silent before the passage that it
	// has completed is parsed, without knowing whether blank lines end the input.
	pauseTime = 20 * time.Millisecond
	// readAheadBytes is what a pipe holds.
	readAheadBytes = 64 << 10
)

// liveReader reads from a terminal or a pipe, and can tell when that has paused.
type liveReader struct {
	input io.Reader

	// A read that paused began is under way until done is closed. It leaves data and err.
	done   chan struct{}
	buffer []byte
	data   []byte
	err    error

	timedOut bool
}

// paused reports whether the next Read would have to wait.
func (r *liveReader) paused() bool {
	if r.done == nil {
		r.readAhead()
	}
	timer := time.NewTimer(pauseTime)
	defer timer.Stop()
	select {
	case <-r.done:
		return false
	case <-timer.C:
		r.timedOut = true
		return true
	}
}

// isWaiting reports whether paused has found the input silent, and nothing has been read since.
func (r *liveReader) isWaiting() bool { return r.timedOut }

// readAhead returns once the read is about to start, so that a busy machine's
// delay is not taken for the input's.
func (r *liveReader) readAhead() {
	if r.buffer == nil {
		r.buffer = make([]byte, readAheadBytes)
	}
	started, done := make(chan struct{}), make(chan struct{})
	r.done = done
	go func() {
		defer close(done)
		close(started)
		n, err := r.input.Read(r.buffer)
		r.data, r.err = r.buffer[:n], err
	}()
	<-started
}

func (r *liveReader) Read(p []byte) (int, error) {
	if r.done == nil {
		return r.input.Read(p)
	}
	<-r.done
	r.timedOut = false
	n := copy(p, r.data)
	r.data = r.data[n:]
	if len(r.data) > 0 {
		return n, nil
	}
	r.done = nil
	return n, r.err
}
