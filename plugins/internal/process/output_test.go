package process

import (
	"io"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/internal/logging"
)

func TestOutputBecomesLogLines(t *testing.T) {
	var log strings.Builder
	output := newOutput(zerolog.New(&log))
	stream := output.stream()
	for _, part := range []string{
		"plain ", "\x1b[31mline\r\n\n", "WARNING:root:low memory\n", "[DEBUG] detail\n",
		`{"level":"error","msg":"bad","decoder":"other"}` + "\n", `{"@message":5}` + "\n",
		"panic: first\n", "goroutine 1",
	} {
		_, _ = io.WriteString(stream, part)
	}
	output.flush()
	const want = `{"level":"info","source":"plugin","message":"plain  [31mline"}
{"level":"warn","source":"plugin","message":"root:low memory"}
{"level":"debug","source":"plugin","message":"detail"}
{"level":"error","source":"plugin","fields":{"decoder":"other"},"message":"bad"}
{"level":"info","source":"plugin","fields":{"@message":5},"message":"{\"@message\":5}"}
{"level":"error","source":"plugin","message":"panic: first"}
{"level":"error","source":"plugin","message":"goroutine 1"}
`
	if log.String() != want || output.lastWords() != "panic: first" {
		t.Errorf("%s\nlast words: %s", &log, output.lastWords())
	}
}

func TestLinesBeyondTheRateAreDroppedAndCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // Its clock stands still, so all lines fall in one second.
		const surplus = 7
		var log strings.Builder
		before := logging.Dropped()
		_, _ = io.WriteString(newOutput(zerolog.New(&log)).stream(), strings.Repeat("chatter\n", linesPerSecond+surplus))
		logged, dropped := strings.Count(log.String(), "\n"), logging.Dropped()-before
		if logged != linesPerSecond || dropped != surplus {
			t.Errorf("%d lines were logged, and %d count as dropped", logged, dropped)
		}
	})
}

func TestOnlyLocalAddressesAreDialled(t *testing.T) {
	for address, want := range map[string]bool{"127.0.0.1:9": true, "[::1]:9": true, "0.0.0.0:9": false, "localhost:9": false} {
		if _, _, err := new(child).PluginToHost("tcp", address); (err == nil) != want {
			t.Errorf("%s: %v", address, err)
		}
	}
}
