package enhance

import (
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// In a tree, the first conjunct stands for the whole coordination: it alone has
// the head and the shared dependents, and the others hang from it as "conj".

// shareParents gives a later conjunct the parents of the first: in "Contoso
// bought mills and kilns", kilns is an object too.
func (g enhancer) shareParents(conjunct int) {
	first := g.Nodes[conjunct].Head
	for _, parent := range g.Parents[first] {
		switch document.UniversalLabel(parent.Label) {
		case "root", "conj", "parataxis", "ref", "punct", "goeswith", "fixed", "flat", "reparandum", "discourse":
			continue
		}
		if parent.Head != syntax.None {
			g.Add(parent.Head, conjunct, g.relabel(parent.Label, first, conjunct))
		}
	}
}

// relabel returns the first conjunct's label with the marker of a later one that
// has its own: "in Leeds and near York".
func (g enhancer) relabel(label string, first, conjunct int) string {
	if label != g.MarkedLabel(first) {
		return label
	}
	basic := g.Nodes[first].Deprel
	if !g.HasChild(conjunct, "case", "mark") {
		return label
	}
	return g.WithMarker(basic, conjunct)
}

// shareSubjects gives a later predicate that has no subject those of the first:
// "Fabrikam built a kiln and sold it".
func (g enhancer) shareSubjects(conjunct int) {
	word := &g.Nodes[conjunct]
	first := word.Head
	if g.HasChild(conjunct, "nsubj", "csubj", "expl") || g.isAnotherPerson(first, conjunct) {
		return
	}
	if !g.IsPredicate(conjunct) && g.Nodes[first].IsVerb() && word.UPOS != "ADJ" {
		return
	}
	for _, subject := range g.Subjects(first) {
		if !syntax.HasSubtype(subject.Label, "outer") || !g.HasChild(first, "nsubj") || g.HasChild(first, "cop") {
			g.Add(conjunct, subject.ID, g.subjectLabel(subject.Label, conjunct))
		}
	}
}

// isAnotherPerson reports whether the second predicate's form rules out the
// first one's subject: an imperative, or in a language that drops its
// pronouns, another person or number.
func (g enhancer) isAnotherPerson(first, second int) bool {
	a, b := &g.Nodes[first], &g.Nodes[second]
	if b.Feature("Mood") == "Imp" && a.Feature("Mood") != "Imp" {
		return true
	}
	if g.Lexicon.DropsSubjects {
		a, b = &g.Nodes[g.TensedWord(first)], &g.Nodes[g.TensedWord(second)]
	}
	if g.Lexicon.NeverDropsSubjects || !a.IsVerb() || !b.IsVerb() {
		return false
	}
	differ := func(name string) bool {
		x, y := a.Feature(name), b.Feature(name)
		return x != "" && y != "" && !strings.Contains(x, y) && !strings.Contains(y, x)
	}
	return differ("Person") || differ("Number")
}

// subjectLabel returns a shared subject's label in the voice of its new predicate.
func (g enhancer) subjectLabel(label string, predicate int) string {
	switch {
	case syntax.HasSubtype(label, "outer"), syntax.HasSubtype(label, "xsubj"):
		return label
	case g.IsPassive(predicate):
		return document.UniversalLabel(label) + ":pass"
	}
	return document.UniversalLabel(label)
}

// shareObjects gives both verbs an object that follows them: "built and sold a
// kiln". The guidelines hang it from the first verb, and parsers often from the last.
func (g enhancer) shareObjects(conjunct int) {
	first := g.Nodes[conjunct].Head
	if !g.Nodes[first].IsVerb() || !g.Nodes[conjunct].IsVerb() || g.HasChild(conjunct, "nsubj", "csubj") {
		return
	}
	if !g.HasChild(conjunct, "obj") {
		for _, object := range g.DependentsIn(first, "obj", "ccomp") {
			follows := object.ID > conjunct
			if follows || object.ID < first && g.isRelativeWord(object.ID) && !g.IsPassive(conjunct) {
				g.Add(conjunct, object.ID, object.Label)
			}
		}
		return
	}
	if g.Lexicon.VerbsShareLastObject && g.lacksItsObject(first, conjunct) {
		for _, object := range g.DependentsIn(conjunct, "obj") {
			g.Add(first, object.ID, object.Label)
		}
	}
}

// lacksItsObject reports whether the first of two verbs stands right before the
// conjunction, with nothing to complete it, and is not one that needs nothing.
func (g enhancer) lacksItsObject(first, conjunct int) bool {
	if conjunct < first || g.Lexicon.IntransitiveVerbs[g.Nodes[first].Key] || g.IsPassive(first) {
		return false
	}
	if !areInflectedAlike(&g.Nodes[first], &g.Nodes[conjunct]) || g.HasChild(first, "obj", "ccomp", "xcomp") {
		return false
	}
	for between := first + 1; between < conjunct; between++ {
		word := &g.Nodes[between]
		isSibling := word.Relation == "conj" && word.Head == first
		if word.Relation != "cc" && word.Relation != "punct" && !isSibling {
			return false
		}
	}
	return !g.HasChild(conjunct, "compound")
}

// areInflectedAlike compares two verbs by their fine tags. A past tense
// and a past participle count as one, since taggers confuse them.
func areInflectedAlike(a, b *syntax.Node) bool {
	isPast := func(tag string) bool { return tag == "VBD" || tag == "VBN" }
	return a.XPOS == b.XPOS || isPast(a.XPOS) && isPast(b.XPOS)
}
