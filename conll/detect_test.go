package conll_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

// A record of one sentence gives detection the least to go on, and web text has
// every kind of first word: numbers, hashes, brackets, addresses, markup.
func TestEachSentenceOfATreebankIsRecognisedAlone(t *testing.T) {
	t.Parallel()
	layouts := map[string]string{ // of the ID, the word and the tag
		"slash":              "%[2]s/%[3]s ",
		"underscore":         "%[2]s_%[3]s ",
		"vertical":           "%[2]s\t%[3]s\n",
		"vertical, spaces":   "%[2]s %[3]s\n",
		"TreeTagger":         "%[2]s\t%[3]s\t%[2]s\n",
		"three columns":      "%d\t%s\t%s\n",
		"four columns":       "%d\t%s\t_\t%s\n",
		"ten columns, space": "%d %s _ _ %s _ _ _ _ _\n",
	}
	tagSets := map[string]func(conll.Word) (given string, want conll.Word){
		"Penn":      func(w conll.Word) (string, conll.Word) { return w.XPOS, conll.Word{Form: w.Form, XPOS: w.XPOS} },
		"universal": func(w conll.Word) (string, conll.Word) { return w.UPOS, conll.Word{Form: w.Form, UPOS: w.UPOS} },
		"lower-case Penn": func(w conll.Word) (string, conll.Word) {
			return strings.ToLower(w.XPOS), conll.Word{Form: w.Form, XPOS: w.XPOS}
		},
	}
	tried := map[string]bool{}
	for _, s := range mustRead(t, string(readData(t, "treebanks/en_ewt/dev.conllu"))) {
		if len(s.Words) == 1 || !slices.ContainsFunc(s.Words, func(w conll.Word) bool { return w.XPOS != "SYM" && w.UPOS != "SYM" }) {
			continue // "Come in" and "SYM" really have two readings
		}
		if tried[s.Words[0].Form] {
			continue
		}
		tried[s.Words[0].Form] = true
		for layoutName, layout := range layouts {
			for setName, tagOf := range tagSets {
				var input, want strings.Builder
				for i, word := range s.Words {
					given, read := tagOf(word)
					fmt.Fprintf(&input, layout, i+1, word.Form, given)
					fmt.Fprintf(&want, " %s·%s·%s", read.Form, read.UPOS, read.XPOS)
				}
				sentences, err := conll.ReadRecord([]byte(input.String()), conll.ReadOptions{})
				if err != nil || len(sentences) != 1 {
					t.Errorf("%s, %s: %.80q gave %d sentences and %v", layoutName, setName, input.String(), len(sentences), err)
				} else if got := showWords(sentences[0]); got != want.String()[1:] {
					t.Errorf("%s, %s: %.80q gave %.130s", layoutName, setName, input.String(), got)
				}
			}
		}
	}
}
