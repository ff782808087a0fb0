package syntax

import "strings"

// IsNegation reports whether an adverb or a conjunction negates its head. "Not only" does not.
func (t *Tree) IsNegation(id int) bool {
	word := &t.Nodes[id]
	if id+1 < len(t.Nodes) && t.Lexicon.CancelNegation[t.Nodes[id+1].Key] {
		return false
	}
	if t.Lexicon.HalfNegations[word.Key] {
		return !t.isRestricted(id)
	}
	if t.Lexicon.Negations[word.Key] || t.endsNegation(id) ||
		word.Relation == "cc" && t.Lexicon.NegativeConjunctions[word.Key] {
		return true
	}
	if t.Lexicon.ListsAllNegations {
		return word.UPOS == "PART" && word.Feature("Polarity") == "Neg" // one that is misspelt: "didn t"
	}
	return HasSubtype(word.Deprel, "neg") || word.Feature("PronType") == "Neg" ||
		word.Feature("Polarity") == "Neg" && word.UPOS != "ADV" // an adverb's own prefix: "unhappily"
}

// isRestricted reports whether the second half of a negation undoes it: "n'a acheté que", "n'a pas seulement acheté".
func (t *Tree) isRestricted(first int) bool {
	const farthest = 8
	for id := first + 1; id < min(first+farthest, len(t.Nodes)); id++ {
		switch word := &t.Nodes[id]; {
		case t.Lexicon.Negations[word.Key]:
			return !t.IsNegation(id)
		case t.Lexicon.NegativeNouns[word.Key]:
			return false
		case t.Lexicon.Restrictions[word.Key]:
			return word.Relation == "advmod" || word.Relation == "case"
		}
	}
	return false
}

// endsNegation reports whether a word is the second of a negation such as "no longer".
func (t *Tree) endsNegation(id int) bool {
	second, begins := t.Lexicon.TwoWordNegations[t.Nodes[id-1].Key]
	return begins && strings.EqualFold(t.Nodes[id].Form, second)
}

// IsNegativeNoun reports whether a subject or an object negates its clause: "nobody", "no mill",
// or the second of "the mill but not the kiln".
func (t *Tree) IsNegativeNoun(id int) bool {
	if id == None {
		return false
	}
	isNegative := func(word *Node) bool {
		return t.Lexicon.NegativeNouns[word.Key] || strings.Contains(word.Feats, "PronType=Neg")
	}
	noun := &t.Nodes[id]
	isOrdinary := noun.UPOS == "NOUN" && (t.HasChild(id, "det", "nummod") || noun.HasFeature("Number", "Plur"))
	if isNegative(noun) && !isOrdinary { // "une personne"
		return id+1 == len(t.Nodes) || !t.Lexicon.Limits[t.Nodes[id+1].Key] // "nothing but coal"
	}
	if first := noun.modifier.First; first != None && first < id && t.IsNegation(first) &&
		(noun.Relation == "nsubj" || t.Lexicon.NegationFloats) {
		return true // "not a single firm"
	}
	for _, child := range noun.Children {
		word := &t.Nodes[child]
		if word.Relation == "advmod" && noun.Relation == "conj" && child < id {
			// "and not just the kiln" includes the kiln.
			if t.IsNegation(child) && !t.Lexicon.CancelExclusion[t.Nodes[child+1].Key] {
				return true
			}
		} else if (word.Relation == "det" || word.Relation == "cc") && isNegative(word) {
			return true
		}
	}
	return false
}
