package relations

import (
	"fmt"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/meaning/en"
	"github.com/arcstream/arcstream/internal/meaning/meaningtest"
)

func TestEveryEnglishModalIsMarkedInItsFullSpelling(t *testing.T) {
	spellings := map[string]string{"ca": "can", "wo": "will", "'ll": "will", "’ll": "will"}
	for modal := range strings.FieldsSeq("can could may might must shall should will would ought") {
		spellings[modal] = modal
	}
	for form, want := range spellings {
		checkRules(t, en.Lexicon(), []rule{
			{form, "Ada/propn/3/nsubj " + form + "/aux/3/aux pay/verb/0/root", "Ada, pay, - [" + want + "]"},
		})
	}
}

func TestWordsThatGiveAModality(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"an auxiliary that is no modal",
			"Ada/NNP/3/nsubj has/VBZ/3/aux paid/VBN/0/root",
			"Ada, paid, -",
		},
		{
			"a contraction that only its tag shows to be a modal",
			"Ada/NNP/3/nsubj 'd/MD/3/aux pay/VB/0/root",
			"Ada, pay, - [would]",
		},
		{
			"the same with a typographic apostrophe",
			"Ada/NNP/3/nsubj ’d/MD/3/aux pay/VB/0/root",
			"Ada, pay, - [would]",
		},
		{
			"the same contraction for had",
			"Ada/NNP/3/nsubj 'd/VBD/3/aux paid/VBN/0/root",
			"Ada, paid, -",
		},
		{
			"a modal with a negation",
			"We/PRP/4/nsubj wo/MD/4/aux n't/RB/4/advmod buy/VB/0/root",
			"we, buy, - NOT [will]",
		},
		{
			"if, which leaves the main clause alone",
			"If/IN/3/mark Ada/NNP/3/nsubj sells/VBZ/5/advcl we/PRP/5/nsubj buy/VBP/0/root",
			"Ada, sells, - [if]; we, buy, -",
		},
		{
			"unless",
			"We/PRP/2/nsubj buy/VBP/0/root unless/IN/5/mark Ada/NNP/5/nsubj objects/VBZ/2/advcl",
			"we, buy, -; Ada, objects, - [unless]",
		},
		{
			"whether",
			"We/PRP/2/nsubj asked/VBD/0/root whether/IN/5/mark Ada/NNP/5/nsubj paid/VBD/2/ccomp",
			"we, asked, - ccomp=paid; Ada, paid, - [asked whether]",
		},
		{
			"a marker that is no condition",
			"We/PRP/2/nsubj left/VBD/0/root because/IN/5/mark Ada/NNP/5/nsubj paid/VBD/2/advcl",
			"we, left, -; Ada, paid, -",
		},
		{
			"a purpose",
			"Ada/NNP/2/nsubj came/VBD/0/root to/TO/4/mark pay/VB/2/advcl",
			"Ada, came, -; Ada, pay, - [to]",
		},
		{
			"a plan",
			"a/DT/2/det bid/NN/0/root to/TO/4/mark buy/VB/2/acl mills/NNS/4/obj",
			"-, buy, mills [bid]",
		},
		{
			"a question",
			"Did/VBD/3/aux Ada/NNP/3/nsubj pay/VB/0/root ?/./3/punct",
			"Ada, pay, - [?]",
		},
		{
			"a question mark among others",
			"Ada/NNP/2/nsubj paid/VBD/0/root !?/./2/punct",
			"Ada, paid, - [?]",
		},
		{
			"a full stop",
			"Ada/NNP/2/nsubj paid/VBD/0/root ././2/punct",
			"Ada, paid, -",
		},
	})
}

