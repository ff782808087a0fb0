package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// runInProcess runs the program's root command without building it.
func runInProcess(stdin string, args ...string) (stdout, stderr string, err error) {
	var out, log bytes.Buffer
	root := newRootCommand()
	root.SetArgs(args)
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(&out)
	root.SetErr(&log)
	err = root.Execute()
	return out.String(), log.String(), err
}

func fileHolding(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

const (
	evalGold      = "1 Dogs _ NOUN _ _ 2 nsubj 2:nsubj|3:nsubj _\n2 keep _ VERB _ _ 0 root\n3 barking _ VERB _ _ 2 xcomp\n4 . _ PUNCT _ _ 2 punct\n"
	evalPredicted = "1 Dogs _ NOUN _ _ 2 obj _ Confidence=0.75\n2 keep _ VERB _ _ 0 root\n3 barking _ VERB _ _ 2 xcomp\n4 . _ PUNCT _ _ 3 punct\n"
	evalBrackets  = "( (S (NP (NNS Dogs)) (VP (VBP keep) (S (VP (VBG barking)))) (. .)) )\n"
	evalFlatter   = "(S (NP (NNS Dogs)) (VP (VBP keep) (VBG barking)) (. .))\n"
)

func TestEvalReports(t *testing.T) {
	gold, brackets := fileHolding(t, "gold", evalGold), fileHolding(t, "gold.mrg", evalBrackets)
	for _, c := range []struct {
		stdin string
		args  []string
		want  []string
	}{
		{evalPredicted, []string{gold, "-"}, []string{"UAS 75.00 3 of 4 words LAS 50.00", "All arcs, F 66.67 3 of 5 arcs; precision 75.00, recall 60.00", "Calibration error 0.2500"}},
		{evalPredicted, []string{gold, "-", "--no-punct"}, []string{"UAS 100.00", "LAS 66.67", "Complete match 100.00"}},
		{evalPredicted, []string{gold, "-", "--by-label", "--by-length"}, []string{"xcomp 1 1 100.00 100.00 100.00", "1-10 1 4 75.00 50.00"}},
		{evalPredicted, []string{gold, "-", gold, "--samples", "99"}, []string{"less standard input", "UAS +25.00 95% interval +25.00 to +25.00 p = 0.0100"}},
		{
			"1 Dogs _ NOUN _ _ 0 root\n\n1 keep _ NOUN _ _ 0 root\n2 barking. _ VERB _ _ 1 xcomp\n",
			[]string{gold, "-"},
			[]string{"Tokens 57.14 2 of 4 tokens", "Sentences 0.00 0 of 1", "UPOS 28.57 1 of 4", "Lemmas 57.14 2 of 4"},
		},
		{evalFlatter, []string{brackets, "-"}, []string{"Precision 100.00 3 of 3", "Recall 60.00 3 of 5", "F1 75.00"}},
		{evalFlatter, []string{brackets, "-", brackets}, []string{"F1 +25.00"}},
	} {
		out, _, err := runInProcess(c.stdin, append([]string{"eval"}, c.args...)...)
		for _, want := range c.want {
			if err != nil || !strings.Contains(strings.Join(strings.Fields(out), " "), want) {
				t.Errorf("%v: got %v and\n%swant %s", c.args, err, out, want)
			}
		}
	}
}

func TestEvalJSON(t *testing.T) {
	gold := fileHolding(t, "gold", evalGold)
	out, _, err := runInProcess(evalPredicted, "eval", gold, "-", gold, "--json")
	var report struct {
		LAS         struct{ F1, Correct float64 }
		Other       struct{ LAS struct{ F1 float64 } }
		Comparisons map[string]struct{ Difference float64 }
	}
	if err != nil || json.Unmarshal([]byte(out), &report) != nil ||
		report.LAS.F1 != 50 || report.LAS.Correct != 2 || report.Other.LAS.F1 != 100 || report.Comparisons["las"].Difference != 50 {
		t.Errorf("got %v and %s", err, out)
	}
}

func TestEvalRefusals(t *testing.T) {
	gold, brackets := fileHolding(t, "gold", evalGold), fileHolding(t, "gold.mrg", evalBrackets)
	for _, c := range []struct{ gold, stdin, want string }{
		{gold, "", "standard input holds no sentence"},
		{gold, strings.Replace(evalPredicted, "keep", "kept", 1), `has "kept" in the sentence on line 1`},
		{gold, evalPredicted + "7 a _ X _ _ 1 dep", "standard input: line 5"},
		{gold, evalBrackets, "word 1 has no head"},
		{brackets, evalGold, "parse --to ptb"},
		{brackets, evalFlatter + evalFlatter, "has 1 trees, and the predicted one has 2"},
		{"-", "", "only one of the files"},
	} {
		if _, _, err := runInProcess(c.stdin, "eval", c.gold, "-"); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}
