package dispatch

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/pipeline"
)

func readText(text string) *pipeline.Record {
	input := pipeline.Input{Format: conll.Text}
	read := &pipeline.Record{}
	if err := read.Read([]byte(text), input); err != nil {
		panic(err)
	}
	return read
}

func textRecord(text string) Input {
	read := readText(text)
	return Input{Topic: "sentences", Units: read.Units(), Whole: read.Size}
}

func untaggedRecord(text string) Input {
	untagged := record(text)
	sentence := untagged.Units[0].(*document.Sentence)
	sentence.SetTags(make([]conll.Tags, len(sentence.Words)))
	return untagged
}

func numberedText(words string, count int) (records []Input) {
	for i := range count {
		records = append(records, textRecord(fmt.Sprint(words, " number ", i)))
	}
	return records
}

// describe returns the model that parsed a record, and each word as form/XPOS/label.
func describe(record Input, result Result) string {
	if result.Err != nil {
		return result.Err.Cause + ": " + result.Err.Message
	}
	text := result.Model + ":"
	for i, read := range record.Units {
		read.Apply(result.Analyses[i])
		for _, sentence := range sentencesOf(read, result.Analyses[i]) {
			for _, word := range sentence.Words {
				text += " " + word.Form + "/" + word.XPOS + "/" + word.Deprel
			}
			text += ";"
		}
	}
	return text
}

func sentencesOf(unit document.Unit, analysis *document.Analysis) []*document.Sentence {
	if sentence, isSentence := unit.(*document.Sentence); isSentence {
		return []*document.Sentence{sentence}
	}
	return analysis.Segmentation.Sentences
}

// expectOutcomes dispatches records in one batch. Each outcome must start as wanted.
func (r *rig) expectOutcomes(records []Input, want ...string) {
	r.t.Helper()
	for i, result := range r.dispatch(records...) {
		got := describe(records[i], result)
		if !strings.HasPrefix(got, want[i]) {
			r.t.Errorf("record %d: got %s\nwant %s", i, got, want[i])
		}
	}
}

func TestEveryKindOfPluginGetsWhatItCanTake(t *testing.T) {
	for decoder, want := range map[string][]string{
		"options: {text: all}": {
			"x: ECHO/x/: de/x/: le/x/: ./x/:; b/x/x;", "x: ECHO/x/:;", "x: ECHO//X:;",
		},
		"options: {text: tags}": {
			"x+tagger: ECHO/x/: de/x/: le/x/: ./x/:; b/x/x;", "x: ECHO/x/:;", "x: ECHO//X:;",
		},
		"": {
			"x+tagger: ECHO/tagger/X:tagger de/tagger/X:tagger le/tagger/X:tagger ./tagger/X:tagger; b/tagger/x;",
			"x+tagger: ECHO/tagger/X:tagger;", "x: ECHO//X:;",
		},
		"retag: true":                       {"x+tagger:", "x+tagger:", "x+tagger: ECHO/tagger/X:tagger;"},
		"retag: true, options: {text: all}": {"x:", "x:", "x: ECHO/x/X:;"},
		"options: {text: none}": {
			"decoder_refused: the input needs tagging: decoder a: asked to take no text",
			"decoder_refused", "x: ECHO//X:;",
		},
	} {
		t.Run(decoder, func(t *testing.T) {
			r := newRig(t).start("decoders: {a: {plugin: x, " + decoder + "}}")
			records := func() []Input {
				return []Input{textRecord("ECHO du. b"), untaggedRecord("ECHO"), record("ECHO")}
			}
			r.expectOutcomes(records(), want...)

			// The page takes the same path, outside the stream.
			request := conll.Request{Retag: strings.Contains(decoder, "retag")}
			for i, record := range records() {
				analyses, model, err := r.Parse(t.Context(), "a", record.Units, request)
				result := Result{Analyses: analyses, Model: model}
				if err != nil {
					result.Err = &RecordError{CauseRefused, err.Error()}
				}
				if !strings.HasPrefix(describe(record, result), want[i]) {
					t.Errorf("outside the stream, record %d gave %s", i, describe(record, result))
				}
			}
		})
	}
}

func TestTaggedRecordsStartNoTagger(t *testing.T) {
	r := newRig(t).start("decoders: {a: {plugin: x}}\nroutes: [{max_words: 9, decoder: a}]")
	r.expect("a", "x")
	if r.liveTaggers.tagging.plugin.Load() != nil || r.liveTaggers.segmenting.plugin.Load() != nil {
		t.Error("a tagger was started")
	}
}

