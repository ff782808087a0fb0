package syntax

import (
	"slices"
	"strings"
)

// joinParticles gives each verb that has been parted from its particle the lemma of the whole.
func (t *Tree) joinParticles() {
	for id := 1; id < len(t.Nodes); id++ {
		particle := &t.Nodes[id]
		if verb := &t.Nodes[particle.Head]; t.IsParticle(id) && verb.IsVerb() && id > particle.Head {
			verb.Word = new(*verb.Word)
			verb.Key = strings.ToLower(particle.Form) + verb.Key
			verb.Lemma = verb.Key
		}
	}
}

// mendGerund is for "denied bribing officials", in which a parser often takes the officials for the object of "denied",
// and "bribing" for what they do. The rules would then say that they bribe, even as a fact. So they see the verb
// with the gerund for its complement, and the noun as the gerund's object. The nodes have no children yet.
func (t *Tree) mendGerund(noun int) {
	verb := t.Nodes[noun].Head
	id := verb + 1
	if t.Nodes[noun].Relation != "obj" || noun <= id {
		return
	}
	if t.Nodes[id].Relation == "advmod" && t.Nodes[id].Head == id+1 {
		id++
	}
	gerund := &t.Nodes[id]
	isMisread := gerund.Relation == "amod" && gerund.Head == noun || gerund.Relation == "xcomp" && gerund.Head == verb
	if !isMisread || !gerund.IsVerb() || !gerund.IsGerund() || !t.Lexicon.GerundVerbs[t.Nodes[verb].Key] {
		return
	}
	if t.Lexicon.TrendVerbs[gerund.Key] || t.Lexicon.AdjectivalParticiples[gerund.plainForm()] {
		return
	}
	t.relabel(id, "xcomp")
	t.relabel(noun, "obj")
	gerund.Head, t.Nodes[noun].Head = verb, id
}

// IsParticle reports whether a word is a part of the verb that it hangs from: "took it over".
func (t *Tree) IsParticle(id int) bool {
	word := &t.Nodes[id]
	return word.Deprel == "compound:prt" || word.XPOS != "" && word.XPOS == t.Lexicon.ParticleTag
}

// IsReflexive reports whether a word is a reflexive pronoun that is a part of its verb's phrase, and no thing in
// it. In the first and the second person such a pronoun is known by its agreeing with the verb: "me quejé".
func (t *Tree) IsReflexive(id int) bool {
	word := &t.Nodes[id]
	if t.Lexicon.Reflexives == nil || !word.IsPronoun() || t.HasChild(id, "case") {
		return false
	}
	if t.Lexicon.Reflexives[word.plainForm()] {
		return true
	}
	person, verb := word.Feature("Person"), &t.Nodes[t.TensedWord(word.Head)]
	return word.Relation != "nsubj" && (person == "1" || person == "2") &&
		person == verb.Feature("Person") && word.Feature("Number") == verb.Feature("Number")
}

// plainForm is the form in lower case, with a plain apostrophe.
func (n *Node) plainForm() string { return strings.ReplaceAll(strings.ToLower(n.Form), "’", "'") }

// isReflexivePassive reports whether a verb's pronoun says that its subject is acted on: "se vendió el molino".
func (t *Tree) isReflexivePassive(verb int) bool {
	if !t.Lexicon.ReflexivesMakePassive || t.Lexicon.PronominalVerbs[t.Nodes[verb].Key] {
		return false
	}
	isMarker := func(id int) bool { return t.Nodes[id].IsPronoun() && t.Lexicon.Reflexives[t.Nodes[id].plainForm()] }
	if !slices.ContainsFunc(t.Nodes[verb].Children, isMarker) || t.HasChild(verb, "xcomp") {
		return false
	}
	subject := None
	for _, child := range t.Nodes[verb].Children {
		switch relation := t.Nodes[child].Relation; {
		case isMarker(child):
		case relation == "obj":
			return false
		case relation == "nsubj" && !t.Nodes[child].HasFeature("PronType", "Rel"):
			subject = child
		}
	}
	if subject == None && HasSubtype(t.Nodes[verb].Deprel, "relcl") {
		subject = t.Nodes[verb].Head
	}
	return subject != None && !t.CanAct(subject)
}
