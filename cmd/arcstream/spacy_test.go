package main

import (
	"encoding/json"
	"os/exec"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// seenBySpaCy is what testdata/load_spacy.py prints of a Doc.
type seenBySpaCy struct {
	Text, Tokens      string
	Sentences         int
	Entities, Objects string
}

func TestSpaCyLoadsOurOutput(t *testing.T) {
	const spaced = "\n  Ada Okafor didn't  buy the mill.\u00a0She\tsold 😀 kilns.\r\n\r\n\u200b Rain fell. \n"
	// The words of "tha" do not spell it. spaCy would refuse the feature "odd", and the tag QQ.
	const fused = "1\tShe\tshe\tPRON\t_\t_\t2\t_\t_\t_\n2\tsold\tsell\tVERB\t_\todd\t0\t_\t_\t_\n" +
		"3-4\ttha\t_\t_\t_\t_\t_\t_\t_\t_\n3\tthe\tthe\tQQ\t_\t_\t5\t_\t_\t_\n4\told\told\tADJ\t_\t_\t5\t_\t_\t_\n" +
		"5\tkilns\tkiln\tNOUN\t_\t_\t2\t_\t_\t_\n"
	var all strings.Builder
	var want []seenBySpaCy
	for _, c := range []struct {
		input, flags string
		docs         []seenBySpaCy
	}{
		{spaced, "--entities", []seenBySpaCy{{
			spaced, "Ada|Okafor|did|n't|buy|the|mill|.|She|sold|😀|kilns|.|Rain|fell|.", 3, "Ada Okafor/PERSON",
			"buy mill|sell kiln",
		}}},
		{`{"a":"Dogs bark.","b":["Cats purr. "]} {"a":null}`, "--field a --field b", []seenBySpaCy{
			{"Dogs bark.", "Dogs|bark|.", 1, "", ""}, {"Cats purr. ", "Cats|purr|.", 1, "", ""}, {},
		}},
		{`{"a":"<p>She sold <b>k</b>ilns &amp; ovens.</p>"}`, "--field a", []seenBySpaCy{
			{"She sold kilns & ovens.", "She|sold|kilns|&|ovens|.", 1, "", "sell kiln"},
		}},
		{fused + "\n" + fused, "--keep-heads", []seenBySpaCy{
			{"She sold tha kilns", "She|sold|tha|kilns", 1, "", "sell kiln"},
			{"She sold tha kilns", "She|sold|tha|kilns", 1, "", "sell kiln"},
		}},
	} {
		output, _, err := runInProcess(c.input, strings.Fields("parse --to spacy "+c.flags)...)
		if err != nil {
			t.Fatal(err)
		}
		all.WriteString(output)
		want = append(want, c.docs...)
	}
	if !strings.Contains(all.String(), `"source_start":15,"source_end":24`) {
		t.Errorf("the word with markup in it has no place in the source:\n%s", &all)
	}

	load := exec.Command(testenv.Python(t), "testdata/load_spacy.py")
	load.Stdin = strings.NewReader(all.String())
	output, err := load.CombinedOutput()
	lines := strings.Split(strings.TrimSpace(string(output)), "\n")
	if err != nil || len(lines) != len(want) {
		t.Fatalf("%v: %s", err, output)
	}
	for i, line := range lines {
		var got seenBySpaCy
		if err := json.Unmarshal([]byte(line), &got); err != nil || got != want[i] {
			t.Errorf("got %#v, want %#v", got, want[i])
		}
	}
}
