package relations

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// findSubjects goes from the top down, since a subject that is only understood passes along a
// chain: in "accused it of trying to sell", the one who tries is the one who sells.
func (r *sentenceReader) findSubjects() {
	r.subjects = append(r.subjects[:0], make([][]int, len(r.Nodes))...)
	r.subjectRoom = r.subjectRoom[:0]
	for _, id := range r.TopDown {
		if len(r.Dependents[id]) == 0 && len(r.Nodes[id].Children) == 0 && !r.IsPredicate(id) {
			continue
		}
		first := len(r.subjectRoom)
		for _, d := range r.Dependents[id] {
			relation := document.UniversalLabel(d.Label)
			isSubject := relation == "nsubj" || relation == "csubj"
			if isSubject && !syntax.HasSubtype(d.Label, "outer") && !r.IsReflexive(d.ID) {
				r.subjectRoom = append(r.subjectRoom, d.ID)
			}
		}
		r.subjects[id] = slices.Clip(r.subjectRoom[first:])
		if object := r.lateSubject(id); object != syntax.None {
			r.subjects[id] = r.withConjuncts(object)
		}
		if len(r.subjects[id]) == 0 && r.IsPredicate(id) && !r.hasExpletive(id) {
			r.subjects[id] = slices.Clip(r.understoodSubjects(id))
		}
	}
}

// lateSubject returns what the tree calls the object of a verb that can have none, or None: "nació un niño".
func (r *sentenceReader) lateSubject(verb int) int {
	if !r.Lexicon.DropsSubjects || !r.Lexicon.Unaccusatives[r.Nodes[verb].Key] {
		return syntax.None
	}
	if object := r.Child(verb, "obj"); object > verb && !r.HasChild(verb, "nsubj") && r.HasTense(verb) {
		return object
	}
	return syntax.None
}

// hasExpletive reports whether a word holds the place of a verb's subject. The pronoun of a pronominal verb does not.
func (r *sentenceReader) hasExpletive(verb int) bool {
	isPronominal := r.Lexicon.PronominalVerbs[r.Nodes[verb].Key] || !r.Lexicon.ReflexivesMakePassive
	return slices.ContainsFunc(r.Nodes[verb].Children, func(child int) bool {
		if r.IsReflexive(child) {
			return !isPronominal
		}
		return r.Nodes[child].Relation == "expl"
	})
}

// droppedSubjects gives a finite verb that has none those of the clause above it, if it agrees with them: "la empresa
// dijo que compró el molino". A subjunctive is of somebody else, and a plural with no subject often of nobody.
func (r *sentenceReader) droppedSubjects(verb int) []int {
	word := &r.Nodes[verb]
	if word.Relation != "ccomp" && word.Relation != "advcl" || r.Lexicon.Subjectless[word.Key] {
		return nil
	}
	own, above := &r.Nodes[r.TensedWord(verb)], &r.Nodes[r.TensedWord(word.Head)]
	agrees := own.Feature("Person") == above.Feature("Person") && own.Feature("Number") == above.Feature("Number")
	subjects := r.subjects[word.Head]
	// "Dijo que es necesario vender" has a subject of another kind, and a quotation has its own people.
	isImpersonal := !word.IsVerb() && r.HasChild(verb, "csubj", "ccomp", "xcomp", "advcl", "acl")
	if !agrees || own.HasFeature("Mood", "Sub") || isImpersonal || !r.HasChild(verb, "mark") ||
		len(subjects) == 0 || word.Relation == "ccomp" && !r.CanAct(subjects[0]) {
		return nil
	}
	return subjects
}

// doers returns who does what a predicate says: its subjects or, in the passive voice, its agents.
func (r *sentenceReader) doers(predicate int) []int {
	if r.IsPassive(predicate) {
		return r.agents(predicate)
	}
	return r.subjects[predicate]
}

