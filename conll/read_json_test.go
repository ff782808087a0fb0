package conll_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

const owlLists = `{"tokens": ["Owls", "hunt", "."], "tags": ["NNS", "VBP", "."]}`

var jsonShapes = []readCase{
	{
		"records on lines",
		`{"sent": 4, "word": "Owls", "pos": "NNS"}` + "\n" + `{"sent": 4, "word": "hunt", "pos": "VBP"}` + "\n" +
			`{"sent": 5, "word": "Go", "pos": "VB"}` + "\n" + owlLists,
		"Owls·NNS hunt·VBP | Go·VB | " + owls,
	},
	{
		"records with no sentence", `{"text": "Go", "tag": "VB"} {"text": ".", "tag": "."} {"text": "Stop", "tag": "VB"}`,
		"Go·VB .·. | Stop·VB",
	},
	{
		"records in an array",
		`[{"Sentence #": "a", "Word": "Go", "POS": "VB", "Tag": "O"}, {"Sentence #": null, "Word": 1990, "POS": "CD"},
		  {"Sentence #": "b", "Word": "Stop", "POS": "VB"}]`,
		"Go·VB 1990·CD | Stop·VB",
	},
	{
		"records under a key", `{"schema": {}, "data": [{"sid": 1, "token": "Go", "tag": "VB"}, {"sid": 2, "token": "Stop", "tag": "VB"}]}`,
		"Go·VB | Stop·VB",
	},
	{"columns by row number", `{"word": {"0": "Go", "1": "Stop"}, "tag": {"0": "VB", "1": "VB"}, "sent": {"0": 1, "1": 2}}`, "Go·VB | Stop·VB"},
	{"rows by number", `{"0": {"word": "Go", "tag": "VB"}, "1": {"word": "on", "tag": "RB"}}`, "Go·VB on·RB"},
	{"columns and data", `{"columns": ["tag", "sentence", "word"], "index": [0, 1], "data": [["VB", 1, "Go"], ["VB", 2, "Stop"]]}`, "Go·VB | Stop·VB"},
	{"wide tuples", `[[0, "Owls", "owl", "NNS", 0.9], [1, "hunt", "hunt", "VBP", 0.8], [2, ".", ".", ".", 1]]`, owlsLemmas},
	{"tuples with the lemma second", `[["Owls", "owl", "NNS"], ["hunt", "hunt", "VBP"], [".", ".", "."]]`, owlsLemmas},
	{"joined tokens in a list", `["Owls/NNS", "hunt/VBP", "./."]`, owls},
	{"nested parallel lists", `{"tokens": [["Go", "on"], ["Stop"]], "pos": [["VB", "RB"], ["VB"]]}`, "Go·VB on·RB | Stop·VB"},
	{"entities under tags", `{"tokens": ["Go", "Ann"], "tags": ["O", "B-PER"], "pos_tags": ["VB", "NNP"]}`, "Go·VB Ann·NNP"},
	{"tags in a list of another name", `{"tokens": ["Go", "on"], "labels": ["VB", "RP"]}`, "Go·VB on·RP"},
	{"tags under another key", `[{"word": "Go", "entity": "VERB"}, {"word": "on", "entity": "ADP"}]`, "Go·VERB on·ADP"},
	{"numbers as strings", `{"tokens": ["Go", "on", "up"], "upos": ["16", 2, null], "xpos": ["VB", "RP", "RP"]}`, "Go·VB on·RP up·RP"},
	{"numbers beside names", `{"tokens": ["Go"], "upos": [16], "xpos": [" VB "], "ner_tags": [0]}`, "Go·VB"},
	{
		"a data set made from CoNLL-U",
		`{"tokens": ["don't", "do", "n't"], "xpos": [null, "VBP", "RB"], "head": ["None", "0", "1"],
		  "feats": ["None", "{'Mood': 'Ind', 'Tense': 'Pres'}", "None"], "deprel": ["_", "root", "advmod"]}`,
		"don't=1-2 do·VBP·Mood=Ind|Tense=Pres·0·root n't·RB·1·advmod",
	},
	{"hashes beside names", `[{"orth": 81, "orth_": "Go", "pos": 100, "pos_": "VERB", "lemma": 5, "lemma_": "go"}]`, "Go·go·VERB"},
	{
		"nested fields, and sentences apart",
		`{"sentences": [{"text": {"content": "Go."}}], "tokens": [
		  {"text": {"content": "Go", "beginOffset": 0}, "partOfSpeech": {"tag": "VERB", "mood": "X"}},
		  {"text": {"content": ".", "beginOffset": 2}, "partOfSpeech": {"tag": "PUNCT"}},
		  {"text": {"content": "Stop", "beginOffset": 4}, "partOfSpeech": {"tag": "VERB"}}]}`,
		"Go·VERB .·PUNCT | Stop·VERB",
	},
	{
		"words inside tokens",
		`{"tokens": [{"text": "Go", "words": [{"text": "Go", "upos": "VERB"}]},
		  {"text": "au", "expanded": [{"text": "à", "upos": "ADP"}, {"text": "le", "upos": "DET"}]}]}`,
		"au=2-3 Go·VERB à·ADP le·DET",
	},
	{"white space", `[["Owls", "NNS"], ["\n", "NN"], ["hunt", "VBP"], [" ", "_SP"], [".", "."]] [[" ", "_SP"]]`, owls},
	{"documents under a key", `{"results": [` + owlLists + `, ` + owlLists + `]}`, owls + " | " + owls},
	{"a document under a key", `{"status": 200, "result": ` + owlLists + `}`, owls},

	{"JSON in a string", strconv.Quote(owlLists), owls},
	{"JSON in a string in a string", strconv.Quote(strconv.Quote(owlLists)), owls},
	{"a table in a string", `"Owls\tNNS\nhunt\tVBP\n.\t."`, owls},
	{"an envelope", `{"payload": ` + owlLists + `, "schema": null}`, owls},
	{"a string in an envelope", `{"schema": {"type": "string"}, "payload": "Owls_NNS hunt_VBP ._."}`, owls},
	{"nothing in an envelope", `{"schema": null, "payload": null}`, "[holds no sentence]"},
	{"Schema Registry", "\x00\x00\x01\x86\xa1" + owlLists + "\n\x00\x00\x00\x00{" + owlLists, owls + " | " + owls},

	{"words alone", `{"tokens": ["Owls", "hunt"], "ner_tags": [0, 0]} ["Go", "on"] [{"form": "Stop"}]`, "Owls hunt | Go on | Stop"},
	{"sentences of words alone", `[["Owls", "hunt", "mice"], ["Go", "on", "then", "."]]`, "Owls hunt mice | Go on then ."},
	{"text", `{"text": "Owls hunt.", "tags": ["birds"], "entities": [{"text": "Owls", "label": "X"}]}`, `text "Owls hunt."`},
	{"text with a label", `{"text": "Hello", "tag": "greeting"} {"text": "Owls hunt", "pos": 3}`, `text "Hello" | text "Owls hunt"`},
	{"texts in an array", `[{"text": "Hi"}, {"text": "Owls hunt."}] ["Go on.", "Stop"]`, `text "Hi" | text "Owls hunt." | text "Go on." | text "Stop"`},
	{"sentences as text", `{"sentences": ["Go on.", {"text": "Stop"}]}`, `lines "Go on." | lines "Stop"`},
	{"text in a string", `"Go on.\nStop"`, `text "Go on.\nStop"`},

	{"numbers in a list", `{"tokens": ["Go"], "pos_tags": [37]}`, `["pos_tags" has numbers for tags]`},
	{"numbers in an object", `[{"word": "Go", "tag": 37}]`, `["tag" has numbers for tags]`},
	{"numbers in a pair", `[["Go", 37], ["on", 30]]`, `[has numbers for tags]`},
	{"a fault in a string", `"Owls/NNS hunt/VBP mice"`, `[inside the JSON string: line 1: "mice" has no tag]`},
	{"no text", `{"text": " "}`, "[holds no sentence]"},
}

