package pipeline

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

func fieldsInput(fields ...string) Input { return Input{Fields: fields} }

func intoOutput(omit conll.Omission) Output {
	return Output{Format: conll.JSON, Into: "syntax", Omit: omit}
}

// annotateDocument takes a record through the steps that the processor does.
func annotateDocument(t *testing.T, document string, input Input, output Output) string {
	t.Helper()
	var record Record
	if err := record.Read([]byte(document), input); err != nil {
		t.Fatal(err)
	}
	parse := newTextParser().parsePassages
	if record.Large() {
		values, err := record.AnnotateInChunks(parse, []Output{output}, math.MaxInt)
		if err != nil || values[0].Err != nil {
			t.Fatal(err, values)
		}
		return string(values[0].Bytes)
	}
	analyses, err := parse(record.Units())
	if err != nil {
		t.Fatal(err)
	}
	if err := record.Apply(analyses, output); err != nil {
		t.Fatal(err)
	}
	return written(t, &record, output)
}

// streamDocuments returns the output of a file, and its failures.
func streamDocuments(t *testing.T, file string, input Input, output Output) (string, []error) {
	t.Helper()
	failures := &failureList{}
	parsers := []Parser{newTextParser(), newTextParser()}
	stream := Pipeline{Options: Options{Input: input, Output: output}, Parsers: parsers, Observer: failures}
	open := func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(file)), nil }
	var written strings.Builder
	if err := stream.Run(context.Background(), []Source{{Open: open}}, &written); err != nil {
		t.Fatal(err)
	}
	return written.String(), failures.errors
}

type failureList struct{ errors []error }

func (*failureList) Parsed(*Source, *conll.Sentence) {}
func (*failureList) GuessedEncoding(*Source)         {}
func (l *failureList) Failed(_ *Source, err error)   { l.errors = append(l.errors, err) }

func TestDocumentsAreAnnotatedInPlace(t *testing.T) {
	const (
		hi    = `{"sentences":[{"id":"1","text":"Hi","start":0,"comments":["newpar"]}],"language":"en"}`
		ho    = `{"sentences":[{"id":"2","text":"Ho","start":1,"comments":["newpar"]}],"language":"en"}`
		empty = `{"sentences":[]}`
	)
	for _, c := range []struct{ name, fields, document, want string }{
		{
			"the rest stays as it came", "b a",
			`{"n": 12345678901234567890, "a":" Ho" ,"x":[1.0,1E3,-0], "\u0062": "H\u0069", "s": "\/" }`,
			`{"n": 12345678901234567890, "a":" Ho" ,"x":[1.0,1E3,-0], "\u0062": "H\u0069", "s": "\/",` +
				`"syntax":{"b":` + hi + `,"a":` + ho + `} }`,
		},
		{
			"missing, null, empty and blank", "a b c d e f.g",
			`{"b":null,"c":"","d":" \n\u200b","e":[],"f":3}`,
			`{"b":null,"c":"","d":" \n\u200b","e":[],"f":3,"syntax":{}}`,
		},
		{"no members", "a", `{ }`, `{"syntax":{} }`},
		{"nested", "a.b", `{"a":{"b":"Hi"}}`, `{"a":{"b":"Hi"},"syntax":{"a.b":` + hi + `}}`},
		{"a key with a dot", "a.b", `{"a":1,"a.b":"Hi"}`, `{"a":1,"a.b":"Hi","syntax":{"a.b":` + hi + `}}`},
		{
			"a list keeps its indices", "a", `{"a":[null,"Hi",""," Ho",""]}`,
			`{"a":[null,"Hi",""," Ho",""],"syntax":{"a":[` +
				strings.Join([]string{empty, hi, empty, ho, empty}, ",") + `]}}`,
		},
		{
			"a list of objects", "a.b", `{"a":[{},{"b":"Hi"}]}`,
			`{"a":[{},{"b":"Hi"}],"syntax":{"a.b":[` + empty + "," + hi + `]}}`,
		},
		{"annotated before", "a", `{"syntax": {"old":1}, "a":"Hi"}`, `{"syntax": {"a":` + hi + `}, "a":"Hi"}`},
		{
			"keys that other shapes have", "text", `{"text":"Hi","words":[1],"sentences":2}`,
			`{"text":"Hi","words":[1],"sentences":2,"syntax":{"text":` + hi + `}}`,
		},
		{
			"Schema Registry's prefix", "a", "\x00\x00\x00\x0a\xff" + `{"a":"Hi"}`,
			`{"a":"Hi","syntax":{"a":` + hi + `}}`,
		},
		{
			"Connect's envelope", "a", `{"schema":{"type":"struct"},"payload":{"a": "Hi"}}`,
			`{"a": "Hi","syntax":{"a":` + hi + `}}`,
		},
		{
			"an envelope around a string", "a", `{"schema":{"type":"string"},"payload":"{\"a\":\"Hi\"}"}`,
			`{"a":"Hi","syntax":{"a":` + hi + `}}`,
		},
		{
			"an envelope that is named", "payload.a", `{"schema":null,"payload":{"a":"Hi"}}`,
			`{"schema":null,"payload":{"a":"Hi"},"syntax":{"payload.a":` + hi + `}}`,
		},
	} {
		input, output := fieldsInput(strings.Fields(c.fields)...), intoOutput(conll.OmitWords)
		if got := annotateDocument(t, c.document, input, output); got != c.want+"\n" {
			t.Errorf("%s, as a record:\n got %swant %s", c.name, got, c.want)
		}
		if got, failures := streamDocuments(t, c.document, input, output); got != c.want+"\n" || len(failures) > 0 {
			t.Errorf("%s, as a file: %v\n got %swant %s", c.name, failures, got, c.want)
		}
	}
}

