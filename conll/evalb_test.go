package conll_test

import (
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

func TestScoreBrackets(t *testing.T) {
	for _, test := range []struct {
		name, gold, predicted string
		want                  [4]int // gold, predicted, matched, crossing
	}{
		{"punctuation is ignored", "(S (NP (NN a) (, ,)) (VP (VB b)) (. .))", "(S (NP (NN a)) (X (, ,)) (VP (VB b) (. .)))", [4]int{3, 3, 3, 0}},
		{"PRT equals ADVP", "(VP (VB a) (PRT (RP b)))", "(TOP (VP (VB a) (ADVP (RP b))))", [4]int{2, 2, 2, 0}},
		{"labels count", "(NP (NN a))", "(VP (NN a))", [4]int{1, 1, 0, 0}},
		{"a bracket matches once", "(NP (NN a))", "(NP (NP (NN a)))", [4]int{1, 2, 1, 0}},
		{"crossing", "(S (NP (NN a) (NN b)) (NN c))", "(S (NN a) (NP (NN b) (NN c)))", [4]int{2, 2, 1, 1}},
		{"the outer pair is no bracket", "( (NP (NN a)) (NN b) )", "( (NN a) (NN b) )", [4]int{1, 0, 0, 0}},
	} {
		score, err := conll.ScoreBrackets(phraseTree(t, test.gold), phraseTree(t, test.predicted))
		if got := [4]int{score.Gold, score.Predicted, score.Matched, score.Crossing}; err != nil || got != test.want {
			t.Errorf("%s: got %v (%v), want %v", test.name, got, err, test.want)
		}
	}
	if s := (conll.BracketScore{Gold: 4, Predicted: 6, Matched: 3}); s.Precision() != 50 || s.Recall() != 75 || s.F1() != 60 {
		t.Errorf("P, R and F1 are %v, %v and %v", s.Precision(), s.Recall(), s.F1())
	}
}

func TestScoreBracketsRefusesOtherWords(t *testing.T) {
	for predicted, cause := range map[string]string{"(NP (NN b))": `word 1 is "a"`, "(NP (NN a) (NN b))": "has 2"} {
		if _, err := conll.ScoreBrackets(phraseTree(t, "(NP (NN a))"), phraseTree(t, predicted)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", predicted, err, cause)
		}
	}
}
