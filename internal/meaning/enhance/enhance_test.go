package enhance

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/en"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/meaningtest"
)

// unknown is the lexicon of a language that has none.
var unknown = &lexicon.Lexicon{}

// changes lists the words whose DEPS is more than their arc in the tree.
func changes(s *document.Sentence, language *lexicon.Lexicon) string {
	var changed []string
	for _, word := range Enhance(s, language).Words {
		if word.Deps != fmt.Sprintf("%d:%s", word.Head, word.Deprel) {
			changed = append(changed, word.Form+"="+word.Deps)
		}
	}
	return strings.Join(changed, " ")
}

// rule is a tree, as meaningtest writes one, with its changes.
type rule struct{ name, tree, want string }

func checkRules(t *testing.T, language *lexicon.Lexicon, rules []rule) {
	t.Helper()
	for _, r := range rules {
		if got := changes(meaningtest.Sentence(t, r.tree), language); got != r.want {
			t.Errorf("%s:\n got %s\nwant %s", r.name, got, r.want)
		}
	}
}

func TestADecodersParentsAreKeptAndTheSentenceIsNotChanged(t *testing.T) {
	s := meaningtest.Sentence(t, "Dogs/NNS/2/nsubj ran/VBD/0/root off/IN/4/case barking/VBG/2/advcl")
	s.Words[0].Deps = "2:nsubj|4:nsubj"
	before := slices.Clone(s.Words)
	if got := Enhance(s, en.Lexicon()).Words[0].Deps; got != "2:nsubj|4:nsubj" {
		t.Errorf("DEPS is %s", got)
	}
	if !slices.Equal(s.Words, before) {
		t.Errorf("the sentence became %v", s.Words)
	}
}

func TestGivenParentsThatWouldSpoilTheGraphAreLeftOut(t *testing.T) {
	s := meaningtest.Sentence(t, "firms/NNS/0/root which/WDT/3/nsubj buy/VBP/1/acl:relcl")
	s.Words[0].Deps = "0:root|3:obj"       // a second arc from the same head
	s.Words[1].Deps = "3:nsubj"            // the arc that the pronoun gives up
	s.Words[2].Deps = "3:conj|4:acl:relcl" // the word itself, and one past the end
	if got, want := changes(s, en.Lexicon()), "firms=0:root|3:nsubj which=1:ref"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAWordHasAtMost64Parents(t *testing.T) {
	s := meaningtest.Sentence(t, "We/PRP/2/nsubj row/VBP/0/root "+strings.Repeat("sail/VBP/2/conj ", 100))
	if got := len(Enhance(s, en.Lexicon()).Words[0].Parents()); got != 64 {
		t.Errorf("the subject has %d parents", got)
	}
}