func TestAFaultInAnyStageCostsOnlyItsRecord(t *testing.T) {
	for _, options := range []string{"{text: all}", "{}"} {
		for word, want := range map[string]string{
			"CUTLOSE":   `bad_answer: .*no token covers "CUTLOSE"`,
			"CUTCRASH":  "decoder_crash: the text from line 1: decoder a: ",
			"CUTREFUSE": "decoder_refused: .*asked to refuse",
			"BADTAG":    "bad_answer: .*not safe in a column",
			"NOTAG":     "bad_answer: .*tags",
			"CYCLE":     "bad_answer: .*cycle",
			"REFUSE":    "decoder_refused: .*in its sentence on line 1",
		} {
			t.Run(options+word, func(t *testing.T) {
				r := newRig(t).start("decoders: {a: {plugin: x, options: " + options + "}}")
				records := []Input{
					textRecord("One."), textRecord(word + " here. More."), record("a b"), textRecord("Two."),
				}
				for i, result := range r.dispatch(records...) {
					got := describe(records[i], result)
					if (result.Err != nil) != (i == 1) || i == 1 && !regexp.MustCompile(want).MatchString(got) {
						t.Errorf("record %d: got %s", i, got)
					}
				}
			})
		}
	}
}

func TestATokenizerThatHangsIsTimedOut(t *testing.T) {
	r := newRig(t).start("decoders: {a: {plugin: x, timeout: 1s, options: {text: all}}}")
	r.expectOutcomes([]Input{textRecord("CUTHANG"), textRecord("Fine")}, "decoder_crash", "x: Fine")
}

// Tagged records keep succeeding, and must not be taken for evidence against the text.
func TestABrokenTokenizerIsAnOutage(t *testing.T) {
	for _, fault := range []string{"CUTLOSE", "CUTREFUSE", "CUTCRASH"} {
		t.Run(fault, func(t *testing.T) {
			r := newRig(t).start(`
decoders: {a: {plugin: x, options: {text: all, text_faults: $DIR/faults}}, b: {plugin: y}}
routes: [{decoder: a, fallback: b}]`)
			r.expectOutcomes([]Input{textRecord("Fine")}, "x: Fine")
			r.write("faults", fault)
			var mixed []Input
			for i, text := range numberedText("text", 30) {
				mixed = append(mixed, text, record(fmt.Sprint("tagged ", i)))
			}
			got := r.outcomes(mixed, 2)
			if got["dead"] > 0 || got["b"] < 30 {
				t.Errorf("got %v; want no dead letter, and the text from b", got)
			}
			r.write("faults", "")
			r.eventually("the decoder is back", func() bool {
				return r.dispatch(textRecord("Again"))[0].Decoder == "a"
			})
		})
	}
}

// The tokenizer keeps succeeding, and must not be taken for evidence against the records.
func TestABrokenParserIsAnOutageUnderText(t *testing.T) {
	for name, options := range map[string]string{"its own tokenizer": "text: all, ", "the bundled one": ""} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t).start(`
decoders:
  a: {plugin: x, options: {` + options + `faults: $DIR/a, cache: $DIR/cache}}
  b: {plugin: y, options: {text: all}}
routes: [{decoder: a, fallback: b}]`)
			r.expectOutcomes([]Input{textRecord("Fine")}, "x")
			r.write("a", "REFUSE if new")
			got := r.outcomes(numberedText("good", 40), 1)
			if got["dead"] > 20 || got["dead"]+got["b"] != 40 {
				t.Errorf("got %v; want 20 dead at most, and the rest from b", got)
			}
		})
	}
}

// expectWait dispatches a record that must wait, until it reports the reason.
func (r *rig) expectWait(record Input, reason string) {
	r.t.Helper()
	ctx, cancel := context.WithTimeout(r.t.Context(), time.Minute)
	defer cancel()
	reported := false
	report := func(got string) {
		if strings.Contains(got, reason) {
			reported = true
			cancel()
		}
	}
	results, _ := r.Dispatch(WithWaitReport(ctx, report), []Input{record})
	if results != nil || !reported {
		r.t.Errorf("got %+v; want a wait because %s", results, reason)
	}
}

