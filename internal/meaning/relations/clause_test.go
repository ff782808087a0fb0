package relations

import (
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/meaning/en"
)

func TestAPassiveHasTheRolesOfTheActive(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"with an agent",
			"The/DT/2/det mill/NN/4/nsubj:pass was/VBD/4/aux:pass bought/VBN/0/root/buy by/IN/6/case " +
				"Contoso/NNP/4/obl:agent",
			"Contoso, buy, mill",
		},
		{
			"with an agent that lacks its subtype",
			"Mills/NNS/3/nsubj:pass/mill were/VBD/3/aux:pass bought/VBN/0/root/buy by/IN/5/case Contoso/NNP/3/obl",
			"Contoso, buy, mill",
		},
		{
			"with another argument, and no agent",
			"It/PRP/3/nsubj:pass was/VBD/3/aux:pass sold/VBN/0/root in/IN/5/case Leeds/NNP/3/obl",
			"-, sold, it obl:in=Leeds",
		},
		{
			"with nothing but the agent's label to show it",
			"It/PRP/3/nsubj was/VBD/3/aux sold/VBN/0/root by/IN/5/case Ada/NNP/3/obl:agent",
			"Ada, sold, it",
		},
		{
			"by in an active clause",
			"Ada/NNP/2/nsubj came/VBD/0/root by/IN/4/case ferry/NN/2/obl",
			"Ada, came, - obl:by=ferry",
		},
		{
			"a recipient as the subject",
			"Ada/NNP/3/nsubj:pass was/VBD/3/aux:pass given/VBN/0/root/give mills/NNS/3/obj/mill",
			"-, give, mill iobj=Ada",
		},
		{
			"a participle after its noun",
			"mills/NNS/0/root/mill bought/VBN/1/acl/buy by/IN/4/case Contoso/NNP/2/obl:agent",
			"Contoso, buy, mill",
		},
		{
			"a bare participle",
			"mills/NNS/0/root sold/VBN/1/acl",
			"-, sold, mills",
		},
		{
			"a bare participle with an object",
			"firms/NNS/0/root sold/VBN/1/acl kilns/NNS/2/obj",
			"firms, sold, kilns",
		},
		{
			"a perfect without a subject",
			"Having/VBG/2/aux paid/VBN/4/advcl Ada/NNP/4/nsubj left/VBD/0/root",
			"Ada, paid, -; Ada, left, -",
		},
		{
			"a bare participle under an active verb",
			"Ada/NNP/2/nsubj left/VBD/0/root cheated/VBN/2/advcl",
			"Ada, left, -; -, cheated, Ada",
		},
		{
			"a participle beside an adjective",
			"It/PRP/3/nsubj is/VBZ/3/cop old/JJ/0/root forgotten/VBN/3/conj",
			"it, is, old; -, forgotten, it",
		},
		{
			"a perfect",
			"Ada/NNP/3/nsubj has/VBZ/3/aux built/VBN/0/root and/CC/5/cc sold/VBN/3/conj",
			"Ada, built, -; Ada, sold, -",
		},
		{
			"a tagger's guess at the voice",
			"Contoso/NNP/2/nsubj grew/VBN/0/root/grow/Voice=Pass",
			"Contoso, grow, -",
		},
		{
			"an agent of two verbs, which hangs from the first",
			"It/PRP/3/nsubj:pass was/VBD/3/aux:pass built/VBN/0/root and/CC/5/cc sold/VBN/3/conj by/IN/7/case " +
				"Ada/NNP/3/obl:agent",
			"Ada, built, it; Ada, sold, it",
		},
		{
			"an agent of two verbs, which hangs from the second",
			"It/PRP/3/nsubj:pass was/VBD/3/aux:pass built/VBN/0/root and/CC/5/cc sold/VBN/3/conj by/IN/7/case " +
				"Ada/NNP/5/obl:agent",
			"Ada, built, it; Ada, sold, it",
		},
		{
			"an agent of the later verb alone",
			"It/PRP/3/nsubj:pass was/VBD/3/aux:pass built/VBN/0/root and/CC/6/cc later/RB/6/advmod " +
				"sold/VBN/3/conj by/IN/8/case Ada/NNP/6/obl:agent",
			"-, built, it; Ada, sold, it",
		},
		{
			"a place after two verbs",
			"It/PRP/3/nsubj:pass was/VBD/3/aux:pass built/VBN/0/root and/CC/5/cc sold/VBN/3/conj in/IN/7/case " +
				"Ely/NNP/5/obl",
			"-, built, it; -, sold, it obl:in=Ely",
		},
		{
			"an agent with a name beside it",
			"It/PRP/3/nsubj:pass was/VBD/3/aux:pass sold/VBN/0/root by/IN/5/case rivals/NNS/3/obl:agent " +
				"Fabrikam/NNP/5/appos",
			"rivals, sold, it; Fabrikam, sold, it",
		},
	})
}

