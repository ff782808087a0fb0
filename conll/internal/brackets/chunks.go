package brackets

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/tagset"
)

// A chunker such as NLTK's prints a tree whose leaves are word/TAG: (S (NP the/DT mill/NN) burned/VBD).

// bracketLeaf is a parenthesis as a word, which such a chunker does not escape: "(/(" or ")/-RRB-".
var bracketLeaf = regexp.MustCompile(`^[()]/([()]|[^\s()]+)`)

func (t *bracketTree) hasLabel() bool {
	return len(t.open) > 0 && len(t.open[len(t.open)-1].atoms) == 1
}

func (t *bracketTree) bracketLeafAt(text []byte) []byte {
	if !t.joinedLeaves || len(text) < len("(/(") || text[1] != '/' {
		return nil
	}
	return bracketLeaf.Find(text)
}

// firstLeaf has the label of the bracket that holds a tree's first word, and the text from that word on.
var firstLeaf = regexp.MustCompile(`(?s)^\s*(?:\([A-Z][\w-]*\s+)*\(([A-Z][\w-]*)\s+((?:[^\s(]|\(/).*)`)

// LooksLikeChunks reports whether text, the start of an input, opens such a tree.
func LooksLikeChunks(text []byte) bool {
	match := firstLeaf.FindSubmatch(text)
	if match == nil {
		return false
	}
	// "(NEW DELHI/IN) The mill" is prose: a tree's first bracket does not close before the end of its line.
	first, rest, _ := bytes.Cut(match[2], []byte(")"))
	isRemark := bytes.Count(match[0], []byte("(")) == 1 &&
		!bytes.Contains(first, []byte("(")) && len(bytes.TrimSpace(rest)) > 0
	return !isRemark && startsJoinedLeaves(string(match[1]), match[2])
}

// startsJoinedLeaves takes a bracket's label and what follows it. In "(NNP AC/DC)" the label is a word's tag.
func startsJoinedLeaves(label string, rest []byte) bool {
	if leaf := bracketLeaf.Find(rest); leaf != nil {
		rest = leaf
	} else if end := bytes.IndexAny(rest, "()"+bracketSpace); end >= 0 {
		rest = rest[:end]
	}
	slash := bytes.LastIndexByte(rest, '/')
	isPhrase := label == strings.ToUpper(label) && !strings.Contains(label, "/") &&
		tagset.Classify(label) == tagset.Other
	return slash > 0 && isPhrase && tagset.IsKnown(string(rest[slash+1:]))
}

func (t *bracketTree) addJoinedLeaf(leaf string, line int) {
	slash := strings.LastIndexByte(leaf, '/')
	if slash <= 0 || slash == len(leaf)-1 {
		t.fail(line, "the word %.40q has no tag: write word/TAG, as the others in its tree are", leaf)
		return
	}
	form := bracketUnescaper.Replace(leaf[:slash])
	t.Words = append(t.Words, document.Word{Form: form, XPOS: leaf[slash+1:], Head: document.NoHead})
}
