package pipeline

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

func spellPlainly(option, value string) string { return strings.TrimSuffix(option+"="+value, "=") }

// optionsOf reads settings such as "to=json terms".
func optionsOf(settings string) (options Options, err error) {
	for setting := range strings.FieldsSeq(settings) {
		name, value, hasValue := strings.Cut(setting, "=")
		if !hasValue {
			value = "true"
		}
		option, found := Lookup(name)
		if !found {
			return options, fmt.Errorf("no option is named %s", name)
		}
		if err := option.Set(&options, value); err != nil {
			return options, err
		}
	}
	options.Complete()
	return options, nil
}

func describe(problems []Problem) string {
	var all []string
	for _, problem := range problems {
		severity := [...]string{Impossible: "impossible", Futile: "futile"}[problem.Severity]
		all = append(all, severity+": "+problem.Message(spellPlainly))
	}
	return strings.Join(all, "; ")
}

func TestEveryRuleBetweenOptions(t *testing.T) {
	for settings, want := range map[string]string{
		"": "",
		"to=json terms enhanced relations omit=words confidence k-best=2": "",
		"to=json relations omit=sentences":                                "",
		"field=a field=b.c into=b.d from=lines":                           "",
		"field=syntaxes into=syntax from=json":                            "",
		"to=tree enhanced confidence k-best=2":                            "",
		"to=conllx enhanced confidence k-best=2":                          "",
		"to=ptb k-best=1":                                                 "",
		"tagged-only from=slash":                                          "",
		"entities":                                                        "",
		"to=json entities omit=sentences":                                 "",
		"relations relations=false":                                       "",

		"terms":                    "futile: terms needs to=json",
		"to=svg terms":             "futile: terms needs to=json",
		"relations":                "impossible: relations needs to=json",
		"omit=words":               "impossible: omit needs to=json",
		"field=a into=b to=conllu": "impossible: into needs to=json",
		"to=ptb enhanced":          "impossible: enhanced has no place in to=ptb",
		"to=ptb entities":          "impossible: entities has no place in to=ptb",
		"to=ptb confidence":        "futile: confidence has no place in to=ptb",
		"to=ptb k-best=2":          "futile: k-best has no place in to=ptb",
		"tagged-only from=tokens":  "futile: tagged-only would refuse all input of from=tokens",
		"field=a tagged-only":      "impossible: field takes plain text, and only tagged input is allowed",
		"field=a from=slash":       "impossible: field takes JSON documents, not from=slash",
		"field=":                   "impossible: field needs a name",
		"field=a field=b field=a":  "impossible: field=a is given twice",
		"into=a":                   "impossible: into needs field, to say where the text is",
		"field=a into=a":           "impossible: into=a would overwrite field=a",
		"field=a.b into=a":         "impossible: into=a would overwrite field=a.b",

		"to=json enhanced omit=sentences": "impossible: omit=sentences " +
			"leaves nothing without relations or entities",
		"to=json relations terms omit=sentences": "impossible: omit=sentences leaves no place for terms",
	} {
		options, err := optionsOf(settings)
		if got := describe(options.Check(spellPlainly)); err != nil || got != want {
			t.Errorf("%s: got %q and the error %v, want %q", settings, got, err, want)
		}
	}
}

func TestADecoderMustOfferWhatIsAskedOfIt(t *testing.T) {
	all := Capabilities{Confidence: true, KBest: true, KeepHeads: true, Constituents: true}
	for _, c := range []struct {
		settings string
		offered  Capabilities
		want     string
	}{
		{"confidence", Capabilities{Confidence: true}, "futile: confidence"},
		{"k-best=2", Capabilities{KBest: true}, "futile: k-best"},
		{"keep-heads", Capabilities{KeepHeads: true}, "futile: keep-heads"},
		{"to=ptb", Capabilities{Constituents: true}, "impossible: to=ptb"},
	} {
		options, _ := optionsOf(c.settings)
		got := describe(options.CheckDecoder("d", Capabilities{}))
		if got != c.want+" is not offered by the decoder d" {
			t.Errorf("%s, of a decoder that offers nothing: %q", c.settings, got)
		}
		got = describe(slices.Concat(options.CheckDecoder("d", c.offered), options.CheckDecoder("d", all)))
		if got != "" {
			t.Errorf("%s, of a decoder that offers it: %q", c.settings, got)
		}
	}
	plain, _ := optionsOf("k-best=1 retag")
	if got := describe(plain.CheckDecoder("d", Capabilities{})); got != "" {
		t.Errorf("one tree needs nothing, but got %q", got)
	}
}

func TestValuesThatAnOptionDoesNotTake(t *testing.T) {
	for settings, want := range map[string]string{
		"from=xml":         "not an input format",
		"to=slash":         "not an output format",
		"terms=perhaps":    "true or false",
		"enhanced=2":       "true or false",
		"k-best=0":         "from 1 to 1000",
		"k-best=1001":      "from 1 to 1000",
		"k-best=":          "from 1 to 1000",
		"max-words=0":      "at least 1",
		"max-bytes=-1":     "at least 1",
		"omit=text":        "words or sentences",
		"encoding=klingon": "not a known encoding",
		"columns=lemma":    "no column is form",
	} {
		if _, err := optionsOf(settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got the error %v, want %s", settings, err, want)
		}
	}
}

func TestEachOptionSetsItsOwnField(t *testing.T) {
	for settings, want := range map[string]Options{
		"from=CSV":            {Input: Input{Format: document.Vertical}},
		"from=text from=auto": {},
		"to=jsonl":            {Output: Output{Format: document.JSON}},
		"tagged-only":         {Input: Input{TaggedOnly: true}},
		"retag":               {Request: document.Request{Retag: true}},
		"field=a field=b":     {Input: Input{Fields: []string{"a", "b"}}},
		"into=a":              {Output: Output{Into: "a", Format: document.JSON}},
		"into=a to=":          {Output: Output{Into: "a", Format: document.JSON}},
		"confidence":          {Request: document.Request{Confidence: true}},
		"k-best=1000":         {Request: document.Request{KBest: 1000}},
		"k-best=08":           {Request: document.Request{KBest: 8}},
		"keep-heads":          {Request: document.Request{KeepHeads: true}},
		"terms":               {Output: Output{Terms: true}},
		"enhanced enhanced":   {Output: Output{Layers: []string{Enhanced}}},
		"relations":           {Output: Output{Layers: []string{Relations}}},
		"omit=words":          {Output: Output{Omit: "words"}},
		"encoding=koi8-r":     {Input: Input{Encoding: "koi8-r"}},
		"columns=form,xpos":   {Input: Input{Columns: "form,xpos"}},
		"spaces-in-words":     {Input: Input{SpacesInWords: true}},
		"max-words=1":         {Input: Input{MaxWords: 1}},
		"max-bytes=0x100000":  {Input: Input{MaxBytes: 1 << 20}},
	} {
		if got, err := optionsOf(settings); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v and the error %v", settings, got, err)
		}
	}
}

func TestAContentTypeSettlesHowARecordIsRead(t *testing.T) {
	const header = "text/x-slash; charset=koi8-r; spaces-in-words=true"
	got := Input{MaxWords: 7}.WithContentType(header)
	want := Input{Format: document.Slash, Encoding: "koi8-r", Markup: conll.MarkupAuto, SpacesInWords: true, MaxWords: 7}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}
