// Package testplugin is a plugin that misbehaves on request. A test binary
// becomes one by calling [ServeIfAsked] from TestMain.
//
// It attaches each word to the one before it. Its label is its model file's
// content, or else the argument after [Argument], so that a parse shows what
// made it. A model that does not end in a newline is refused as cut short.
//
// A sentence's first word can ask for a fault: CRASH, HANG, REFUSE, CYCLE, TAB,
// SHORT or WARN. The options are:
//
//	faults      a file, read for each sentence, whose content is such a word for
//	            all of them; with "+" before it, for all but the probe
//	wear_out    exit after this many sentences
//	delay       the time that each word takes
//	print_env   log the environment
package testplugin

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins"
)

// Argument, as a test binary's first, makes it the plugin.
const Argument = "serve-test-plugin"

// Command returns the command line of the plugin, less its label.
func Command() []string {
	self, err := os.Executable()
	if err != nil {
		panic(err)
	}
	return []string{self, Argument}
}

// Sentence makes a sentence of the words of text.
func Sentence(text string) *conll.Sentence {
	sentence := &conll.Sentence{}
	for form := range strings.FieldsSeq(text) {
		sentence.Words = append(sentence.Words, conll.Word{Form: form, UPOS: "X", Head: conll.NoHead})
	}
	return sentence
}

// ServeIfAsked returns only if the process is not meant to be the plugin.
func ServeIfAsked() {
	if len(os.Args) < 3 || os.Args[1] != Argument {
		return
	}
	plugins.Serve(func(settings plugins.Settings) (plugins.Plugin, error) {
		shared := &decoder{label: os.Args[2], faults: settings.Options["faults"]}
		shared.delay, _ = time.ParseDuration(settings.Options["delay"])
		shared.wearOut, _ = strconv.ParseInt(settings.Options["wear_out"], 10, 64)
		if settings.Options["print_env"] != "" {
			fmt.Fprintln(os.Stderr, "[WARN] environment:", os.Environ())
		}
		if settings.Model != "" {
			content, err := os.ReadFile(settings.Model)
			label, whole := strings.CutSuffix(string(content), "\n")
			if err != nil || !whole {
				return plugins.Plugin{}, fmt.Errorf("%s is cut short", settings.Model)
			}
			shared.label = label
		}
		return plugins.Plugin{
			Info:       plugins.Info{Name: "test", ModelHash: shared.label, Capabilities: plugins.Capabilities{Confidence: true}},
			NewDecoder: func() (plugins.Decoder, error) { return shared, nil },
		}, nil
	})
}

type decoder struct {
	label, faults string
	delay         time.Duration
	wearOut       int64
	parsed        atomic.Int64
}

func (d *decoder) Parse(sentence *conll.Sentence, request conll.Request) (*conll.Analysis, error) {
	if d.parsed.Add(1) > d.wearOut && d.wearOut > 0 {
		os.Exit(3)
	}
	time.Sleep(d.delay * time.Duration(len(sentence.Words)))
	analysis := &conll.Analysis{Heads: make([]int, len(sentence.Words)), Labels: make([]string, len(sentence.Words))}
	for i := range sentence.Words {
		analysis.Heads[i], analysis.Labels[i] = i, d.label
		if request.Confidence {
			analysis.Confidence = append(analysis.Confidence, 0.5)
		}
	}
	switch d.fault(sentence) {
	case "CRASH":
		panic("asked to crash")
	case "HANG":
		time.Sleep(time.Hour)
	case "REFUSE":
		return nil, errors.New("asked to\nrefuse")
	case "CYCLE":
		analysis.Heads[1] = 2
	case "TAB":
		analysis.Labels[0] = "a\tb"
	case "SHORT":
		analysis.Heads, analysis.Labels = analysis.Heads[:1], analysis.Labels[:1]
	case "WARN":
		analysis.Warnings = []conll.Warning{{Code: conll.WarnUnknownTags, Message: "asked to warn"}}
	}
	return analysis, nil
}

func (d *decoder) fault(sentence *conll.Sentence) string {
	if d.faults != "" {
		content, _ := os.ReadFile(d.faults)
		fault, spareProbe := strings.CutPrefix(string(content), "+")
		if isProbe := sentence.Words[0].XPOS != ""; fault != "" && (!spareProbe || !isProbe) {
			return fault
		}
	}
	return sentence.Words[0].Form
}
