package relations

import (
	"cmp"
	"slices"
	"strings"
)

const (
	// questionMark stands in a relation's modality for a question.
	questionMark = "?"
	// maxModality bounds the words of one modality, which a chain of clauses hands down.
	maxModality = 8
)

// modality holds the words that make a clause less than a plain statement, each once.
type modality []string

func (m *modality) add(words ...string) {
	for _, word := range words {
		if len(*m) < maxModality && !slices.Contains(*m, word) {
			*m = append(*m, word)
		}
	}
}

// findModality goes from the top down, since a clause takes on the modality of the
// one that it completes or continues.
func (r *reader) findModality() {
	r.modality = make([]modality, len(r.Nodes))
	for _, id := range r.TopDown {
		if r.hasFlags(id) {
			r.inheritModality(&r.modality[id], id)
			r.addOwnModality(&r.modality[id], id)
		}
	}
}

func (r *reader) inheritModality(m *modality, id int) {
	word := &r.Nodes[id]
	switch word.Relation {
	case "xcomp", "ccomp": // "may want to buy", "denied that it bought"
		m.add(r.modality[word.Head]...)
		m.add(r.Nodes[word.Head].Key)
	case "conj":
		r.inheritFromConjunct(m, id)
	}
}

// inheritFromConjunct shares the auxiliaries of "may build or sell". A finite
// conjunct has no use for them, but stays under an "if" or a "said".
func (r *reader) inheritFromConjunct(m *modality, id int) {
	first := r.Nodes[id].Head
	if !r.standsAlone(id) {
		m.add(r.modality[first]...)
		return
	}
	if r.Nodes[first].Relation != "conj" {
		r.inheritModality(m, first)
	}
	for _, child := range r.Nodes[first].Children {
		word := &r.Nodes[child]
		if word.Relation == "mark" && r.Lexicon.Conditionals[word.Key] {
			m.add(word.Key)
		}
	}
}

func (r *reader) addOwnModality(m *modality, id int) {
	head := &r.Nodes[id]
	for _, child := range head.Children {
		word := &r.Nodes[child]
		switch word.Relation {
		case "aux", "cop":
			if r.Lexicon.Modals[word.Key] || word.XPOS == "MD" || word.Feature("Mood") == "Cnd" {
				m.add(cmp.Or(r.Lexicon.ModalSpellings[word.Key], word.Key))
			}
		case "mark":
			// An infinitive that completes no verb gives a purpose or a plan: "a bid to buy".
			isPurpose := r.Lexicon.PurposeMarkers[word.Key] && (head.Relation == "advcl" || head.Relation == "acl")
			if r.Lexicon.Conditionals[word.Key] || isPurpose {
				m.add(word.Key)
			}
		case "punct":
			if strings.Contains(word.Form, questionMark) {
				m.add(questionMark)
			}
		}
	}
}
