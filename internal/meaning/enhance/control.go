package enhance

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// addControlledSubjects gives an open complement ("xcomp") the subject that it
// takes from the clause above. That is the object if there is one, as in
// "persuaded Contoso to sell", and otherwise the subject, as in "Contoso wants to sell".
func (g enhancer) addControlledSubjects(complement int) {
	if g.HasChild(complement, "nsubj", "csubj") {
		return
	}
	for _, controller := range g.controllers(g.Nodes[complement].Head) {
		label := "nsubj:xsubj" // in either voice, as the treebanks have it
		if document.UniversalLabel(controller.Label) == "csubj" {
			label = "csubj:xsubj"
		}
		g.Add(complement, controller.ID, label)
	}
}

func (g enhancer) controllers(governor int) []syntax.Dependent {
	verb := g.Nodes[governor].Key
	if !g.Lexicon.SubjectControlVerbs[verb] && !g.Lexicon.ModalVerbs[verb] {
		for _, relation := range []string{"obj", "iobj"} {
			objects := slices.DeleteFunc(g.DependentsIn(governor, relation),
				func(d syntax.Dependent) bool { return g.IsReflexive(d.ID) })
			if len(objects) > 0 {
				return objects
			}
		}
	}
	if g.Lexicon.DativeControlVerbs[verb] && !g.IsPassive(governor) {
		return g.Datives(governor)
	}
	var subjects []syntax.Dependent
	for _, subject := range g.Subjects(governor) {
		if !syntax.HasSubtype(subject.Label, "outer") {
			subjects = append(subjects, subject)
		}
	}
	return subjects
}