func TestAnUnknownLanguageHasItsPassiveByFeatures(t *testing.T) {
	checkRules(t, unknown, []rule{
		{
			"a finite verb",
			"Mola/noun/2/nsubj venditur/verb/0/root/vendo/Voice=Pass",
			"-, vendo, mola",
		},
		{
			"a past participle",
			"Mühlen/noun/0/root verkauft/verb/1/acl/verkaufen/Tense=Past|VerbForm=Part",
			"-, verkaufen, mühlen",
		},
		{
			"a present participle",
			"Firmen/noun/0/root zahlend/verb/1/acl/zahlen/Tense=Pres|VerbForm=Part",
			"firmen, zahlen, -",
		},
	})
}

func TestSubjectsAndObjects(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"no clause",
			"Good/JJ/2/amod morning/NN/0/root",
			"",
		},
		{
			"a relative clause",
			"Contoso/NNP/5/nsubj which/WDT/3/nsubj bought/VBD/1/acl:relcl/buy it/PRP/3/obj grew/VBD/0/root/grow",
			"Contoso, buy, it; Contoso, grow, -",
		},
		{
			"two verbs",
			"Fabrikam/NNP/2/nsubj built/VBD/0/root/build and/CC/4/cc sold/VBD/2/conj/sell kilns/NNS/2/obj/kiln",
			"Fabrikam, build, kiln; Fabrikam, sell, kiln",
		},
		{
			"two subjects",
			"Ada/NNP/4/nsubj and/CC/3/cc Bo/NNP/1/conj sing/VBP/0/root",
			"Ada, sing, -; Bo, sing, -",
		},
		{
			"a verb's particle, and a whole name",
			"Ada/NNP/2/nsubj took/VBD/0/root/take Northwind/NNP/4/compound Traders/NNPS/2/obj/Trader " +
				"over/RP/2/compound:prt",
			"Ada, take over, Northwind Traders",
		},
		{
			"a name that ends in a common noun",
			"Contoso/NNP/2/compound Bank/NN/3/nsubj grew/VBD/0/root/grow",
			"Contoso Bank, grow, -",
		},
		{
			"a name beside a noun",
			"Ada/NNP/2/nsubj sued/VBD/0/root/sue rivals/NNS/2/obj/rival Fabrikam/NNP/3/appos",
			"Ada, sue, rival; Ada, sue, Fabrikam",
		},
		{
			"a copula with a preposition",
			"It/PRP/4/nsubj is/VBZ/4/cop/be in/IN/4/case Leeds/NNP/0/root",
			"it, be, - obl:in=Leeds",
		},
	})
}

func TestImpliedSubjects(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"of a participle after its noun",
			"firms/NNS/0/root selling/VBG/1/acl kilns/NNS/2/obj",
			"firms, selling, kilns",
		},
		{
			"of a participle that modifies a clause",
			"After/IN/2/mark buying/VBG/5/advcl it/PRP/2/obj Ada/NNP/5/nsubj left/VBD/0/root",
			"Ada, buying, it; Ada, left, -",
		},
		{
			"none for the purpose of a passive",
			"It/PRP/3/nsubj:pass was/VBD/3/aux:pass sold/VBN/0/root to/TO/5/mark pay/VB/3/advcl Bo/NNP/5/obj",
			"-, sold, it; -, pay, Bo [to]",
		},
	})
}

