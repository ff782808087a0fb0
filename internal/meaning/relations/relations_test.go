package relations

import (
	"fmt"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/meaning"
	"github.com/arcstream/arcstream/internal/meaning/enhance"
	"github.com/arcstream/arcstream/internal/meaning/meaningtest"
)

func read(s *conll.Sentence) []conll.Relation {
	language := meaning.GuessLexicon(s)
	return Read(enhance.Enhance(s, language), language)
}

// summary writes each relation as "subject, predicate, object", by their lemmas, and then the rest.
func summary(relations []conll.Relation) string {
	lemma := func(p *conll.Phrase) string {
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

func TestRelations(t *testing.T) {
	for _, c := range []struct{ tree, want string }{
		{
			"The/DT/2/det mill/NN/4/nsubj:pass was/VBD/4/aux:pass bought/VBN/0/root/buy " +
				"by/IN/6/case Contoso/NNP/4/obl:agent",
			"Contoso, buy, mill",
		},
		{
			"Mills/NNS/3/nsubj:pass/mill were/VBD/3/aux:pass bought/VBN/0/root/buy by/IN/5/case Contoso/NNP/3/obl",
			"Contoso, buy, mill",
		},
		{
			"Contoso/NNP/5/nsubj which/WDT/3/nsubj bought/VBD/1/acl:relcl/buy it/PRP/3/obj grew/VBD/0/root/grow",
			"Contoso, buy, it; Contoso, grow, -",
		},
		{
			"mills/NNS/0/root/mill bought/VBN/1/acl/buy by/IN/4/case Contoso/NNP/2/obl:agent",
			"Contoso, buy, mill",
		},
		{"firms/NNS/0/root selling/VBG/1/acl kilns/NNS/2/obj", "firms, selling, kilns"},
		{
			"Fabrikam/NNP/2/nsubj built/VBD/0/root/build and/CC/4/cc sold/VBD/2/conj/sell kilns/NNS/2/obj/kiln",
			"Fabrikam, build, kiln; Fabrikam, sell, kiln",
		},
		{
			"It/PRP/3/nsubj:pass was/VBD/3/aux:pass built/VBN/0/root and/CC/5/cc sold/VBN/3/conj " +
				"by/IN/7/case Ada/NNP/3/obl:agent",
			"Ada, built, it; Ada, sold, it",
		},
		{
			"Ada/NNP/4/nsubj and/CC/3/cc Bo/NNP/1/conj sing/VBP/0/root",
			"Ada, sing, -; Bo, sing, -",
		},
		{
			"Ada/NNP/3/nsubj:pass was/VBD/3/aux:pass given/VBN/0/root/give mills/NNS/3/obj/mill",
			"-, give, mill iobj=Ada",
		},
		{
			"Ada/NNP/2/nsubj took/VBD/0/root/take Northwind/NNP/4/compound Traders/NNPS/2/obj/Trader " +
				"over/RP/2/compound:prt",
			"Ada, take over, Northwind Traders",
		},
		{
			"Ada/NNP/4/nsubj no/RB/3/advmod longer/RBR/4/advmod/long owns/VBZ/0/root/own it/PRP/4/obj",
			"Ada, own, it NOT",
		},
		{
			"Ada/NNP/2/nsubj sold/VBD/0/root/sell mills/NNS/2/obj but/CC/6/cc not/RB/6/advmod kilns/NNS/3/conj",
			"Ada, sell, mills; Ada, sell, kilns NOT",
		},
		{
			"Ada/NNP/4/nsubj not/RB/3/advmod Bo/NNP/1/conj won/VBD/0/root/win",
			"Ada, win, -; Bo, win, - NOT",
		},
		{
			"Ada/NNP/6/nsubj and/CC/5/cc not/RB/5/advmod just/RB/5/advmod Bo/NNP/1/conj won/VBD/0/root/win",
			"Ada, win, -; Bo, win, -",
		},
		{
			"Ada/NNP/2/nsubj sued/VBD/0/root/sue rivals/NNS/2/obj/rival Fabrikam/NNP/3/appos",
			"Ada, sue, rival; Ada, sue, Fabrikam",
		},
		{
			"It/PRP/3/nsubj is/VBZ/3/cop/be old/JJ/0/root but/CC/6/cc not/RB/6/advmod cold/JJ/3/conj",
			"it, be, old; it, be, cold NOT",
		},
		{"It/PRP/4/nsubj is/VBZ/4/cop/be in/IN/4/case Leeds/NNP/0/root", "it, be, - obl:in=Leeds"},
		{
			"We/PRP/4/nsubj wo/MD/4/aux n't/RB/4/advmod buy/VB/0/root or/CC/6/cc sell/VB/4/conj",
			"we, buy, - NOT [will]; we, sell, - NOT [will]",
		},
		{
			"We/PRP/4/nsubj not/RB/4/advmod only/RB/4/advmod sell/VBP/0/root",
			"we, sell, -",
		},
		{"We/PRP/2/nsubj sold/VBD/0/root no/DT/4/det kilns/NNS/2/obj", "we, sold, kilns NOT"},
		{
			"Bo/NNP/2/nsubj denied/VBD/0/root/deny Ada/NNP/4/nsubj wants/VBZ/2/ccomp/want to/TO/6/mark sell/VB/4/xcomp",
			"Bo, deny, - ccomp=want; Ada, want, - xcomp=sell [deny]; Ada, sell, - [deny want]",
		},
		{
			"If/IN/3/mark Ada/NNP/3/nsubj sells/VBZ/6/advcl do/VBP/6/aux we/PRP/6/nsubj buy/VB/0/root ?/./6/punct",
			"Ada, sells, - [if]; we, buy, - [?]",
		},
		{
			"Eva/propn/2/nsubj nekoupila/verb/0/root/koupit/Polarity=Neg mlýn/noun/2/obj",
			"Eva, koupit, mlýn NOT",
		},
		{
			"After/IN/2/mark buying/VBG/5/advcl it/PRP/2/obj Ada/NNP/5/nsubj left/VBD/0/root",
			"Ada, buying, it; Ada, left, -",
		},
		{
			"It/PRP/3/nsubj:pass was/VBD/3/aux:pass sold/VBN/0/root to/TO/5/mark pay/VB/3/advcl Bo/NNP/5/obj",
			"-, sold, it; -, pay, Bo [to]",
		},
		{"Contoso/NNP/2/compound Bank/NN/3/nsubj grew/VBN/0/root/grow/Voice=Pass", "Contoso Bank, grow, -"},
		{"Good/JJ/2/amod morning/NN/0/root", ""},
	} {
		if got := summary(read(meaningtest.Sentence(t, c.tree))); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.tree, got, c.want)
		}
	}
}

