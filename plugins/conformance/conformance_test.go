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
			can.Tag = strings.HasPrefix(decoder.flaw, "text: ")
			can.Segment = can.Tag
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
	if strings.HasPrefix(f.flaw, "text: ") && (request.Retag || !sentence.Tagged() || f.flaw == "text: replaces tags") {
		analysis.Tags = testplugin.Tag(sentence, "XX")
		if f.flaw == "text: peeks at tags" {
			analysis.Tags[0].XPOS = sentence.Words[0].XPOS
		}
	}
	return analysis, nil
}

func (f *flawed) Tag(sentence *conll.Sentence) ([]conll.Tags, error) {
	if f.flaw == "text: tags too few" {
		return testplugin.Tag(sentence, "XX")[1:], nil
	}
	return testplugin.Tag(sentence, "XX"), nil
}

func (f *flawed) Segment(passage conll.Passage) ([]conll.Segment, error) {
	switch f.flaw {
	case "text: drops accents":
		passage.Text = strings.ReplaceAll(passage.Text, "é", "")
	case "text: ignores the format":
		passage.Format = conll.Text
	case "text: ignores the limit":
		if passage.MaxWords < conll.DefaultMaxWords {
			passage.MaxWords = 0
		}
	case "text: finds nothing":
		return nil, nil
	}
	return testplugin.Segment(passage), nil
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
		"text: none":                "",
		"text: finds nothing":       "starts, loads and parses the probe",
		"text: replaces tags":       "starts, loads and parses the probe",
		"text: peeks at tags":       "ignores the input's tags under retag",
		"text: tags too few":        "answers Tag",
		"text: drops accents":       "covers awkward text",
		"text: ignores the format":  "keeps the sentence of a line",
		"text: ignores the limit":   "splits a sentence that is over",
	} {
		t.Run(flaw, func(t *testing.T) {
			t.Parallel()
			spec := host.Spec{
				Command: []string{testplugin.Command()[0], flawedArgument, flaw}, Builtin: true,
				Timeout: time.Minute, StartTimeout: time.Minute,
				Env: map[string]string{"GORACE": "atexit_sleep_ms=0"}, // The race detector would delay its exit by a second.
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
