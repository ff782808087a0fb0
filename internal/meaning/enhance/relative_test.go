package enhance

import (
	"testing"

	"github.com/arcstream/arcstream/internal/meaning/en"
)

func TestARelativeWordGivesItsPlaceToTheNoun(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"a pronoun that two verbs share",
			"firms/NNS/0/root which/WDT/3/nsubj buy/VBP/1/acl:relcl and/CC/5/cc sell/VBP/3/conj",
			"firms=0:root|3:nsubj|5:nsubj which=1:ref sell=1:acl:relcl|3:conj:and",
		},
		{
			"a pronoun for each verb",
			"firms/NNS/0/root which/WDT/3/nsubj buy/VBP/1/acl:relcl who/WP/5/nsubj sell/VBP/3/conj",
			"firms=0:root|3:nsubj|5:nsubj which=1:ref who=1:ref sell=1:acl:relcl|3:conj",
		},
		{
			"an adverb",
			"towns/NNS/0/root where/WRB/4/advmod we/PRP/4/nsubj live/VBP/1/acl:relcl",
			"towns=0:root|4:obl where=1:ref",
		},
		{
			"a determiner",
			"firms/NNS/0/root whose/WP$/3/det mills/NNS/4/nsubj shut/VBD/1/acl:relcl",
			"firms=0:root|3:nmod whose=1:ref",
		},
		{
			"deep in a phrase",
			"mills/NNS/0/root most/JJS/5/nsubj of/IN/4/case which/WDT/2/nmod shut/VBD/1/acl:relcl",
			"mills=0:root|2:nmod:of which=1:ref",
		},
		{
			"a pronoun that refers to a clause",
			"It/PRP/2/nsubj shut/VBD/0/root which/WDT/4/nsubj hurt/VBD/2/advcl:relcl",
			"shut=0:root|4:nsubj which=2:ref",
		},
		{
			"a pronoun that a tagger took for a question's",
			"firms/NNS/0/root who/WP/3/nsubj/who/PronType=Int buy/VBP/1/acl:relcl",
			"firms=0:root|3:nsubj who=1:ref",
		},
		{
			"that",
			"firms/NNS/0/root that/WDT/3/nsubj buy/VBP/1/acl:relcl",
			"firms=0:root|3:nsubj that=1:ref",
		},
		{
			"the first of two",
			"firms/NNS/0/root who/WP/4/nsubj when/WRB/4/advmod buy/VBP/1/acl:relcl",
			"firms=0:root|4:nsubj who=1:ref",
		},
		{
			"not that, tagged as a determiner",
			"mills/NNS/0/root that/DT/3/nsubj ruined/VBD/1/acl:relcl",
			"mills=0:root|3:obj",
		},
		{
			"not that, labelled as a determiner",
			"mills/NNS/0/root that/det/3/det firm/NN/4/nsubj ruined/VBD/1/acl:relcl",
			"mills=0:root|4:obj",
		},
		{
			"not that, as a demonstrative",
			"mills/NNS/0/root that/pron/3/nsubj/that/PronType=Dem ruined/VBD/1/acl:relcl",
			"mills=0:root|3:obj",
		},
		{
			"not that, as a subordinator",
			"mills/NNS/0/root that/IN/4/mark we/PRP/4/nsubj ruined/VBD/1/acl:relcl",
			"mills=0:root|4:obj",
		},
		{
			"not one in a clause of its own",
			"mills/NNS/0/root men/NNS/5/nsubj who/WP/4/nsubj row/VBP/2/acl:relcl own/VBP/1/acl:relcl",
			"mills=0:root|5:obj men=4:nsubj|5:nsubj who=2:ref",
		},
		{
			"not one in an adverbial clause",
			"mills/NNS/0/root when/WRB/3/advmod shut/VBN/5/advcl we/PRP/5/nsubj sold/VBD/1/acl:relcl",
			"mills=0:root|5:obj shut=5:advcl:when",
		},
		{
			"not one after the verb",
			"mills/NNS/0/root we/PRP/3/nsubj sold/VBD/1/acl:relcl where/WRB/3/advmod",
			"mills=0:root|3:obj",
		},
		{
			"not in a clause without the subtype",
			"doubts/NNS/0/root who/WP/3/nsubj/who/PronType=Rel paid/VBD/1/acl",
			"",
		},
	})
}

