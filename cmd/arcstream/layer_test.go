package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/internal/server"
	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/pipeline"
)

// This file is all that a new layer of spans takes. CONTRIBUTING.md quotes it.

var numbers = pipeline.Stage{
	Adds:  "numbers",
	Usage: "add the numbers, each with what it counts, to JSON",
	Start: func() pipeline.StageFunc { return findNumbers },
}

func findNumbers(d *document.Document) error {
	for i, sentence := range d.Sentences {
		for at, word := range sentence.Words {
			if id := at + 1; word.Deprel == "nummod" && word.Head > id {
				d.AddSpan("numbers", document.Span{Sentence: i, First: id, Last: word.Head, Type: "COUNT"})
			}
		}
	}
	return nil
}

const (
	numbersArticle = `{"body":"Léa has a farm. She sold three old goats."}`
	numbersAnswer  = `{"body":"Léa has a farm. She sold three old goats.","syntax":{"body":` +
		`{"numbers":[{"type":"COUNT","text":"three old goats","start":25,"end":40,"sentence":1}],"language":"en"}}}` + "\n"
)

func TestANewLayerHasAFlag(t *testing.T) {
	t.Cleanup(pipeline.Register(numbers))
	got, _, err := runInProcess(numbersArticle, "parse", "--field=body", "--into=syntax",
		"--omit=sentences", "--numbers")
	if err != nil || got != numbersAnswer {
		t.Errorf("got %s and the error %v", got, err)
	}
	if help, _, _ := runInProcess("", "parse", "--help"); !strings.Contains(help, numbers.Usage) {
		t.Errorf("the help lacks the flag:\n%s", help)
	}
	if got, _, _ := runInProcess("Three goats.", "parse", "--to=json"); strings.Contains(got, "numbers") {
		t.Errorf("the layer came unasked: %s", got)
	}
	_, _, err = runInProcess("Three goats.", "parse", "--numbers")
	if err == nil || err.Error() != "--numbers needs --to json" {
		t.Errorf("CoNLL-U gave the error %v", err)
	}
}

func TestANewLayerHasAConfigKeyAndAQueryParameter(t *testing.T) {
	t.Cleanup(pipeline.Register(numbers))
	settings, err := config.Source{Path: fileHolding(t, "arcstream.yaml", `
input: {fields: [body]}
outputs: [{topic: index, into: syntax, omit: sentences, numbers: true}]`)}.Load()
	rig.Must(t, err)
	binary, err := rig.Build(t.TempDir())
	rig.Must(t, err)
	plugins := []string{binary, "plugin", "serve"}
	decoders, err := dispatch.New(t.Context(), dispatch.Options{Config: settings, Self: plugins})
	rig.Must(t, err)
	defer decoders.Close()

	// These are the processor's steps for a record.
	options, err := settings.Options(config.Decoder{}, config.Output{})
	rig.Must(t, err)
	var record pipeline.Record
	rig.Must(t, record.Read([]byte(numbersArticle), options.Input))
	results, err := decoders.Dispatch(t.Context(), []dispatch.Input{{Units: record.Units()}})
	rig.Must(t, err)
	rig.Must(t, record.Apply(results[0].Analyses, results[0].Writes...))
	if got, err := record.Append(nil, results[0].Writes[0]); err != nil || string(got) != numbersAnswer {
		t.Errorf("the output is %s, with the error %v", got, err)
	}

	const url = "http://localhost/v1/parse?field=body&into=syntax&omit=sentences&numbers"
	response := httptest.NewRecorder()
	handler := server.New(server.Options{Decoders: decoders, Ready: decoders.Ready})
	handler.ServeHTTP(response, httptest.NewRequest(http.MethodPost, url, strings.NewReader(numbersArticle)))
	if got := response.Body.String(); got != numbersAnswer {
		t.Errorf("the route answers %s", got)
	}
}
