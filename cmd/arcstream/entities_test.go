package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

func mustRun(t *testing.T, input string, args ...string) string {
	t.Helper()
	out, log, err := runInProcess(input, args...)
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, log)
	}
	return out
}

func TestTheBundledModelFindsEntitiesInEveryKindOfInput(t *testing.T) {
	const want = `"entities":[{"type":"PERSON","text":"Maria Lindqvist","start":0,"end":15,"sentence":0},` +
		`{"type":"GPE","text":"Madrid","start":24,"end":30,"sentence":0},` +
		`{"type":"DATE","text":"last year","start":31,"end":40,"sentence":0}]`
	const tagged = "Maria/NNP Lindqvist/NNP visited/VBD Madrid/NNP last/JJ year/NN"
	const stored = "--model ../../model/testdata/release/"
	for input, flags := range map[string]string{
		"Maria Lindqvist visited Madrid last year.":         "--decoder mst",
		`{"a":"Maria Lindqvist visited Madrid last year."}`: "--field a --into b --omit sentences",
		tagged:        stored + "dependency.model",
		tagged + "\n": stored + "parent.model --decoder pcfg",
	} {
		got := mustRun(t, input, append([]string{"parse", "--entities", "--to", "json"}, strings.Fields(flags)...)...)
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s", flags, got)
		}
	}
}

// drugSentences returns sentences of "patient took DOSE of DRUG", each word with its IOB tag.
func drugSentences(drugs ...string) (sentences [][][2]string) {
	for i, drug := range drugs {
		for j, patient := range []string{"She", "He", "Nobody", "Everyone"} {
			dose := fmt.Sprint(5 * (i + j + 1))
			sentences = append(sentences, [][2]string{
				{patient, "O"}, {"took", "O"}, {dose, "B-DOSE"}, {"mg", "I-DOSE"},
				{"of", "O"}, {drug, "B-DRUG"}, {".", "O"},
			})
		}
	}
	return sentences
}

func asColumns(sentences [][][2]string) (file string) {
	for _, sentence := range sentences {
		for _, word := range sentence {
			file += word[0] + " " + word[1] + "\n"
		}
		file += "\n"
	}
	return file
}

func asTreebank(sentences [][][2]string) (file string) {
	for _, sentence := range sentences {
		for i, word := range sentence {
			file += fmt.Sprintf("%d\t%s\t_\tX\t_\t_\t%d\tdep\t_\tNER=%s\n", i+1, word[0], i, word[1])
		}
		file += "\n"
	}
	return file
}

func TestUsersTrainAndScoreTypesOfTheirOwn(t *testing.T) {
	train := drugSentences("aspirin", "codeine", "insulin", "morphine", "warfarin", "heparin")
	test := drugSentences("ibuprofen")
	testColumns := fileHolding(t, "test.iob", asColumns(test))
	for name, file := range map[string]string{"train.iob": asColumns(train), "train.conllu": asTreebank(train)} {
		out := filepath.Join(t.TempDir(), "drugs.model")
		flags := []string{"--out", out, "--decoder", "mst", "--epochs", "1", "--pruner-epochs", "1"}
		mustRun(t, "", append([]string{"train", fileHolding(t, name, file)}, flags...)...)
		parsed := mustRun(t, "", "parse", testColumns, "--model", out, "--decoder", "mst", "--entities")
		scores := strings.Join(strings.Fields(mustRun(t, parsed, "eval", testColumns, "-")), " ")
		if !strings.Contains(scores, "Entities 100.00 8 of 8 entities") ||
			!strings.Contains(scores, "DRUG 4 4 100.00") {
			t.Errorf("%s: got %s of\n%s", name, scores, parsed)
		}
		// A model of entities alone borrows the bundled parser.
		if borrows := strings.Contains(parsed, "\tnsubj\t"); borrows != (name == "train.iob") {
			t.Errorf("%s: the trees are\n%s", name, parsed)
		}
	}
}

func TestTheSameEntitiesGiveTheSameModelFromAFileOrAFolder(t *testing.T) {
	file := fileHolding(t, "train.iob", asColumns(drugSentences("zyqqol", "vrxxine", "kwaazol")))
	classes := fileHolding(t, "classes.txt", "zyqqol 1 2 3 4 5 6\n")
	var models []string
	for _, data := range []string{file, filepath.Dir(file)} {
		out := filepath.Join(t.TempDir(), "drugs.model")
		mustRun(t, "", "train", data, "--out", out, "--entity-epochs", "2", "--width", "32", "--word-classes", classes)
		model, err := os.ReadFile(out)
		rig.Must(t, err)
		models = append(models, string(model))
	}
	if models[0] != models[1] {
		t.Error("the models differ")
	}
}

func TestEntitiesThatCannotBeLearned(t *testing.T) {
	good := asColumns(drugSentences("aspirin"))
	for _, c := range []struct{ file, flags, want string }{
		{"Dogs O\nbark O\n", "", "marks no entity"},
		{good + "Ada\n", "", `line 33: "Ada" lacks a tag`},
		{"Dogs/NNS bark/VBP\n", "--entities", "no column marks entities"},
		{"Ada B-\x01\nmet O\n", "", "not safe in a column"},
		{good, "--labelled .", "--labelled is for trees"},
		{good, "--width 33", "in steps of 32"},
		{good, "--entity-epochs -1", "must not be negative"},
		{good, "--word-classes " + fileHolding(t, "classes.txt",
			"\nword 1 2 3 4 5 256\n"), "line 2: want a word, and 6"},
	} {
		args := []string{"train", fileHolding(t, "train.iob", c.file), "--out", filepath.Join(t.TempDir(), "m")}
		_, _, err := runInProcess("", append(args, strings.Fields(c.flags)...)...)
		if !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%.20q %s: got the error %v, want %s", c.file, c.flags, err, c.want)
		}
	}
}

func TestEvalScoresEntitiesBesideTreesAndComparesThem(t *testing.T) {
	treebank := asTreebank(drugSentences("aspirin"))
	gold := fileHolding(t, "gold.conllu", treebank)
	worse := fileHolding(t, "worse.conllu", strings.ReplaceAll(treebank, "B-DRUG", "O"))
	got := strings.Join(strings.Fields(mustRun(t, "", "eval", gold, gold, worse)), " ")
	for _, want := range []string{"UAS 100.00", "Entities 66.67 4 of 8 entities", "Entities -33.33 95% interval"} {
		if !strings.Contains(got, want) {
			t.Errorf("want %s in %s", want, got)
		}
	}
	got = mustRun(t, mustRun(t, strings.ReplaceAll(treebank, "NER", "X"), "parse"), "eval", gold, "-")
	if strings.Contains(got, "Entities") {
		t.Errorf("a parse without entities was scored for them:\n%s", got)
	}
}
