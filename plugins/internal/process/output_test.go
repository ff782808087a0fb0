package process

import (
	"io"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins"
)

func TestOutputBecomesLogLines(t *testing.T) {
	var log strings.Builder
	output := newOutput(zerolog.New(&log))
	stream := output.stream()
	for _, piece := range []string{
		"plain ", "\x1b[31mline\r\n\n", "WARNING:root:low memory\n", "[DEBUG] detail\n",
		`{"level":"error","msg":"bad","decoder":"other"}` + "\n", `{"@message":5}` + "\n",
		"panic: first\n", "goroutine 1",
	} {
		_, _ = io.WriteString(stream, piece)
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

func TestAnalysisIsHeldToTheRequestAndTheCapabilities(t *testing.T) {
	sentence := &conll.Sentence{Words: []conll.Word{{Head: 2}, {Head: conll.NoHead}}}
	labels := []string{"root", "dep"}
	other := []conll.ScoredTree{{Heads: []int{2, 0}, Labels: labels}}
	for want, c := range map[string]struct {
		extra   conll.Analysis
		request conll.Request
	}{
		"did not declare multi_parent": {extra: conll.Analysis{ExtraParents: make([][]conll.Parent, 2)}},
		"did not declare constituents": {extra: conll.Analysis{Constituents: &conll.Constituent{Label: "S", End: 2}}},
		"do not start with its best":   {conll.Analysis{KBest: other}, conll.Request{KBest: 2}},
		"2 trees, where 1":             {extra: conll.Analysis{KBest: append(other, other...)}},
		"was to keep the head 2":       {request: conll.Request{KeepHeads: true}},
		"warning code":                 {extra: conll.Analysis{Warnings: []conll.Warning{{Code: "Two words"}}}},
	} {
		c.extra.Heads, c.extra.Labels = []int{0, 1}, labels
		if err := checkAnalysis(&c.extra, sentence, c.request, plugins.Capabilities{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOnlyLocalAddressesAreDialled(t *testing.T) {
	for address, want := range map[string]bool{"127.0.0.1:9": true, "[::1]:9": true, "0.0.0.0:9": false, "localhost:9": false} {
		if _, _, err := new(child).PluginToHost("tcp", address); (err == nil) != want {
			t.Errorf("%s: %v", address, err)
		}
	}
}
