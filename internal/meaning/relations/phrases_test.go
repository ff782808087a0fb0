package relations

import (
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/en"
	"github.com/arcstream/arcstream/internal/meaning/meaningtest"
)

// texts gives the words of a relation's subject, predicate, object and other arguments, of those that it has.
func texts(s *document.Sentence, r document.Relation) string {
	phrases := []*document.Phrase{r.Subject, &r.Predicate, r.Object}
	for i := range r.Arguments {
		phrases = append(phrases, &r.Arguments[i].Phrase)
	}
	var parts []string
	for _, phrase := range phrases {
		if phrase == nil {
			continue
		}
		var forms []string
		for _, word := range s.Words[phrase.First-1 : phrase.Last] {
			forms = append(forms, word.Form)
		}
		parts = append(parts, strings.Join(forms, " "))
	}
	return strings.Join(parts, " | ")
}

func TestTheWordsOfTheFirstRelationsPhrases(t *testing.T) {
	for _, r := range []rule{
		{
			"a noun's modifiers",
			"Old/JJ/2/amod men/NNS/3/nsubj sold/VBD/0/root two/CD/5/nummod mills/NNS/3/obj",
			"Old men | sold | two mills",
		},
		{
			"compounds and names",
			"Mill/NN/2/compound hands/NNS/3/nsubj met/VBD/0/root Ada/NNP/3/obj Lund/NNP/4/flat",
			"Mill hands | met | Ada Lund",
		},
		{
			"fixed expressions and broken words",
			"Each/DT/3/nsubj other/JJ/1/fixed met/VBD/0/root some/DT/3/obj body/GW/4/goeswith",
			"Each other | met | some body",
		},
		{
			"a modifier's own modifiers",
			"Buy/VB/0/root very/RB/3/advmod old/JJ/4/amod mills/NNS/1/obj",
			"Buy | very old mills",
		},
		{
			"neither a preposition nor a clause that describes the noun",
			"Go/VB/0/root to/IN/3/case mills/NNS/1/obl that/WDT/5/nsubj shut/VBD/3/acl:relcl",
			"Go | mills",
		},
		{
			"not a modifier's clauses, asides or punctuation",
			"Buy/VB/0/root mills/NNS/1/obj of/IN/4/case Ada/NNP/2/nmod born/VBN/4/acl here/RB/4/advcl " +
				"Bo/NNP/4/appos see/VB/4/parataxis !/./4/punct",
			"Buy | mills of Ada",
		},
		{
			"an adjective's adverb, and not the clause's",
			"It/PRP/5/nsubj is/VBZ/5/cop now/RB/5/advmod very/RB/5/advmod old/adj/0/root",
			"It | is | very old",
		},
		{
			"not an adjective's negation",
			"It/PRP/4/nsubj is/VBZ/4/cop not/RB/4/advmod old/adj/0/root",
			"It | is | old",
		},
		{
			"not an adverb before a noun",
			"It/PRP/4/nsubj is/VBZ/4/cop now/RB/4/advmod scrap/noun/0/root",
			"It | is | scrap",
		},
		{
			"a whole clause, without what links it",
			"Say/VB/0/root that/IN/4/mark we/PRP/4/nsubj sold/VBD/1/ccomp mills/NNS/4/obj built/VBN/5/acl " +
				"here/RB/6/advmod see/VB/4/parataxis !/./4/punct",
			"Say | we sold mills built here",
		},
		{
			"two clauses whose predicates are no verbs",
			"Say/VB/0/root it/PRP/4/nsubj is/VBZ/4/cop old/JJ/1/ccomp and/CC/8/cc we/PRP/8/nsubj are/VBP/8/cop " +
				"glad/JJ/4/conj",
			"Say | it is old | we are glad",
		},
		{
			"a clause as the subject, and an open one",
			"Seems/VBZ/0/root hard/JJ/1/xcomp today/NN/2/obl being/VBG/5/cop old/JJ/1/csubj",
			"being old | Seems | hard today",
		},
		{
			"a verb as an object",
			"Try/VB/0/root selling/VBG/1/obj kilns/NNS/2/obj",
			"Try | selling kilns",
		},
		{
			"a particle next to its verb",
			"Take/VB/0/root over/RP/1/compound:prt mills/NNS/1/obj",
			"Take over | mills",
		},
		{
			"a particle apart from its verb",
			"Take/VB/0/root mills/NNS/1/obj over/RP/1/compound:prt",
			"Take | mills",
		},
	} {
		s := meaningtest.Sentence(t, r.tree)
		if got := texts(s, read(s, en.Lexicon())[0]); got != r.want {
			t.Errorf("%s:\n got %s\nwant %s", r.name, got, r.want)
		}
	}
}

func TestTheComplementOfAReportedCopulaIsNotItsWholeClause(t *testing.T) {
	s := meaningtest.Sentence(t, "Say/VB/0/root it/PRP/4/nsubj is/VBZ/4/cop old/JJ/1/ccomp")
	if got, want := texts(s, read(s, en.Lexicon())[1]), "it | is | old"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestTheLemmaOfAName(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"a person's",
			"Ada/NNP/3/nsubj Lund/NNP/1/flat left/VBD/0/root",
			"Ada Lund, left, -",
		},
		{
			"a plural, with an adjective that is a part of it",
			"United/NNP/2/amod Mills/NNPS/3/nsubj/Mill left/VBD/0/root",
			"United Mills, left, -",
		},
		{
			"without the modifiers that are not",
			"old/JJ/3/amod rival/NN/3/compound Contoso/NNP/4/nsubj left/VBD/0/root",
			"Contoso, left, -",
		},
		{
			"not a small noun after a name",
			"Contoso/NNP/2/compound staff/NN/3/nsubj left/VBD/0/root",
			"staff, left, -",
		},
		{
			"not a noun with a capital after another noun",
			"Mill/NN/2/compound Staff/NN/3/nsubj left/VBD/0/root",
			"staff, left, -",
		},
		{
			"not a noun with a capital after its possessor",
			"Contoso/NNP/2/nmod:poss Staff/NN/3/nsubj left/VBD/0/root",
			"staff, left, -",
		},
	})
}

func TestAnUnknownLanguageInflectsItsNames(t *testing.T) {
	checkRules(t, unknown, []rule{
		{
			"each part has its lemma",
			"Vidím/verb/0/root/vidět Evu/propn/1/obj/Eva Malou/propn/2/flat/Malá",
			"-, vidět, Eva Malá",
		},
	})
}
