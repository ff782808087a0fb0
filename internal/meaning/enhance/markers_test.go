package enhance

import (
	"testing"

	"github.com/arcstream/arcstream/internal/meaning/en"
)

func TestEnglishLabelsGetTheirMarkers(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"a fixed expression, and a clause's marker",
			"If/IN/2/mark shut/VBN/3/advcl wait/VB/0/root Because/IN/6/case of/IN/4/fixed rain/NN/3/obl",
			"shut=3:advcl:if rain=3:obl:because_of",
		},
		{
			"a fixed expression that starts with an inflected word",
			"Shut/VBN/0/root according/adp/4/case/accord to/adp/2/fixed Ada/NNP/1/obl",
			"Ada=1:obl:according_to",
		},
		{
			"a participle as a preposition",
			"mills/NNS/0/root including/VBG/3/case/include ours/PRP/1/nmod",
			"ours=1:nmod:including",
		},
		{
			"a misspelt preposition",
			"Go/VB/0/root wif/IN/3/case/with Ada/NNP/1/obl",
			"Ada=1:obl:with",
		},
		{
			"an abbreviation",
			"Go/VB/0/root @/IN/3/case noon/NN/1/obl",
			"noon=1:obl:at",
		},
		{
			"two prepositions that are listed together",
			"Come/VB/0/root from/IN/4/case behind/IN/4/case it/PRP/1/obl",
			"it=1:obl:from_behind",
		},
		{
			"two that are not, of which a noun takes the last",
			"Wait/VB/0/root for/IN/4/case about/IN/4/case hours/NNS/1/obl",
			"hours=1:obl:about",
		},
		{
			"two that are not, of which a clause takes the first",
			"Go/VB/0/root because/IN/4/mark if/IN/4/mark shut/VBN/1/advcl",
			"shut=1:advcl:because",
		},
		{
			"one that is listed, and one that is not",
			"Go/VB/0/root to/IN/4/case ye/IN/4/case mills/NNS/1/obl",
			"mills=1:obl:to",
		},
		{
			"a clause that describes a noun",
			"plans/NNS/0/root to/TO/3/mark row/VB/1/acl days/NNS/3/obj when/WRB/6/advmod shut/VBN/4/acl",
			"row=1:acl:to shut=4:acl:when",
		},
		{
			"an adverb that subordinates, and one that does not",
			"Go/VB/0/root when/WRB/3/advmod ready/JJ/1/advcl once/RB/5/advmod paid/VBN/1/advcl",
			"ready=1:advcl:when",
		},
		{
			"no morphological case",
			"Go/VB/0/root with/IN/3/case her/PRP/1/obl/she/Case=Acc",
			"her=1:obl:with",
		},
		{
			"none for an agent or a possessor",
			"Sold/VBN/0/root by/IN/3/case friends/NNS/1/obl:agent of/IN/5/case Ada/NNP/3/nmod:poss",
			"",
		},
		{
			"none for a label with two subtypes",
			"Go/VB/0/root to/IN/3/case Ely/NNP/1/obl:a:b by/IN/5/case noon/NN/1/obl:tmod",
			"noon=1:obl:tmod:by",
		},
		{
			"markers that no label may hold",
			"sold/VBD/0/root 4/CD/3/case mills/NNS/1/obl a|b/IN/5/case kilns/NNS/1/obl",
			"",
		},
		{
			"the next conjunction of a list",
			"oars/NNS/0/root nets/NNS/1/conj and/CC/4/cc ropes/NNS/1/conj or/CC/6/cc sails/NNS/1/conj",
			"nets=1:conj:and ropes=1:conj:and sails=1:conj:or",
		},
	})
}

func TestAnUnknownLanguagesLabelsGetAnyMarkerAndTheCase(t *testing.T) {
	checkRules(t, unknown, []rule{
		{
			"preposition and case",
			"Bydlí/verb/0/root ve/adp/3/case/v/Case=Loc mlýně/noun/1/obl/mlýn/Case=Loc otce/noun/3/nmod/otec/Case=Gen",
			"mlýně=1:obl:v:loc otce=3:nmod:gen",
		},
		{
			"the preposition's case before the noun's",
			"Jde/verb/0/root na/adp/3/case/na/Case=Acc Ohio/propn/1/obl:arg/Ohio/Case=Nom",
			"Ohio=1:obl:arg:na:acc",
		},
		{
			"no case after a subordinator",
			"Běží/verb/0/root jako/sconj/3/mark pes/noun/1/obl/pes/Case=Nom",
			"pes=1:obl:jako",
		},
		{
			"no case that is in doubt",
			"Běží/verb/0/root les/noun/1/obl/les/Case=Acc,Nom",
			"",
		},
		{
			"no fifth part",
			"Běží/verb/0/root les/noun/1/obl:a:b:c/les/Case=Acc",
			"",
		},
		{
			"a fixed expression, with the lemmas of its prepositions and the forms of the rest",
			"Jde/verb/0/root ve/adp/5/case/v srovnání/noun/2/fixed/srovnat se/adp/2/fixed/s psem/noun/1/obl",
			"psem=1:obl:v_srovnání_s",
		},
		{
			"a fixed expression that starts with a noun",
			"Jde/verb/0/root směrem/noun/4/case/směr k/adp/2/fixed lesu/noun/1/obl",
			"lesu=1:obl:směrem_k",
		},
		{
			"a verb as a marker, by its lemma",
			"Jde/verb/0/root počínaje/verb/3/case/počínat lesem/noun/1/obl",
			"lesem=1:obl:počínat",
		},
		{
			"no marker that is not a word",
			"Jde/verb/0/root 4/adp/3/case lesu/noun/1/obl",
			"",
		},
		{
			"labels that are not UD's",
			"Hunde/NC/2/subj gør/VA/0/ROOT højt/AN/2/mod",
			"",
		},
	})
}
