package config

import (
	"reflect"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/pipeline"
)

// An option whose key led nowhere would be passed over in silence.
func TestEveryDeclaredKeyIsInTheConfig(t *testing.T) {
	for _, option := range pipeline.Declared() {
		section, key := reflect.ValueOf(Config{}), option.Key
		if rest, found := strings.CutPrefix(key, anyOutput); found {
			section, key = reflect.ValueOf(Output{}), rest
		}
		if rest, found := strings.CutPrefix(key, anyDecoder); found {
			section, key = reflect.ValueOf(Decoder{}), rest
		}
		if key != "" && !fieldAt(section, key).IsValid() {
			t.Errorf("--%s has the key %s, which no field has", option.Name, option.Key)
		}
	}
}

func TestEveryKeyReachesThePipeline(t *testing.T) {
	c := Config{
		Input: Input{
			Format: "lines", Encoding: "windows-1250", Columns: []string{"form", "xpos"},
			Fields: []string{"a", "b"}, TaggedOnly: true,
		},
		Limits: Limits{SentenceWords: 7, RecordBytes: 2 << 20},
	}
	got, err := c.Options(
		Decoder{Confidence: true, KBest: 3, KeepHeads: true, Retag: true},
		Output{Format: "json", Terms: true, Enhanced: true, Relations: true, Omit: "words", Into: "syntax"},
	)
	want := pipeline.Options{
		Input: pipeline.Input{
			Format: "lines", Encoding: "windows-1250", Columns: "form,xpos", Fields: []string{"a", "b"},
			TaggedOnly: true, MaxWords: 7, MaxBytes: 2 << 20,
		},
		Request: document.Request{Confidence: true, KBest: 3, KeepHeads: true, Retag: true},
		Output: pipeline.Output{
			Format: "json", Terms: true, Layers: []string{"enhanced", "relations"}, Omit: "words", Into: "syntax",
		},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and the error %v\nwant %+v", got, err, want)
	}
}

func TestALayerIsAKeyOfAnOutput(t *testing.T) {
	t.Cleanup(pipeline.Register(pipeline.Stage{Adds: "colours", Usage: "for a test"}))
	if keys := layerKeys(); len(keys) != 1 || keys[0] != "colours" {
		t.Errorf("the keys without a field are %v", keys)
	}
	var first, second Output
	first.addLayer("a")
	first.addLayer("b")
	second.addLayer("b")
	second.addLayer("a")
	if first != second {
		t.Error("a reload would take the same layers for a change")
	}
}

func TestOptionsAreSpeltAsKeys(t *testing.T) {
	for option, want := range map[[2]string]string{
		{"relations", ""}: "relations: true", {"field", ""}: "input.fields", {"to", "json"}: "format: json",
	} {
		if got := Spell(option[0], option[1]); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
