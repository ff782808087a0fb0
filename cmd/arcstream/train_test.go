package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestTrainSaysWhenNothingIsHeldOut(t *testing.T) {
	const sentence = "1 Owls _ NOUN NNS _ 2 nsubj _ _\n2 hunt _ VERB VBP _ 0 root _ _\n\n"
	for sentences, want := range map[int]bool{9: true, 10: false} {
		treebank := fileHolding(t, "train.conllu", strings.Repeat(sentence, sentences))
		_, log, err := runInProcess("", "train", treebank, "--out", filepath.Join(t.TempDir(), "model"),
			"--decoder", "mst", "--epochs", "1", "--pruner-epochs", "1")
		if err != nil || strings.Contains(log, "nothing could be held out") != want {
			t.Errorf("%d sentences gave %v and\n%s", sentences, err, log)
		}
	}
}
