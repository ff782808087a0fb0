package enhance

import (
	"slices"

	"github.com/arcstream/arcstream/conll"
)

// maxPairs bounds the relations of one predicate. Each subject is paired with
// each object; past the bound, each is paired only with the other side's first.
const maxPairs = 64

// Relations reads the relations off the enhanced graph in a parsed sentence's
// DEPS, in the order of their clauses' heads. There is one for each predicate,
// subject and object, so "Contoso and Fabrikam built and sold kilns" has four.
func Relations(s *conll.Sentence) []conll.Relation {
	r := relationReader{graph: givenGraph(s.Words)}
	r.measurePhrases()
	r.findMoods()
	if s.Analysis != nil {
		r.confidences = s.Analysis.Confidence
	}
	var relations []conll.Relation
	for id := 1; id < len(r.nodes); id++ {
		c, found := r.clauseOf(id)
		if found {
			relations = r.appendRelations(relations, &c)
		}
	}
	return relations
}

type relationReader struct {
	*graph
	// subtrees and modifiers hold each word's extents: see measurePhrases.
	subtrees, modifiers []extent
	moods               []mood
	confidences         []float32 // by ID less one; may be empty
}

// clause is a predicate with the words in each of its roles.
type clause struct {
	// head is the predicate, or the complement of a copula.
	head              int
	predicate         conll.Phrase
	subjects, objects []int
	others            []dependent
}

// clauseOf returns the clause that a word heads, if it has anything to relate.
func (r *relationReader) clauseOf(id int) (clause, bool) {
	word := &r.nodes[id]
	switch word.relation {
	case "aux", "cop", "case", "mark", "fixed", "flat", "compound", "goeswith", "reparandum", "punct":
		return clause{}, false
	}
	copula := r.copula(id)
	if !word.isVerb() && copula == none && (word.relation == "xcomp" || len(r.subjects(id)) == 0) {
		return clause{}, false
	}
	c := clause{head: id}
	r.fillRoles(&c)
	if len(c.subjects) == 0 {
		c.subjects = r.impliedSubjects(id)
	}
	switch {
	case copula != none && !word.isVerb():
		c.predicate = r.predicatePhrase(copula)
		r.addComplement(&c)
	case r.isPassive(id):
		c.predicate = r.predicatePhrase(id)
		r.makeActive(&c)
	default:
		c.predicate = r.predicatePhrase(id)
	}
	return c, len(c.subjects)+len(c.objects)+len(c.others) > 0
}

// copula returns the word's own, or the one that it shares: "is old and hot".
func (r *relationReader) copula(id int) int {
	word := &r.nodes[id]
	own := r.child(id, "cop")
	if own == none && word.relation == "conj" && !word.isVerb() {
		return r.child(word.Head, "cop")
	}
	return own
}

func (r *relationReader) fillRoles(c *clause) {
	for _, d := range r.dependents[c.head] {
		switch conll.UniversalLabel(d.label) {
		case "nsubj", "csubj":
			if !hasSubtype(d.label, "outer") {
				c.subjects = r.appendWithName(c.subjects, d.id)
			}
		case "obj":
			c.objects = r.appendWithName(c.objects, d.id)
		case "iobj", "obl", "ccomp", "xcomp":
			c.others = append(c.others, d)
		}
	}
}

// appendWithName appends a noun, and the name that stands beside it: who buys
// "a rival, Fabrikam" buys Fabrikam.
func (r *relationReader) appendWithName(ids []int, id int) []int {
	ids = append(ids, id)
	name := r.child(id, "appos")
	if name != none && r.nodes[name].isName() && !r.nodes[id].isName() {
		ids = append(ids, name)
	}
	return ids
}

