package relations

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// reflexiveRole is that of a reflexive pronoun, which is neither a subject nor an object.
const reflexiveRole = "expl:pv"

// clause is a predicate with the words in each of its roles.
type clause struct {
	// head is the predicate, or the complement of a copula.
	head              int
	predicate         document.Phrase
	nominal           bool
	subjects, objects []int
	others            []syntax.Dependent
}

// startClause returns an empty clause, in the memory of the one before.
func (r *sentenceReader) startClause(head int) *clause {
	c := &r.clause
	*c = clause{head: head, subjects: c.subjects[:0], objects: c.objects[:0], others: c.others[:0]}
	return c
}

// clauseOf returns the clause that a word heads, or nil if it has nothing to relate. That is valid until the next call.
func (r *sentenceReader) clauseOf(id int) *clause {
	word := &r.Nodes[id]
	switch word.Relation {
	case "case":
		if word.IsVerb() && r.Lexicon.VerbalPrepositions[word.Key] {
			return r.prepositionalClause(id)
		}
		return nil
	case "aux", "cop", "mark", "fixed", "flat", "compound", "goeswith", "reparandum", "punct":
		return nil
	}
	copula := r.copula(id)
	if copula == syntax.None && r.IsEventNoun(id) {
		return r.nominalClause(id)
	}
	if !word.IsVerb() && copula == syntax.None && (word.Relation == "xcomp" || len(r.subjects[id]) == 0) {
		return nil
	}
	if word.IsVerb() && r.saysNothing(id) {
		return nil
	}
	c := r.startClause(id)
	c.subjects = slices.DeleteFunc(r.appendWithNames(c.subjects, r.subjects[id]), r.isDummy)
	r.fillRoles(c)
	switch {
	case copula != syntax.None && !word.IsVerb():
		c.predicate = r.predicatePhrase(copula)
		r.addComplement(c)
	case r.IsPassive(id):
		c.predicate = r.predicatePhrase(id)
		r.makeActive(c)
	default:
		c.predicate = r.predicatePhrase(id)
	}
	r.addWholes(c)
	isPart := func(d syntax.Dependent) bool { return d.Label != reflexiveRole }
	if len(c.subjects)+len(c.objects) == 0 && !slices.ContainsFunc(c.others, isPart) {
		return nil
	}
	return c
}

// addWholes makes a further argument of the name that an object is a portion of. Who buys "a stake in Fabrikam" does
// not buy Fabrikam, but a search for what was done to Fabrikam should find it.
func (r *sentenceReader) addWholes(c *clause) {
	const mostSteps = 3 // "80% of the shares of Fabrikam"
	for _, part := range c.objects {
		for step := 0; step < mostSteps && r.Lexicon.Portions[r.Nodes[part].Key]; step++ {
			part = r.wholeOf(part)
			if e := r.EntityOf(part); e != nil && !syntax.IsAmount(e.Type) {
				c.others = append(c.others, syntax.Dependent{ID: part, Label: r.wholeLabel(part)})
				break
			}
		}
	}
}

func (r *sentenceReader) wholeLabel(whole int) string {
	if label := r.Nodes[whole].Deprel; label != "nmod" {
		return label // "nmod:poss"
	}
	return r.WithMarker("nmod", whole)
}

// wholeOf returns what a portion is of, or None.
func (r *sentenceReader) wholeOf(portion int) int {
	for _, marker := range r.Lexicon.PortionMarkers {
		if whole := r.Marked(portion, marker); whole != syntax.None {
			return whole
		}
	}
	return r.Possessor(portion)
}

// prepositionalClause reads "firms, including Contoso" as saying that the firms include Contoso.
func (r *sentenceReader) prepositionalClause(id int) *clause {
	object := r.Nodes[id].Head
	if r.Nodes[object].Relation != "nmod" {
		return nil
	}
	c := r.startClause(id)
	c.predicate = r.predicatePhrase(id)
	c.subjects = append(c.subjects, r.Nodes[object].Head)
	c.objects = r.appendWithNames(c.objects, r.withConjuncts(object))
	return c
}

