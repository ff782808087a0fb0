package relations

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// findPolarity goes from the top down, since a clause may be negated by the one
// that it completes or continues.
func (r *reader) findPolarity() {
	r.negated = make([]bool, len(r.Nodes))
	for _, id := range r.TopDown {
		r.negated[id] = r.hasFlags(id) && (r.inheritsNegation(id) || r.hasOwnNegation(id))
	}
}

func (r *reader) inheritsNegation(id int) bool {
	word := &r.Nodes[id]
	switch {
	case word.Relation == "xcomp": // "did not want to buy"
		return r.negated[word.Head]
	case word.Relation != "conj":
		return false
	case r.standsAlone(id): // it is under whatever the first conjunct is under
		return r.Nodes[word.Head].Relation != "conj" && r.inheritsNegation(word.Head)
	}
	conjunction := r.Nodes[r.Child(id, "cc")].Key
	return r.negated[word.Head] && !r.Lexicon.Contrasts[conjunction]
}

func (r *reader) hasOwnNegation(id int) bool {
	head := &r.Nodes[id]
	return head.Feature("Polarity") == "Neg" || slices.ContainsFunc(head.Children, r.negatesItsHead)
}

func (r *reader) negatesItsHead(id int) bool {
	word := &r.Nodes[id]
	switch word.Relation {
	case "advmod", "cc":
		return r.isNegation(id)
	case "aux", "cop":
		return word.Feature("Polarity") == "Neg"
	case "mark":
		return r.Lexicon.NegativeMarkers[word.Key]
	}
	return false
}

// isNegation reports whether an adverb or a conjunction negates its head. "Not only" does not.
func (r *reader) isNegation(id int) bool {
	word := &r.Nodes[id]
	if id+1 < len(r.Nodes) && r.Lexicon.CancelNegation[r.Nodes[id+1].Key] {
		return false
	}
	if r.Lexicon.Negations[word.Key] || r.endsNegation(id) {
		return true
	}
	if r.Lexicon.ListsAllNegations {
		return false
	}
	return syntax.HasSubtype(word.Deprel, "neg") || word.Feature("PronType") == "Neg" ||
		word.Feature("Polarity") == "Neg" && word.UPOS != "ADV" // an adverb's own prefix: "unhappily"
}

// endsNegation reports whether a word is the second of a negation such as "no longer".
func (r *reader) endsNegation(id int) bool {
	second, begins := r.Lexicon.TwoWordNegations[r.Nodes[id-1].Key]
	return begins && strings.EqualFold(r.Nodes[id].Form, second)
}

// isNegativeNoun reports whether a subject or an object negates its clause: "nobody", "no mill",
// or the second of "the mill but not the kiln".
func (r *reader) isNegativeNoun(id int) bool {
	if id == syntax.None {
		return false
	}
	isNegative := func(id int) bool {
		word := &r.Nodes[id]
		return word.Feature("PronType") == "Neg" || r.Lexicon.NegativeNouns[word.Key]
	}
	if isNegative(id) {
		return true
	}
	return slices.ContainsFunc(r.Nodes[id].Children, func(child int) bool {
		relation := r.Nodes[child].Relation
		if relation == "advmod" && r.Nodes[id].Relation == "conj" && child < id {
			next := r.Nodes[child+1].Key // "and not just the kiln" includes the kiln
			return r.isNegation(child) && !r.Lexicon.CancelExclusion[next]
		}
		return (relation == "det" || relation == "cc") && isNegative(child)
	})
}