func TestAFileGoesOnPastABadDocumentAndHasOneALine(t *testing.T) {
	const file = "[{\n  \"a\": \"\"\n},\n{\"a\": 7},\n[1],\n{\"a\": \"cut\n{\"id\": 2}]"
	got, failures := streamDocuments(t, file, fieldsInput("a"), intoOutput(""))
	if want := `{"a": "","syntax":{}}` + "\n" + `{"id": 2,"syntax":{}}` + "\n"; got != want {
		t.Errorf("got %s", got)
	}
	for _, want := range []string{
		`line 4: the field "a" holds "7"`,
		`line 5: "[1]" is not a JSON object`,
		"line 6: bad JSON",
	} {
		if err := errors.Join(failures...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the failures lack %s: %v", want, err)
		}
	}
}

func TestOtherOutputsNameTheField(t *testing.T) {
	const document = `{"id": 7, "a": ["", "Hi"], "sentences": 1}`
	input := fieldsInput("a")
	got := annotateDocument(t, document, input, Output{})
	if !strings.HasPrefix(got, "# newdoc id = 7\n# field = a[1]\n") || strings.Contains(got, "SpaceAfter") {
		t.Errorf("got\n%s", got)
	}
	got = annotateDocument(t, document, input, relationsOutput(conll.OmitWords))
	if !strings.HasPrefix(got, `{"id":7,"a":["", "Hi"],"sentences":[{"id":"1","field":"a","item":1,"text":"Hi"`) {
		t.Errorf("got %s", got)
	}
	withoutText := annotateDocument(t, `{"id": 7}`, input, relationsOutput(""))
	if withoutText != `{"id":7,"sentences":[],"relations":[]}`+"\n" {
		t.Errorf("got %s", withoutText)
	}
	expectSchema(t, got+withoutText)
}

