// Package draw lays parsed sentences out, as indented trees for a terminal and as
// arc diagrams in SVG. It is given what to show, and knows nothing of CoNLL's columns.
package draw

import "fmt"

// Sentence is what is shown of a sentence. None of its strings may hold a control
// character. They are escaped for XML here.
type Sentence struct {
	Text string
	// Words[i] has the ID i+1.
	Words []Word
	// Arcs are in the order of their dependents, and a word's extra arcs follow its own.
	Arcs []Arc
	// Phrases is the phrase structure, or nil.
	Phrases *Node
	// Notes are lines to show below the tree.
	Notes []string
}

// Word is a word with the tag to show beside it.
type Word struct{ Form, Tag string }

// Arc is a labelled link between two words, by their IDs. A head of 0 is the root.
type Arc struct {
	Head, Dependent int
	Label           string
	// Extra marks an arc to a further parent, which is no part of the tree.
	Extra bool
	// Confidence is nil if the parser gave none.
	Confidence *Confidence
}

// Confidence is the probability that an arc is right, and how it is written.
type Confidence struct {
	Probability float32
	Text        string
}

// Node is a node of a tree. In a phrase structure, one with no children is a word.
type Node struct {
	// Label is the node's line in an indented tree. For a phrase, that is its category.
	Label    string
	Children []*Node
	// Word and Tag are the ID of a word, and its tag in the phrase structure.
	Word int
	Tag  string
}

// Name returns a word with its ID, as in "cats (3)".
func (s *Sentence) Name(id int) string {
	if id == 0 {
		return "ROOT"
	}
	return fmt.Sprintf("%s (%d)", s.Words[id-1].Form, id)
}