func TestARelativeClauseWithoutAPronounHasAGap(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"in an infinitive",
			"mills/NNS/0/root we/PRP/3/nsubj want/VBP/1/acl:relcl to/TO/5/mark buy/VB/3/xcomp",
			"mills=0:root|5:obj we=3:nsubj|5:nsubj:xsubj",
		},
		{
			"in a reported clause",
			"mills/NNS/0/root we/PRP/3/nsubj think/VBP/1/acl:relcl Ada/NNP/5/nsubj owns/VBZ/3/ccomp",
			"mills=0:root|5:obj",
		},
		{
			"before an adjective",
			"mills/NNS/0/root we/PRP/3/nsubj painted/VBD/1/acl:relcl red/JJ/3/xcomp",
			"mills=0:root|3:obj we=3:nsubj|4:nsubj:xsubj",
		},
		{
			"after a stranded preposition",
			"towns/NNS/0/root we/PRP/3/nsubj live/VBP/1/acl:relcl in/IN/3/obl",
			"towns=0:root|3:obl:in",
		},
		{
			"after a stranded preposition that has only a universal tag",
			"towns/noun/0/root we/pron/3/nsubj live/verb/1/acl:relcl in/adp/3/obl",
			"towns=0:root|3:obl:in",
		},
		{
			"an object, though the verb has another argument and a particle",
			"mills/NNS/0/root we/PRP/3/nsubj took/VBD/1/acl:relcl over/IN/3/compound:prt today/NN/3/obl",
			"mills=0:root|3:obj",
		},
		{
			"after a stranded preposition that comes before an infinitive",
			"men/NNS/0/root we/PRP/3/nsubj rely/VBP/1/acl:relcl on/IN/3/obl to/TO/6/mark row/VB/3/xcomp",
			"men=0:root|3:obl:on we=3:nsubj|6:nsubj:xsubj",
		},
		{
			"not the subject of a clause with an expletive",
			"time/NN/0/root it/PRP/3/expl rained/VBD/1/acl:relcl",
			"time=0:root|3:obl",
		},
		{
			"the subject of a finite verb",
			"men/NNS/0/root owns/VBZ/1/acl:relcl it/PRP/2/obj",
			"men=0:root|2:nsubj",
		},
		{
			"the subject of an auxiliary",
			"men/NNS/0/root can/MD/3/aux row/VB/1/acl:relcl",
			"men=0:root|3:nsubj",
		},
		{
			"the subject of a copula",
			"men/NNS/0/root are/VBP/3/cop old/JJ/1/acl:relcl",
			"men=0:root|3:nsubj",
		},
		{
			"the object of an infinitive",
			"mills/NNS/0/root to/TO/4/mark have/VB/4/aux seen/VBN/1/acl:relcl",
			"mills=0:root|4:obj",
		},
		{
			"an adverbial, by its noun",
			"day/NN/0/root we/PRP/3/nsubj left/VBD/1/acl:relcl",
			"day=0:root|3:obl",
		},
		{
			"an adverbial, since the verb has its object",
			"spring/NN/0/root we/PRP/3/nsubj let/VBD/1/acl:relcl Ada/NNP/3/obj row/VB/3/xcomp",
			"spring=0:root|3:obl Ada=3:obj|5:nsubj:xsubj",
		},
		{
			"none in a clause that modifies a clause",
			"Go/VB/0/root we/PRP/3/nsubj said/VBD/1/advcl:relcl",
			"",
		},
		{
			"none in a later conjunct",
			"mills/NNS/0/root we/PRP/3/nsubj own/VBP/1/acl:relcl Ada/NNP/5/nsubj laughs/VBZ/3/conj",
			"mills=0:root|3:obj laughs=1:acl:relcl|3:conj",
		},
	})
}

func TestAnUnknownLanguageHasRelativeClausesByFeatures(t *testing.T) {
	checkRules(t, unknown, []rule{
		{
			"a clause without the subtype",
			"vir/noun/0/root qui/pron/3/nsubj/qui/PronType=Rel currit/verb/1/acl",
			"vir=0:root|3:nsubj qui=1:ref",
		},
		{
			"a pronoun that may also ask",
			"muž/noun/0/root který/det/3/nsubj/který/PronType=Int,Rel běží/verb/1/acl:relcl",
			"muž=0:root|3:nsubj který=1:ref",
		},
		{
			"not a question about a noun",
			"otázka/noun/0/root kdo/pron/3/nsubj/kdo/PronType=Int,Rel běží/verb/1/acl",
			"",
		},
		{
			"not an adverbial",
			"abit/verb/0/root qui/pron/3/nsubj/qui/PronType=Rel currit/verb/1/advcl",
			"",
		},
		{
			"no gap",
			"vir/noun/0/root currit/verb/1/acl:relcl",
			"",
		},
	})
}

func TestADoubtfulSentenceHasEnglishRelativeWordsUnlessTheirFeaturesDenyIt(t *testing.T) {
	checkRules(t, en.Doubtful, []rule{
		{
			"no features",
			"firms/noun/0/root which/pron/3/nsubj buy/verb/1/acl:relcl",
			"firms=0:root|3:nsubj which=1:ref",
		},
		{
			"a question's",
			"firms/noun/0/root which/pron/3/nsubj/which/PronType=Int buy/verb/1/acl:relcl",
			"",
		},
	})
}
