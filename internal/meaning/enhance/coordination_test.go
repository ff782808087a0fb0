package enhance

import (
	"testing"

	"github.com/arcstream/arcstream/internal/meaning/en"
)

func TestConjunctsShareParents(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"each with its own preposition",
			"Work/VB/0/root in/IN/3/case Leeds/NNP/1/obl or/CC/6/cc near/IN/6/case York/NNP/3/conj",
			"Leeds=1:obl:in York=1:obl:near|3:conj:or",
		},
		{
			"with one preposition",
			"Work/VB/0/root in/IN/3/case Leeds/NNP/1/obl or/CC/5/cc York/NNP/3/conj",
			"Leeds=1:obl:in York=1:obl:in|3:conj:or",
		},
		{
			"each with its own subordinator",
			"Pay/VB/0/root before/IN/3/mark leaving/VBG/1/advcl or/CC/6/cc after/IN/6/mark landing/VBG/3/conj",
			"leaving=1:advcl:before landing=1:advcl:after|3:conj:or",
		},
		{
			"not a conjunct's own parent",
			"tea/NN/0/root or/CC/3/cc bread/NN/1/conj and/CC/5/cc jam/NN/3/conj",
			"bread=1:conj:or jam=3:conj:and",
		},
		{
			"not that of an aside",
			"Go/VB/0/root yes/UH/1/discourse yes/UH/2/conj run/VB/1/parataxis jump/VB/4/conj",
			"",
		},
	})
}

func TestConjunctsShareSubjects(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"in different voices",
			"It/PRP/2/nsubj failed/VBD/0/root and/CC/5/cc was/VBD/5/aux:pass sold/VBN/2/conj",
			"It=2:nsubj|5:nsubj:pass sold=2:conj:and",
		},
		{
			"a clause as the subject",
			"Rowing/VBG/2/csubj hurts/VBZ/0/root helps/VBZ/2/conj",
			"Rowing=2:csubj|3:csubj",
		},
		{
			"a subject that the first has from above",
			"We/PRP/2/nsubj tried/VBD/0/root rowing/VBG/2/xcomp sailing/VBG/3/conj",
			"We=2:nsubj|3:nsubj:xsubj|4:nsubj:xsubj sailing=2:xcomp|3:conj",
		},
		{
			"an outer subject",
			"Plan/NN/3/nsubj:outer is/VBZ/3/cop rowing/VBG/0/root sailing/VBG/3/conj",
			"Plan=3:nsubj:outer|4:nsubj:outer",
		},
		{
			"an adjective after a verb",
			"We/PRP/2/nsubj won/VBD/0/root happy/adj/2/conj",
			"We=2:nsubj|3:nsubj",
		},
		{
			"a noun with an auxiliary",
			"We/PRP/2/nsubj won/VBD/0/root will/MD/4/aux again/RB/2/conj",
			"We=2:nsubj|4:nsubj",
		},
		{
			"whatever number a tagger gave the verbs",
			"Ada/NNP/2/nsubj rows/VBZ/0/root/row/Number=Sing swim/VBP/2/conj/swim/Number=Plur",
			"Ada=2:nsubj|3:nsubj",
		},
		{
			"two commands",
			"You/PRP/2/nsubj row/VB/0/root/row/Mood=Imp swim/VB/2/conj/swim/Mood=Imp",
			"You=2:nsubj|3:nsubj",
		},
		{
			"not with a command",
			"We/PRP/2/nsubj left/VBD/0/root follow/VB/2/conj/follow/Mood=Imp",
			"",
		},
		{
			"not with a noun after a verb",
			"We/PRP/2/nsubj won/VBD/0/root thanks/NNS/2/conj",
			"",
		},
		{
			"not with a clause that has one",
			"We/PRP/2/nsubj left/VBD/0/root rowing/VBG/4/csubj hurts/VBZ/2/conj there/EX/6/expl is/VBZ/2/conj",
			"",
		},
	})
}

func TestInAnUnknownLanguageVerbsShareASubjectIfTheyAgree(t *testing.T) {
	checkRules(t, unknown, []rule{
		{
			"another person",
			"Eva/propn/2/nsubj vaří/verb/0/root/vařit/Person=3 a/cconj/4/cc čekám/verb/2/conj/čekat/Person=1",
			"",
		},
		{
			"another number",
			"Eva/propn/2/nsubj vaří/verb/0/root/vařit/Number=Sing čekají/verb/2/conj/čekat/Number=Plur",
			"",
		},
		{
			"a form that may be either, first",
			"Eva/propn/2/nsubj vařila/verb/0/root/vařit/Number=Plur,Sing čeká/verb/2/conj/čekat/Number=Sing",
			"Eva=2:nsubj|3:nsubj",
		},
		{
			"a form that may be either, second",
			"Eva/propn/2/nsubj čeká/verb/0/root/čekat/Number=Sing vařila/verb/2/conj/vařit/Number=Plur,Sing",
			"Eva=2:nsubj|3:nsubj",
		},
		{
			"the first verb does not get the object of the second",
			"Eva/propn/2/nsubj sedí/verb/0/root a/cconj/4/cc čte/verb/2/conj knihu/noun/4/obj",
			"Eva=2:nsubj|4:nsubj",
		},
	})
}

