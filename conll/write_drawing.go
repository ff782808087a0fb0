package conll

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/conll/internal/draw"
)

// drawing returns what the formats Tree and SVG show of the sentence.
func (s *Sentence) drawing() *draw.Sentence {
	d := &draw.Sentence{
		Text:  visible(s.Text()),
		Words: make([]draw.Word, len(s.Words)),
		Arcs:  make([]draw.Arc, 0, len(s.Words)),
	}
	for i := range s.Words {
		d.Words[i] = draw.Word{Form: visible(s.Words[i].Form), Tag: shownTag(&s.Words[i])}
	}
	for _, a := range s.arcs() {
		shown := draw.Arc{Head: a.head, Dependent: a.dependent, Label: visible(a.label), Extra: a.extra}
		if s.Analysis != nil && !a.extra {
			shown.Label = visible(s.Words[a.dependent-1].markedLabel())
		}
		p := s.confidence(a.dependent - 1)
		if p != noConfidence && !a.extra {
			shown.Confidence = &draw.Confidence{Probability: p, Text: string(appendConfidence(nil, p))}
		}
		d.Arcs = append(d.Arcs, shown)
	}
	if s.Constituents != nil {
		d.Phrases = s.phraseNode(s.Constituents)
	}
	if s.Analysis != nil {
		d.Notes = s.notes(d)
	}
	return d
}

// markedLabel returns the word's label as enhanced dependencies extend it: "obl:in" for "obl".
func (w *Word) markedLabel() string {
	for _, parent := range w.Parents() {
		if parent.Head == w.Head && strings.HasPrefix(parent.Label, w.Deprel+":") {
			return parent.Label
		}
	}
	return w.Deprel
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
func (s *Sentence) notes(d *draw.Sentence) []string {
	var notes []string
	for _, warning := range s.Analysis.Warnings {
		notes = append(notes, visible("warning: "+warning.Message))
	}
	for rank, tree := range s.Analysis.KBest {
		note, separator := fmt.Sprintf("tree %d, score %.2f", rank+1, tree.Score), ": "
		for i, head := range tree.Heads {
			if head != s.Words[i].Head || tree.Labels[i] != s.Words[i].Deprel {
				note += fmt.Sprintf("%s%s ← %s %s", separator, d.Name(i+1), tree.Labels[i], d.Name(head))
				separator = "; "
			}
		}
		notes = append(notes, note)
	}
	return notes
}

// phraseNode returns a phrase with its words as nodes too.
func (s *Sentence) phraseNode(phrase *Constituent) *draw.Node {
	node := &draw.Node{Label: visible(phrase.Label)}
	for at, child := range phrase.parts {
		if child != nil {
			node.Children = append(node.Children, s.phraseNode(child))
			continue
		}
		tag := bracketTag(&s.Words[at])
		word := &draw.Node{Label: visible(tag + " " + s.Words[at].Form), Word: at + 1, Tag: visible(tag)}
		node.Children = append(node.Children, word)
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
