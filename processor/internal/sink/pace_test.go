package sink

import (
	"testing"
	"time"
)

// Promise 4, step by step.
func TestThePaceFollowsTheTimeThatWritesTake(t *testing.T) {
	const timeout, full = 100 * time.Second, 512 << 10
	var p Pace
	for _, step := range []struct {
		seconds, times, want int
	}{
		{0, 5, full},
		{26, 1, full / 2},
		{24, 5, full / 2},
		{7, 5, full / 2},
		{49, 1, full / 4},
		{51, 1, full / 32},
		{6, 1, full / 16},
		{100, 50, 128}, // less than any record
		{0, 12, full},
	} {
		for range step.times {
			p.observe(time.Duration(step.seconds)*time.Second, timeout)
		}
		if got := p.Scale(full); got != step.want || p.Scale(1) != 1 {
			t.Fatalf("after %d waits of %d s, a job has %d bytes, want %d", step.times, step.seconds, got, step.want)
		}
	}
}