func TestVerbsShareObjects(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"one that hangs from the first verb",
			"Fabrikam/NNP/2/nsubj built/VBD/0/root and/CC/4/cc sold/VBD/2/conj kilns/NNS/2/obj",
			"Fabrikam=2:nsubj|4:nsubj sold=2:conj:and kilns=2:obj|4:obj",
		},
		{
			"one that hangs from the last verb",
			"Build/VB/0/root and/CC/3/cc sell/VB/1/conj kilns/NNS/3/obj",
			"sell=1:conj:and kilns=1:obj|3:obj",
		},
		{
			"in a list of three",
			"Build/VB/0/root ,/,/3/punct paint/VB/1/conj sell/VB/1/conj kilns/NNS/4/obj",
			"kilns=1:obj|4:obj",
		},
		{
			"a past tense and a participle",
			"We/PRP/2/nsubj built/VBD/0/root sold/VBN/2/conj kilns/NNS/3/obj",
			"We=2:nsubj|3:nsubj kilns=2:obj|3:obj",
		},
		{
			"a clause",
			"Hope/VB/0/root pray/VB/1/conj it/PRP/4/nsubj floats/VBZ/1/ccomp",
			"floats=1:ccomp|2:ccomp",
		},
		{
			"a relative pronoun",
			"kilns/NNS/0/root which/WDT/4/obj we/PRP/4/nsubj build/VBP/1/acl:relcl sell/VBP/4/conj",
			"kilns=0:root|4:obj|5:obj which=1:ref we=4:nsubj|5:nsubj sell=1:acl:relcl|4:conj",
		},
		{
			"not one that stands between them",
			"Build/VB/0/root kilns/NNS/1/obj rest/VB/1/conj",
			"",
		},
		{
			"not one that stands before them",
			"Kilns/NNS/2/obj build/VB/0/root rest/VB/2/conj",
			"",
		},
		{
			"not with a verb that takes none",
			"Come/VB/0/root and/CC/3/cc sell/VB/1/conj kilns/NNS/3/obj",
			"sell=1:conj:and",
		},
		{
			"not with a clause that has its own subject",
			"Build/VB/0/root we/PRP/3/nsubj sell/VB/1/conj kilns/NNS/3/obj",
			"",
		},
		{
			"not with such a clause, though it hangs from the first verb",
			"Build/VB/0/root we/PRP/3/nsubj sell/VB/1/conj kilns/NNS/1/obj",
			"",
		},
		{
			"not a relative pronoun with a passive",
			"kilns/NNS/0/root which/WDT/3/obj built/VBD/1/acl:relcl got/VBD/5/aux:pass paid/VBN/3/conj we/PRP/3/nsubj",
			"kilns=0:root|3:obj which=1:ref paid=1:acl:relcl|3:conj we=3:nsubj|5:nsubj:pass",
		},
		{
			"not with a verb that has a complement",
			"Hope/VB/0/root plan/VB/1/conj trips/NNS/2/obj sailing/VBG/1/xcomp",
			"",
		},
		{
			"not with a passive",
			"Was/VBD/2/aux:pass hired/VBN/0/root sold/VBD/2/conj kilns/NNS/3/obj",
			"",
		},
		{
			"not with a verb of another form",
			"Build/VB/0/root sold/VBD/1/conj kilns/NNS/2/obj",
			"",
		},
		{
			"not with a verb of another form, second",
			"Built/VBD/0/root sell/VB/1/conj kilns/NNS/2/obj",
			"",
		},
		{
			"not with a verb that has one already",
			"Mills/NNS/2/obj build/VB/0/root sell/VB/2/conj kilns/NNS/3/obj",
			"",
		},
		{
			"not past another word",
			"Build/VB/0/root quickly/RB/1/advmod sell/VB/1/conj kilns/NNS/3/obj",
			"",
		},
		{
			"not from a verb with a particle",
			"Pay/VB/0/root pick/VB/1/conj up/RP/2/compound:prt kilns/NNS/2/obj",
			"",
		},
		{
			"not with an adjective",
			"Ready/adj/0/root sell/verb/1/conj kilns/noun/2/obj",
			"",
		},
		{
			"not with a noun",
			"Sell/VB/0/root profit/NN/1/conj kilns/NNS/1/obj",
			"",
		},
	})
}