func TestJSONShapes(t *testing.T) { expectReadings(t, jsonShapes, anyInput) }

func TestGivenOffsetsAreKept(t *testing.T) {
	const want = `"start":0,"end":1},{"id":2,"form":"Go","xpos":"VB","start":1,"end":3},`
	for _, input := range []string{
		`{"tokens": [{"word": "-LRB-", "pos": "-LRB-", "start": 90, "end": 91}, {"word": "Go", "pos": "VB", "start": 91, "end": 93},
		  {"word": "...", "originalText": "…", "pos": ":", "start": 200, "end": 201}]}`,
		`{"text": "(Go` + strings.Repeat(" ", 107) + `…", "tokens": [{"text": "(", "tag": "(", "idx": 90},
		  {"text": "Go", "tag": "VB", "idx": 91}, {"text": "…", "tag": ":", "idx": 200}]}`,
		"word,tag,start,end\n(,(,90,91\nGo,VB,91,93\n…,:,200,201",
	} {
		got := write(t, mustRead(t, input), conll.WriteOptions{Format: conll.JSON})
		for _, want := range []string{want, `"start":90,`, `"start":110,"end":111`} {
			if !strings.Contains(got, want) {
				t.Errorf("%s\nlacks %s", got, want)
			}
		}
	}
}

