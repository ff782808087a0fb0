package health

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/rs/zerolog"
)

// Promise 5.
func TestOneCauseIsToldOnceAndBacksOff(t *testing.T) {
	var log bytes.Buffer
	monitor, down := NewMonitor(zerolog.New(&log)), errors.New("broker down")
	first := monitor.Fail(Produce, "a/0", down)
	monitor.Fail(Produce, "a/1", down)
	last := first
	for range 100 {
		last = monitor.Fail(Produce, "a/0", down)
	}
	if first > firstDelay || last < longestDelay/2 || last > longestDelay {
		t.Errorf("the delays went from %v to %v", first, last)
	}
	if got := monitor.Err().Error(); got != "produce a/0 and 1 more: broker down" {
		t.Errorf("the reason is %q", got)
	}
	monitor.Succeed(Produce, "a/0")
	if monitor.Err() == nil {
		t.Error("one partition's success hid the other's fault")
	}
	monitor.Succeed(Produce, "a/1")
	if text := log.String(); monitor.Err() != nil || strings.Count(text, "retrying") > 2 || strings.Count(text, "recovered") != 1 {
		t.Errorf("still %v, after:\n%s", monitor.Err(), text)
	}
}
