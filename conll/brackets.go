package conll

import (
	"errors"
	"io"

	"github.com/arcstream/arcstream/conll/internal/brackets"
)

// BracketReader reads Penn Treebank brackets: trees on one line or many, with
// or without an outer pair. It strips function tags, indices, empty elements
// and the phrases that these leave empty. In words, -LRB- and -RRB- become
// parentheses. Between trees it skips lines that start with #, %% or *x*.
//
// Its method Read returns the next [*PhraseTree], a [*BracketError] for a malformed one, or io.EOF.
type BracketReader = brackets.BracketReader

// BracketError is a tree that could not be read: its Line, and the Cause. Reading goes on after it.
type BracketError = brackets.BracketError

// NewBracketReader returns a reader of the UTF-8 text in r.
func NewBracketReader(r io.Reader) *BracketReader { return brackets.NewBracketReader(r) }

// ReadBrackets reads every tree in r, and stops at the first error.
func ReadBrackets(r io.Reader) ([]*PhraseTree, error) {
	var trees []*PhraseTree
	for reader := NewBracketReader(r); ; {
		tree, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return trees, nil
		}
		if err != nil {
			return nil, err
		}
		trees = append(trees, tree)
	}
}

// LooksLikeBrackets reports whether text, the start of an input, opens a tree.
func LooksLikeBrackets(text []byte) bool { return brackets.LooksLikeBrackets(text) }

// AppendBrackets appends a tree as one line of Penn brackets, with an unlabelled
// outer pair and a final newline. A word's tag is its XPOS, or else its UPOS, or
// else X. So that any reader finds the same tokens, parentheses become -LRB- and
// -RRB-, and white space becomes "_".
func AppendBrackets(dst []byte, words []Word, root *Constituent) []byte {
	return brackets.AppendBrackets(dst, words, root)
}