func TestALargeDocumentsOffsetsPointIntoItsFields(t *testing.T) {
	fields := map[string]string{
		"title": "\ufeff🍞 e\u0301\x00 du pain.\r\n\r\nFin",
		"body":  strings.Repeat("Žluťoučký kůň 🐎 cannot\nrun. ", 6000) + "\n\n" + strings.Repeat("x ", 20000),
	}
	document, err := json.Marshal(fields)
	if err != nil {
		t.Fatal(err)
	}
	input := fieldsInput("body", "title")
	got := annotateDocument(t, string(document), input, intoOutput(""))
	if streamed, _ := streamDocuments(t, string(document), input, intoOutput("")); streamed != got {
		t.Error("a file and a record give different outputs")
	}
	if !strings.HasPrefix(got, string(bytes.TrimSuffix(document, []byte("}")))) {
		t.Error("the document has changed")
	}
	var annotated struct {
		Syntax map[string]struct {
			Sentences []struct {
				Text  string
				Start int
			}
		}
	}
	if err := json.Unmarshal([]byte(got), &annotated); err != nil {
		t.Fatal(err)
	}
	for name, text := range fields {
		left := []rune(text)
		for _, s := range annotated.Syntax[name].Sentences {
			span := left[s.Start : s.Start+len([]rune(s.Text))]
			if string(span) != s.Text {
				t.Fatalf("%s has %q at %d, not %q", name, string(span), s.Start, s.Text)
			}
			clear(span)
		}
		if rest := strings.TrimFunc(string(left), conll.IsSpace); rest != "" {
			t.Errorf("no sentence of %s holds %.40q", name, rest)
		}
	}
}

func TestFieldsMayHoldASentenceALine(t *testing.T) {
	input := fieldsInput("a")
	input.Format = conll.Lines
	got := annotateDocument(t, `{"a":"One. Two\nThree"}`, input.WithContentType("application/json"), Output{})
	if !strings.Contains(got, "# text = One. Two\n") || !strings.Contains(got, "# text = Three\n") {
		t.Errorf("got\n%s", got)
	}
}

// An item with no text takes 3 bytes of input and 32 of output, and must cost little more than those.
func TestItemsWithNoTextCostNoMoreThanTheirOutput(t *testing.T) {
	const items, maxBytesPerItem = 100_000, 200
	for field, item := range map[string]string{"a": `""`, "a.b": `{}`} {
		list := strings.Repeat(item+",", items) + strings.NewReplacer(`""`, `"Hi"`, "{}", `{"b":"Hi"}`).Replace(item)
		p := New(newTextParser(), Relations)
		p.Input.Fields, p.Output.Format, p.Output.Into = []string{field}, conll.JSON, "syntax"
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := p.Run(t.Context(), []Source{sourceOf(strings.NewReader(`{"a":[` + list + `]}`))}, io.Discard)
		runtime.ReadMemStats(&after)
		if perItem := (after.TotalAlloc - before.TotalAlloc) / items; err != nil || perItem > maxBytesPerItem {
			t.Errorf("%d bytes were allocated for each %s; the error is %v", perItem, item, err)
		}
	}
}

func TestADocumentEndsWithItsLastSentence(t *testing.T) {
	got, _ := streamDocuments(t, `{"a":"One. Two. Three"}`, fieldsInput("a"), intoOutput(conll.OmitWords))
	if strings.Count(got, "\n") != 1 || strings.Count(got, `"text"`) != 3 {
		t.Errorf("got %s", got)
	}
}

// The UD validator refuses a paragraph that touches the next.
func TestAFieldsLastTokenTouchesNothing(t *testing.T) {
	for _, text := range []string{"I cannot go", "I cannot"} {
		got := annotateDocument(t, `{"a":"`+text+`"}`, fieldsInput("a"), Output{})
		if strings.Contains(got, "SpaceAfter") {
			t.Errorf("got\n%s", got)
		}
	}
	if got := annotateDocument(t, `{"text":"I go"}`, Input{}, Output{}); !strings.Contains(got, "SpaceAfter=No") {
		t.Errorf("a text that is no field lost its last mark:\n%s", got)
	}
}

func TestADocumentWithNoTextTakesNoNumber(t *testing.T) {
	got, _ := streamDocuments(t, `{"a":""} {"a":"One"}`, fieldsInput("a"), Output{})
	if !strings.Contains(got, "# sent_id = 1\n") {
		t.Errorf("got\n%s", got)
	}
}
