package dispatch

import (
	"context"
	"strings"
	"sync"
	"testing"
)

// waitingCall is a call of Dispatch in the background, with what it has reported.
type waitingCall struct {
	cancel  context.CancelFunc
	done    chan struct{}
	results []Result

	mutex   sync.Mutex
	reasons []string
}

func (r *rig) dispatchInBackground(records ...Input) *waitingCall {
	call := &waitingCall{done: make(chan struct{})}
	ctx := WithWaitReport(r.t.Context(), func(reason string) {
		call.mutex.Lock()
		defer call.mutex.Unlock()
		call.reasons = append(call.reasons, reason)
	})
	ctx, call.cancel = context.WithCancel(ctx)
	go func() {
		defer close(call.done)
		call.results, _ = r.Dispatch(ctx, records)
	}()
	return call
}

func (c *waitingCall) reason() string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if len(c.reasons) == 0 {
		return ""
	}
	return c.reasons[len(c.reasons)-1]
}

func (r *rig) awaitReason(call *waitingCall, prefix string) {
	r.t.Helper()
	r.eventually("it reports "+prefix, func() bool { return strings.HasPrefix(call.reason(), prefix) })
}

func TestWaitForADecoderThatIsDownIsReported(t *testing.T) {
	r := newRig(t).start(twoDecoders + "routes: [{decoder: a}]")
	r.write("a", "CRASH")
	call := r.dispatchInBackground(keyed(1)...)
	r.awaitReason(call, "decoder a is down: ")
	r.write("a", "")
	<-call.done
	if call.reason() != "" || call.results[0].Err != nil {
		t.Errorf("after the outage: reports %q, results %+v", call.reasons, call.results)
	}
}

func TestHungDecoderIsReportedAndHoldsUpNoOther(t *testing.T) {
	r := newRig(t).start(twoDecoders + "routes: [{max_words: 2, decoder: b}, {decoder: a}]")
	r.write("a", "HANG")
	call := r.dispatchInBackground(keyed(1)...)
	r.awaitReason(call, "decoder a has not answered for ")
	r.expect("b", "y")
	call.cancel()
	<-call.done
	if call.reason() != "" {
		t.Errorf("the last of its reports is not empty: %q", call.reasons)
	}
}
