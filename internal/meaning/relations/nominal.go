package relations

import (
	"cmp"
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// nominalClause reads an event noun as its verb, if it has a subject or an object:
// "Contoso's acquisition of Fabrikam" says that Contoso acquires Fabrikam.
func (r *sentenceReader) nominalClause(id int) *clause {
	event := r.Lexicon.EventNouns[r.Nodes[id].Key]
	c := r.startClause(id)
	c.nominal, c.predicate = true, document.Phrase{Head: id, First: id, Last: id, Lemma: event.Verb}
	subject, object := r.nominalRoles(id, event)
	if subject != syntax.None {
		c.subjects = r.appendWithNames(c.subjects, r.withConjuncts(subject))
	} else if event.Kind != lexicon.Undergone || r.GovernmentOf(id).ObjectDoes {
		c.subjects = r.appendWithNames(c.subjects, r.supportedSubjects(id))
	}
	if object != syntax.None {
		c.objects = r.appendWithNames(c.objects, r.withConjuncts(object))
	}
	if len(c.subjects)+len(c.objects) == 0 {
		return nil
	}
	for _, d := range r.Dependents[id] {
		isPart := slices.Contains(c.subjects, d.ID) || slices.Contains(c.objects, d.ID)
		if document.UniversalLabel(d.Label) == "nmod" && !isPart {
			c.others = append(c.others, syntax.Dependent{ID: d.ID, Label: r.WithMarker("obl", d.ID)})
		}
	}
	if r.isLightObject(id) { // "made a payment to Fabrikam"
		for _, d := range r.DependentsIn(r.Nodes[id].Head, "obl", "iobj") {
			if !r.isAgent(d) {
				c.others = append(c.others, d)
			}
		}
	}
	r.addWholes(c)
	return c
}

// nominalRoles returns the words of a noun's own phrase that are its subject and its object. Either may be None.
func (r *sentenceReader) nominalRoles(id int, event lexicon.EventNoun) (subject, object int) {
	// A date or an amount is neither: "last year's sale", "a rise of 5%". But an amount can be paid or sold.
	unlessAmount := func(word int) int {
		if entity := r.EntityOf(word); entity != nil && syntax.IsAmount(entity.Type) {
			return syntax.None
		}
		return word
	}
	agent, possessor := unlessAmount(r.Marked(id, r.Lexicon.AgentMarker)), unlessAmount(r.Possessor(id))
	of, marked := r.Marked(id, r.Lexicon.ObjectMarker), r.Marked(id, event.ObjectMarker)
	// In "the sale of the mill by Contoso", a parser may hang the agent from the mill.
	if agent == syntax.None && of != syntax.None {
		if below := r.Marked(of, r.Lexicon.AgentMarker); below != syntax.None && r.CanAct(below) {
			agent = below
		}
	}
	switch {
	case event.Kind == lexicon.Intransitive:
		return cmp.Or(agent, possessor, unlessAmount(of)), syntax.None
	case event.Kind == lexicon.Given && agent+possessor == syntax.None && of != syntax.None && r.CanAct(of):
		return of, marked
	}
	object = cmp.Or(marked, of)
	if object == syntax.None && possessor != syntax.None && (agent != syntax.None || event.Kind == lexicon.Undergone) {
		return agent, possessor // "Fabrikam's acquisition by Contoso"
	}
	return cmp.Or(agent, possessor), cmp.Or(object, r.compoundObject(id))
}

// compoundObject returns the noun in "oil production". A name or a person there may as well be the doer.
func (r *sentenceReader) compoundObject(id int) int {
	before := &r.Nodes[id-1]
	if before.Head == id && before.Deprel == "compound" && before.IsNoun() && before.Entity == nil && !r.CanAct(id-1) &&
		!r.Lexicon.NamedByMeans[r.Nodes[id].Key] {
		return id - 1
	}
	return syntax.None
}

// supportedSubjects returns those that the clause around a noun gives it: "completed the sale", "accused it of theft".
func (r *sentenceReader) supportedSubjects(id int) []int {
	word := &r.Nodes[id]
	government := r.GovernmentOf(id)
	if government.ObjectDoes && government.Link != lexicon.Noun {
		subjects, _ := r.controlledBy(government)
		return subjects
	}
	// A verb that goes with almost any noun, such as "have", says who does only what it is listed with.
	verb := r.Nodes[word.Head].Key
	supports := government.Governor == word.Head && r.Lexicon.SupportVerbs[verb] && r.Nodes[word.Head].IsVerb()
	if r.isLightObject(id) || supports && word.Relation != "nmod" {
		return r.doers(word.Head)
	}
	return nil
}

// isLightObject reports whether a noun says what its verb's subject did: "made a decision".
func (r *sentenceReader) isLightObject(id int) bool {
	word := &r.Nodes[id]
	return word.Relation == "obj" && r.Lexicon.LightVerbs[[2]string{r.Nodes[word.Head].Key, word.Key}] &&
		r.IsEventNoun(id) && len(r.doers(word.Head)) > 0
}
