package enhance

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/meaning"
	"github.com/arcstream/arcstream/internal/meaning/meaningtest"
)

// changes lists the words whose DEPS is more than their arc in the tree.
func changes(s *conll.Sentence) string {
	var changed []string
	for _, word := range Enhance(s, meaning.GuessLexicon(s)).Words {
		if word.Deps != fmt.Sprintf("%d:%s", word.Head, word.Deprel) {
			changed = append(changed, word.Form+"="+word.Deps)
		}
	}
	return strings.Join(changed, " ")
}

func TestEnhancements(t *testing.T) {
	for _, c := range []struct{ name, tree, want string }{
		{
			"shared subject and object",
			"Fabrikam/NNP/2/nsubj built/VBD/0/root and/CC/4/cc sold/VBD/2/conj kilns/NNS/2/obj",
			"Fabrikam=2:nsubj|4:nsubj sold=2:conj:and kilns=2:obj|4:obj",
		},
		{
			"an object that hangs from the last verb",
			"Fabrikam/NNP/2/nsubj built/VBD/0/root and/CC/4/cc sold/VBD/2/conj kilns/NNS/4/obj",
			"Fabrikam=2:nsubj|4:nsubj sold=2:conj:and kilns=2:obj|4:obj",
		},
		{
			"a first verb that takes no object",
			"We/PRP/2/nsubj came/VBD/0/root and/CC/4/cc sold/VBD/2/conj kilns/NNS/4/obj",
			"We=2:nsubj|4:nsubj sold=2:conj:and",
		},
		{
			"conjuncts in different voices",
			"It/PRP/2/nsubj failed/VBD/0/root and/CC/5/cc was/VBD/5/aux:pass sold/VBN/2/conj",
			"It=2:nsubj|5:nsubj:pass sold=2:conj:and",
		},
		{
			"conjuncts with their own prepositions",
			"Work/VB/0/root in/IN/3/case Leeds/NNP/1/obl or/CC/6/cc near/IN/6/case York/NNP/3/conj",
			"Leeds=1:obl:in York=1:obl:near|3:conj:or",
		},
		{
			"a chain of control",
			"We/PRP/2/nsubj asked/VBD/0/root Ada/NNP/2/iobj to/TO/5/mark try/VB/2/xcomp to/TO/7/mark sell/VB/5/xcomp",
			"Ada=2:iobj|5:nsubj:xsubj|7:nsubj:xsubj",
		},
		{
			"a promise",
			"We/PRP/2/nsubj promised/VBD/0/root Ada/NNP/2/iobj to/TO/5/mark sell/VB/2/xcomp",
			"We=2:nsubj|5:nsubj:xsubj",
		},
		{
			"a relative pronoun that two verbs share",
			"firms/NNS/0/root which/WDT/3/nsubj buy/VBP/1/acl:relcl and/CC/5/cc sell/VBP/3/conj",
			"firms=0:root|3:nsubj|5:nsubj which=1:ref sell=1:acl:relcl|3:conj:and",
		},
		{
			"a relative adverb",
			"towns/NNS/0/root where/WRB/4/advmod we/PRP/4/nsubj live/VBP/1/acl:relcl",
			"towns=0:root|4:obl where=1:ref",
		},
		{
			"a relative clause without a pronoun",
			"mills/NNS/0/root we/PRP/3/nsubj want/VBP/1/acl:relcl to/TO/5/mark buy/VB/3/xcomp",
			"mills=0:root|5:obj we=3:nsubj|5:nsubj:xsubj",
		},
		{
			"a stranded preposition",
			"towns/NNS/0/root we/PRP/3/nsubj live/VBP/1/acl:relcl in/IN/3/obl",
			"towns=0:root|3:obl:in",
		},
		{
			"a fixed expression, and a clause's marker",
			"If/IN/2/mark shut/VBN/3/advcl wait/VB/0/root Because/IN/6/case of/IN/4/fixed rain/NN/3/obl",
			"shut=3:advcl:if rain=3:obl:because_of",
		},
		{
			"markers that no label may hold",
			"sold/VBD/0/root 4/CD/3/case mills/NNS/1/obl a|b/IN/5/case kilns/NNS/1/obl",
			"",
		},
		{
			"preposition and case",
			"Bydlí/verb/0/root ve/adp/3/case/v/Case=Loc mlýně/noun/1/obl/mlýn/Case=Loc otce/noun/3/nmod/otec/Case=Gen",
			"mlýně=1:obl:v:loc otce=3:nmod:gen",
		},
		{
			"a dropped pronoun of another person",
			"Eva/propn/2/nsubj vaří/verb/0/root/vařit/Person=3 a/cconj/4/cc čekám/verb/2/conj/čekat/Person=1",
			"",
		},
		{
			"a relative clause without the subtype",
			"vir/noun/0/root qui/pron/3/nsubj/qui/PronType=Rel currit/verb/1/acl",
			"vir=0:root|3:nsubj qui=1:ref",
		},
		{"labels that are not UD's", "Hunde/NC/2/subj gør/VA/0/ROOT højt/AN/2/mod", ""},
	} {
		if got := changes(meaningtest.Sentence(t, c.tree)); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestADecodersParentsAreKeptAndTheSentenceIsNotChanged(t *testing.T) {
	s := meaningtest.Sentence(t, "Dogs/NNS/2/nsubj ran/VBD/0/root off/IN/4/case barking/VBG/2/advcl")
	s.Words[0].Deps = "2:nsubj|4:nsubj"
	before := slices.Clone(s.Words)
	if got := Enhance(s, meaning.GuessLexicon(s)).Words[0].Deps; got != "2:nsubj|4:nsubj" {
		t.Errorf("DEPS is %s", got)
	}
	if !slices.Equal(s.Words, before) {
		t.Errorf("the sentence became %v", s.Words)
	}
}
