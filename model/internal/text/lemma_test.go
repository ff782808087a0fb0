package text

import (
	"testing"

	"github.com/arcstream/arcstream/model/internal/nn"
)

func TestTheDictionaryCountsOnlyWhereItsRuleFits(t *testing.T) {
	noun := (&Tag{UPOS: "NOUN"}).Hash()
	m := &LemmaModel{
		Rules:        []Rule{{CutSuffix: "s"}, {}, {CutSuffix: "ice", AddSuffix: "ouse"}},
		GeneralRules: 2,
		Dictionary:   NewDictionary(8),
		// Without weights the first rule that fits wins, which is the one that cuts least.
		Table: make(nn.Table, nn.KeyVariants),
	}
	for _, c := range []struct {
		name, form string
		rule       int
		want       string
	}{
		{"the first rule", "oars", 0, "oar"},
		{"an irregular rule", "mice", 2, "mouse"},
		{"the rule of another word with the same key", "news", 2, "news"},
		{"a rule that the model lacks", "nets", 3, "nets"},
	} {
		m.Dictionary.Set(FormKeys(c.form, c.form, noun)[0], c.rule)
		if got := m.NewLemmatiser().Lemma(c.form, noun); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestLowerMissesNoCapital(t *testing.T) {
	for form, want := range map[string]string{"Ash": "ash", "Zoo": "zoo", "Über": "über", "n’t": "n't"} {
		if got := Lower(form); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
