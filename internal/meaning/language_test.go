package meaning

import (
	"testing"

	"github.com/arcstream/arcstream/internal/meaning/en"
	"github.com/arcstream/arcstream/internal/meaning/meaningtest"
)

func TestOneSignMakesASentenceEnglish(t *testing.T) {
	for _, c := range []struct {
		name, tree string
		isEnglish  bool
	}{
		{"a Penn tag", "Otters/NNS/0/root", true},
		{"a common word without a fine tag", "The/det/2/det otter/noun/0/root", true},
		{"another word", "Vydra/noun/0/root", false},
		{"a tag that German has too", "Otter/NN/0/root", false},
		{"a Penn tag on a Chinese word", "水獭/NNP/0/root", false},
		{"a common word with another language's tag", "to/PDNS1/0/root", false},
	} {
		if got := LexiconOf(meaningtest.Sentence(t, c.tree)) == en.Lexicon(); got != c.isEnglish {
			t.Errorf("%s: taken for English: %v", c.name, got)
		}
	}
}
