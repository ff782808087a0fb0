package dispatch

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"
)

const (
	// reportedSilence is how long a busy decoder may go without an answer before
	// those who wait for it are told.
	reportedSilence = time.Second
	// waitPoll is how often a call that is under way looks at its decoders.
	waitPoll = 100 * time.Millisecond
)

type waitReportKey struct{}

// WithWaitReport returns a context under which [Dispatcher.Dispatch] says what
// holds it up.
//
// It calls report with a reason while it waits for a decoder that is down with no
// working fallback, or that has answered nobody for a second. It calls again when
// the reason changes, and with "" when the wait is over, at the latest just before
// it returns. A call that is never held up reports nothing.
//
// The calls may come from any goroutine, but one at a time, and none after
// Dispatch has returned. Dispatch waits for them, so report must not block.
func WithWaitReport(ctx context.Context, report func(reason string)) context.Context {
	return context.WithValue(ctx, waitReportKey{}, report)
}

// worker is a decoder or a tagger.
type worker interface {
	// silence says which of its plugins has been longest without an answer, and how long.
	silence() (name string, silence time.Duration)
}

func (d *decoder) silence() (name string, silence time.Duration) {
	name, silence = d.title, d.plugin.Silence()
	for _, tagger := range d.possibleTaggers() {
		other, longer := tagger.silence()
		if longer > silence {
			name, silence = other, longer
		}
	}
	return name, silence
}

// waitReporter makes the reports of one call of Dispatch. A nil one makes none.
type waitReporter struct {
	report func(reason string)

	mutex sync.Mutex
	timer *time.Timer
	// parsing holds the decoders that have records of the call now.
	parsing []worker
	// blocked holds the routes on which records found no decoder that works.
	blocked  []*route
	reported string
}

func newWaitReporter(ctx context.Context) *waitReporter {
	report, _ := ctx.Value(waitReportKey{}).(func(string))
	if report == nil {
		return nil
	}
	w := &waitReporter{report: report}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.timer = time.AfterFunc(waitPoll, w.poll)
	return w
}

// blockOn replaces the routes that the call waits for.
func (w *waitReporter) blockOn(routes []*route) {
	if w == nil {
		return
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.blocked = routes
	w.update()
}

func (w *waitReporter) beginParse(d worker) {
	if w == nil {
		return
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.parsing = append(w.parsing, d)
	w.update()
}

func (w *waitReporter) endParse(d worker) {
	if w == nil {
		return
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	at := slices.Index(w.parsing, d)
	w.parsing = slices.Delete(w.parsing, at, at+1)
}

// stop makes the last report, if one is due.
func (w *waitReporter) stop() {
	if w == nil {
		return
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.timer.Stop()
	w.timer, w.parsing, w.blocked = nil, nil, nil
	w.update()
}

func (w *waitReporter) poll() {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.timer == nil {
		return
	}
	w.update()
	w.timer.Reset(waitPoll)
}

// update is called with the mutex held.
func (w *waitReporter) update() {
	reason := w.reason()
	if reason != w.reported {
		w.reported = reason
		w.report(reason)
	}
}

func (w *waitReporter) reason() string {
	for _, route := range w.blocked {
		err := route.outage()
		if err == nil && route.decoders[fallback] != nil && route.decoders[fallback].refuses(needs{tags: true}) {
			err = route.decoders[primary].outage() // The route is ready, but only for tagged records.
		}
		if err != nil {
			return err.Error()
		}
	}
	for _, worker := range w.parsing {
		name, silence := worker.silence()
		if silence >= reportedSilence {
			return fmt.Sprintf("%s has not answered for %v", name, silence.Truncate(time.Second))
		}
	}
	return ""
}