func TestTextWaitsAndSaysWhyWhileTheTaggerIsDown(t *testing.T) {
	for routes, reason := range map[string]string{
		"[{decoder: a}]":               "decoder a gets no text, since the bundled tagger is down",
		"[{max_words: 9, decoder: a}]": "the bundled tokenizer is down",
	} {
		t.Run(routes, func(t *testing.T) {
			r := newRig(t).start("decoders: {a: {plugin: x}}\nroutes: " + routes)
			taggers := []*tagger{r.liveTaggers.tagging, r.liveTaggers.segmenting}
			for _, tagger := range taggers {
				tagger.spec.Model = r.path("missing")
			}
			r.expectWait(textRecord("Wait."), reason)
			if r.Ready() == nil {
				t.Error("the dispatcher is ready")
			}
			r.expect("a", "x")
			r.write("missing", "tagger\n")
			r.expectOutcomes([]Input{textRecord("Now")}, "x+tagger: Now")
			r.must(r.Ready())
		})
	}
}

func TestAStandInThatNeedsTagsIsGivenNoText(t *testing.T) {
	r := newRig(t).start(`
decoders: {a: {plugin: x, options: {text: all, faults: $DIR/a}}, b: {plugin: y, options: {text: none}}}
routes: [{decoder: a, fallback: b, canary: {decoder: b, percent: 100}}]`)
	r.expectOutcomes([]Input{textRecord("Text"), record("tagged")}, "x: Text", "y: tagged")
	r.write("a", "CRASH")
	r.expectWait(textRecord("Wait."), "decoder a is down")
}

func TestTextIsRoutedByItsLongestSentence(t *testing.T) {
	r := newRig(t).start(`
decoders: {short: {plugin: s, options: {text: all}}, long: {plugin: l, options: {text: all}}}
routes: [{min_words: 5, decoder: long}, {decoder: short}]`)
	const short, long = "One two three. ", "One, two, three. "
	records := []Input{
		textRecord(short + short), textRecord(short + long), textRecord("CUTREFUSE"), record("a b c d e"),
	}
	r.expectOutcomes(records, "s:", "l:", "decoder_refused: the text from line 1: the bundled tokenizer", "l:")

	for ending, want := range map[string]string{short: "short", long: "long"} {
		const sentences = 6000
		read := readText(strings.Repeat(short, sentences-1) + ending)
		large := Input{Units: read.Units(), Whole: read.Size, Survey: read.Survey}
		result, err := r.DispatchInChunks(t.Context(), large, func(_ Result, parse pipeline.AnnotateFunc) {
			_, err := read.AnnotateInChunks(parse, []pipeline.Output{{}}, math.MaxInt)
			r.must(err)
		})
		if err != nil || !read.Large() || result.Decoder != want || read.Size.Sentences != sentences {
			t.Errorf("got %+v and %v for a record of %+v, want the decoder %s", result, err, read.Size, want)
		}
	}
}

func TestTheTaggerIsSwappedWithItsParser(t *testing.T) {
	const config = "decoders: {a: {plugin: %s, options: {text: all}}}"
	r := newRig(t).start(fmt.Sprintf(config, "old"))
	r.expectOutcomes([]Input{textRecord("Word")}, "old: Word/old/old;")
	r.change(status.Applied, func() { r.write(configName, fmt.Sprintf(config, "new")) })
	r.expectOutcomes([]Input{textRecord("Word")}, "new: Word/new/new;")

	const unable = "decoders: {a: {plugin: v1, retag: true, options: {text: none}}}"
	refusal := r.change(status.Refused, func() { r.write(configName, unable) })
	if !strings.Contains(refusal.Error, "asks for retag, but asked to take no text") {
		t.Errorf("got %+v", refusal)
	}
}

func TestAShadowIsComparedOnText(t *testing.T) {
	for _, options := range []string{"{text: all}", "{}"} {
		t.Run(options, func(t *testing.T) {
			r := newRig(t).start(`
decoders: {a: {plugin: x, options: {text: all}}, b: {plugin: y, options: ` + options + `}}
routes: [{decoder: a, shadow: {decoder: b, percent: 100}}]`)
			r.dispatch(textRecord(strings.Repeat("I cannot. ", 300)))
			shadow := func() status.Shadow { return *r.Status().Routes[0].Shadow }
			r.eventually("it is compared", func() bool { return shadow().Sentences > 0 })
			got := shadow()
			agrees := got.HeadAgreement == 1 && got.LabelAgreement == 0
			if !agrees || got.Words != sampleWords || got.Sentences+got.Skipped != 300 {
				t.Errorf("got %+v", got)
			}
			live := r.decoder("a")
			if live.Sentences != 300 || live.Words != 1200 {
				t.Errorf("the live decoder has the counts %+v", live)
			}
		})
	}
}
