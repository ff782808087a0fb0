// Package brackets reads and writes Penn Treebank brackets.
package brackets

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
)

// BracketError is a tree that could not be read. Reading goes on after it.
type BracketError struct {
	Line  int
	Cause string
}

func (e *BracketError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

const (
	maxBracketDepth = 5000
	maxBracketLine  = 64 << 20
)

// BracketReader reads one tree after another. Package conll says what it accepts.
type BracketReader struct {
	lines *bufio.Scanner
	line  int
	rest  []byte // what is left of the current line
	fresh bool   // rest starts in the first column
}

// NewBracketReader returns a reader of the UTF-8 text in r.
func NewBracketReader(r io.Reader) *BracketReader {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxBracketLine)
	return &BracketReader{lines: lines}
}

// openBracket is a bracket whose end has not been read yet.
type openBracket struct {
	phrase *document.Constituent
	atoms  []string
	// nested says that it holds brackets, or words that have their tags after a slash.
	nested bool
}

// bracketTree gathers one tree, and the first thing that is wrong with it.
type bracketTree struct {
	document.PhraseTree
	open  []openBracket
	fault *BracketError
	// joinedLeaves says that its words are written as a chunker writes them: (NP the/DT mill/NN).
	joinedLeaves bool
}

func (t *bracketTree) fail(line int, format string, args ...any) {
	if t.fault == nil {
		t.fault = &BracketError{line, fmt.Sprintf(format, args...)}
	}
}

// Read returns the next tree, a *BracketError for a malformed one, or io.EOF.
func (r *BracketReader) Read() (*document.PhraseTree, error) {
	if err := r.seekTree(); err != nil {
		return nil, err
	}
	tree := bracketTree{PhraseTree: document.PhraseTree{Line: r.line}}
	for {
		if !r.skipSpace() || len(tree.open) > 0 && r.fresh && startsOuterPair(r.rest) {
			if err := r.lines.Err(); err != nil {
				return nil, fmt.Errorf("line %d: %w", r.line+1, err)
			}
			tree.fail(tree.Line, "the tree that starts here lacks %d closing \")\"", len(tree.open))
			return nil, tree.fault
		}
		if len(tree.Words) == 0 && tree.hasLabel() {
			tree.joinedLeaves = tree.joinedLeaves || startsJoinedLeaves(tree.open[len(tree.open)-1].atoms[0], r.rest)
		}
		if leaf := tree.bracketLeafAt(r.rest); leaf != nil {
			r.rest, r.fresh = r.rest[len(leaf):], false
			tree.atom(leaf, r.line)
			continue
		}
		switch token := r.token(); token[0] {
		case '(':
			tree.push(r.line)
		case ')':
			if tree.pop(r.line); len(tree.open) == 0 {
				return tree.finish()
			}
		default:
			tree.atom(token, r.line)
		}
	}
}

// seekTree moves to the "(" that starts a tree.
func (r *BracketReader) seekTree() error {
	for r.skipSpace() {
		if r.rest[0] == '(' {
			return nil
		}
		if isBracketComment(r.rest) {
			r.rest = nil
			continue
		}
		err := &BracketError{r.line, fmt.Sprintf("%.40q is outside any tree: are the brackets balanced?", r.token())}
		r.rest = nil
		return err
	}
	if err := r.lines.Err(); err != nil {
		return fmt.Errorf("line %d: %w", r.line+1, err)
	}
	return io.EOF
}

const (
	bracketSpace = " \t\r\n\f\v"
	bracketBOM   = "\ufeff"
)

func isBracketComment(line []byte) bool {
	return line[0] == '#' || bytes.HasPrefix(line, []byte("%%")) || bytes.HasPrefix(line, []byte("*x*"))
}

// skipSpace moves to the next token, and reports whether there is one.
func (r *BracketReader) skipSpace() bool {
	for {
		trimmed := bytes.TrimLeft(r.rest, bracketSpace)
		r.fresh = r.fresh && len(trimmed) == len(r.rest)
		r.rest = trimmed
		if len(trimmed) > 0 {
			return true
		}
		if !r.lines.Scan() {
			return false
		}
		r.line++
		r.rest, r.fresh = bytes.TrimPrefix(r.lines.Bytes(), []byte(bracketBOM)), true
	}
}

func (r *BracketReader) token() []byte {
	end := bytes.IndexAny(r.rest, "()"+bracketSpace)
	if end < 0 {
		end = len(r.rest)
	}
	token := r.rest[:max(end, 1)]
	r.rest, r.fresh = r.rest[len(token):], false
	return token
}

