package enhance

import "github.com/arcstream/arcstream/conll"

// addControlledSubjects gives an open complement ("xcomp") the subject that it
// takes from the clause above. That is the object if there is one, as in
// "persuaded Contoso to sell", and otherwise the subject, as in "Contoso wants to sell".
func (g *graph) addControlledSubjects(complement int) {
	if g.hasChild(complement, "nsubj", "csubj") {
		return
	}
	for _, controller := range g.controllers(g.nodes[complement].Head) {
		label := "nsubj:xsubj" // in either voice, as the treebanks have it
		if conll.UniversalLabel(controller.label) == "csubj" {
			label = "csubj:xsubj"
		}
		g.add(complement, controller.id, label)
	}
}

func (g *graph) controllers(governor int) []dependent {
	if !subjectControlVerbs[g.nodes[governor].key] {
		for _, relation := range []string{"obj", "iobj"} {
			objects := g.dependentsIn(governor, relation)
			if len(objects) > 0 {
				return objects
			}
		}
	}
	var subjects []dependent
	for _, subject := range g.subjects(governor) {
		if !hasSubtype(subject.label, "outer") {
			subjects = append(subjects, subject)
		}
	}
	return subjects
}
