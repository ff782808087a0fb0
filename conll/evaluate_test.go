package conll_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

// trees makes sentences of words written "form head label deps misc".
func trees(t *testing.T, sentences ...string) []*conll.Sentence {
	var text strings.Builder
	for _, sentence := range sentences {
		for i, word := range strings.Split(sentence, ", ") {
			f := append(strings.Fields(word), "_", "_")
			upos := "X"
			if f[0] == "." {
				upos = "PUNCT"
			}
			fmt.Fprintf(&text, "%d\t%s\t_\t%s\t_\t_\t%s\n", i+1, f[0], upos, strings.Join(f[1:5], "\t"))
		}
		text.WriteString("\n")
	}
	return mustRead(t, text.String())
}

func score(correct, gold, predicted int) conll.Score {
	return conll.Score{Correct: correct, Gold: gold, Predicted: predicted}
}

func TestEvaluate(t *testing.T) {
	// The arc from a to c passes over the root, and a has a second parent.
	gold := trees(t, "a 2 nsubj 2:nsubj|4:obj, b 0 root, c 1 nmod:poss, d 2 obj, . 2 punct", "e 0 root, . 1 punct")
	predicted := trees(t,
		"a 2 obj _ Confidence=0.95, b 0 root _ Confidence=1.00, c 1 nmod, d 3 obj _ Confidence=0.90, . 2 punct",
		"e 0 root _ Confidence=0.25, . 1 dep")
	evaluate := func(options conll.EvalOptions) *conll.Evaluation {
		e, err := conll.Evaluate(gold, predicted, options)
		if err != nil {
			t.Fatal(err)
		}
		return e
	}
	all, words, full := evaluate(conll.EvalOptions{}), evaluate(conll.EvalOptions{SkipPunctuation: true}), evaluate(conll.EvalOptions{FullLabels: true})
	for name, c := range map[string][2]conll.Score{
		"UAS":                     {all.UAS, score(6, 7, 7)},
		"LAS":                     {all.LAS, score(4, 7, 7)},
		"LAS with subtypes":       {full.LAS, score(3, 7, 7)},
		"UAS without punctuation": {words.UAS, score(4, 5, 5)},
		"complete match":          {all.CompleteMatch, score(1, 2, 2)},
		"labelled match":          {all.LabelledCompleteMatch, score(0, 2, 2)},
		"the same, words alone":   {words.LabelledCompleteMatch, score(1, 2, 2)},
		"crossing":                {all.Crossing, score(1, 1, 1)},
		"arcs":                    {all.Arcs, score(6, 8, 7)},
		"labelled arcs":           {all.LabelledArcs, score(4, 8, 7)},
		"the label punct":         {all.ByLabel[0].LAS, score(1, 2, 1)},
		"short sentences":         {all.ByLength[0].UAS, score(6, 7, 7)},
	} {
		if c[0] != c[1] {
			t.Errorf("%s: got %+v, want %+v", name, c[0], c[1])
		}
	}
	// The top bin promises 2.85 right heads and has 2; the other promises 0.25 and has 1.
	if got := all.Calibration; got.Words != 4 || math.Abs(got.Error-(0.85+0.75)/4) > 1e-9 {
		t.Errorf("calibration: got %+v", got)
	}
}

func TestEvaluateRefusesWhatCannotBeScored(t *testing.T) {
	gold := trees(t, "a 0 root", "b 0 root, c 1 dep")
	for want, predicted := range map[string][]string{
		`the gold file has "c" in the sentence on line 3, where the predicted file has "x"`: {"a 0 root", "b 0 root, x 1 dep"},
		"the predicted file ends after 1 sentences":                                         {"a 0 root"},
		"the predicted file: line 3: word 2 has no head":                                    {"a 0 root", "b 0 root, c _ _"},
		"is on a cycle": {"a 0 root", "b 2 dep, c 1 dep"},
	} {
		if _, err := conll.Evaluate(gold, trees(t, predicted...), conll.EvalOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestBootstrapAgreesWithTheNormalApproximation(t *testing.T) {
	// Of 1,000 one-word sentences the second system wins 60 and loses 40: the
	// difference is 2 points with a standard error of 1, so p is near 0.05.
	var first, second []conll.Score
	for i := range 1000 {
		a, b := 1, 1
		if i < 60 {
			a = 0
		} else if i < 100 {
			b = 0
		}
		first, second = append(first, score(a, 1, 1)), append(second, score(b, 1, 1))
	}
	got := conll.Bootstrap(first, second, 2000, 1)
	if math.Abs(got.Difference-2) > 1e-9 || math.Abs(got.P-0.05) > 0.02 || math.Abs(got.Low-0.04) > 0.25 || math.Abs(got.High-3.96) > 0.25 {
		t.Errorf("got %+v", got)
	}
	if same := conll.Bootstrap(first, first, 100, 1); same != (conll.Comparison{P: 1}) {
		t.Errorf("a system against itself gave %+v", same)
	}
}