func TestWhichWordsArePredicates(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"a verb that serves as a preposition, but not one that is part of a compound",
			"mills/NNS/0/root including/VBG/5/case we/PRP/2/nsubj rowing/VBG/5/compound boats/NNS/1/nmod " +
				"them/PRP/4/obj",
			"mills, including, boats",
		},
		{
			"not a verb that the speaker took back",
			"We/PRP/2/nsubj sold/VBD/4/reparandum we/PRP/4/nsubj left/VBD/0/root",
			"we, left, -",
		},
		{
			"not a noun with nothing but an argument",
			"Thanks/NNS/0/root for/IN/3/case it/PRP/1/obl",
			"",
		},
		{
			"not an adjective that completes a verb",
			"It/PRP/2/nsubj seems/VBZ/0/root old/JJ/2/xcomp",
			"it, seems, - xcomp=old",
		},
		{
			"not a verb with nothing to relate",
			"Go/VB/0/root",
			"",
		},
		{
			"an adjective with a subject and no copula",
			"Mill/NN/2/nsubj ready/JJ/0/root",
			"mill, ready, -",
		},
		{
			"a copula without a subject",
			"Be/VB/2/cop ready/JJ/0/root",
			"-, be, ready",
		},
		{
			"a verb after a copula, with its own subject alone",
			"Plan/NN/4/nsubj:outer is/VBZ/4/cop we/PRP/4/nsubj sell/VBP/0/root",
			"we, sell, -",
		},
		{
			"an auxiliary that stands for its verb",
			"Did/aux/0/root it/pron/1/obj",
			"-, did, it",
		},
	})
}

func TestOtherArguments(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"a recipient",
			"Ada/NNP/2/nsubj gave/VBD/0/root Bo/NNP/2/iobj mills/NNS/2/obj",
			"Ada, gave, mills iobj=Bo",
		},
		{
			"a clause as the subject",
			"Rowing/VBG/2/csubj hurts/VBZ/0/root",
			"rowing, hurts, -",
		},
		{
			"an adjective's object, in the order of the words",
			"It/PRP/3/nsubj is/VBZ/3/cop worth/JJ/0/root millions/NNS/3/obj to/IN/6/case Ada/NNP/3/obl",
			"it, is, worth obj=millions obl:to=Ada",
		},
		{
			"no second subject for a noun beside a name, or beside a noun",
			"Ada/NNP/3/nsubj Bo/NNP/1/appos sued/VBD/0/root rivals/NNS/3/obj firms/NNS/4/appos",
			"Ada, sued, rivals",
		},
		{
			"an agent that stands before both verbs is the first one's",
			"By/IN/2/case Ada/NNP/4/obl:agent it/PRP/4/nsubj:pass built/VBN/0/root sold/VBN/4/conj",
			"Ada, built, it; -, sold, it",
		},
	})
}

func TestNoSubjectIsImplied(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"for a participle with a preposition",
			"ways/NNS/0/root of/IN/3/mark selling/VBG/1/acl kilns/NNS/3/obj",
			"-, selling, kilns",
		},
		{
			"for a participle with a marker that no label holds",
			"worries/NNS/0/root despite/IN/3/mark selling/VBG/1/acl kilns/NNS/3/obj",
			"-, selling, kilns",
		},
		{
			"for a bare verb after a noun",
			"orders/NNS/0/root sell/VB/1/acl kilns/NNS/2/obj",
			"-, sell, kilns [orders]",
		},
		{
			"for a participle that is no adverbial",
			"Ada/NNP/2/nsubj urged/VBD/0/root selling/VBG/2/ccomp kilns/NNS/3/obj",
			"Ada, urged, - ccomp=selling; -, selling, kilns [urged]",
		},
		{
			"for a finite adverbial",
			"Ada/NNP/2/nsubj left/VBD/0/root as/IN/4/mark suits/VBZ/2/advcl us/PRP/4/obj",
			"Ada, left, -; -, suits, us",
		},
	})
}

func TestInAnUnknownLanguageAnAdverbialHasNoImpliedSubject(t *testing.T) {
	checkRules(t, unknown, []rule{
		{
			"a participle",
			"Eva/propn/2/nsubj abit/verb/0/root portans/verb/2/advcl/porto/VerbForm=Part aquam/noun/3/obj",
			"Eva, abit, -; -, porto, aquam",
		},
	})
}

func TestAVerbThatServesAsAFunctionWordOrAPartOfAWordIsNoPredicate(t *testing.T) {
	for label := range strings.FieldsSeq("aux cop case mark fixed flat compound goeswith punct") {
		checkRules(t, en.Lexicon(), []rule{{label, "Go/VB/0/root see/VB/1/" + label + " it/PRP/2/obj", ""}})
	}
}