// startsOuterPair recognises the start of a tree inside one that was not
// closed, so that one missing bracket does not swallow the rest of the file.
func startsOuterPair(line []byte) bool {
	if line[0] != '(' {
		return false
	}
	label, _, nested := bytes.Cut(line[1:], []byte("("))
	label = bytes.TrimSpace(label)
	return isOuterLabel(string(label)) && (nested || len(label) > 0)
}

func isOuterLabel(label string) bool {
	return label == "" || label == document.RootLabel || label == "TOP" || label == "S1"
}

func (t *bracketTree) push(line int) {
	if len(t.open) >= maxBracketDepth {
		t.fail(line, "brackets are nested more than %d deep", maxBracketDepth)
	}
	if len(t.open) > 0 {
		parent := &t.open[len(t.open)-1]
		parent.nested = true
		if len(parent.atoms) > 1 {
			t.fail(line, "the word %.40q has no tag: write (TAG word)", parent.atoms[1])
		}
	}
	t.open = append(t.open, openBracket{phrase: &document.Constituent{Start: len(t.Words)}})
}

func (t *bracketTree) atom(token []byte, line int) {
	top := &t.open[len(t.open)-1]
	switch {
	case !utf8.Valid(token):
		t.fail(line, "%.40q is not UTF-8", token)
	case t.joinedLeaves && (len(top.atoms) > 0 || top.nested):
		t.addJoinedLeaf(string(token), line)
		top.nested = true
	case top.nested:
		t.fail(line, "the word %.40q has no tag: write (TAG word)", token)
	case len(top.atoms) == 2:
		t.fail(line, "%.40q is a second word under the tag %.40q: write (TAG word) for each", token, top.atoms[0])
	default:
		top.atoms = append(top.atoms, string(token))
	}
}

var bracketUnescaper = strings.NewReplacer("-LRB-", "(", "-RRB-", ")")

func (t *bracketTree) pop(line int) {
	top := t.open[len(t.open)-1]
	t.open = t.open[:len(t.open)-1]
	switch {
	case t.fault != nil:
	case !top.nested && len(top.atoms) < 2:
		t.fail(line, "(%.40s) needs a tag and a word; a parenthesis in a word is written -LRB- or -RRB-",
			strings.Join(top.atoms, ""))
	case !top.nested:
		if top.atoms[0] != "-NONE-" {
			form := bracketUnescaper.Replace(top.atoms[1])
			t.Words = append(t.Words, document.Word{Form: form, XPOS: top.atoms[0], Head: document.NoHead})
		}
	case top.phrase.Start < len(t.Words):
		top.phrase.End = len(t.Words)
		if len(top.atoms) > 0 {
			top.phrase.Label = bareLabel(top.atoms[0])
		}
		if len(t.open) == 0 {
			t.Root = top.phrase
			return
		}
		parent := t.open[len(t.open)-1].phrase
		if top.phrase.Label == "" {
			parent.Children = append(parent.Children, top.phrase.Children...)
		} else {
			parent.Children = append(parent.Children, top.phrase)
		}
	}
}

// bareLabel strips function tags and indices: NP-SBJ-1 and NP=2 are NP.
func bareLabel(label string) string {
	if cut := strings.IndexAny(label, "-=|"); cut > 0 {
		return label[:cut]
	}
	return label
}

func (t *bracketTree) finish() (*document.PhraseTree, error) {
	if len(t.Words) == 0 {
		t.fail(t.Line, "the tree has no words")
	}
	if t.fault != nil {
		return nil, t.fault
	}
	if t.Root == nil {
		t.Root = &document.Constituent{End: len(t.Words)}
	}
	for isOuterLabel(t.Root.Label) {
		if only := t.Root.Children; len(only) != 1 || only[0].End-only[0].Start < len(t.Words) {
			t.Root.Label = document.RootLabel
			break
		}
		t.Root = t.Root.Children[0]
	}
	return &t.PhraseTree, nil
}

// LooksLikeBrackets reports whether text, the start of an input, opens a tree.
// Tagged text that starts with a parenthesis, such as "(/-LRB- see/VB" or a
// column file with "(" in its first row, does not.
func LooksLikeBrackets(text []byte) bool {
	reader := NewBracketReader(bytes.NewReader(text))
	if reader.seekTree() != nil {
		return false
	}
	// A tree reaches "(TAG word)" through nothing but brackets and labels.
	for atoms := 0; reader.skipSpace(); {
		switch token := reader.token(); {
		case token[0] == ')':
			return atoms == 2
		case token[0] == '(' && atoms < 2:
			atoms = 0
		case atoms == 2 || atoms == 0 && (token[0] == '/' || token[0] == '_' && len(token) > 1):
			return false
		default:
			atoms++
		}
	}
	return false
}
