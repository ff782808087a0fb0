package main

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

func TestParseTakesPlainText(t *testing.T) {
	const version1 = "--model ../../model/testdata/release/dependency.model"
	for _, c := range []struct{ input, flags, want string }{
		{"She didn't pay. Was it free?\n", "", "# text = She didn't pay.\n1\tShe\tshe\tPRON\tPRP\t"},
		{"She didn't pay. Was it free?\n", "", "2-3\tdidn't\t"},
		{"She didn't pay. Was it free?\n", "--to json", `"text":"Was it free?","start":16`},
		{"It rains. We stay.\nGo\n", "--from lines", "# text = It rains. We stay.\n"},
		{"It rains, we stay.\n", "--from tokens", "2\trains,\t"},
		{"1\tThe\n2\tdogs\n3\tsleep\n", "--from conllu", "2\tdogs\tdog\tNOUN\tNNS\t"},
		{"The/Q1 dogs/Q2 sleep/Q3\n", "--retag", "2\tdogs\tdog\tNOUN\tNNS\t"},
		{"The/DT dogs/VBZ sleep/VBP\n", "", "\tVBZ\t"},
		{strings.Repeat("and on ", 20), "--from text --max-words 10", "# parser_warning = long_sentence"},
		{"1\tThe\n2\tdogs\n", "--from conllu --tagged-only", "has no part-of-speech tags"},
		{"One.\n\nTwo.\n", "--from text " + version1, "line 1 has no tags: the model has no tokenizer"},
		{"One.\n\nTwo.\n", "--from text " + version1, "1 error; 0 sentences"},
		{"1\tThe\n2\tdogs\n", "--from conllu " + version1, "it parses only tagged words"},
		{"Go/VB", "--retag " + version1, "--retag: the model has no tokenizer"},
	} {
		out, log, err := runInProcess(c.input, append([]string{"parse"}, strings.Fields(c.flags)...)...)
		got := fmt.Sprint(out, log, err)
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s\nwant %s", c.flags, got, c.want)
		}
	}
}

func TestParsedTextIsValidWhateverTheThreads(t *testing.T) {
	path := testenv.Data(t, "peers/en_ewt.dev.txt")
	one, _, err := runInProcess("", "parse", path, "--from", "text", "--threads", "1")
	if err != nil {
		t.Fatal(err)
	}
	many, _, _ := runInProcess("", "parse", path, "--from", "text", "--threads", "5")
	if many != one {
		t.Error("five threads gave another output than one")
	}
	const script = `
import sys
from udtools import Validator
assert Validator(lang="en", level=2, output=sys.stdout).validate_files([sys.argv[1]])`
	command := exec.Command(testenv.Python(t), "-c", script, fileHolding(t, "parsed.conllu", one))
	if output, err := command.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}
