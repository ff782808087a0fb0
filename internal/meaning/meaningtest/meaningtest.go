// Package meaningtest lets the tests of the stages of meaning write a tree on one line.
package meaningtest

import (
	"strconv"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
)

// Sentence reads words of the form "form/XPOS/head/label", with perhaps "/lemma"
// and "/features" after it. A tag in small letters is a UPOS. The trees are model-labelled.
func Sentence(t *testing.T, text string) *document.Sentence {
	t.Helper()
	s := &document.Sentence{}
	var heads []int
	for _, item := range strings.Fields(text) {
		parts := append(strings.Split(item, "/"), "", "")
		head, err := strconv.Atoi(parts[2])
		if err != nil {
			t.Fatal(err)
		}
		word := document.Word{Form: parts[0], XPOS: parts[1], Head: head, Deprel: parts[3]}
		word.Lemma, word.Feats = parts[4], parts[5]
		if upper := strings.ToUpper(word.XPOS); upper != word.XPOS {
			word.UPOS, word.XPOS = upper, ""
		}
		s.Words, heads = append(s.Words, word), append(heads, head)
	}
	if err := document.CheckTree(heads); err != nil {
		t.Fatal(err)
	}
	return s
}
