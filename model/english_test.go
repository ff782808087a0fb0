package model

import (
	"os"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// The floors catch a change to the keys of plain text that the bundled weights do not know of.
func TestBundledAccuracyOnPlainText(t *testing.T) {
	text, err := os.ReadFile(testenv.Data(t, "peers/en_ewt.dev.txt"))
	if err != nil {
		t.Fatal(err)
	}
	p := bundledParser(t, "")
	sentences := segmentText(t, p, string(text))
	for _, s := range sentences {
		s.Apply(mustParse(t, p, s, conll.Request{}))
	}
	e, err := conll.Evaluate(readTreebank(t, "treebanks/en_ewt/dev.conllu").Sentences, sentences, conll.EvalOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct{ got, floor float64 }{
		"words":     {e.Words.F1(), 98.8},
		"sentences": {e.SentenceSpans.F1(), 85},
		"UPOS":      {e.UPOS.F1(), 95.3},
		"lemmas":    {e.Lemmas.F1(), 96.3},
		"LAS":       {e.LAS.F1(), 86},
	} {
		if c.got < c.floor {
			t.Errorf("%s: F1 is %.2f, want %v", name, c.got, c.floor)
		}
	}
}

func TestBundledModelKnowsWhichDotsEndASentence(t *testing.T) {
	p := bundledParser(t, "")
	// A space parts two words, and a bar two sentences.
	for text, want := range map[string]string{
		"Dr. Okafor didn't pay $4.50. Was it free?": "Dr. Okafor did n't pay $ 4.50 .|Was it free ?",
		"Prof. Adeyemi teaches here.":               "Prof. Adeyemi teaches here .",
		"Kim et al. found nothing.":                 "Kim et al. found nothing .",
		"Rep. Olsen voted no.":                      "Rep. Olsen voted no .",
		"She lives on Fifth Ave. near the park.":    "She lives on Fifth Ave. near the park .",
		"Add one tbsp. of salt.":                    "Add one tbsp. of salt .",
		"See vol. 2 for more.":                      "See vol. 2 for more .",
		"We run node.js on the server.":             "We run node.js on the server .",
		"Open index.html in a browser.":             "Open index.html in a browser .",
		"Please call Bo.":                           "Please call Bo .",
		"I saw Max. He waved.":                      "I saw Max .|He waved .",
	} {
		var sentences []string
		for _, s := range segmentText(t, p, text) {
			sentences = append(sentences, s.Text())
		}
		if got := strings.Join(sentences, "|"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestBundledModelMatchesItsChecksum(t *testing.T) {
	for name, data := range map[string]string{"english.model": english, "entities.model": englishEntities} {
		if _, err := Read(name, []byte(data)); err != nil {
			t.Error(err)
		}
	}
}
