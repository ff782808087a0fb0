package enhance

import (
	"strings"

	"github.com/arcstream/arcstream/conll"
)

// In a tree, the first conjunct stands for the whole coordination: it alone has
// the head and the shared dependents, and the others hang from it as "conj".

// shareParents gives a later conjunct the parents of the first: in "Contoso
// bought mills and kilns", kilns is an object too.
func (g *graph) shareParents(conjunct int) {
	first := g.nodes[conjunct].Head
	for _, parent := range g.parents[first] {
		switch conll.UniversalLabel(parent.Label) {
		case "root", "conj", "parataxis", "ref", "punct", "goeswith", "fixed", "flat", "reparandum", "discourse":
			continue
		}
		if parent.Head != none {
			g.add(parent.Head, conjunct, g.relabel(parent.Label, first, conjunct))
		}
	}
}

// relabel returns the first conjunct's label with the marker of a later one that
// has its own: "in Leeds and near York".
func (g *graph) relabel(label string, first, conjunct int) string {
	if label != g.markedLabel(first) {
		return label
	}
	basic := g.nodes[first].Deprel
	if !g.hasChild(conjunct, "case", "mark") {
		return label
	}
	return g.withMarker(basic, conjunct)
}

// shareSubjects gives a later predicate that has no subject those of the first:
// "Fabrikam built a kiln and sold it".
func (g *graph) shareSubjects(conjunct int) {
	word := &g.nodes[conjunct]
	first := word.Head
	if g.hasChild(conjunct, "nsubj", "csubj", "expl") || g.isAnotherPerson(first, conjunct) {
		return
	}
	if !g.isPredicate(conjunct) && g.nodes[first].isVerb() && word.UPOS != "ADJ" {
		return
	}
	for _, subject := range g.subjects(first) {
		if !hasSubtype(subject.label, "outer") || !g.hasChild(first, "nsubj") || g.hasChild(first, "cop") {
			g.add(conjunct, subject.id, g.subjectLabel(subject.label, conjunct))
		}
	}
}

// isAnotherPerson reports whether the second predicate's form rules out the
// first one's subject: an imperative, or in a language that drops its
// pronouns, another person or number.
func (g *graph) isAnotherPerson(first, second int) bool {
	a, b := &g.nodes[first], &g.nodes[second]
	if b.feature("Mood") == "Imp" && a.feature("Mood") != "Imp" {
		return true
	}
	if g.english || !a.isVerb() || !b.isVerb() {
		return false
	}
	differ := func(name string) bool {
		x, y := a.feature(name), b.feature(name)
		return x != "" && y != "" && !strings.Contains(x, y) && !strings.Contains(y, x)
	}
	return differ("Person") || differ("Number")
}

// subjectLabel returns a shared subject's label in the voice of its new predicate.
func (g *graph) subjectLabel(label string, predicate int) string {
	switch {
	case hasSubtype(label, "outer"), hasSubtype(label, "xsubj"):
		return label
	case g.isPassive(predicate):
		return conll.UniversalLabel(label) + ":pass"
	}
	return conll.UniversalLabel(label)
}

// shareObjects gives both verbs an object that follows them: "built and sold a
// kiln". The guidelines hang it from the first verb, and parsers often from the last.
func (g *graph) shareObjects(conjunct int) {
	first := g.nodes[conjunct].Head
	if !g.nodes[first].isVerb() || !g.nodes[conjunct].isVerb() || g.hasChild(conjunct, "nsubj", "csubj") {
		return
	}
	if !g.hasChild(conjunct, "obj") {
		for _, object := range g.dependentsIn(first, "obj", "ccomp") {
			follows := object.id > conjunct
			if follows || object.id < first && g.isRelativeWord(object.id) && !g.isPassive(conjunct) {
				g.add(conjunct, object.id, object.label)
			}
		}
		return
	}
	if g.english && g.lacksItsObject(first, conjunct) {
		for _, object := range g.dependentsIn(conjunct, "obj") {
			g.add(first, object.id, object.label)
		}
	}
}

// lacksItsObject reports whether the first of two verbs stands right before the
// conjunction, with nothing to complete it, and is not one that needs nothing.
func (g *graph) lacksItsObject(first, conjunct int) bool {
	if conjunct < first || intransitiveVerbs[g.nodes[first].key] || g.isPassive(first) {
		return false
	}
	if !g.nodes[first].hasFormOf(&g.nodes[conjunct]) || g.hasChild(first, "obj", "ccomp", "xcomp") {
		return false
	}
	for between := first + 1; between < conjunct; between++ {
		word := &g.nodes[between]
		isSibling := word.relation == "conj" && word.Head == first
		if word.relation != "cc" && word.relation != "punct" && !isSibling {
			return false
		}
	}
	return !g.hasChild(conjunct, "compound")
}

// hasFormOf reports whether two English verbs are inflected alike. A past tense
// and a past participle count as one, since taggers confuse them.
func (n *node) hasFormOf(other *node) bool {
	isPast := func(tag string) bool { return tag == "VBD" || tag == "VBN" }
	return n.XPOS == other.XPOS || isPast(n.XPOS) && isPast(other.XPOS)
}
