package conll

import (
	"fmt"
	"strings"
	"unicode"
)

// arc is a labelled link between word IDs; a head of 0 is the root.
type arc struct {
	head, dependent int
	label           string
	extra           bool // from DEPS, beside the tree's own
}

// arcs returns the tree's arcs and the further ones of DEPS, by dependent. It
// leaves out any that does not join two places in the sentence.
func (s *Sentence) arcs() []arc {
	arcs := make([]arc, 0, len(s.Words))
	add := func(a arc) {
		if a.head >= 0 && a.head <= len(s.Words) && a.head != a.dependent {
			arcs = append(arcs, a)
		}
	}
	for i := range s.Words {
		word := &s.Words[i]
		add(arc{word.Head, i + 1, word.Deprel, false})
		for _, parent := range word.Parents() {
			if parent.Head != word.Head {
				add(arc{parent.Head, i + 1, parent.Label, true})
			}
		}
	}
	return arcs
}

// visible makes text safe to show: no escape sequence for a terminal, nothing
// that XML forbids, and nothing that reorders the text around it.
func visible(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == 0xfffe || r == 0xffff {
			return unicode.ReplacementChar
		}
		return r
	}, columnText(text))
}

// shownTag is the more readable of a word's tags.
func shownTag(word *Word) string {
	if word.UPOS != "" {
		return visible(word.UPOS)
	}
	return visible(word.XPOS)
}

// notes describes the warnings, and how each of the k best trees differs from the first.
func (s *Sentence) notes() []string {
	if s.Analysis == nil {
		return nil
	}
	var notes []string
	for _, warning := range s.Analysis.Warnings {
		notes = append(notes, visible("warning: "+warning.Message))
	}
	for rank, tree := range s.Analysis.KBest {
		note, separator := fmt.Sprintf("tree %d, score %.2f", rank+1, tree.Score), ": "
		for i, head := range tree.Heads {
			if word := &s.Words[i]; head != word.Head || tree.Labels[i] != word.Deprel {
				note += fmt.Sprintf("%s%s ← %s %s", separator, s.name(i+1), tree.Labels[i], s.name(head))
				separator = "; "
			}
		}
		notes = append(notes, note)
	}
	return notes
}

func (s *Sentence) name(id int) string {
	if id == 0 {
		return "ROOT"
	}
	return fmt.Sprintf("%s (%d)", visible(s.Words[id-1].Form), id)
}

// outline is a node of a tree that is drawn by indenting.
type outline struct {
	text     string
	children []*outline
}

func (o *outline) appendTo(dst []byte, indent []byte) []byte {
	dst = append(append(dst, o.text...), '\n')
	for i, child := range o.children {
		branch, below := "├─ ", "│  "
		if i == len(o.children)-1 {
			branch, below = "└─ ", "   "
		}
		dst = child.appendTo(append(append(dst, indent...), branch...), append(indent, below...))
	}
	return dst
}

// appendTree draws a sentence for a terminal.
func appendTree(dst []byte, s *Sentence) []byte {
	dst = append(append(dst, visible(s.Text())...), '\n')
	nodes := make([]outline, len(s.Words)+1)
	for i := range s.Words {
		word := &s.Words[i]
		nodes[i+1].text = fmt.Sprintf("%s: %s %s", visible(word.Deprel), s.name(i+1), shownTag(word))
		if p := s.confidence(i); p != noConfidence {
			nodes[i+1].text += " " + string(appendConfidence(nil, p))
		}
	}
	for _, a := range s.arcs() {
		if a.extra {
			nodes[a.dependent].text += fmt.Sprintf(", also %s of %s", visible(a.label), s.name(a.head))
		} else {
			nodes[a.head].children = append(nodes[a.head].children, &nodes[a.dependent])
		}
	}
	for _, root := range nodes[0].children {
		dst = root.appendTo(dst, nil)
	}
	if s.Constituents != nil {
		dst = s.phraseOutline(s.Constituents).appendTo(dst, nil)
	}
	for _, note := range s.notes() {
		dst = append(append(dst, note...), '\n')
	}
	return append(dst, '\n')
}

func (s *Sentence) phraseOutline(phrase *Constituent) *outline {
	node := &outline{text: visible(phrase.Label)}
	for word, child := range phrase.parts {
		if child != nil {
			node.children = append(node.children, s.phraseOutline(child))
		} else {
			node.children = append(node.children, &outline{text: visible(bracketTag(&s.Words[word]) + " " + s.Words[word].Form)})
		}
	}
	return node
}

// parts yields, in order, each child with its start and, with a nil child, each
// word that hangs directly from the phrase.
func (c *Constituent) parts(yield func(int, *Constituent) bool) {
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
