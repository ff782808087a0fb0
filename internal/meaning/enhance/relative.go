package enhance

import (
	"strings"

	"github.com/arcstream/arcstream/conll"
)

// resolveRelativeClause puts a noun into the clause that describes it. In "the
// mill which Contoso bought", mill becomes the object of bought, and "which"
// only refers to mill. It does nothing for a word that heads no relative clause.
func (g *graph) resolveRelativeClause(clause int) {
	first := clause
	if g.nodes[clause].relation == "conj" {
		first = g.nodes[clause].Head
	}
	antecedent := g.nodes[first].Head
	if antecedent == none || !g.isRelativeClause(first) {
		return
	}
	pronoun := g.relativeWord(clause)
	switch {
	case pronoun != none:
		g.replacePronoun(pronoun, antecedent)
	case g.english && g.nodes[first].relation == "acl" && clause == first:
		g.fillGap(clause, antecedent)
	}
}

// isRelativeClause also takes a plain "acl" that has a relative pronoun, since
// not every treebank has the subtype.
func (g *graph) isRelativeClause(id int) bool {
	word := &g.nodes[id]
	if word.relation != "acl" && word.relation != "advcl" {
		return false
	}
	if hasSubtype(word.Deprel, "relcl") {
		return true
	}
	if word.Deprel != "acl" || g.english {
		return false
	}
	pronoun := g.relativeWord(id)
	return pronoun != none && g.nodes[pronoun].feature("PronType") == "Rel"
}

// relativeWord returns the clause's first relative pronoun or adverb, or none.
// It may lie deep, as in "the price of which", but not in a clause of its own.
func (g *graph) relativeWord(clause int) int {
	found := none
	var search func(id int)
	search = func(id int) {
		for _, child := range g.nodes[id].children {
			switch g.nodes[child].relation {
			case "acl", "advcl", "conj", "parataxis", "appos", "mark", "punct", "goeswith", "fixed":
				continue
			}
			if child < clause && g.isRelativeWord(child) && (found == none || child < found) {
				found = child
			}
			search(child)
		}
	}
	search(clause)
	return found
}

func (g *graph) isRelativeWord(id int) bool {
	word := &g.nodes[id]
	pronType := word.feature("PronType")
	if listHas(pronType, ",", "Rel") {
		return true
	}
	if !g.english && pronType != "" {
		return false
	}
	form := strings.ToLower(word.Form)
	if form == "that" {
		return word.XPOS != "DT" && word.relation != "det" && pronType != "Dem"
	}
	return relativeWords[form]
}

// replacePronoun moves the arcs into a relative pronoun to its antecedent. The
// antecedent is above the pronoun in the tree, so the pronoun can still be reached.
func (g *graph) replacePronoun(pronoun, antecedent int) {
	for _, parent := range g.detach(pronoun) {
		label := parent.Label
		switch conll.UniversalLabel(label) {
		case "advmod": // "the town where": the noun is no adverb
			label = "obl"
		case "det": // "whose mill", in a treebank that takes the pronoun for a determiner
			label = "nmod"
		}
		g.add(parent.Head, antecedent, label)
	}
	g.add(antecedent, pronoun, "ref")
}

// fillGap handles an English relative clause that has no pronoun. The antecedent
// takes the first place that is empty: "the mill Contoso wants to buy", "the town she lives in".
func (g *graph) fillGap(clause, antecedent int) {
	if len(g.subjects(clause)) == 0 && !g.hasChild(clause, "expl") {
		if g.nodes[clause].isFinite() || g.hasChild(clause, "aux", "cop") && !g.hasChild(clause, "mark") {
			g.add(clause, antecedent, g.subjectLabel("nsubj", clause))
			return
		}
	}
	verb := clause
	for !g.hasChild(verb, "obj") && g.strandedPreposition(verb) == none {
		complement := g.child(verb, "xcomp", "ccomp")
		if complement == none || !g.nodes[complement].isVerb() {
			break
		}
		verb = complement
	}
	preposition := g.strandedPreposition(verb)
	switch {
	case preposition != none:
		g.add(verb, antecedent, g.join("obl", g.markerText(preposition)))
	case adverbialNouns[g.nodes[antecedent].key], g.hasChild(verb, "obj"), g.isPassive(verb):
		g.add(clause, antecedent, "obl")
	case g.nodes[verb].isVerb():
		g.add(verb, antecedent, "obj")
	}
}

// strandedPreposition returns one that has lost its noun to the front of the clause, or none.
func (g *graph) strandedPreposition(verb int) int {
	for _, child := range g.nodes[verb].children {
		word := &g.nodes[child]
		if word.relation == "obl" && (word.UPOS == "ADP" || word.XPOS == "IN") && child > verb {
			return child
		}
	}
	return none
}
