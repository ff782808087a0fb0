package main

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
)

const diffArticles = `{"id":1,"title":"Mill sold","body":"<p>Ada Okafor didn't buy <b>the mill</b>. She left Leeds.</p>"}
{"id":2}
{"id":3,"title":"Rain","body":["It rained in Hull.",""]}
`

func statusOfDiff(t *testing.T, stdin string, args ...string) (output string, status int) {
	t.Helper()
	output, _, err := runInProcess(stdin, append([]string{"diff"}, args...)...)
	if exit, ok := errors.AsType[*exitError](err); ok {
		return output + err.Error(), exit.status
	} else if err != nil {
		t.Fatal(err)
	}
	return output, 0
}

func TestDiffFindsOneParseTheSameInEveryForm(t *testing.T) {
	var files []string
	for _, flags := range []string{"--to conllu", "--to json --relations", "--into syntax --relations --references"} {
		args := strings.Fields("parse --field title --field body --entities " + flags)
		output, _, err := runInProcess(diffArticles, args...)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, fileHolding(t, "parsed", output))
	}
	for _, a := range files {
		for _, b := range files {
			if output, status := statusOfDiff(t, "", a, b); status != 0 || !strings.Contains(output, "\nentities ") {
				t.Errorf("got the status %d and\n%s", status, output)
			}
		}
	}
}

func TestDiffExitsAsDiffDoes(t *testing.T) {
	gold := fileHolding(t, "gold", evalGold)
	changed := strings.Replace(evalPredicted, "VERB", "VE\x1b[2JRB", 1)
	output, status := statusOfDiff(t, changed, gold, "-")
	for _, want := range []string{"1  nsubj → obj\n", "Dogs: Dogs keep barking .\n", "A: punct of keep\n", "B: punct of barking\n"} {
		if status != statusDifferent || !strings.Contains(output, want) || strings.Contains(output, "\x1b") {
			t.Errorf("got the status %d, and want %q in\n%s", status, want, output)
		}
	}

	output, _ = statusOfDiff(t, evalPredicted, gold, "-", "--json", "--kinds=1")
	var result diffResult
	if err := json.NewDecoder(strings.NewReader(output)).Decode(&result); err != nil || result.Same {
		t.Fatal(err, output)
	}
	if arcs := result.Layers[5]; arcs.Layer != "arcs" || arcs.Same != 2 || arcs.Differences != 2 || len(arcs.Kinds) != 1 {
		t.Errorf("got %+v", arcs)
	}

	for want, args := range map[string][]string{
		"two files":                 {gold},
		"no-such-file":              {gold, "no-such-file"},
		"unknown flag":              {gold, gold, "--unified"},
		"the texts differ":          {gold, fileHolding(t, "other", "Cats/NNS purr/VBP")},
		"only if both have offsets": {gold, fileHolding(t, "omitted", `{"sentences":[{"text":"Dogs","start":0}]}`)},
		"no layer":                  {fileHolding(t, "input", diffArticles), fileHolding(t, "input", diffArticles)},
	} {
		if output, status := statusOfDiff(t, "", args...); status != statusTrouble || !strings.Contains(output, want) {
			t.Errorf("%v: got the status %d and %s, want %q", args, status, output, want)
		}
	}
}
