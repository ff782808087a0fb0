package draw

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// Of returns what the formats Tree and SVG show of the sentence.
func Of(s *document.Sentence, entities []document.Span) *Sentence {
	d := &Sentence{
		Text:  visible(s.Text()),
		Words: make([]Word, len(s.Words)),
		Arcs:  make([]Arc, 0, len(s.Words)),
	}
	for i := range s.Words {
		d.Words[i] = Word{Form: visible(s.Words[i].Form), Tag: shownTag(&s.Words[i])}
	}
	for _, a := range s.Arcs() {
		shown := Arc{Head: a.Head, Dependent: a.Dependent, Label: visible(a.Label), Extra: a.Extra}
		if s.Analysis != nil && !a.Extra {
			shown.Label = visible(markedLabel(&s.Words[a.Dependent-1]))
		}
		p := s.Confidence(a.Dependent - 1)
		if p != document.NoConfidence && !a.Extra {
			shown.Confidence = &Confidence{Probability: p, Text: string(notation.AppendConfidence(nil, p))}
		}
		d.Arcs = append(d.Arcs, shown)
	}
	if s.Constituents != nil {
		d.Phrases = phraseNode(s, s.Constituents)
	}
	for i, text := range s.TextsOf(entities) {
		d.Notes = append(d.Notes, visible(entities[i].Type+": "+text))
	}
	if s.Analysis != nil {
		d.Notes = append(d.Notes, notes(s, d)...)
	}
	return d
}

// markedLabel returns the word's label as enhanced dependencies extend it: "obl:in" for "obl".
func markedLabel(w *document.Word) string {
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
	}, notation.ColumnText(text))
}

// shownTag is the more readable of a word's tags.
func shownTag(word *document.Word) string {
	if word.UPOS != "" {
		return visible(word.UPOS)
	}
	return visible(word.XPOS)
}

// notes describes the warnings, and how each of the k best trees differs from the first.
func notes(s *document.Sentence, d *Sentence) []string {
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
func phraseNode(s *document.Sentence, phrase *document.Constituent) *Node {
	node := &Node{Label: visible(phrase.Label)}
	for at, child := range phrase.Parts {
		if child != nil {
			node.Children = append(node.Children, phraseNode(s, child))
			continue
		}
		tag := s.Words[at].BracketTag()
		word := &Node{Label: visible(tag + " " + s.Words[at].Form), Word: at + 1, Tag: visible(tag)}
		node.Children = append(node.Children, word)
	}
	return node
}
