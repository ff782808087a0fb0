package conformance_test

import (
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
	"github.com/arcstream/arcstream/plugins"
	"github.com/arcstream/arcstream/plugins/conformance"
	"github.com/arcstream/arcstream/plugins/host"
)

const flawedArgument = "serve-flawed-plugin"

func TestMain(m *testing.M) {
	if len(os.Args) == 3 && os.Args[1] == flawedArgument {
		decoder := &flawed{flaw: os.Args[2]}
		if decoder.flaw == "ignores its input closing" {
			var keptOpen *os.File
			os.Stdin, keptOpen, _ = os.Pipe()
			defer keptOpen.Close()
		}
		plugins.Serve(func(plugins.Settings) (plugins.Plugin, error) {
			can := plugins.Capabilities{Confidence: true, KBest: decoder.flaw == "repeats a tree", KeepHeads: decoder.flaw == "drops heads"}
			return plugins.Plugin{
				Info:       plugins.Info{Name: "flawed", ModelHash: "none", Capabilities: can},
				NewDecoder: func() (plugins.Decoder, error) { return decoder, nil },
			}, nil
		})
	}
	os.Exit(m.Run())
}

type flawed struct {
	flaw  string
	calls atomic.Int64
}

func (f *flawed) Parse(sentence *conll.Sentence, request conll.Request) (*conll.Analysis, error) {
	analysis, label := &conll.Analysis{}, "dep"
	switch {
	case f.flaw == "has a memory" && f.calls.Add(1)%7 == 0, f.flaw == "is swayed by confidence" && request.Confidence:
		label = "other"
	case f.flaw == "dies of length" && len(sentence.Words) > 200:
		panic("too long")
	}
	for i := range sentence.Words {
		analysis.Heads, analysis.Labels = append(analysis.Heads, i), append(analysis.Labels, label)
		analysis.Confidence = append(analysis.Confidence, 1)
	}
	if request.KBest > 1 {
		analysis.KBest = slices.Repeat([]conll.ScoredTree{{Heads: analysis.Heads, Labels: analysis.Labels}}, 2)
	}
	return analysis, nil
}

func TestEachFlawFailsItsCheck(t *testing.T) {
	for flaw, want := range map[string]string{
		"none":                      "",
		"has a memory":              "gives the same trees in any batch",
		"dies of length":            "answers a sentence of 300 words",
		"is swayed by confidence":   "gives confidence without changing",
		"repeats a tree":            "gives distinct k best",
		"drops heads":               "keeps given heads",
		"ignores its input closing": "exits when its standard input closes",
	} {
		t.Run(flaw, func(t *testing.T) {
			t.Parallel()
			spec := host.Spec{
				Command: []string{testplugin.Command()[0], flawedArgument, flaw}, Builtin: true,
				Timeout: time.Minute, StartTimeout: time.Minute,
			}
			var failed []string
			for result := range conformance.Run(t.Context(), spec, zerolog.Nop()) {
				if result.Err != nil {
					failed = append(failed, result.Name+": "+result.Err.Error())
				}
			}
			if (len(failed) == 0) != (want == "") || want != "" && !strings.HasPrefix(failed[0], want) {
				t.Errorf("failed %q, want %q first", failed, want)
			}
		})
	}
}