func TestHowFarAModalityReaches(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"down a chain of complements, the outermost first",
			"Bo/NNP/2/nsubj denied/VBD/0/root/deny Ada/NNP/4/nsubj wants/VBZ/2/ccomp/want to/TO/6/mark " +
				"sell/VB/4/xcomp",
			"Bo, deny, - ccomp=want; Ada, want, - xcomp=sell NOT [deny]; Ada, sell, - NOT [deny want]",
		},
		{
			"each word once",
			"Bo/NNP/3/nsubj may/MD/3/aux say/VB/0/root Ada/NNP/6/nsubj may/MD/6/aux pay/VB/3/ccomp",
			"Bo, say, - ccomp=pay [may]; Ada, pay, - [may say]",
		},
		{
			"not into a relative clause",
			"We/PRP/3/nsubj may/MD/3/aux buy/VB/0/root mills/NNS/3/obj which/WDT/6/nsubj shut/VBD/4/acl:relcl",
			"we, buy, mills [may]; mills, shut, -",
		},
		{
			"to a conjunct that shares the auxiliary",
			"We/PRP/3/nsubj may/MD/3/aux buy/VB/0/root or/CC/5/cc sell/VB/3/conj",
			"we, buy, - [may]; we, sell, - [may]",
		},
		{
			"to a conjunct that shares the copula",
			"It/PRP/4/nsubj may/MD/4/aux be/VB/4/cop old/JJ/0/root or/CC/6/cc cold/JJ/4/conj",
			"it, be, old [may]; it, be, cold [may]",
		},
		{
			"not to a conjunct that is a whole clause",
			"We/PRP/3/nsubj may/MD/3/aux buy/VB/0/root but/CC/6/cc Ada/NNP/6/nsubj sold/VBD/3/conj",
			"we, buy, - [may]; Ada, sold, -",
		},
		{
			"to a whole clause that is reported too",
			"Bo/NNP/2/nsubj said/VBD/0/root that/IN/5/mark Ada/NNP/5/nsubj paid/VBD/2/ccomp and/CC/7/cc " +
				"left/VBD/5/conj",
			"Bo, said, - ccomp=paid ccomp=left; Ada, paid, - [said]; Ada, left, - [said]",
		},
		{
			"to a whole clause under the same condition",
			"If/IN/3/mark Ada/NNP/3/nsubj pays/VBZ/7/advcl and/CC/5/cc leaves/VBZ/3/conj we/PRP/7/nsubj " +
				"win/VBP/0/root",
			"Ada, pays, - [if]; Ada, leaves, - [if]; we, win, -",
		},
	})
}

func TestAnUnknownLanguageHasTheConditionalMood(t *testing.T) {
	checkRules(t, unknown, []rule{
		{
			"on an auxiliary",
			"Eva/propn/3/nsubj by/aux/3/aux/být/Mood=Cnd platila/verb/0/root/platit",
			"Eva, platit, - [být]",
		},
		{
			"on a copula",
			"Eva/propn/3/nsubj sería/aux/3/cop/ser/Mood=Cnd rica/adj/0/root/rico",
			"Eva, ser, rico [ser]",
		},
	})
}

func TestALongChainOfComplementsHasABoundedModality(t *testing.T) {
	tree := "We/PRP/2/nsubj v2/VBP/0/root"
	for id := 3; id <= 20; id++ {
		tree += fmt.Sprintf(" v%d/VB/%d/xcomp", id, id-1)
	}
	relations := read(meaningtest.Sentence(t, tree), en.Lexicon())
	const want = "[v2 v3 v4 v5 v6 v7 v8 v9]"
	if got := fmt.Sprint(relations[len(relations)-1].Modality); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestADoubtfulSentenceHasTheEnglishFlagsThatNoOtherLanguageShares(t *testing.T) {
	checkRules(t, en.Doubtful, []rule{
		{
			"a modal",
			"Ada/propn/3/nsubj ca/aux/3/aux pay/verb/0/root",
			"Ada, pay, - [can]",
		},
		{
			"if",
			"if/sconj/3/mark Ada/propn/3/nsubj pays/verb/0/root",
			"Ada, pays, - [if]",
		},
		{
			"without",
			"without/sconj/2/mark paying/verb/0/root Bo/propn/2/obj",
			"-, paying, Bo NOT",
		},
		{
			"not no, which is Portuguese too",
			"Eva/propn/2/nsubj mora/verb/0/root no/det/4/det moinho/noun/2/obj",
			"Eva, mora, moinho",
		},
	})
}
