package document

// Constituent is a phrase over Words[Start:End]. Words are not nodes: those of
// the span that no child covers hang directly from the phrase, under their tags.
type Constituent struct {
	Label      string
	Start, End int
	Children   []*Constituent
}

// PhraseTree is a sentence with its phrase structure.
type PhraseTree struct {
	// Words have a Form and, in XPOS, a tag.
	Words []Word
	// Root covers every word. It has the label RootLabel only where no single
	// phrase of the source does.
	Root *Constituent
	// Line is the line of the source on which the tree starts, from 1.
	Line int
}

// RootLabel names the outer pair of brackets, which is not a phrase and is
// never scored.
const RootLabel = "ROOT"

// Parts yields, in order, each child with its start and, with a nil child, each
// word that hangs directly from the phrase.
func (c *Constituent) Parts(yield func(int, *Constituent) bool) {
	children := c.Children
	for at := c.Start; at < c.End; {
		var child *Constituent
		next := at + 1
		if len(children) > 0 && children[0].Start == at {
			child, children = children[0], children[1:]
			next = max(next, child.End)
		}
		if !yield(at, child) {
			return
		}
		at = next
	}
}

// BracketTag returns the tag under which the word stands in a phrase structure.
func (w *Word) BracketTag() string {
	switch {
	case w.XPOS != "":
		return w.XPOS
	case w.UPOS != "":
		return w.UPOS
	}
	return "X"
}