// understoodSubjects returns those of a participle, a gerund or an infinitive, to which the graph has no arc.
func (r *sentenceReader) understoodSubjects(verb int) []int {
	word := &r.Nodes[verb]
	if word.Relation == "conj" {
		if r.HasTense(verb) && r.HasTense(word.Head) || !r.IsPredicate(word.Head) {
			return nil
		}
		return r.subjects[word.Head]
	}
	if r.HasTense(verb) && word.Relation != "acl" {
		if r.Lexicon.DropsSubjects {
			return r.droppedSubjects(verb)
		}
		return nil
	}
	if outer := r.OuterSubject(verb); outer != syntax.None {
		if r.CanAct(outer) && !r.isImpersonal(outer) { // "The council is to close"
			return r.withConjuncts(outer)
		}
		return r.owners(outer) // "Its goal was to sell"
	}
	government := r.GovernmentOf(verb)
	if named := r.subjectAfterFor(verb); named != syntax.None && government.Link == lexicon.Infinitive {
		return []int{named}
	}
	if government.Governor != syntax.None {
		if subjects, settled := r.controlledBy(government); settled {
			return subjects
		}
	}
	isParticiple := word.Feature("VerbForm") == "Part" || word.XPOS == "VBG" || word.XPOS == "VBN"
	switch word.Relation {
	case "xcomp":
		if r.Lexicon.DativeControlVerbs[r.Nodes[word.Head].Key] {
			return nil
		}
		return r.subjects[word.Head]
	case "amod": // "the stolen van"
		return []int{word.Head}
	case "acl":
		// "A firm selling kilns", or a headline's "Contoso to buy Fabrikam".
		isHeadline := government.Link == lexicon.Infinitive && r.isHeadlineSubject(word.Head)
		if word.Deprel == "acl" && isParticiple && !r.HasChild(verb, "mark") || isHeadline {
			return []int{word.Head}
		}
	case "advcl":
		if r.Lexicon.AdverbialsShareSubject {
			return r.adverbialSubjects(verb, government.Link)
		}
	}
	return nil
}

// isHeadlineSubject reports whether a noun heads a sentence that has no verb, and may be one who acts.
func (r *sentenceReader) isHeadlineSubject(id int) bool {
	word := &r.Nodes[id]
	isUnknown := word.IsNoun() && !r.HasChild(id, "det") &&
		r.Lexicon.ClassOf != nil && r.Lexicon.ClassOf(word.Key) == ""
	return word.Head == syntax.None && !r.IsPredicate(id) && (r.CanAct(id) || isUnknown)
}

// subjectAfterFor returns the name in "an agreement for Contoso to buy", which a parser hangs from the agreement.
func (r *sentenceReader) subjectAfterFor(verb int) int {
	marker := r.Marker(verb)
	for _, sibling := range r.Nodes[r.Nodes[verb].Head].Children {
		word := &r.Nodes[sibling]
		isNamed := word.Subtree.Last == marker-1 && word.Relation == "nmod" && r.CanAct(sibling)
		if isNamed && r.Lexicon.SubjectMarkers[r.Nodes[r.Marker(sibling)].Key] {
			return sibling
		}
	}
	return syntax.None
}

// controlledBy returns the subjects that a listed governor gives its complement, if it settles them.
func (r *sentenceReader) controlledBy(government syntax.Government) (subjects []int, settled bool) {
	governor := government.Governor
	if !r.IsPredicate(governor) && len(r.subjects[governor]) == 0 || r.Nodes[governor].IsNoun() {
		return r.owners(governor), true
	}
	objects := r.objects(governor)
	switch {
	case !government.ObjectDoes:
		return r.subjects[governor], government.Link != lexicon.Infinitive || len(objects) == 0
	case government.Link == lexicon.Gerund:
		return nil, true // "recommended selling"
	case len(objects) == 0 && r.Lexicon.DativeControlVerbs[r.Nodes[governor].Key] && !r.IsPassive(governor):
		return nil, true // "ordenó cerrar"
	case len(objects) == 0:
		return r.subjects[governor], true // "was fined for polluting"
	}
	return objects, government.Link != lexicon.Infinitive || r.CanAct(objects[0])
}

