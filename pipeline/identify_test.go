package pipeline

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

const (
	english = "The council said that it had bought the old mill by the river."
	german  = "Der Rat sagte, dass er die alte Mühle am Fluss gekauft habe."
	polish  = "Rada powiedziała, że kupiła stary młyn nad rzeką."
)

// languagesIn lists those of a record's units. One that is only the default has a question mark.
func languagesIn(t *testing.T, data string, input Input) string {
	t.Helper()
	var record Record
	if err := record.Read([]byte(data), input); err != nil {
		t.Fatal(err)
	}
	var codes []string
	for _, unit := range record.Units() {
		code, isDefault := document.LanguageOf(unit)
		if isDefault {
			code += "?"
		}
		codes = append(codes, code)
	}
	return strings.Join(codes, " ")
}

func TestAShortTextGoesWithTheTextAroundIt(t *testing.T) {
	paragraphs := func(texts ...string) string { return strings.Join(texts, "\n\n") }
	long := func(sentence string) string { return strings.Repeat(sentence+" ", 4) }
	fields := Input{Fields: []string{"title", "body", "tags"}}
	for _, c := range []struct {
		name, data string
		input      Input
		want       string
	}{
		{"alone", "OK", Input{}, "en?"},
		{"under another default", "OK", Input{DefaultLanguage: "de"}, "de?"},
		{"a headline and a last word", paragraphs("Start", german, "OK"), Input{}, "de de de"},
		{"a quotation", paragraphs(german, german, english, "OK"), Input{}, "de de en de"},
		{"long paragraphs", paragraphs(german, long(german), long(english), long(english), long(german)), Input{}, "de de en en de"},
		{"a quotation in the middle", paragraphs(english, long(german)+long(english)+long(german)), Input{}, "en de"},
		{"lines", german + "\nOK\n" + polish, Input{Format: document.Lines}, "de en? pl"},
		{"forced", paragraphs(german, polish), Input{Language: "fr"}, "fr fr"},
		{"a title and tags", fmt.Sprintf(`{"title":"Start","body":%q,"tags":["Sport"]}`, german), fields, "de de de"},
		{"a translation", fmt.Sprintf(`{"title":%q,"body":%q}`, english, german), fields, "en de"},
		{"the next object", fmt.Sprintf(`{"body":%q} {"title":"OK"} {} {"body":%q}`, german, polish), fields, "de en? en? pl"},
		{"words", "Er/PPER hat/VAFIN die/ART Mühle/NN gekauft/VVPP\nOK/ITJ", Input{}, "de de"},
		{"a comment", "# language = fr\n1\tOK\t_\tINTJ\t_\t_\t_\t_\t_\t_\n", Input{}, "fr"},
	} {
		if got := languagesIn(t, c.data, c.input); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

// knowing is a parser with a model for some languages, or with one model.
type knowing struct {
	Parser
	Coverage
}

func (k knowing) Languages() []string { return k.Coverage.Languages }
func (k knowing) Language() string    { return k.Own }

func runKnowing(t *testing.T, covered Coverage, options Options, text string) string {
	t.Helper()
	p := &Pipeline{Options: options, Parsers: []Parser{knowing{newTextParser(), covered}}}
	return annotateText(t, p, strings.NewReader(text))
}

var englishAlone = Coverage{Languages: []string{"en"}}

func TestALanguageWithNoModelGoesThroughInEveryFormat(t *testing.T) {
	text := polish + "\n\n" + english + "\n"
	for _, format := range []document.Format{conll.CoNLLU, conll.CoNLLX, conll.JSON, conll.SpaCy, conll.Tree, conll.SVG} {
		options := Options{Output: Output{Format: format, Layers: []string{Entities, Enhanced}}}
		got := runKnowing(t, englishAlone, options, text)
		if !strings.Contains(got, "młyn") || !strings.Contains(got, "river") {
			t.Errorf("%s has lost some text:\n%s", format, got)
		}
	}
	got := runKnowing(t, englishAlone, Options{}, text)
	for _, want := range []string{
		"# language = pl\n", "# parser_warning = unsupported_language: ", "6\tmłyn\t_\t_\t_\t_\t_\t_\t_\t_\n", "# language = en\n",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in\n%s", want, got)
		}
	}
}

func TestAFieldWithNoModelHasItsLanguageAndAWarning(t *testing.T) {
	options := Options{Input: fieldsInput("a"), Output: Output{Format: conll.JSON, Into: "s", Layers: []string{Relations}}}
	got := runKnowing(t, englishAlone, options, fmt.Sprintf(`{"a":%q}`, polish))
	want := fmt.Sprintf(`{"a":%q,"s":{"a":{"sentences":[],"relations":[],"language":"pl","warnings":[{"code":`+
		`"unsupported_language","message":"there is no model for the language \"pl\", so the text is not annotated"}]}}}`, polish)
	if got != want+"\n" {
		t.Errorf("got  %swant %s", got, want)
	}
}

func TestAUsersOwnMembersKeepTheirNames(t *testing.T) {
	options := Options{Input: fieldsInput("a"), Output: Output{Format: conll.JSON}}
	got := runKnowing(t, englishAlone, options, fmt.Sprintf(`{"a":%q,"language":"Polish","warnings":3}`, polish))
	if want := fmt.Sprintf(`{"a":%q,"language":"Polish","warnings":3,"sentences":[]}`+"\n", polish); got != want {
		t.Errorf("got  %swant %s", got, want)
	}
}

func TestOneModelTakesAllAndSettlesADoubt(t *testing.T) {
	for _, c := range []struct{ own, text, want string }{
		{"de", "OK", "de"},
		{"de", polish, "pl"},
		{"la", "Gallia est omnis divisa in partes tres.", "la"},
		{"", "OK", "en"},
	} {
		got := runKnowing(t, Coverage{Own: c.own}, Options{}, c.text)
		if !strings.Contains(got, "# language = "+c.want+"\n") || !strings.Contains(got, "\troot\t") {
			t.Errorf("a model of %q gave\n%s", c.own, got)
		}
	}
}

func TestALongTextWithNoModelLosesNothing(t *testing.T) {
	text := strings.Repeat(polish+" ", 4000) // one paragraph, of several passages and chunks
	var record Record
	if err := record.Read([]byte(text), Input{}); err != nil || !record.Large() || record.Language != "pl" {
		t.Fatalf("got a record of %+v in %q, and the error %v", record.Size, record.Language, err)
	}
	passThrough := func(units []document.Unit) (analyses []*document.Analysis, err error) {
		for _, unit := range units {
			analyses = append(analyses, document.Unannotated(unit))
		}
		return analyses, nil
	}
	values, err := record.AnnotateInChunks(passThrough, []Output{{Format: conll.JSON, Layers: []string{Relations}}}, math.MaxInt)
	var got struct{ Sentences []struct{ Text string } }
	if err != nil || json.Unmarshal(values[0].Bytes, &got) != nil {
		t.Fatalf("got %.200s and the error %v", values[0].Bytes, err)
	}
	var joined strings.Builder
	for _, s := range got.Sentences {
		joined.WriteString(s.Text)
	}
	if strings.ReplaceAll(joined.String(), " ", "") != strings.ReplaceAll(text, " ", "") {
		t.Errorf("%d of %d bytes came through", joined.Len(), len(text))
	}
}
