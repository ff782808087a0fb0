package conll_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

func phraseTree(t *testing.T, text string) *conll.PhraseTree {
	t.Helper()
	trees, err := conll.ReadBrackets(strings.NewReader(text))
	if err != nil || len(trees) != 1 {
		t.Fatalf("%q gave %d trees and the error %v", text, len(trees), err)
	}
	return trees[0]
}

func bracketLine(tree *conll.PhraseTree) string {
	return strings.TrimSpace(string(conll.AppendBrackets(nil, tree.Words, tree.Root)))
}

func TestBracketsReadsEveryLayout(t *testing.T) {
	const want = "( (S (NP (NNS Owls)) (VP (VBP hunt))) )"
	for _, text := range []string{
		want,
		"(S (NP (NNS Owls)) (VP (VBP hunt)))",
		"(ROOT (S (NP (NNS Owls)) (VP (VBP hunt))))",
		"((TOP(S(NP(NNS Owls))(VP(VBP hunt)))))",
		"\ufeff*x* header *x*\r\n# note\r\n( (S\r\n\t(NP (NNS Owls) )\r\n\r\n(VP (VBP\r\nhunt))))\r\n",
		"( (S-TPC=2 (NP-SBJ-1 (NNS Owls)) (VP (VBP hunt) (S (NP (-NONE- *-1)) (VP (-NONE- *?*))))) )",
	} {
		if got := bracketLine(phraseTree(t, text)); got != want {
			t.Errorf("%q reads as %s", text, got)
		}
		if !conll.LooksLikeBrackets([]byte(text)) {
			t.Errorf("%q is not recognised", text)
		}
	}
}

func TestBracketsWithoutOneTopPhrase(t *testing.T) {
	for _, text := range []string{"( (UH Oh) )", "( (NP (NNS Owls)) (. .) )", "( (NP (NN a)) (NP (NN b)) )"} {
		if tree := phraseTree(t, text); tree.Root.Label != conll.RootLabel || bracketLine(tree) != text {
			t.Errorf("%q reads as %s under %q", text, bracketLine(tree), tree.Root.Label)
		}
	}
}

func TestBracketsAreNotConfusedWithTaggedText(t *testing.T) {
	for _, text := range []string{"", "(/-LRB- see/VB )/-RRB-", "(_-LRB- a_DT )_-RRB-", "(\t-LRB-\nsee\tVB\n)\t-RRB-\n", "( see below for more )", "1\t(\t("} {
		if conll.LooksLikeBrackets([]byte(text)) {
			t.Errorf("%q is taken for brackets", text)
		}
	}
}

func TestBracketsReportsAFaultAndGoesOn(t *testing.T) {
	const good = "( (NP (NN rain)) )"
	for bad, cause := range map[string]string{
		"( (S (NP (NN a)) )":        "lacks 1 closing",
		"stray words":               "outside any tree",
		"( (NP a (NN b)) )":         `"a" has no tag`,
		"( (NP (NN b) a) )":         `"a" has no tag`,
		"( (NP (NN a b)) )":         "second word",
		"( (NP (NN)) )":             "needs a tag and a word",
		"( (NP (-NONE- *)) )":       "no words",
		"( (NP (NN caf\xe9)) )":     "not UTF-8",
		strings.Repeat("(X ", 6000): "nested",
	} {
		reader := conll.NewBracketReader(strings.NewReader(good + "\n" + bad + "\n" + good))
		_, _ = reader.Read()
		_, err := reader.Read()
		var fault *conll.BracketError
		if !errors.As(err, &fault) || fault.Line != 2 || !strings.Contains(fault.Cause, cause) {
			t.Errorf("%.30q: got %v, want line 2 and %q", bad, err, cause)
		}
		if tree, err := reader.Read(); err != nil || tree.Line != 3 {
			t.Errorf("%.30q: the next tree gave %v", bad, err)
		}
		if _, err := reader.Read(); !errors.Is(err, io.EOF) {
			t.Errorf("%.30q: got %v at the end", bad, err)
		}
	}
}

func TestBracketsAreReadBackByNLTK(t *testing.T) {
	forms := []string{"(", ":-)", "f(x)", "New York", "a\u00a0b\u2028c\x1fd", `\`, `a\(`, "", "[", "né"}
	words := make([]conll.Word, len(forms))
	for i, form := range forms {
		words[i] = conll.Word{Form: form, XPOS: "$("}
	}
	line := conll.AppendBrackets(nil, words, &conll.Constituent{Label: "NP", End: len(words)})
	if tree := phraseTree(t, string(line)); len(tree.Words) != len(words) || tree.Words[2].Form != "f(x)" {
		t.Errorf("%s reads back as %v", line, tree.Words)
	}
	python := exec.Command(testenv.Python(t), "-X", "utf8", "-c", "import sys, nltk; print(*nltk.Tree.fromstring(input()).leaves())")
	python.Stdin = bytes.NewReader(line)
	got, err := python.CombinedOutput()
	if want := `-LRB- :--RRB- f-LRB-x-RRB- New_York a_b_c_d \ a\-LRB- _ [ né`; err != nil || strings.TrimSpace(string(got)) != want {
		t.Errorf("NLTK found %s (%v), want %s", got, err, want)
	}
}

func FuzzBrackets(f *testing.F) {
	f.Add("( (S (NP-1 (-NONE- *)) (VP (VB go) (-LRB- -LRB-))) )\n(X (")
	f.Fuzz(func(t *testing.T, text string) {
		tree, err := conll.NewBracketReader(strings.NewReader(text)).Read()
		if err != nil {
			return
		}
		if again := phraseTree(t, bracketLine(tree)); len(again.Words) != len(tree.Words) {
			t.Errorf("%s lost words", bracketLine(tree))
		}
	})
}

func ExampleReadBrackets() {
	trees, err := conll.ReadBrackets(strings.NewReader(`
(S (NP-SBJ-1 (NNS Keys))
   (VP (VBD were) (VP (VBN lost) (NP (-NONE- *-1)))))`))
	if err != nil {
		fmt.Println(err)
		return
	}
	os.Stdout.Write(conll.AppendBrackets(nil, trees[0].Words, trees[0].Root))
	// Output: ( (S (NP (NNS Keys)) (VP (VBD were) (VP (VBN lost)))) )
}
