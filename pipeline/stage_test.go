package pipeline

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
)

// stageOf makes a stage that keeps no context.
func stageOf(layer string, run StageFunc, needs ...string) Stage {
	return Stage{Adds: layer, Needs: needs, Usage: "for a test", Start: func() StageFunc { return run }}
}

// markFirstWords adds a span over the first word of each sentence.
func markFirstWords(d *document.Document) error {
	for i := range d.Sentences {
		d.AddSpan("firsts", document.Span{Sentence: i, First: 1, Last: 1})
	}
	return nil
}

func TestOnlyTheStagesThatAreNeededRunEachOnceAndInOrder(t *testing.T) {
	t.Cleanup(Register(stageOf("a", nil, Enhanced)))
	t.Cleanup(Register(stageOf("b", nil)))
	t.Cleanup(Register(stageOf("c", nil, "a")))
	for _, c := range []struct {
		outputs []Output
		want    string
	}{
		{[]Output{{}}, ""},
		{[]Output{{Layers: []string{"b"}}}, "b"},
		{[]Output{{Layers: []string{Relations}}}, "entities references relations"},
		{[]Output{{Layers: []string{Relations, Enhanced}}}, "entities enhanced references relations"},
		{[]Output{{Layers: []string{"c"}}, {Layers: []string{"c", "b"}}}, "enhanced a b c"},
	} {
		stages, err := plan(c.outputs...)
		var layers []string
		for _, stage := range stages {
			layers = append(layers, stage.Adds)
		}
		if got := strings.Join(layers, " "); err != nil || got != c.want {
			t.Errorf("%v: got %q and the error %v, want %q", c.outputs, got, err, c.want)
		}
	}
	_, err := New(newTextParser(), "colours").Annotate("Hi")
	if err == nil || !strings.Contains(err.Error(), "colours") {
		t.Errorf("an unknown layer gave the error %v", err)
	}
}

func TestAStageThatCannotWorkIsNotRegistered(t *testing.T) {
	for _, stage := range []Stage{
		stageOf("", nil), stageOf("Two words", nil), stageOf("terms", nil), stageOf("language", nil),
		stageOf("sentences", nil), stageOf("topic", nil), stageOf("late", nil, "missing"),
	} {
		func() {
			defer func() { _ = recover() }()
			Register(stage)()
			t.Errorf("the stage %q, which needs %v, was registered", stage.Adds, stage.Needs)
		}()
	}
}

func TestAStageSeesWhereDocumentsBeginAndGoOn(t *testing.T) {
	var seen []string
	starts := 0
	t.Cleanup(Register(Stage{Adds: "watch", Start: func() StageFunc {
		starts++
		return func(d *document.Document) error {
			field := ""
			if d.Envelope != nil {
				field = d.Envelope.ID() + ":" + d.Envelope.Field()
			}
			if !d.Continues {
				seen = append(seen, field)
			}
			for _, sentence := range d.Sentences {
				if form := sentence.Words[0].Form; form != "Filler" {
					seen[len(seen)-1] += " " + form
				}
			}
			return nil
		}
	}}))
	filler := strings.Repeat(`Filler text.\n\n`, 2*jobWords)
	for _, c := range []struct {
		input  string
		fields []string
		want   []string
	}{
		{"One.\n\n" + strings.ReplaceAll(filler, `\n`, "\n") + "Two.", nil, []string{" One Two"}},
		{"# newdoc\n1\tA\tDT\n\n1\tB\tDT\n\n# newdoc\n1\tC\tDT\n\n", nil, []string{" A B", " C"}},
		{
			`{"id":1,"a":"One.\n\n` + filler + `Two.","b":["Three","Four"]} {"id":2,"a":"Five"}`, []string{"a", "b"},
			[]string{"1:a One Two", "1:b[0] Three", "1:b[1] Four", "2:a Five"},
		},
	} {
		seen, starts = nil, 0
		p := New(newTextParser(), "watch")
		p.Input.Fields = c.fields
		annotateText(t, p, strings.NewReader(c.input))
		if !slices.Equal(seen, c.want) || starts != 1 {
			t.Errorf("%.30q: the stage was started %d times and saw %q, want %q", c.input, starts, seen, c.want)
		}
	}
}

func TestSpansOfALongDocumentCountFromItsStart(t *testing.T) {
	t.Cleanup(Register(stageOf("firsts", markFirstWords)))
	const sentence, count = "Žába sits.\n\n", 8000 // several chunks, of a file and of a record
	text := strings.Repeat(sentence, count)
	p := New(newTextParser(), "firsts")

	whole, err := p.Annotate(text)
	spans := whole.Layers["firsts"]
	if err != nil || len(spans) != count || spans[count-1].Sentence != count-1 {
		t.Fatalf("got %d spans, and the error %v", len(spans), err)
	}

	p.Output.Format, p.Output.Omit, p.Input.Language = document.JSON, "sentences", "cs"
	start := (count - 1) * len([]rune(sentence))
	last := fmt.Sprintf(`{"text":"Žába","start":%d,"end":%d,"sentence":%d}],"language":"cs"}`, start, start+4, count-1)
	if got := annotateTextRecord(t, text, p); !strings.HasSuffix(got, last+"\n") {
		t.Errorf("the record ends in %s, want %s", got[len(got)-len(last):], last)
	}
}

func TestANewLayerReplacesTheInputsMemberOfThatName(t *testing.T) {
	t.Cleanup(Register(stageOf("firsts", markFirstWords)))
	output := Output{Format: document.JSON, Layers: []string{"firsts"}, Omit: "sentences"}
	got := annotateDocument(t, `{"firsts":"old","a":"Hi"}`, fieldsInput("a"), output)
	if want := `{"a":"Hi","firsts":[{"text":"Hi","start":0,"end":2,"sentence":0,"field":"a"}],"language":"en"}` + "\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
}

func TestAStagesFailureCostsOnlyItsDocument(t *testing.T) {
	t.Cleanup(Register(stageOf("fussy", func(d *document.Document) error {
		switch d.Sentences[0].Words[0].Form {
		case "Fail":
			return errRefused
		case "Stray":
			d.AddSpan("fussy", document.Span{First: 1, Last: 2})
		}
		return nil
	})))
	const file = `{"a":"One"}` + "\n" + `{"a":"Fail"}` + "\n" + `{"a":"Stray"}` + "\n" + `{"a":"Four"}`
	output := Output{Format: document.JSON, Layers: []string{"fussy"}, Into: "s", Omit: "sentences"}
	got, failures := streamDocuments(t, file, fieldsInput("a"), output)
	if strings.Count(got, "\n") != 2 || !strings.Contains(got, "Four") || len(failures) != 2 {
		t.Fatalf("got %s with the failures %v", got, failures)
	}
	if !errors.Is(failures[0], errRefused) || failures[0].Error() != "line 2: adding the layer fussy: refused" {
		t.Errorf("the stage's error became %v", failures[0])
	}
	if !strings.Contains(failures[1].Error(), "the words 1 to 2, in a sentence of 1") {
		t.Errorf("a span outside its sentence gave %v", failures[1])
	}

	var record Record
	if err := record.Read([]byte(file), fieldsInput("a")); err != nil {
		t.Fatal(err)
	}
	_, err := record.AnnotateInChunks(newTextParser().parsePassages, []Output{output}, math.MaxInt)
	if _, isStages := errors.AsType[*StageError](err); !isStages {
		t.Errorf("a record must fail as a whole, but gave the error %v", err)
	}
}