// saysNothing reports whether a verb is only part of a name, or leaves it to its complement to say what happened.
func (r *sentenceReader) saysNothing(verb int) bool {
	word := &r.Nodes[verb]
	if word.Relation == "amod" {
		isAdjective := r.Lexicon.DoubtfulModifiers[word.Key] ||
			r.Lexicon.AdjectivalParticiples[strings.ToLower(word.Form)]
		return !r.Lexicon.ParticiplesDescribe || isAdjective || word.IsCapitalised() && verb > 1 || word.Entity != nil
	}
	if r.InsideName(verb) {
		return true
	}
	if object := r.Child(verb, "obj"); object != syntax.None {
		return r.isLightObject(object) && len(r.objects(verb)) == 1
	}
	complement := r.Child(verb, "xcomp")
	if r.Lexicon.ModalVerbs[word.Key] && complement != syntax.None && r.IsPredicate(complement) {
		return true
	}
	if complement == syntax.None || r.Marker(complement) != verb+1 {
		return false
	}
	if r.IsPassive(verb) {
		return r.Lexicon.RaisingPassives[word.Key]
	}
	return r.Lexicon.SemiAuxiliaries[word.Key]
}

// copula returns the word's own, or the one that it shares: "is old and hot".
func (r *sentenceReader) copula(id int) int {
	word := &r.Nodes[id]
	own := r.Child(id, "cop")
	if own == syntax.None && word.Relation == "conj" && !word.IsVerb() {
		return r.Child(word.Head, "cop")
	}
	return own
}

func (r *sentenceReader) fillRoles(c *clause) {
	head := &r.Nodes[c.head]
	isContent := head.Relation == "acl" && r.GovernmentOf(c.head).Governor == head.Head // "the rumour that …"
	for _, d := range r.Dependents[c.head] {
		if isContent && d.ID == head.Head {
			continue
		}
		if r.IsReflexive(d.ID) {
			if !r.IsPassive(c.head) {
				c.others = append(c.others, syntax.Dependent{ID: d.ID, Label: reflexiveRole})
			}
			continue
		}
		switch document.UniversalLabel(d.Label) {
		case "obj":
			if slices.Contains(r.subjects[c.head], d.ID) {
				continue
			}
			c.objects = r.appendWithName(c.objects, d.ID)
		case "obl":
			if r.isPartitiveObject(d.ID, c.head) {
				c.objects = r.appendWithName(c.objects, d.ID)
			} else {
				c.others = append(c.others, d)
			}
		case "iobj", "ccomp", "xcomp":
			c.others = append(c.others, d)
		case "advmod":
			if r.isMistaggedObject(d.ID, c.head) {
				c.objects = append(c.objects, d.ID)
			}
		}
	}
}

// isMistaggedObject recognises a noun that is more often an adverb, by its article: "poisoned the well", "left the
// back". An adverb has one only if it compares: "helped the most".
func (r *sentenceReader) isMistaggedObject(id, verb int) bool {
	word := &r.Nodes[id]
	return id == verb+2 && r.Child(id, "det") == verb+1 && r.Lexicon.DefiniteWords[r.Nodes[verb+1].Key] &&
		!word.HasFeature("Degree", "Cmp") && !word.HasFeature("Degree", "Sup") &&
		r.Lexicon.ClassOf != nil && r.Lexicon.ClassOf(word.Key) != ""
}

// isPartitiveObject recognises an object whose article has been split as if it were a preposition: "achète des terrains".
func (r *sentenceReader) isPartitiveObject(id, verb int) bool {
	if r.Lexicon.Partitives == nil {
		return false
	}
	if r.Nodes[id].Relation == "conj" {
		id = r.Nodes[id].Head
	}
	marker, key := r.Child(id, "case"), r.Nodes[verb].Key
	followsVerb := marker == verb+1 || marker == verb+2 && r.Nodes[verb+1].Relation == "advmod"
	takesObject := r.Nodes[verb].IsVerb() && !r.Lexicon.PartitiveVerbs[key] && !r.Lexicon.Unaccusatives[key] &&
		!r.IsPassive(verb) && !r.HasChild(verb, "obj", "ccomp") && !slices.ContainsFunc(r.Nodes[verb].Children, r.IsReflexive)
	return followsVerb && takesObject && r.Lexicon.Partitives[strings.ToLower(r.Spell(marker, min(marker+1, id)))]
}

