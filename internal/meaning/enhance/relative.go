package enhance

import (
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// resolveRelativeClause puts a noun into the clause that describes it. In "the
// mill which Contoso bought", mill becomes the object of bought, and "which"
// only refers to mill. It does nothing for a word that heads no relative clause.
func (g enhancer) resolveRelativeClause(clause int) {
	first := clause
	if g.Nodes[clause].Relation == "conj" {
		first = g.Nodes[clause].Head
	}
	antecedent := g.Nodes[first].Head
	if antecedent == syntax.None || !g.isRelativeClause(first) {
		return
	}
	pronoun := g.relativeWord(clause)
	switch {
	case pronoun != syntax.None:
		g.replacePronoun(pronoun, antecedent)
	case g.Lexicon.DropsRelativePronouns && g.Nodes[first].Relation == "acl" &&
		(clause == first || g.Lexicon.DropsSubjects && g.isRelativeWord(g.Child(clause, "mark"))):
		g.fillGap(clause, antecedent)
	}
}

// isRelativeClause also takes a plain "acl" that has a relative pronoun, since
// not every treebank has the subtype.
func (g enhancer) isRelativeClause(id int) bool {
	word := &g.Nodes[id]
	if word.Relation != "acl" && word.Relation != "advcl" {
		return false
	}
	if syntax.HasSubtype(word.Deprel, "relcl") {
		return true
	}
	if word.Deprel != "acl" || g.Lexicon.LabelsRelativeClauses {
		return false
	}
	pronoun := g.relativeWord(id)
	// A word that may as well ask, as in "the question who", is no sign.
	return g.Nodes[pronoun].HasFeature("PronType", "Rel") && !g.Nodes[pronoun].HasFeature("PronType", "Int")
}

// relativeWord returns the clause's first relative pronoun or adverb, or None.
// It may lie deep, as in "the price of which", but not in a clause of its own.
func (g enhancer) relativeWord(clause int) int {
	found := syntax.None
	var search func(id int)
	search = func(id int) {
		for _, child := range g.Nodes[id].Children {
			switch g.Nodes[child].Relation {
			case "acl", "advcl", "conj", "parataxis", "appos", "mark", "punct", "goeswith", "fixed":
				continue
			}
			if child < clause && g.isRelativeWord(child) && (found == syntax.None || child < found) {
				found = child
			}
			search(child)
		}
	}
	search(clause)
	return found
}

func (g enhancer) isRelativeWord(id int) bool {
	word := &g.Nodes[id]
	pronType := word.Feature("PronType")
	if word.HasFeature("PronType", "Rel") {
		return true
	}
	if !g.Lexicon.PronTypeIsAmbiguous && pronType != "" {
		return false
	}
	form := strings.ToLower(word.Form)
	if g.Lexicon.RelativeDemonstratives[form] {
		return word.XPOS != "DT" && word.Relation != "det" && pronType != "Dem"
	}
	return g.Lexicon.RelativeWords[form]
}

// replacePronoun moves the arcs into a relative pronoun to its antecedent. The
// antecedent is above the pronoun in the tree, so the pronoun can still be reached.
func (g enhancer) replacePronoun(pronoun, antecedent int) {
	for _, parent := range g.Detach(pronoun) {
		label := parent.Label
		switch document.UniversalLabel(label) {
		case "advmod": // "the town where": the noun is no adverb
			label = "obl"
		case "det": // "whose mill", in a treebank that takes the pronoun for a determiner
			label = "nmod"
		}
		g.Add(parent.Head, antecedent, label)
	}
	g.Add(antecedent, pronoun, "ref")
}

// fillGap handles a relative clause that has no pronoun. The antecedent
// takes the first place that is empty: "the mill Contoso wants to buy", "the town she lives in".
func (g enhancer) fillGap(clause, antecedent int) {
	if len(g.Subjects(clause)) == 0 && !g.HasChild(clause, "expl") && !g.hasDroppedSubject(clause, antecedent) {
		if g.Nodes[clause].IsFinite() || g.HasChild(clause, "aux", "cop") && !g.HasChild(clause, "mark") {
			g.Add(clause, antecedent, g.subjectLabel("nsubj", clause))
			return
		}
	}
	verb := clause
	for !g.HasChild(verb, "obj") && g.strandedPreposition(verb) == syntax.None {
		complement := g.Child(verb, "xcomp", "ccomp")
		if complement == syntax.None || !g.Nodes[complement].IsVerb() {
			break
		}
		verb = complement
	}
	preposition := g.strandedPreposition(verb)
	switch {
	case preposition != syntax.None:
		g.Add(verb, antecedent, g.Join("obl", g.MarkerText(preposition)))
	case g.Lexicon.AdverbialNouns[g.Nodes[antecedent].Key], g.HasChild(verb, "obj"), g.IsPassive(verb):
		g.Add(clause, antecedent, "obl")
	case g.Nodes[verb].IsVerb() && !g.Lexicon.Unaccusatives[g.Nodes[verb].Key]:
		g.Add(verb, antecedent, "obj")
	}
}

// hasDroppedSubject reports whether a verb's form rules a noun out as its subject: "el molino que compramos".
func (g enhancer) hasDroppedSubject(clause, noun int) bool {
	verb, number := &g.Nodes[g.TensedWord(clause)], g.Nodes[noun].Feature("Number")
	isSpeaker := verb.HasFeature("Person", "1") && verb.HasFeature("Number", "Plur") || verb.HasFeature("Person", "2")
	return g.Lexicon.DropsSubjects && (isSpeaker || number == "Plur" && verb.HasFeature("Number", "Sing"))
}

// strandedPreposition returns one that has lost its noun to the front of the clause, or None.
func (g enhancer) strandedPreposition(verb int) int {
	for _, child := range g.Nodes[verb].Children {
		word := &g.Nodes[child]
		if word.Relation == "obl" && (word.UPOS == "ADP" || word.XPOS == "IN") && child > verb {
			return child
		}
	}
	return syntax.None
}
