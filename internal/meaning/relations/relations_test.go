package relations

import (
	"fmt"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/en"
	"github.com/arcstream/arcstream/internal/meaning/enhance"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/meaningtest"
)

// unknown is the lexicon of a language that has none.
var unknown = &lexicon.Lexicon{}

func read(s *document.Sentence, language *lexicon.Lexicon) []document.Relation {
	return Read(enhance.Graph(s, language))
}

// summary writes each relation as "subject, predicate, object", by their lemmas, and then the rest.
func summary(relations []document.Relation) string {
	lemma := func(p *document.Phrase) string {
		if p == nil {
			return "-"
		}
		return p.Lemma
	}
	var lines []string
	for _, r := range relations {
		line := lemma(r.Subject) + ", " + r.Predicate.Lemma + ", " + lemma(r.Object)
		for _, argument := range r.Arguments {
			line += " " + argument.Role + "=" + argument.Lemma
		}
		if r.Negated {
			line += " NOT"
		}
		if len(r.Modality) > 0 {
			line += fmt.Sprint(" ", r.Modality)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

// rule is a tree, as meaningtest writes one, with the summary of its relations.
type rule struct{ name, tree, want string }

func checkRules(t *testing.T, language *lexicon.Lexicon, rules []rule) {
	t.Helper()
	for _, r := range rules {
		if got := summary(read(meaningtest.Sentence(t, r.tree), language)); got != r.want {
			t.Errorf("%s:\n got %s\nwant %s", r.name, got, r.want)
		}
	}
}

func TestPhrasesAndConfidence(t *testing.T) {
	s := meaningtest.Sentence(t, "The/DT/2/det firm/NN/0/root which/WDT/4/nsubj "+
		"bought/VBD/2/acl:relcl up/RP/4/compound:prt "+
		"the/DT/7/det mills/NNS/4/obj of/IN/9/case Leeds/NNP/7/nmod that/WDT/11/nsubj shut/VBD/7/acl:relcl")
	s.Analysis = &document.Analysis{Confidence: []float32{0.1, 0.1, 1, 0.5, 0.1, 0.1, 0.5, 0.1, 0.1, 0.1, 0.1}}
	r := read(s, en.Lexicon())[0]
	const want = "{2 1 2 firm  <nil>} {4 4 5 bought up  <nil>} {7 6 9 mills  <nil>} 0.25"
	if got := fmt.Sprint(*r.Subject, r.Predicate, *r.Object, r.Confidence); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestConfidenceIsThatOfTheArcsToTheParts(t *testing.T) {
	for _, c := range []struct {
		name, tree  string
		confidences []float32
		want        float32
	}{
		{"a subject alone", "Go/VB/0/root we/PRP/1/nsubj home/NN/1/obl", []float32{0.1, 0.5, 0.1}, 0.5},
		{"an object alone", "Sell/VB/0/root it/PRP/1/obj today/NN/1/obl", []float32{0.1, 0.5, 0.1}, 0.5},
		{"without either, the other arguments", "Go/VB/0/root home/NN/1/obl", []float32{0.1, 0.5}, 0.5},
		{
			"an arc on two paths counts once",
			"We/PRP/2/nsubj build/VBP/0/root sell/VBP/2/conj it/PRP/2/obj",
			[]float32{0.5, 0.1, 0.5, 0.5},
			0.125,
		},
	} {
		s := meaningtest.Sentence(t, c.tree)
		s.Analysis = &document.Analysis{Confidence: c.confidences}
		relations := read(s, en.Lexicon())
		if got := relations[len(relations)-1].Confidence; got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestEachSubjectIsPairedWithEachObjectUpTo64Pairs(t *testing.T) {
	for _, c := range []struct{ subjects, objects, want int }{
		{8, 8, 64},
		{5, 13, 17},
		{500, 500, 999},
	} {
		verb := c.subjects + 1
		tree := fmt.Sprintf("We/PRP/%d/nsubj ", verb) + strings.Repeat("you/PRP/1/conj ", c.subjects-1) +
			fmt.Sprintf("buy/VBP/0/root it/PRP/%d/obj ", verb) +
			strings.Repeat(fmt.Sprintf("them/PRP/%d/conj ", verb+1), c.objects-1)
		if got := len(read(meaningtest.Sentence(t, tree), en.Lexicon())); got != c.want {
			t.Errorf("%d relations for %d subjects and %d objects, want %d", got, c.subjects, c.objects, c.want)
		}
	}
}

func TestAGerundThatTheTreeTakesForAParticiple(t *testing.T) {
	const denied = "Contoso/NNP/2/nsubj denied/VBD/0/root/deny "
	checkRules(t, en.Lexicon(), []rule{
		{"the noun is its object", denied + "bribing/VBG/4/amod/bribe officials/NNS/2/obj/official",
			"Contoso, deny, - xcomp=bribe; Contoso, bribe, official NOT [deny]"},
		{"or the verb has both", denied + "bribing/VBG/2/xcomp/bribe officials/NNS/2/obj/official",
			"Contoso, deny, - xcomp=bribe; Contoso, bribe, official NOT [deny]"},
		{"with an adverb", denied + "secretly/RB/4/advmod bribing/VBG/5/amod/bribe officials/NNS/2/obj/official",
			"Contoso, deny, - xcomp=bribe; Contoso, bribe, official NOT [deny]"},
		{"an article shows a participle", denied + "the/DT/5/det visiting/VBG/5/amod/visit fans/NNS/2/obj/fan",
			"Contoso, deny, fan; fan, visit, -"},
		{"so does a trend", denied + "rising/VBG/4/amod/rise debts/NNS/2/obj/debt",
			"Contoso, deny, debt; debt, rise, -"},
		{"and another verb", "Contoso/NNP/2/nsubj met/VBD/0/root/meet visiting/VBG/4/amod/visit fans/NNS/2/obj/fan",
			"Contoso, meet, fan; fan, visit, -"},
	})
}
