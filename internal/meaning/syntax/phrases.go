package syntax

import (
	"slices"

	"github.com/arcstream/arcstream/document"
)

// Extent is a run of words, by the IDs of its ends.
type Extent struct{ First, Last int }

func (e Extent) with(other Extent) Extent {
	return Extent{min(e.First, other.First), max(e.Last, other.Last)}
}

// Has reports whether a word lies in the run.
func (e Extent) Has(id int) bool { return e.First <= id && id <= e.Last }

// measurePhrases finds two extents for each word, neither with punctuation at its
// ends: its whole subtree, and what of that belongs in a noun phrase above it.
func (t *Tree) measurePhrases() {
	for _, id := range slices.Backward(t.TopDown) {
		word := &t.Nodes[id]
		word.Subtree, word.modifier = Extent{id, id}, Extent{id, id}
		for _, child := range word.Children {
			below := &t.Nodes[child]
			switch below.Relation {
			case "punct":
			case "acl", "advcl", "appos", "parataxis":
				word.Subtree = word.Subtree.with(below.Subtree)
			default:
				word.Subtree = word.Subtree.with(below.Subtree)
				word.modifier = word.modifier.with(below.modifier)
			}
		}
	}
}

// NounPhrase returns the phrase that a word heads. It leaves out the noun's preposition, the conjuncts
// after it and the clauses that describe it: of "to the old mill, which burned", "the old mill".
func (t *Tree) NounPhrase(id int) document.Phrase {
	name := t.Name(id)
	span := Extent{name.First, name.Last}
	for _, child := range t.Nodes[id].Children {
		switch word := &t.Nodes[child]; word.Relation {
		case "det", "amod", "nummod", "nmod", "compound", "flat", "fixed", "clf", "goeswith":
			span = span.with(word.modifier)
		case "advmod": // "very old", but not the clause's own adverbs: "is not old"
			if child == id-1 && !t.IsNegation(child) && t.Nodes[id].UPOS == "ADJ" {
				span = span.with(word.modifier)
			}
		}
	}
	name.First, name.Last = span.First, span.Last
	return name
}

// ClausePhrase returns a word as the head of its whole clause.
func (t *Tree) ClausePhrase(id int) document.Phrase {
	span := Extent{id, id}
	for _, child := range t.Nodes[id].Children {
		switch word := &t.Nodes[child]; word.Relation {
		case "punct", "mark", "cc", "conj", "parataxis":
		default:
			span = span.with(word.Subtree)
		}
	}
	return document.Phrase{Head: id, First: span.First, Last: span.Last, Lemma: t.Name(id).Lemma}
}
