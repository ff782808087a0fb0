// Package phrasetest makes a small artificial treebank for tests.
package phrasetest

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

// Text returns n trees in Penn brackets. Tags do not say where a prepositional
// phrase goes, but words do: "of" goes with the noun, and "at" with the verb.
func Text(n int, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	pick := func(tag string, words ...string) string {
		return fmt.Sprintf("(%s %s)", tag, words[random.IntN(len(words))])
	}
	noun := func() string {
		if random.IntN(3) == 0 {
			return "(NP " + pick("NNS", "owls", "moths", "fields") + ")"
		}
		article := pick("DT", "the", "a")
		adjectives := strings.Repeat(pick("JJ", "grey", "old"), random.IntN(3))
		return "(NP " + article + adjectives + pick("NN", "owl", "barn", "mouse", "wood") + ")"
	}
	var text strings.Builder
	for range n {
		object, adjunct := noun(), ""
		switch random.IntN(6) {
		case 0:
			fmt.Fprintf(&text, "( (TITLE (FRAG %s)) )\n", object)
			continue
		case 1, 2:
			object = "(NP " + object + "(PP (IN of) " + noun() + "))"
		case 3, 4:
			adjunct = "(PP-LOC (IN at) " + noun() + ")"
		}
		subject, verb := noun(), pick("VBD", "saw", "heard", "left")
		fmt.Fprintf(&text, "( (S %s (VP %s %s %s) (. .)) )\n", subject, verb, object, adjunct)
	}
	return text.String()
}

// Read reads trees that must be well formed.
func Read(t testing.TB, text string) []*conll.PhraseTree {
	t.Helper()
	trees, err := conll.ReadBrackets(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return trees
}
