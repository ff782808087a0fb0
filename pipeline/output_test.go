package pipeline

import (
	"encoding/json"
	"os/exec"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// passiveRecord returns two sentences with offsets, and their trees, which are model-labelled.
func passiveRecord(t *testing.T) *Record {
	t.Helper()
	const words = `"words":[{"form":"Mlýn","xpos":"NNP"},{"form":"was","xpos":"VBD"},{"form":"not","xpos":"RB"},
		{"form":"sold","lemma":"sell","xpos":"VBN"},{"form":"to","xpos":"IN"},{"form":"Bo","xpos":"NNP"}]`
	const document = `{"relations":"old","id":7,"sentences":[{"text":"Mlýn was not sold to Bo","start":0,` + words +
		`},{"text":"Mlýn was not sold to Bo","start":100,` + words + `}]}`
	record := &Record{}
	if err := record.Read([]byte(document), Input{Language: "en"}); err != nil {
		t.Fatal(err)
	}
	analysis := &conll.Analysis{
		Heads:      []int{4, 4, 4, 0, 6, 4},
		Labels:     []string{"nsubj:pass", "aux:pass", "advmod", "root", "case", "obl"},
		Confidence: []float32{0.75, 1, 1, 1, 1, 1},
	}
	outputs := []Output{relationsOutput(""), {Layers: []string{Enhanced}}}
	if err := record.Apply([]*conll.Analysis{analysis, analysis}, outputs...); err != nil {
		t.Fatal(err)
	}
	return record
}

func written(t *testing.T, record *Record, output Output) string {
	t.Helper()
	value, err := record.Append(nil, output)
	if err != nil {
		t.Fatal(err)
	}
	return string(value)
}

func relationsOutput(omit conll.Omission) Output {
	return Output{Format: conll.JSON, Layers: []string{Relations}, Omit: omit}
}

func TestRelationsReplaceTheOldAndPointIntoTheDocument(t *testing.T) {
	got := written(t, passiveRecord(t), relationsOutput(conll.OmitSentences))
	const end = `{"predicate":{"lemma":"sell","text":"sold","start":113,"end":117},` +
		`"object":{"lemma":"Mlýn","text":"Mlýn","start":100,"end":104},` +
		`"arguments":[{"role":"obl:to","lemma":"Bo","text":"Bo","start":121,"end":123}],` +
		`"factuality":"denied","negated":true,"confidence":0.75,"sentence":1}],"language":"en"}` + "\n"
	if !strings.HasPrefix(got, `{"id":7,"relations":[{`) || !strings.HasSuffix(got, end) {
		t.Errorf("got %s", got)
	}
}

func TestOneOutputsOptionsDoNotReachAnother(t *testing.T) {
	record := passiveRecord(t)
	plain := written(t, record, Output{})
	if strings.Contains(plain, "obl:to") {
		t.Errorf("the plain output has the graph that another asked for:\n%s", plain)
	}
	if got := written(t, record, Output{Layers: []string{Enhanced}}); !strings.Contains(got, "\t4:obl:to\t") {
		t.Errorf("the enhanced output is\n%s", got)
	}
	drawing := Output{Format: conll.Tree, Layers: []string{Enhanced}}
	if got := written(t, record, drawing); !strings.Contains(got, "obl:to: Bo") {
		t.Errorf("the enhanced drawing is\n%s", got)
	}
	if got := written(t, record, relationsOutput("")); strings.Contains(got, `"deps"`) {
		t.Errorf("relations brought the graph with them: %s", got)
	}
	if got := written(t, record, relationsOutput(conll.OmitWords)); strings.Contains(got, `"words"`) {
		t.Errorf("the words were not omitted: %s", got)
	}
	if got := written(t, record, Output{}); got != plain {
		t.Errorf("the plain output became\n%s", got)
	}
}

func expectSchema(t *testing.T, lines string) {
	t.Helper()
	const script = `
import json, sys, jsonschema
schema = json.load(open("../docs/parse.schema.json"))
schema["$defs"]["relation"]["additionalProperties"] = False
for line in sys.stdin:
    jsonschema.Draft202012Validator(schema).validate(json.loads(line))`
	command := exec.Command(testenv.Python(t), "-c", script)
	command.Stdin = strings.NewReader(lines)
	if output, err := command.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

func TestRelationsFollowTheSchema(t *testing.T) {
	var lines string
	for _, omit := range []conll.Omission{"", conll.OmitWords, conll.OmitSentences} {
		output := relationsOutput(omit)
		output.Layers = append(output.Layers, Enhanced)
		lines += written(t, passiveRecord(t), output)
	}
	expectSchema(t, lines)
}

func TestALongDocumentsRelationsAreAllWrittenInOrder(t *testing.T) {
	const copies = 5000 // over a megabyte of relations
	output := relationsOutput(conll.OmitSentences)
	encoder := conll.NewRecordEncoder(output.writeOptions())
	sentence := passiveRecord(t).documents[0].Sentences[0]
	var value []byte
	for range copies {
		var err error
		value, err = encoder.AppendSentence(value, sentence)
		if err != nil {
			t.Fatal(err)
		}
	}
	held := encoder.Held()
	value = encoder.AppendEnd(value)
	var document struct{ Relations []struct{ Sentence int } }
	if err := json.Unmarshal(value, &document); err != nil || len(document.Relations) != copies {
		t.Fatalf("%d relations: %v", len(document.Relations), err)
	}
	for i, relation := range document.Relations {
		if relation.Sentence != i {
			t.Fatalf("relation %d is of sentence %d", i, relation.Sentence)
		}
	}
	if around := len(value) - held; around != len(`{"id":7,"relations":[],"language":"en"}`) {
		t.Errorf("%d of %d bytes were counted as held", held, len(value))
	}
}