// appendWithName appends a noun, and the name that stands beside it: who buys
// "a rival, Fabrikam" buys Fabrikam.
func (r *sentenceReader) appendWithName(ids []int, id int) []int {
	ids = append(ids, id)
	name := r.Child(id, "appos")
	if name != syntax.None && r.Nodes[name].IsName() && !r.Nodes[id].IsName() {
		ids = append(ids, name)
	}
	return ids
}

// isDummy reports whether a subject only holds the place of a clause, as in "it is said that", or of nothing.
func (r *sentenceReader) isDummy(subject int) bool {
	verb := r.Nodes[subject].Head
	return r.isImpersonal(subject) && r.Nodes[subject].Relation == "nsubj" &&
		(r.Lexicon.Impersonals[r.Nodes[verb].Key] ||
			r.HasChild(verb, "ccomp") && (r.IsPassive(verb) || r.Lexicon.RaisingVerbs[r.Nodes[verb].Key]))
}

func (r *sentenceReader) appendWithNames(ids, nouns []int) []int {
	for _, noun := range nouns {
		ids = r.appendWithName(ids, noun)
	}
	return ids
}

// addComplement makes an object of what follows a copula, as in "is a maker of
// kilns", or after a preposition another argument, as in "is in Leeds".
func (r *sentenceReader) addComplement(c *clause) {
	if r.HasChild(c.head, "case") {
		c.others = append(c.others, syntax.Dependent{ID: c.head, Label: r.WithMarker("obl", c.head)})
		return
	}
	for _, object := range c.objects { // of an adjective: "is worth a million"
		c.others = append(c.others, syntax.Dependent{ID: object, Label: "obj"})
	}
	c.objects = append(c.objects[:0], c.head)
}

// makeActive gives a passive clause the roles of the active one.
func (r *sentenceReader) makeActive(c *clause) {
	patients := c.subjects
	c.subjects = r.appendWithNames(nil, r.agents(c.head))
	c.others = slices.DeleteFunc(c.others, r.isAgent)
	for i, d := range c.others {
		if syntax.HasSubtype(d.Label, "agent") {
			c.others[i].Label = r.WithMarker("obl", d.ID)
		}
	}
	// Some treebanks call a complement with a preposition an object: "foi acusado de fraude".
	c.objects = slices.DeleteFunc(c.objects, func(id int) bool {
		isMarked := r.Child(id, "case") != syntax.None && r.Child(id, "case") < id
		if isMarked {
			c.others = append(c.others, syntax.Dependent{ID: id, Label: r.WithMarker("obl", id)})
		}
		return isMarked
	})
	if len(c.objects) == 0 {
		c.objects = patients
		return
	}
	for _, recipient := range patients { // "Contoso was given a mill"
		c.others = append(c.others, syntax.Dependent{ID: recipient, Label: "iobj"})
	}
}

// isAgent rules out a date and a manner, whatever the tree calls them: "was built by 1990", "was sold by mistake".
func (r *sentenceReader) isAgent(d syntax.Dependent) bool {
	if !syntax.HasSubtype(d.Label, "agent") && !r.Lexicon.AgentLabels[d.Label] {
		return false
	}
	if e := r.EntityOf(d.ID); e != nil && syntax.IsTime(e.Type) {
		return false
	}
	word := &r.Nodes[d.ID]
	return !r.Lexicon.Manners[word.Key] || r.HasChild(d.ID, "det") || !word.HasFeature("Number", "Sing")
}

// agents returns those of a passive verb.
func (r *sentenceReader) agents(verb int) (ids []int) {
	for _, d := range r.Dependents[verb] {
		if r.isAgent(d) {
			ids = append(ids, d.ID)
		}
	}
	if len(ids) == 0 {
		return r.sharedAgents(verb)
	}
	return ids
}

// sharedAgents returns the agents that follow both of two passive verbs, "built
// and sold by Fabrikam", which the graph gives to only one of them.
func (r *sentenceReader) sharedAgents(verb int) []int {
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
		if r.isAgent(d) && d.ID > second {
			agents = append(agents, d.ID)
		}
	}
	return agents
}
