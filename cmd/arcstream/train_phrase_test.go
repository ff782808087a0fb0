package main

import (
	"path/filepath"
	"strings"
	"testing"
)

const phraseTrees = `( (S (NP (NNS Owls)) (VP (VBP hunt) (NP (DT the) (NNS voles))) (. .)) )
( (S (NP (DT The) (NNS voles)) (VP (VBP hide)) (. .)) )
`

func TestTrainAndParsePhrases(t *testing.T) {
	treebank, out := fileHolding(t, "train.mrg", strings.Repeat(phraseTrees, 10)), filepath.Join(t.TempDir(), "phrase.model")
	if _, stderr, err := runInProcess("", "train", treebank, "--decoder", "cube", "--out", out); err != nil || !strings.Contains(stderr, "with pcfg, cube") {
		t.Fatalf("%v\n%s", err, stderr)
	}
	for _, decoder := range []string{"pcfg", "cube"} {
		if got, _, err := runInProcess(phraseTrees, "parse", "--decoder", decoder, "--model", out, "--to", "ptb"); err != nil || got != phraseTrees {
			t.Errorf("%s gave %v and\n%s", decoder, err, got)
		}
	}
}

func TestTrainPhrasesRefuses(t *testing.T) {
	good, broken := fileHolding(t, "good.mrg", phraseTrees), fileHolding(t, "broken.mrg", phraseTrees+"( (S (NN a b)) )\n")
	for cause, args := range map[string][]string{
		"and mst does not":        {good, "--decoder", "pcfg,mst"},
		"needs --grammar parent":  {good, "--decoder", "pcfg", "--vertical", "3"},
		"needs --decoder cube":    {good, "--decoder", "pcfg", "--folds", "3"},
		"a dependency decoder":    {good, "--decoder", "cube", "--algorithm", "crf"},
		"1 of 3 trees are broken": {broken, "--decoder", "pcfg"},
	} {
		args = append([]string{"train", "--out", filepath.Join(t.TempDir(), "m")}, args...)
		if _, _, err := runInProcess("", args...); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v: got %v, want %q", args, err, cause)
		}
	}
}