func (r *sentenceReader) objects(verb int) (ids []int) {
	for _, d := range r.DependentsIn(verb, "obj") {
		if !r.IsReflexive(d.ID) {
			ids = append(ids, d.ID)
		}
	}
	if recipient := r.Child(verb, "iobj"); len(ids) == 0 && recipient != syntax.None && !r.IsReflexive(recipient) {
		ids = append(ids, recipient) // "thanked her for coming"
	}
	if len(ids) == 0 && r.Lexicon.DativeControlVerbs[r.Nodes[verb].Key] {
		for _, d := range r.Datives(verb) {
			ids = append(ids, d.ID)
		}
	}
	return ids
}

// owners returns whose plan or whose deed a noun is: "its bid to buy", "signed a letter of intent to buy".
func (r *sentenceReader) owners(noun int) []int {
	const mostSteps = 2
	permission := r.Lexicon.Permissions[r.Nodes[noun].Key]
	for range mostSteps {
		if owner := r.Owner(noun); owner != syntax.None {
			return r.withConjuncts(owner)
		}
		if r.Nodes[noun].Relation != "nmod" {
			break
		}
		noun = r.Nodes[noun].Head
	}
	word := &r.Nodes[noun]
	if r.HasChild(noun, "cop") && r.HasChild(noun, "case") { // "is in talks to buy"
		return r.subjects[noun]
	}
	verb := r.Nodes[word.Head].Key
	supports := r.Lexicon.SupportVerbs[verb] || permission && r.Lexicon.ReceivingVerbs[verb]
	if supports && (word.Relation == "obj" || word.Relation == "obl") {
		return r.doers(word.Head)
	}
	return nil
}

// adverbialSubjects gives a clause that modifies another that one's subjects: "After buying the mill, Contoso shut it".
func (r *sentenceReader) adverbialSubjects(verb int, link string) []int {
	head := r.Nodes[verb].Head
	// "Scolded the boy for lying": a person who is acted on is the one whom a reason is about.
	if objects := r.objects(head); r.Lexicon.ReasonMarkers[link] && len(objects) > 0 && r.CanAct(objects[0]) {
		return objects
	}
	subjects := r.subjects[head]
	if r.IsPassive(head) && (link == lexicon.Infinitive || link == r.Lexicon.AgentMarker) {
		return r.agents(head) // In "it was sold to pay debts", not "it".
	}
	if link == lexicon.Infinitive && r.isHeadlineSubject(head) {
		return []int{head}
	}
	// "It is hard to say", "the aim is simple: to sell": what a copula describes seldom acts.
	isDescribed := r.HasChild(head, "cop") && len(subjects) > 0
	if isDescribed && (!r.CanAct(subjects[0]) || r.isImpersonal(subjects[0])) && link != lexicon.Participle {
		return nil
	}
	// Only somebody has a purpose or a reason: in "fares rose to pay for the line", the fares pay for nothing.
	isMotive := link == lexicon.Infinitive || r.Lexicon.ReasonMarkers[link]
	if isMotive && r.Lexicon.ClassOf != nil && len(subjects) > 0 && !r.CanAct(subjects[0]) {
		return nil
	}
	return subjects
}

func (r *sentenceReader) isImpersonal(id int) bool {
	word := &r.Nodes[id]
	pronoun, listed := r.Lexicon.Pronouns[word.Key]
	return listed && pronoun == lexicon.Pronoun{} || word.Feature("PronType") == "Dem"
}

// withConjuncts returns a noun, and those that are joined to it.
func (r *sentenceReader) withConjuncts(noun int) []int {
	ids := []int{noun}
	for _, child := range r.Nodes[noun].Children {
		if r.Nodes[child].Relation == "conj" && !r.IsPredicate(child) {
			ids = append(ids, child)
		}
	}
	return ids
}
