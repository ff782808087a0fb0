package enhance

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll"
)

// extent is a run of words, by the IDs of its ends.
type extent struct{ first, last int }

func (e extent) with(other extent) extent {
	return extent{min(e.first, other.first), max(e.last, other.last)}
}

// measurePhrases finds two extents for each word, neither with punctuation at its
// ends: its whole subtree, and what of that belongs in a noun phrase above it.
func (r *relationReader) measurePhrases() {
	r.subtrees = make([]extent, len(r.nodes))
	r.modifiers = make([]extent, len(r.nodes))
	for _, id := range slices.Backward(r.topDown) {
		subtree, modifier := extent{id, id}, extent{id, id}
		for _, child := range r.nodes[id].children {
			switch r.nodes[child].relation {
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

// phrase returns the phrase that a word heads as a part of a clause, or nil for none.
func (r *relationReader) phrase(id, clauseHead int) *conll.Phrase {
	if id == none {
		return nil
	}
	span := r.nounExtent(id)
	if id != clauseHead && r.isClausal(id) {
		span = r.clauseExtent(id)
	}
	return &conll.Phrase{Head: id, First: span.first, Last: span.last, Lemma: r.nameOrLemma(id)}
}

// isClausal reports whether a word stands for its whole clause. A noun that is a
// predicate may also be the antecedent of a relative clause, and is then only a noun.
func (r *relationReader) isClausal(id int) bool {
	word := &r.nodes[id]
	relation := word.relation
	if relation == "conj" {
		relation = r.nodes[word.Head].relation
	}
	return word.isVerb() || relation == "ccomp" || relation == "xcomp" || relation == "csubj"
}

// nounExtent leaves out the noun's preposition, the conjuncts after it and the
// clauses that describe it: of "to the old mill, which burned", "the old mill".
func (r *relationReader) nounExtent(id int) extent {
	span := extent{id, id}
	for _, child := range r.nodes[id].children {
		switch r.nodes[child].relation {
		case "det", "amod", "nummod", "nmod", "compound", "flat", "fixed", "clf", "goeswith":
			span = span.with(r.modifiers[child])
		case "advmod": // "very old", but not the clause's own adverbs: "is not old"
			if child == id-1 && !r.isNegation(child) && r.nodes[id].UPOS == "ADJ" {
				span = span.with(r.modifiers[child])
			}
		}
	}
	return span
}

func (r *relationReader) clauseExtent(id int) extent {
	span := extent{id, id}
	for _, child := range r.nodes[id].children {
		switch r.nodes[child].relation {
		case "punct", "mark", "cc", "conj", "parataxis":
		default:
			span = span.with(r.subtrees[child])
		}
	}
	return span
}

func (n *node) isName() bool { return n.UPOS == "PROPN" || n.XPOS == "NNP" || n.XPOS == "NNPS" }

// lemma falls back on the form, which only in a name keeps its capitals.
func (n *node) lemma() string {
	if n.isName() {
		return cmp.Or(n.Lemma, n.Form)
	}
	return cmp.Or(n.Lemma, n.key)
}

// nameOrLemma returns a word's lemma, or the whole of the name that it heads.
// English does not inflect names, so they keep their forms: "Northwind Traders".
func (r *relationReader) nameOrLemma(id int) string {
	if !r.nodes[id].isName() && !r.endsName(id) {
		return r.nodes[id].lemma()
	}
	parts := r.appendNameParts(nil, id)
	slices.Sort(parts)
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = r.nodes[part].lemma()
		if r.english {
			names[i] = r.nodes[part].Form
		}
	}
	return strings.Join(names, " ")
}

// endsName reports whether a common noun has a capital, and a name before it: "Contoso Bank".
func (r *relationReader) endsName(id int) bool {
	initial, _ := utf8.DecodeRuneInString(r.nodes[id].Form)
	before := &r.nodes[id-1]
	return unicode.IsUpper(initial) && before.Head == id && before.relation == "compound" && before.isName()
}

func (r *relationReader) appendNameParts(parts []int, id int) []int {
	for _, child := range r.nodes[id].children {
		word := &r.nodes[child]
		isModifier := word.relation == "compound" || word.relation == "amod"
		if word.relation == "flat" || isModifier && word.isName() {
			parts = r.appendNameParts(parts, child)
		}
	}
	return append(parts, id)
}

// predicatePhrase returns a verb with its particle. The lemma always has it, and
// the words only if nothing parts them: "took over", but "took it over".
func (r *relationReader) predicatePhrase(id int) conll.Phrase {
	phrase := conll.Phrase{Head: id, First: id, Last: id, Lemma: r.nodes[id].lemma()}
	for _, child := range r.nodes[id].children {
		if r.nodes[child].Deprel != "compound:prt" {
			continue
		}
		phrase.Lemma += " " + r.nodes[child].key
		if child == phrase.Last+1 {
			phrase.Last = child
		}
	}
	return phrase
}
