// Package testplugin is a plugin that misbehaves on request. A test binary
// becomes one by calling [ServeIfAsked] from TestMain.
//
// It attaches each word to the one before it. Its label is its model file's
// content, or else the argument after [Argument], so that a parse shows what
// made it. A model that does not end in a newline is refused as cut short.
//
// A sentence's first word can ask for a fault: CRASH, HANG, GROW, REFUSE, CYCLE,
// TAB, SHORT, WARN, or ECHO for labels that repeat the tags that it was given. So can
// the file that the option "faults" names, which is read for each sentence:
//
//	CRASH           for all sentences
//	+CRASH          for all but the probe
//	CRASH if new    for those that no process has parsed before; needs "cache"
//	CRASH with W    for those that have the word W
//	CRASH after N   for those new to the process, once it has parsed N beside the probe
//
// With the option "text", and as the processor's "tagger", it also segments and tags
// plain text, by the rules of [Segment] and [Tag], with its label for an XPOS. A
// passage can ask for a fault with the word CUTCRASH, CUTHANG, CUTREFUSE or CUTLOSE,
// and a sentence with BADTAG or NOTAG. The file that the option "text_faults" names
// gives such a word to all passages but the probe.
//
// With the option "entities", and as the "tagger", it takes each word that starts with @ for an
// entity, whose type is its label. The word @BAD gets a span outside the sentence.
//
// The other options are:
//
//	text        "all", "tags" to tag but not segment, or "none" to refuse both
//	cache       a file in which the sentences that were parsed are kept
//	wear_out    exit after this many sentences
//	delay       the time that each word takes
//	print_env   log the environment
package testplugin

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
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
		shared := &decoder{label: os.Args[2], faults: newFaults(settings.Options)}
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
		info := plugins.Info{Name: "test", ModelHash: shared.label}
		info.Confidence = true
		text := settings.Options["text"]
		info.Segment = text == "all" || shared.label == "tagger"
		info.Tag = text == "tags" || info.Segment
		info.Entities = settings.Options["entities"] != "" || shared.label == "tagger"
		if text == "none" {
			info.TaggedOnly = "asked to take no text"
		}
		shared.tags, shared.textFaults = info.Tag, settings.Options["text_faults"]
		return plugins.Plugin{Info: info, NewDecoder: func() (plugins.Decoder, error) { return shared, nil }}, nil
	})
}

type decoder struct {
	label   string
	faults  *faults
	delay   time.Duration
	wearOut int64
	parsed  atomic.Int64

	tags       bool
	textFaults string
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
	if d.tags && (request.Retag || !sentence.Tagged()) {
		analysis.Tags, _ = d.Tag(sentence)
	}
	if request.Entities {
		analysis.Entities, _ = d.Entities(sentence)
	}
	switch d.faults.of(sentence) {
	case "ECHO":
		for i, word := range sentence.Words {
			analysis.Labels[i] = word.UPOS + ":" + word.XPOS
		}
	case "CRASH":
		panic("asked to crash")
	case "HANG":
		time.Sleep(time.Hour)
	case "GROW":
		grow()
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

// grow takes memory and hangs. It stops at a size that harms no test machine.
func grow() {
	const mebibytes = 512
	var held [][]byte
	for range mebibytes {
		held = append(held, bytes.Repeat([]byte{1}, 1<<20))
		time.Sleep(time.Millisecond)
	}
	time.Sleep(time.Hour)
	runtime.KeepAlive(held)
}

// Entities is what the processor asks of its "tagger".
func (d *decoder) Entities(sentence *conll.Sentence) (entities []document.Span, err error) {
	for i, word := range sentence.Words {
		switch {
		case word.Form == "@BAD":
			entities = append(entities, document.Span{First: i + 1, Last: len(sentence.Words) + 1, Type: d.label})
		case strings.HasPrefix(word.Form, "@"):
			entities = append(entities, document.Span{First: i + 1, Last: i + 1, Type: d.label})
		}
	}
	return entities, nil
}
