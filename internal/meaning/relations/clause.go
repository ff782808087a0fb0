package relations

import (
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// clause is a predicate with the words in each of its roles.
type clause struct {
	// head is the predicate, or the complement of a copula.
	head              int
	predicate         document.Phrase
	subjects, objects []int
	others            []syntax.Dependent
}

// clauseOf returns the clause that a word heads, if it has anything to relate.
func (r *reader) clauseOf(id int) (clause, bool) {
	word := &r.Nodes[id]
	switch word.Relation {
	case "aux", "cop", "case", "mark", "fixed", "flat", "compound", "goeswith", "reparandum", "punct":
		return clause{}, false
	}
	copula := r.copula(id)
	if !word.IsVerb() && copula == syntax.None && (word.Relation == "xcomp" || len(r.Subjects(id)) == 0) {
		return clause{}, false
	}
	c := clause{head: id}
	r.fillRoles(&c)
	if len(c.subjects) == 0 {
		c.subjects = r.impliedSubjects(id)
	}
	switch {
	case copula != syntax.None && !word.IsVerb():
		c.predicate = r.predicatePhrase(copula)
		r.addComplement(&c)
	case r.IsPassive(id):
		c.predicate = r.predicatePhrase(id)
		r.makeActive(&c)
	default:
		c.predicate = r.predicatePhrase(id)
	}
	return c, len(c.subjects)+len(c.objects)+len(c.others) > 0
}

// copula returns the word's own, or the one that it shares: "is old and hot".
func (r *reader) copula(id int) int {
	word := &r.Nodes[id]
	own := r.Child(id, "cop")
	if own == syntax.None && word.Relation == "conj" && !word.IsVerb() {
		return r.Child(word.Head, "cop")
	}
	return own
}

func (r *reader) fillRoles(c *clause) {
	for _, d := range r.Dependents[c.head] {
		switch document.UniversalLabel(d.Label) {
		case "nsubj", "csubj":
			if !syntax.HasSubtype(d.Label, "outer") {
				c.subjects = r.appendWithName(c.subjects, d.ID)
			}
		case "obj":
			c.objects = r.appendWithName(c.objects, d.ID)
		case "iobj", "obl", "ccomp", "xcomp":
			c.others = append(c.others, d)
		}
	}
}

// appendWithName appends a noun, and the name that stands beside it: who buys
// "a rival, Fabrikam" buys Fabrikam.
func (r *reader) appendWithName(ids []int, id int) []int {
	ids = append(ids, id)
	name := r.Child(id, "appos")
	if name != syntax.None && isName(&r.Nodes[name]) && !isName(&r.Nodes[id]) {
		ids = append(ids, name)
	}
	return ids
}

// addComplement makes an object of what follows a copula, as in "is a maker of
// kilns", or after a preposition another argument, as in "is in Leeds".
func (r *reader) addComplement(c *clause) {
	if r.HasChild(c.head, "case") {
		c.others = append(c.others, syntax.Dependent{ID: c.head, Label: r.WithMarker("obl", c.head)})
		return
	}
	for _, object := range c.objects { // of an adjective: "is worth a million"
		c.others = append(c.others, syntax.Dependent{ID: object, Label: "obj"})
	}
	c.objects = []int{c.head}
}

// makeActive gives a passive clause the roles of the active one.
func (r *reader) makeActive(c *clause) {
	patients := c.subjects
	c.subjects = nil
	var others []syntax.Dependent
	for _, d := range c.others {
		if r.isAgent(d.Label) {
			c.subjects = r.appendWithName(c.subjects, d.ID)
		} else {
			others = append(others, d)
		}
	}
	c.others = others
	if len(c.subjects) == 0 {
		c.subjects = r.sharedAgents(c.head)
	}
	if len(c.objects) == 0 {
		c.objects = patients
		return
	}
	for _, recipient := range patients { // "Contoso was given a mill"
		c.others = append(c.others, syntax.Dependent{ID: recipient, Label: "iobj"})
	}
}

func (r *reader) isAgent(label string) bool {
	return syntax.HasSubtype(label, "agent") || r.Lexicon.AgentLabels[label]
}

// sharedAgents returns the agents that follow both of two passive verbs, "built
// and sold by Fabrikam", which the graph gives to only one of them.
func (r *reader) sharedAgents(verb int) []int {
	other := r.Child(verb, "conj")
	if r.Nodes[verb].Relation == "conj" {
		other = r.Nodes[verb].Head
	}
	first, second := min(verb, other), max(verb, other)
	const adjacent = 2 // only the conjunction stands between them
	if other == syntax.None || second-first > adjacent {
		return nil
	}
	var agents []int
	for _, d := range r.Dependents[other] {
		if r.isAgent(d.Label) && d.ID > second {
			agents = append(agents, d.ID)
		}
	}
	return agents
}

// impliedSubjects returns those of a participle or an infinitive, to which the graph
// has no arc. One that describes a noun has that noun: "a firm selling kilns". One
// that modifies a clause has that clause's: "After buying the mill, Contoso shut it".
func (r *reader) impliedSubjects(verb int) []int {
	word := &r.Nodes[verb]
	isParticiple := word.Feature("VerbForm") == "Part" || word.XPOS == "VBG" || word.XPOS == "VBN"
	isInfinitive := r.Nodes[r.Child(verb, "mark")].XPOS == "TO"
	var subjects []int
	for _, parent := range r.Parents[verb] {
		switch {
		case parent.Label == "acl" && isParticiple && !r.HasChild(verb, "mark"):
			subjects = append(subjects, parent.Head)
		case document.UniversalLabel(parent.Label) != "advcl" || !r.Lexicon.AdverbialsShareSubject:
		case isParticiple || isInfinitive && !r.IsPassive(parent.Head): // in "it was sold to pay debts", not "it"
			for _, subject := range r.DependentsIn(parent.Head, "nsubj") {
				subjects = append(subjects, subject.ID)
			}
		}
	}
	return subjects
}

// hasFlags reports whether a word has a polarity and a modality: it heads a clause, or may share one's predicate.
func (r *reader) hasFlags(id int) bool { return r.IsPredicate(id) || r.Nodes[id].Relation == "conj" }

// standsAlone reports whether a later conjunct is a whole clause. One that is not
// shares the auxiliaries of the first, as in "may not build or sell".
func (r *reader) standsAlone(conjunct int) bool {
	return r.Nodes[conjunct].IsFinite() || r.HasChild(conjunct, "aux", "cop", "nsubj", "csubj")
}
