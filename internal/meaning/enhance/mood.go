package enhance

import (
	"cmp"
	"slices"
	"strings"
)

const (
	// questionMark stands in a relation's modality for a question.
	questionMark = "?"
	// maxModality bounds the words of one mood, which a chain of clauses hands down.
	maxModality = 8
)

// mood is what keeps a clause from being a plain statement of fact.
type mood struct {
	negated  bool
	modality []string
}

func (m *mood) add(words ...string) {
	for _, word := range words {
		if len(m.modality) < maxModality && !slices.Contains(m.modality, word) {
			m.modality = append(m.modality, word)
		}
	}
}

// findMoods goes from the top down, since a clause takes on the mood of the one
// that it completes or continues.
func (r *relationReader) findMoods() {
	r.moods = make([]mood, len(r.nodes))
	for _, id := range r.topDown {
		if !r.isPredicate(id) && r.nodes[id].relation != "conj" {
			continue
		}
		m := &r.moods[id]
		r.inheritMood(m, id)
		r.addOwnMood(m, id)
	}
}

func (r *relationReader) inheritMood(m *mood, id int) {
	word := &r.nodes[id]
	above := r.moods[word.Head]
	switch word.relation {
	case "xcomp": // "did not want to buy"
		m.negated = above.negated
		m.add(above.modality...)
		m.add(r.nodes[word.Head].key)
	case "ccomp": // "denied that it bought"
		m.add(above.modality...)
		m.add(r.nodes[word.Head].key)
	case "conj":
		r.inheritFromConjunct(m, id)
	}
}

// inheritFromConjunct shares the auxiliaries of "may not build or sell". A finite
// conjunct has no use for them, but stays under an "if" or a "said".
func (r *relationReader) inheritFromConjunct(m *mood, id int) {
	first := r.nodes[id].Head
	standsAlone := r.nodes[id].isFinite() || r.hasChild(id, "aux", "cop", "nsubj", "csubj")
	if !standsAlone {
		isContrast := r.nodes[r.child(id, "cc")].key == "but"
		m.negated = r.moods[first].negated && !isContrast
		m.add(r.moods[first].modality...)
		return
	}
	if r.nodes[first].relation != "conj" {
		r.inheritMood(m, first)
	}
	for _, child := range r.nodes[first].children {
		word := &r.nodes[child]
		if word.relation == "mark" && conditionals[word.key] {
			m.add(word.key)
		}
	}
}

func (r *relationReader) addOwnMood(m *mood, id int) {
	head := &r.nodes[id]
	if head.feature("Polarity") == "Neg" {
		m.negated = true
	}
	for _, child := range head.children {
		word := &r.nodes[child]
		switch word.relation {
		case "advmod", "cc":
			m.negated = m.negated || r.isNegation(child)
		case "aux", "cop":
			m.negated = m.negated || word.feature("Polarity") == "Neg"
			if modals[word.key] || word.XPOS == "MD" || word.feature("Mood") == "Cnd" {
				m.add(cmp.Or(modalSpellings[word.key], word.key))
			}
		case "mark":
			// An infinitive that completes no verb gives a purpose or a plan: "a bid to buy".
			isPurpose := r.english && word.key == "to" && (head.relation == "advcl" || head.relation == "acl")
			if conditionals[word.key] || isPurpose {
				m.add(word.key)
			}
			m.negated = m.negated || word.key == "without"
		case "punct":
			if strings.Contains(word.Form, questionMark) {
				m.add(questionMark)
			}
		}
	}
}

// isNegation reports whether an adverb or a conjunction negates its head. "Not only" does not.
func (r *relationReader) isNegation(id int) bool {
	word := &r.nodes[id]
	if id+1 < len(r.nodes) && r.nodes[id+1].key == "only" {
		return false
	}
	if r.english {
		// By its form, since the lemma of "longer" is "long".
		return negations[word.key] || strings.EqualFold(word.Form, "longer") && r.nodes[id-1].key == "no"
	}
	return hasSubtype(word.Deprel, "neg") || word.feature("PronType") == "Neg" ||
		word.feature("Polarity") == "Neg" && word.UPOS != "ADV" // an adverb's own prefix: "unhappily"
}

// isNegativeNoun reports whether a subject or an object negates its clause: "nobody", "no mill",
// or the second of "the mill but not the kiln".
func (r *relationReader) isNegativeNoun(id int) bool {
	if id == none {
		return false
	}
	isNegative := func(id int) bool {
		word := &r.nodes[id]
		return word.feature("PronType") == "Neg" || r.english && negativeNouns[word.key]
	}
	if isNegative(id) {
		return true
	}
	return slices.ContainsFunc(r.nodes[id].children, func(child int) bool {
		relation := r.nodes[child].relation
		if relation == "advmod" && r.nodes[id].relation == "conj" && child < id {
			next := r.nodes[child+1].key // "and not just the kiln" includes the kiln
			return r.isNegation(child) && next != "just" && next != "least"
		}
		return (relation == "det" || relation == "cc") && isNegative(child)
	})
}