// addComplement makes an object of what follows a copula, as in "is a maker of
// kilns", or after a preposition another argument, as in "is in Leeds".
func (r *relationReader) addComplement(c *clause) {
	if r.hasChild(c.head, "case") {
		c.others = append(c.others, dependent{c.head, r.withMarker("obl", c.head)})
		return
	}
	for _, object := range c.objects { // of an adjective: "is worth a million"
		c.others = append(c.others, dependent{object, "obj"})
	}
	c.objects = []int{c.head}
}

// makeActive gives a passive clause the roles of the active one.
func (r *relationReader) makeActive(c *clause) {
	patients := c.subjects
	c.subjects = nil
	var others []dependent
	for _, d := range c.others {
		if isAgent(d.label) {
			c.subjects = r.appendWithName(c.subjects, d.id)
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
		c.others = append(c.others, dependent{recipient, "iobj"})
	}
}

func isAgent(label string) bool { return hasSubtype(label, "agent") || label == "obl:by" }

// sharedAgents returns the agents that follow both of two passive verbs, "built
// and sold by Fabrikam", which the graph gives to only one of them.
func (r *relationReader) sharedAgents(verb int) []int {
	other := r.child(verb, "conj")
	if r.nodes[verb].relation == "conj" {
		other = r.nodes[verb].Head
	}
	first, second := min(verb, other), max(verb, other)
	const adjacent = 2 // only the conjunction stands between them
	if other == none || second-first > adjacent {
		return nil
	}
	var agents []int
	for _, d := range r.dependents[other] {
		if isAgent(d.label) && d.id > second {
			agents = append(agents, d.id)
		}
	}
	return agents
}

// impliedSubjects returns those of a participle or an infinitive, to which the graph
// has no arc. One that describes a noun has that noun: "a firm selling kilns". One
// that modifies a clause has that clause's: "After buying the mill, Contoso shut it".
func (r *relationReader) impliedSubjects(verb int) []int {
	word := &r.nodes[verb]
	isParticiple := word.feature("VerbForm") == "Part" || word.XPOS == "VBG" || word.XPOS == "VBN"
	isInfinitive := r.nodes[r.child(verb, "mark")].XPOS == "TO"
	var subjects []int
	for _, parent := range r.parents[verb] {
		switch {
		case parent.Label == "acl" && isParticiple && !r.hasChild(verb, "mark"):
			subjects = append(subjects, parent.Head)
		case conll.UniversalLabel(parent.Label) != "advcl" || !r.english:
		case isParticiple || isInfinitive && !r.isPassive(parent.Head): // not the mill, in "it was sold to pay debts"
			for _, subject := range r.dependentsIn(parent.Head, "nsubj") {
				subjects = append(subjects, subject.id)
			}
		}
	}
	return subjects
}

func (r *relationReader) appendRelations(relations []conll.Relation, c *clause) []conll.Relation {
	shared := conll.Relation{Predicate: c.predicate, Modality: r.moods[c.head].modality}
	slices.SortStableFunc(c.others, func(a, b dependent) int { return a.id - b.id })
	var others []int
	for _, d := range c.others {
		shared.Arguments = append(shared.Arguments, conll.Argument{Role: d.label, Phrase: *r.phrase(d.id, c.head)})
		others = append(others, d.id)
	}
	subjects, objects := sortedOrNone(c.subjects), sortedOrNone(c.objects)
	for i, subject := range subjects {
		for j, object := range objects {
			if i > 0 && j > 0 && len(subjects)*len(objects) > maxPairs {
				break
			}
			relation := shared
			relation.Subject = r.phrase(subject, c.head)
			relation.Object = r.phrase(object, c.head)
			relation.Negated = r.moods[c.head].negated || r.isNegativeNoun(subject) || r.isNegativeNoun(object)
			linked := []int{c.predicate.Head, subject, object}
			if subject == none && object == none {
				linked = append(linked, others...)
			}
			relation.Confidence = r.confidence(c.head, linked)
			relations = append(relations, relation)
		}
	}
	return relations
}

func sortedOrNone(ids []int) []int {
	if len(ids) == 0 {
		return []int{none}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
