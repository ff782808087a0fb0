package logging

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

// output takes lines once it is opened. A line that has the word "refused" is an error.
type output struct {
	open  chan struct{}
	taken strings.Builder
}

func newOutput() *output { return &output{open: make(chan struct{})} }

func (o *output) Write(line []byte) (int, error) {
	<-o.open
	if bytes.Contains(line, []byte("refused")) {
		return 0, syscall.ENOSPC
	}
	return o.taken.Write(line)
}

func TestLinesBeyondTheQueueAreDroppedCountedAndReported(t *testing.T) {
	for _, format := range []string{"json", "console"} {
		synctest.Test(t, func(t *testing.T) {
			out, before := newOutput(), Dropped()
			log := New(out, "error", format)
			// Two such lines fit, with what the logger adds to them, and three do not.
			padding := strings.Repeat("x", queueBytes/3)
			for i := range 7 {
				log.Error().Msgf("line%d %s", i, padding)
			}
			if got := Dropped() - before; got != 5 {
				t.Errorf("%s: while the output is blocked, %d lines count as dropped, want 5", format, got)
			}

			close(out.open)
			log.Close()
			lines := strings.Split(strings.ReplaceAll(out.taken.String(), padding, ""), "\n")
			report := map[string]string{"json": `"lines":5,`, "console": "lines=5"}[format]
			for i, want := range []string{"line0", "line1", report} {
				if len(lines) != 4 || !strings.Contains(lines[i], want) {
					t.Fatalf("%s: line %d should have %s: %q", format, i, want, lines)
				}
			}
		})
	}
}

func TestCloseGivesUpOnABlockedOutput(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out, start := newOutput(), time.Now()
		defer close(out.open)
		log := New(out, "info", "json")
		log.Info().Msg("never taken")
		log.Close()
		if waited := time.Since(start); waited != flushTime { // on synctest's clock
			t.Errorf("Close waited for %v, want %v", waited, flushTime)
		}
	})
}

func TestALineThatTheOutputRefusesCountsAsDropped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out, before := newOutput(), Dropped()
		close(out.open)
		log := New(out, "info", "json")
		log.Info().Msg("refused")
		synctest.Wait()
		if out.taken.Len() > 0 {
			t.Error("the gap was reported before the output had taken a line again")
		}
		log.Info().Msg("taken")
		log.Close()
		if Dropped()-before != 1 || !strings.Contains(out.taken.String(), `"lines":1,`) {
			t.Errorf("%d lines count as dropped, and the log has: %s", Dropped()-before, &out.taken)
		}
	})
}

func TestAnOutputThatKeepsUpLosesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var want strings.Builder
		out := newOutput()
		close(out.open)
		log := New(out, "info", "json")
		// In all they are several times the queue's size, and the last are each larger than it.
		for size := 1; size <= 4*queueBytes; size *= 2 {
			fmt.Fprintln(io.MultiWriter(log.Raw(), &want), strings.Repeat("x", size))
			synctest.Wait()
		}
		log.Close()
		if out.taken.String() != want.String() {
			t.Errorf("%d bytes were written, want %d", out.taken.Len(), want.Len())
		}
	})
}