func TestPhrasesAndConfidence(t *testing.T) {
	s := meaningtest.Sentence(t, "The/DT/2/det firm/NN/0/root which/WDT/4/nsubj "+
		"bought/VBD/2/acl:relcl up/RP/4/compound:prt "+
		"the/DT/7/det mills/NNS/4/obj of/IN/9/case Leeds/NNP/7/nmod that/WDT/11/nsubj shut/VBD/7/acl:relcl")
	s.Analysis = &conll.Analysis{Confidence: []float32{0.1, 0.1, 1, 0.5, 0.1, 0.1, 0.5, 0.1, 0.1, 0.1, 0.1}}
	r := read(s)[0]
	const want = "{2 1 2 firm} {4 4 5 bought up} {7 6 9 mills} 0.25"
	if got := fmt.Sprint(*r.Subject, r.Predicate, *r.Object, r.Confidence); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLongListsDoNotMultiply(t *testing.T) {
	const items = 500
	text := fmt.Sprintf("We/PRP/%d/nsubj ", items+1) + strings.Repeat("you/PRP/1/conj ", items-1) +
		"buy/VBP/0/root " + fmt.Sprintf("it/PRP/%d/obj ", items+1) +
		strings.Repeat(fmt.Sprintf("them/PRP/%d/conj ", items+2), items-1)
	if got := len(read(meaningtest.Sentence(t, text))); got != 2*items-1 {
		t.Errorf("%d relations for %d subjects and as many objects", got, items)
	}
}
