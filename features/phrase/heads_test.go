package phrase_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/features/phrase"
)

func readTree(t *testing.T, text string) *conll.PhraseTree {
	t.Helper()
	trees, err := conll.ReadBrackets(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return trees[0]
}

func TestHeadsAreContentWords(t *testing.T) {
	for _, test := range []struct {
		name, tree string
		want       []int
	}{
		{"auxiliary and preposition", "(S (NP (NNS Owls)) (VP (MD will) (VP (VB hunt) (PP (IN at) (NP (NN dusk))))) (. .))", []int{3, 3, 0, 5, 3, 3}},
		{"copula", "(S (NP (PRP It)) (VP (VBZ is) (RB not) (ADJP (JJ dark)) (PP (IN at) (NP (NN noon)))))", []int{4, 4, 4, 0, 6, 4}},
		{"passive", "(S (NP (PRP It)) (VP (VBD was) (VP (VBN seen))))", []int{3, 3, 0}},
		{"question", "(SQ (VBZ Is) (NP (PRP it)) (ADJP (JJ dark)) (. ?))", []int{3, 3, 0, 3}},
		{"first conjunct", "(NP (DT the) (NNS owls) (, ,) (NNS bats) (CC and) (NNS moths))", []int{2, 0, 2, 2, 2, 2}},
		{"correlative", "(NP (CC both) (NP (NNS owls)) (CC and) (NP (NNS bats)))", []int{2, 0, 2, 2}},
		{"complementiser", "(VP (VB say) (SBAR (IN that) (S (NP (PRP it)) (VP (VBD flew)))))", []int{0, 4, 4, 1}},
		{"possessive", "(NP (NP (NNP Ada) (POS 's)) (NN barn) (NN owl))", []int{4, 1, 4, 0}},
		{"a label with no rule", "(CAPTION (-LRB- -LRB-) (LST (LS A)) (NP (NNS Owls)) (. .))", []int{3, 3, 0, 3}},
		{"nothing but punctuation", "(X (, ,) (. .))", []int{0, 1}},
	} {
		tree := readTree(t, test.tree)
		if got := phrase.Heads(tree.Words, tree.Root); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", test.name, got, test.want)
		}
	}
}

func TestSpellingIgnoresHowAWordIsEncoded(t *testing.T) {
	for _, pair := range [][2]string{{"(", "-LRB-"}, {"caf\u00e9", "cafe\u0301"}, {"p53", "p21"}} {
		if phrase.Spell(pair[0]) != phrase.Spell(pair[1]) {
			t.Errorf("%q and %q differ", pair[0], pair[1])
		}
	}
	if a, b := phrase.Spell("Owls"), phrase.Spell("owls"); a.Exact == b.Exact || a.Folded != b.Folded || a.Folded == phrase.Spell("OWLS").Folded {
		t.Error("only a lone first capital should be folded")
	}
}
