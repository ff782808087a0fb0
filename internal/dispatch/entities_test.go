package dispatch

import (
	"fmt"
	"testing"

	"github.com/arcstream/arcstream/document"
)

// entitiesOf returns the model that parsed a record, and the entities of each of its sentences.
func entitiesOf(record Input, result Result) string {
	if result.Err != nil {
		return result.Err.Cause
	}
	text := result.Model
	for i := range record.Units {
		eachAnalysis(result.Analyses[i], func(a *document.Analysis) { text += fmt.Sprint(" ", a.Entities) })
	}
	return text
}

func TestEveryKindOfPluginGivesEntities(t *testing.T) {
	const asked = "outputs: [{topic: out, entities: true}]\n"
	for decoder, want := range map[string][]string{
		"options: {entities: yes, text: all}": {"x [{0 2 2 x}] []", "bad_answer", "x [] [{0 1 1 x}]"},
		"options: {entities: yes}":            {"x [{0 2 2 x}] []", "bad_answer", "x+tagger [] [{0 1 1 x}]"},
		"options: {text: all}": {
			"x+tagger [{0 2 2 tagger}] []", "bad_answer", "x+tagger [] [{0 1 1 tagger}]",
		},
		"": {"x+tagger [{0 2 2 tagger}] []", "bad_answer", "x+tagger [] [{0 1 1 tagger}]"},
	} {
		t.Run(decoder, func(t *testing.T) {
			r := newRig(t).start(asked + "decoders: {a: {plugin: x, " + decoder + "}}")
			records := []Input{record("a @b", "c"), record("@BAD"), textRecord("One. @ two")}
			results, err := r.Dispatch(t.Context(), records)
			r.must(err)
			for i, result := range results {
				if got := entitiesOf(records[i], result); got != want[i] {
					t.Errorf("record %d: got %s, want %s", i, got, want[i])
				}
			}

			text := textRecord("One. @ two")
			analyses, model, err := r.Parse(t.Context(), "a", text.Units, document.Request{Entities: true})
			r.must(err)
			if got := entitiesOf(text, Result{Analyses: analyses, Model: model}); got != want[2] {
				t.Errorf("outside the stream: got %s, want %s", got, want[2])
			}
		})
	}
}

func TestEntitiesAreFoundOnlyForDecodersWhoseOutputsNeedThem(t *testing.T) {
	r := newRig(t).start(`
decoders: {a: {plugin: x, options: {entities: yes}}, b: {plugin: y}, c: {plugin: z}}
routes:
  - {max_words: 1, decoder: a}
  - {max_words: 2, decoder: b}
  - {decoder: c, outputs: [{topic: plain}, {topic: names, entities: true}]}`)
	records := []Input{record("@a"), record("@a b")}
	results, err := r.Dispatch(t.Context(), records)
	r.must(err)
	got := entitiesOf(records[0], results[0]) + ", " + entitiesOf(records[1], results[1])
	if got != "x [], y []" || r.liveTaggers.recognising.plugin.Load() != nil {
		t.Errorf("got %s, or the recogniser was started", got)
	}
	records = []Input{record("@a b c")}
	results, err = r.Dispatch(t.Context(), records)
	r.must(err)
	if got := entitiesOf(records[0], results[0]); got != "z+tagger [{0 1 1 tagger}]" {
		t.Errorf("got %s", got)
	}
}