func TestFieldsAreFoundInsideEnvelopes(t *testing.T) {
	const document = `{"body": "Owls hunt."}`
	for _, input := range []string{"\x00\x00\x00\x00\n" + document, strconv.Quote(document)} {
		reader := conll.NewReader(strings.NewReader(input), anyInput)
		reader.SetFields([]string{"body"})
		s, err := reader.Read()
		if err != nil || s.Passage.Text != "Owls hunt." {
			t.Errorf("%q gave %v and %v", input, s, err)
		}
	}
}

// endless gives the same text for ever, and counts it.
type endless struct {
	text string
	read int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.text[(e.read+i)%len(e.text)]
	}
	e.read += len(p)
	return len(p), nil
}

func TestLineWithNoEndIsRefusedAtTheLimit(t *testing.T) {
	options := anyInput
	options.MaxBytes = 1 << 20
	input := &endless{text: "a"}
	reader := conll.NewReader(input, options)
	_, first := reader.Read()
	_, second := reader.Read()
	if !errors.Is(first, conll.ErrLimit) || !errors.Is(second, io.EOF) || input.read > 2*options.MaxBytes {
		t.Errorf("got %v and %v after %d bytes", first, second, input.read)
	}
}

// BenchmarkHardInput shows whether cost grows in step with size: the two sizes
// of each kind should go at one speed.
func BenchmarkHardInput(b *testing.B) {
	for _, kind := range []struct{ name, start, unit string }{
		{"one-word", "", "a"},
		{"one-line", "", "a/DT "},
		{"returns", "a/DT", "\r"},
		{"comments", "", "# a\n"},
		{"commas", "word,tag\na,DT\n", ","},
		{"quotes", "word,tag\na,DT\n", `"a,`},
		{"slashes", "a/a/DT b/b/NN\n", "/"},
		{"rows", "", "a\tDT\n"},
		{"stops", "", "A\tDT\n.\t.\n"},
		{"unknown", "", "a-DT b-NN\n"},
		{"parentheses", "", "(\n"},
		{"arrays", "", "[\n"},
		{"objects", "", "{\"a\":\n"},
		{"spaces", "[", " "},
	} {
		for _, size := range []int{1 << 18, 1 << 21} {
			b.Run(fmt.Sprintf("%s/%d", kind.name, size), func(b *testing.B) {
				data := gzipped([]byte(kind.start + strings.Repeat(kind.unit, size/len(kind.unit))))
				b.SetBytes(int64(size))
				for b.Loop() {
					reader := conll.NewReader(bytes.NewReader(data), anyInput)
					for err := error(nil); !errors.Is(err, io.EOF); {
						_, err = reader.Read()
					}
				}
			})
		}
	}
}
