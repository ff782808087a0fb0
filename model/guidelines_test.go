package model

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

// trainOnTrees learns from sentences written as form/tag/head/label, each many times over.
func trainOnTrees(t *testing.T, sentences ...string) *Parser {
	const copies = 60
	var treebank strings.Builder
	for _, sentence := range slices.Repeat(sentences, copies) {
		for i, word := range strings.Fields(sentence) {
			f := strings.Split(word, "/")
			fmt.Fprintf(&treebank, "%d\t%s\t%s\t%s\t_\t_\t%s\t%s\t_\t_\n", i+1, f[0], f[0], f[1], f[2], f[3])
		}
		treebank.WriteString("\n")
	}
	m, err := Train(t.Context(), treebankOf(t, treebank.String()), nil, toyOptions("mst"))
	if err != nil {
		t.Fatal(err)
	}
	return newTestParser(t, m, "mst")
}

// Each treebank here breaks a rule, so neither the network nor the learned constraints can keep to it.
func TestLabelsKeepToTheGuidelinesOfUD(t *testing.T) {
	for _, c := range []struct {
		name, words string
		heads       []int
		word        int
		// breaking is the label that the word has in the treebank.
		breaking, treebank, lawful string
	}{
		{
			name:  "an oblique under a plain noun",
			words: "see/VERB stars/NOUN tonight/NOUN", heads: []int{0, 1, 2}, word: 3, breaking: "obl",
			treebank: "see/VERB/0/root stars/NOUN/1/obj tonight/NOUN/2/%s",
			lawful:   "see/VERB/0/root maps/NOUN/1/obj there/NOUN/2/nmod",
		},
		{
			name:  "a gap in a broken word",
			words: "to/ADV a/DET day/X", heads: []int{0, 3, 1}, word: 3, breaking: "goeswith",
			treebank: "to/ADV/0/root a/DET/3/det day/X/1/%s",
			lawful:   "so/ADV/0/root a/DET/3/det bit/X/1/dep",
		},
		{
			name:  "a comma in a broken word",
			words: "to/ADV ,/PUNCT day/X", heads: []int{0, 1, 1}, word: 3, breaking: "goeswith",
			treebank: "to/ADV/0/root ,/PUNCT/1/punct day/X/1/%s",
			lawful:   "so/ADV/0/root ,/PUNCT/1/punct bit/X/1/dep",
		},
		{
			name:  "a noun as an adverb, outside a fixed expression",
			words: "a/DET bit/NOUN odd/ADJ", heads: []int{2, 3, 0}, word: 2, breaking: "advmod",
			treebank: "a/DET/2/det bit/NOUN/3/%s odd/ADJ/0/root",
			lawful:   "a/DET/2/det mile/NOUN/3/nmod long/ADJ/0/root very/ADV/3/advmod much/ADV/4/fixed so/ADV/3/advmod too/ADV/3/advmod ago/NOUN/3/nmod",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			labelWith := func(name string) string {
				p := trainOnTrees(t, fmt.Sprintf(c.treebank, name), strings.ReplaceAll(c.lawful, c.breaking, name))
				return p.Label(tagged(t, c.words), c.heads).Labels[c.word-1]
			}
			if got := labelWith(c.breaking); got == c.breaking {
				t.Errorf("got %s", got)
			}
			if got := labelWith("other"); got != "other" {
				t.Errorf("a label that is not UD's became %s", got)
			}
		})
	}
}

func TestABrokenWordHasItsLemmaAndFeaturesOnItsFirstPart(t *testing.T) {
	p := trainOnTrees(t, "come/VERB/0/root to/ADV/1/advmod mor/X/2/goeswith row/X/2/goeswith")
	s := &conll.Sentence{Words: []conll.Word{{Form: "come"}, {Form: "to"}, {Form: "mor"}, {Form: "row"}}}
	want := []conll.Tags{
		{Lemma: "come", UPOS: "VERB"}, {Lemma: "tomorrow", UPOS: "ADV", Feats: "Typo=Yes"}, {UPOS: "X"}, {UPOS: "X"},
	}
	if got := mustParse(t, p, s, conll.Request{}).Tags; !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
