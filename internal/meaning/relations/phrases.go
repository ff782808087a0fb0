package relations

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// extent is a run of words, by the IDs of its ends.
type extent struct{ first, last int }

func (e extent) with(other extent) extent {
	return extent{min(e.first, other.first), max(e.last, other.last)}
}

// measurePhrases finds two extents for each word, neither with punctuation at its
// ends: its whole subtree, and what of that belongs in a noun phrase above it.
func (r *reader) measurePhrases() {
	r.subtrees = make([]extent, len(r.Nodes))
	r.modifiers = make([]extent, len(r.Nodes))
	for _, id := range slices.Backward(r.TopDown) {
		subtree, modifier := extent{id, id}, extent{id, id}
		for _, child := range r.Nodes[id].Children {
			switch r.Nodes[child].Relation {
			case "punct":
			case "acl", "advcl", "appos", "parataxis":
				subtree = subtree.with(r.subtrees[child])
			default:
				subtree = subtree.with(r.subtrees[child])
				modifier = modifier.with(r.modifiers[child])
			}
		}
		r.subtrees[id], r.modifiers[id] = subtree, modifier
	}
}

// phrase returns the phrase that a word heads as a part of a clause, or nil for None.
func (r *reader) phrase(id, clauseHead int) *document.Phrase {
	if id == syntax.None {
		return nil
	}
	span := r.nounExtent(id)
	if id != clauseHead && r.isClausal(id) {
		span = r.clauseExtent(id)
	}
	return &document.Phrase{Head: id, First: span.first, Last: span.last, Lemma: r.nameOrLemma(id)}
}

// isClausal reports whether a word stands for its whole clause. A noun that is a
// predicate may also be the antecedent of a relative clause, and is then only a noun.
func (r *reader) isClausal(id int) bool {
	word := &r.Nodes[id]
	relation := word.Relation
	if relation == "conj" {
		relation = r.Nodes[word.Head].Relation
	}
	return word.IsVerb() || relation == "ccomp" || relation == "xcomp" || relation == "csubj"
}

// nounExtent leaves out the noun's preposition, the conjuncts after it and the
// clauses that describe it: of "to the old mill, which burned", "the old mill".
func (r *reader) nounExtent(id int) extent {
	span := extent{id, id}
	for _, child := range r.Nodes[id].Children {
		switch r.Nodes[child].Relation {
		case "det", "amod", "nummod", "nmod", "compound", "flat", "fixed", "clf", "goeswith":
			span = span.with(r.modifiers[child])
		case "advmod": // "very old", but not the clause's own adverbs: "is not old"
			if child == id-1 && !r.isNegation(child) && r.Nodes[id].UPOS == "ADJ" {
				span = span.with(r.modifiers[child])
			}
		}
	}
	return span
}

func (r *reader) clauseExtent(id int) extent {
	span := extent{id, id}
	for _, child := range r.Nodes[id].Children {
		switch r.Nodes[child].Relation {
		case "punct", "mark", "cc", "conj", "parataxis":
		default:
			span = span.with(r.subtrees[child])
		}
	}
	return span
}

func isName(n *syntax.Node) bool { return n.UPOS == "PROPN" || n.XPOS == "NNP" || n.XPOS == "NNPS" }

// lemma falls back on the form, which only in a name keeps its capitals.
func lemma(n *syntax.Node) string {
	if isName(n) {
		return cmp.Or(n.Lemma, n.Form)
	}
	return cmp.Or(n.Lemma, n.Key)
}

// nameOrLemma returns a word's lemma, or the whole of the name that it heads.
// In a language that does not inflect names, they keep their forms: "Northwind Traders".
func (r *reader) nameOrLemma(id int) string {
	if !isName(&r.Nodes[id]) && !r.endsName(id) {
		return lemma(&r.Nodes[id])
	}
	parts := r.appendNameParts(nil, id)
	slices.Sort(parts)
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = lemma(&r.Nodes[part])
		if r.Lexicon.NamesKeepForms {
			names[i] = r.Nodes[part].Form
		}
	}
	return strings.Join(names, " ")
}

// endsName reports whether a common noun has a capital, and a name before it: "Contoso Bank".
func (r *reader) endsName(id int) bool {
	initial, _ := utf8.DecodeRuneInString(r.Nodes[id].Form)
	before := &r.Nodes[id-1]
	return unicode.IsUpper(initial) && before.Head == id && before.Relation == "compound" && isName(before)
}

func (r *reader) appendNameParts(parts []int, id int) []int {
	for _, child := range r.Nodes[id].Children {
		word := &r.Nodes[child]
		isModifier := word.Relation == "compound" || word.Relation == "amod"
		if word.Relation == "flat" || isModifier && isName(word) {
			parts = r.appendNameParts(parts, child)
		}
	}
	return append(parts, id)
}

// predicatePhrase returns a verb with its particle. The lemma always has it, and
// the words only if nothing parts them: "took over", but "took it over".
func (r *reader) predicatePhrase(id int) document.Phrase {
	phrase := document.Phrase{Head: id, First: id, Last: id, Lemma: lemma(&r.Nodes[id])}
	for _, child := range r.Nodes[id].Children {
		if r.Nodes[child].Deprel != "compound:prt" {
			continue
		}
		phrase.Lemma += " " + r.Nodes[child].Key
		if child == phrase.Last+1 {
			phrase.Last = child
		}
	}
	return phrase
}
