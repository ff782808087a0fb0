package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// arcsOf returns the heads and labels of CoNLL-U.
func arcsOf(t *testing.T, output string) string {
	t.Helper()
	sentences, err := conll.ReadRecord([]byte(output), conll.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	var arcs []string
	for _, s := range sentences {
		for _, word := range s.Words {
			arcs = append(arcs, fmt.Sprint(word.Head, ":", word.Deprel))
		}
	}
	return strings.Join(arcs, " ")
}

func TestParseGivesOneTreeHoweverTheTextCame(t *testing.T) {
	const clean = "The/DT café/NN (/-LRB- new/JJ )/-RRB- sells/VBZ tea/NN ./.\n"
	want, _, err := runInProcess(clean, "parse", "--confidence")
	if err != nil || !strings.Contains(arcsOf(t, want), "6:nsubj") {
		t.Fatalf("got %v and\n%s", err, want)
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, _ = io.WriteString(packer, clean)
	_ = packer.Close()
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	legacy, _ := charmap.Windows1252.NewEncoder().String(clean)
	escaped := strings.NewReplacer("(/", "-LRB-/", ")/", "-RRB-/").Replace(clean)
	for name, input := range map[string]string{
		"gzip": packed.String(), "UTF-16": wide, "Windows-1252": legacy, "decomposed": norm.NFD.String(clean), "-LRB-": escaped,
		"lower case": strings.Replace(strings.ToLower(clean), "the", "The", 1),
		"underscore": strings.ReplaceAll(clean, "/", "_"),
		"vertical":   strings.NewReplacer("/", "\t", " ", "\r\n").Replace(clean),
		"NLTK":       `[["` + strings.NewReplacer("/", `","`, " ", `"],["`, "\n", `"]]`).Replace(clean),
		"brackets":   "(S (" + `DT The) (NN café) (-LRB- -LRB-) (JJ new) (-RRB- -RRB-) (VBZ sells) (NN tea) (. .))`,
	} {
		got, _, err := runInProcess(input, "parse", "--confidence")
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		// Equal confidences show that the model saw the same sentence, not just one with the same tree.
		got = strings.NewReplacer("\t-LRB-\t_\tPUNCT", "\t(\t_\tPUNCT", "\t-RRB-\t_\tPUNCT", "\t)\t_\tPUNCT", "-LRB- new -RRB-", "( new )").Replace(norm.NFC.String(got))
		if got != want {
			t.Errorf("%s gave\n%swant\n%s", name, got, want)
		}
	}
}

func TestParseGoesOnPastBadSentencesAndFiles(t *testing.T) {
	first, second := fileHolding(t, "in.txt", "Dogs/NNS bark/VBP\nCats/NNS purr\nGo/VB\n"), fileHolding(t, "in.txt", `[["Stop", "VB"]]`)
	out, log, err := runInProcess("Wait/VB", "parse", first, "no-such-file", second, "-")
	if err == nil || err.Error() != "2 errors; 4 sentences parsed" {
		t.Errorf("got the error %v", err)
	}
	if !strings.Contains(log, `in.txt: line 2: "purr" has no tag`) || !strings.Contains(log, "no-such-file: ") {
		t.Errorf("the log is %s", log)
	}
	var ids []string
	for line := range strings.Lines(out) {
		if id, found := strings.CutPrefix(line, "# sent_id = "); found {
			ids = append(ids, strings.TrimSpace(id))
		}
	}
	if got := strings.Join(ids, " "); got != "in.txt-1 in.txt-3 in.txt~2-1 stdin-1" {
		t.Errorf("the sentences are %s", got)
	}
}

func TestParseFlags(t *testing.T) {
	const text = "Dogs/NNS chase/VBP cats/NNS"
	for _, c := range []struct{ input, flags, want string }{
		{text, "--to tree", "└─ obj: cats (3) NOUN"},
		{text, "--to json --terms", `"terms":["chase-nsubj-dogs","chase-obj-cats"]`},
		{text, "--decoder mst --k-best 3", "# kbest_3 = "},
		{text, "--decoder second-order --max-reattachments 1 --beam 0.01 --stats", "1 sentences, 3 words"},
		{"1 Dogs _ NOUN _ _ 3\n2 chase _ VERB\n3 cats _ NOUN", "--keep-heads", "NOUN\t_\t_\t3\t"},
		{"1 Dogs _ NOUN _ _ 2\n2 chase _ VERB _ _ 1", "--keep-heads", "standard input: line 1: "},
		{"Dogs\tNNP\tNNS\nbark\tNN\tVBP", "--columns form,_,xpos", "NOUN\tNNS\t"},
		{"Dogs\tNNS", "--columns lemma,xpos", "--columns: no column is form"},
		{"Hunde/N.Reg bellen/V.Fin laut/A.Pos", "", "line 1: warning: "},
		{"caf\xe9/NN", "", "read as Windows-1252"},
		{"New York/NNP", "--spaces-in-words", "1\tNew York\t"},
		{text, "--max-words 2", "limit of 2 words (see --max-words"},
		{strings.Repeat("No tags here at all\n", 50), "--tagged-only", "11 errors"},
		{text, "--tagged-only --from text", "would refuse all input"},
		{text, "--to ptb", "--to ptb is not offered by"},
		{text, "--decoder second-order --k-best 2", "--k-best is not offered by the decoder second-order; these offer it: "},
		{text, "--decoder fourth-order", "third-order"},
		{text, "--terms", "--terms needs --to json"},
		{text, "--k-best 0", "--k-best: it takes a number from 1 to 1000"},
		{text, "--to json --terms --terms=false --relations", `}]}],"relations":`},
		{text, "--to conllx --k-best 2", "# kbest_2 = "},
		{text, "--to xml", "choose from conllu"},
		{text, "--encoding klingon", "not a known encoding"},
		{text, "--threads -1", "--threads must be"},
		{text, "--beam NaN", "--beam must be"},
	} {
		out, log, err := runInProcess(c.input, append([]string{"parse"}, strings.Fields(c.flags)...)...)
		if got := fmt.Sprint(out, log, err); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s\nwant %s", c.flags, got, c.want)
		}
	}
}

func TestParsedTreebankIsValidWhateverTheThreads(t *testing.T) {
	path := testenv.Data(t, "treebanks/en_ewt/dev.conllu")
	one, _, err := runInProcess("", "parse", path, "--threads", "1")
	if err != nil {
		t.Fatal(err)
	}
	if many, _, _ := runInProcess("", "parse", path, "--threads", "5"); many != one {
		t.Error("five threads gave another output than one")
	}
	const script = `
import sys, conllu
from udtools import Validator
assert len(conllu.parse(open(sys.argv[1], encoding="utf-8").read())) == 2001
assert Validator(lang="en", level=2, output=sys.stdout).validate_files([sys.argv[1]])`
	if output, err := exec.Command(testenv.Python(t), "-c", script, fileHolding(t, "parsed.conllu", one)).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

func TestVariablesStandInForFlagsThatAreNotGiven(t *testing.T) {
	t.Setenv("ARCSTREAM_FROM", "lines")
	t.Setenv("ARCSTREAM_TO", "tree")
	for flags, want := range map[string]string{
		"":                      `{"a":"One. Two"}` + "\nroot: ",
		"--to conllu":           `# text = {"a":"One. Two"}`,
		"--from text --field a": "\nTwo\nroot: ",
		"--field a --into b":    `"text":"One. Two"`,
	} {
		got, _, err := runInProcess(`{"a":"One. Two"}`, append([]string{"parse"}, strings.Fields(flags)...)...)
		if err != nil || !strings.Contains(got, want) {
			t.Errorf("%s: got %s and the error %v", flags, got, err)
		}
	}
}

func TestAFieldThatNoDocumentHasIsNamedWithThoseThatTheyHave(t *testing.T) {
	const documents = `{"title":"Rain fell.","body":"It stopped.","views":3}` + "\n" + `{"title":"Snow fell."}` + "\n"
	_, log, err := runInProcess(documents, "parse", "--field", "title", "--field", "bdoy")
	if err != nil || strings.Count(log, "warning") != 1 || !strings.Contains(log, `no document has the field "bdoy"`) ||
		!strings.Contains(log, `"body"`) || strings.Contains(log, "views") {
		t.Errorf("a misspelt field: got the log %q and the error %v", log, err)
	}
	if _, log, err := runInProcess(documents, "parse", "--field", "title", "--field", "body"); err != nil || log != "" {
		t.Errorf("a field that some documents have: got the log %q and the error %v", log, err)
	}
}
