package factuality

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// inherit starts a clause's verdict from the clause that it completes or continues.
func (j *judge) inherit(v *Verdict, id int) {
	word, government := &j.Nodes[id], j.governments[id]
	above := &j.verdicts[word.Head]
	switch {
	case word.Relation == "case": // "including"
		v.firm = true
	case word.Relation == "conj":
		j.inheritFromConjunct(v, id)
	case j.isSpeechTag(id): // It is not among the words that it reports.
		*v = j.verdicts[j.Nodes[word.Head].Head].inside()
		v.firm = true
	case government.Governor != syntax.None && !j.asks(id, government):
		j.applyEffect(v, government)
	case j.IsEventNoun(id):
		j.judgeEventNoun(v, id)
	case word.Relation == "xcomp", word.Relation == "ccomp":
		*v = *above
		v.Negated, v.firm = above.Negated && word.Relation == "xcomp", false
		v.weaken(unsettled, j.Nodes[word.Head].Key)
	case word.Relation == "advcl" && !j.HasTense(id):
		j.inheritAsAdverbial(v, id)
	case word.Relation == "acl":
		j.inheritFromNoun(v, id)
	default:
		v.firm = word.Head == syntax.None && j.isPast(id)
	}
}

// inheritFromNoun casts a noun's doubt on the clause that describes it: "the alleged bribe paid to the mayor".
// A gerund with a preposition may well belong to the verb above the noun, and is no surer than that.
func (j *judge) inheritFromNoun(v *Verdict, id int) {
	if above := &j.verdicts[j.clauseAbove(id)]; above.level == open &&
		j.Nodes[id].IsGerund() && j.HasChild(id, "mark") {
		v.weaken(open, above.Modality[len(above.Modality)-1])
	}
	for _, child := range j.Nodes[j.Nodes[id].Head].Children {
		if word := &j.Nodes[child]; word.Relation == "amod" && j.Lexicon.AllegingModifiers[word.Key] {
			v.suppose(word.Key)
		}
	}
}

// asks reports whether a clause is a question such as "knows who bought it", which "know that" does not cover.
func (j *judge) asks(id int, government syntax.Government) bool {
	first := &j.Nodes[j.Nodes[id].Subtree.First]
	return government.Link == lexicon.Finite && strings.Contains(first.Feats, "PronType=Int") &&
		!government.Effect.Attributes() && government.Effect != lexicon.Opens
}

// isPast reports whether a clause is in a past tense or a perfect.
func (j *judge) isPast(id int) bool {
	tensed := &j.Nodes[j.TensedWord(id)]
	isPerfect := tensed.Relation == "aux" && !syntax.HasSubtype(tensed.Deprel, "pass") && j.Nodes[id].IsPastParticiple()
	return tensed.XPOS == "VBD" || strings.Contains(tensed.Feats, "Tense=Past") || isPerfect
}

// isNegated also counts a negative subject or determiner: "nobody managed to", "no plan to".
func (j *judge) isNegated(governor int) bool {
	isNegative := func(d syntax.Dependent) bool {
		return strings.HasPrefix(d.Label, "nsubj") && j.IsNegativeNoun(d.ID) ||
			d.Label == "advmod" && j.IsNegation(d.ID)
	}
	return j.verdicts[governor].Negated || j.IsNegativeNoun(governor) ||
		slices.ContainsFunc(j.Dependents[governor], isNegative)
}

// applyEffect follows the comments on the constants of [lexicon.Effect].
func (j *judge) applyEffect(v *Verdict, government syntax.Government) {
	governor, effect := government.Governor, government.Effect
	above, word, negated := j.verdicts[governor], j.Nodes[governor].Key, j.isNegated(governor)
	if syntax.HasSubtype(j.Nodes[governor].Deprel, "outer") { // It hangs from its own content, and is not judged yet.
		above = *v
	}
	if effect == lexicon.Presupposes {
		*v = above.inside()
		if government.Link == lexicon.Finite {
			return
		}
		// "Was not convicted of" and "should be fined for" leave the deed open, whatever "convicted of" does.
		if v.firm = !negated && above.level <= reported; !v.firm {
			v.suppose(word)
		}
		return
	}
	if j.Lexicon.Obligations[word] && government.Link == lexicon.Infinitive && j.isPast(governor) && !negated {
		effect = lexicon.Entails
	}
	if !j.IsPredicate(governor) && j.IsEventNoun(governor) {
		above = above.inside() // "Its failure to pay": the noun's own verdict is but a guess.
	}
	*v = above
	v.Negated = false
	switch {
	case effect == lexicon.Entails:
		v.Negated = negated
	case effect == lexicon.Opens:
		v.Negated = negated && government.Link != lexicon.Finite
		v.weaken(open, word)
	case effect == lexicon.Fails:
		if v.Negated = !negated; v.Negated {
			v.weaken(stated, word)
		}
	case negated:
		v.suppose(word)
	case effect == lexicon.Prevents:
		v.Negated = true
		v.weaken(stated, word)
	case effect == lexicon.Denies:
		v.Negated = true
		v.attribute(open, word, j.speaker(government))
	case effect == lexicon.Alleges:
		v.attribute(open, word, j.speaker(government))
		v.hypothetical = true
	case effect.Attributes():
		v.attribute(reported, word, j.speaker(government))
		v.firm = false
	}
	// What is prevented or denied has not happened only if that is itself so: "may prevent".
	if v.Negated && !negated && above.level > reported {
		v.hypothetical = true
	}
}

// speaker returns the word that names who speaks in a governor, or None.
func (j *judge) speaker(government syntax.Government) int {
	governor := government.Governor
	switch {
	case !j.Nodes[governor].IsVerb() && !j.HasChild(governor, "cop"):
		return j.Owner(governor) // "Okafor's claim that"
	case government.ObjectDoes && !j.IsPassive(governor) && !j.HasChild(governor, "obj") && len(j.Datives(governor)) == 0:
		return syntax.None // a headline's passive: "Contoso accused of bribery"
	}
	doers := j.doers(governor)
	isRaised := government.Effect == lexicon.Believes && government.Link == lexicon.Infinitive // "it seems to"
	if len(doers) == 0 || isRaised {
		return syntax.None
	}
	return doers[0]
}

// standsAlone reports whether a later conjunct is a whole clause. One that is not
// shares the auxiliaries of the first, as in "may not build or sell".
func (j *judge) standsAlone(conjunct int) bool {
	return j.Nodes[conjunct].IsFinite() || j.HasChild(conjunct, "aux", "cop", "nsubj", "csubj")
}

// inheritFromConjunct shares the auxiliaries of "may build or sell". A finite
// conjunct has no use for them, but stays under an "if" or a "said".
func (j *judge) inheritFromConjunct(v *Verdict, id int) {
	first := j.Nodes[id].Head
	if !j.standsAlone(id) {
		*v = j.verdicts[first]
		v.Negated = v.Negated && !j.Lexicon.Contrasts[j.Nodes[j.Child(id, "cc")].Key]
		if j.IsEventNoun(id) && !j.IsEventNoun(first) {
			j.judgeEventNoun(v, id)
		}
		return
	}
	if complement := j.reportContinuedBy(id); complement != syntax.None {
		j.inherit(v, complement)
		v.firm = false
	} else if j.Nodes[first].Relation != "conj" {
		// It is under whatever the first conjunct is under.
		*v = j.verdicts[j.Nodes[first].Head].inside()
		j.inherit(v, first)
		j.addSources(v, first)
		v.firm = v.firm && j.isPast(id)
	}
	for _, child := range j.Nodes[first].Children {
		if j.Nodes[child].Relation == "mark" && j.Lexicon.Conditionals[j.MarkerText(child)] {
			v.suppose(j.Nodes[child].Key)
		}
	}
}

// reportContinuedBy returns the complement that a conjunct of a verb of saying goes on with, or None. A parser
// cannot tell "said [that it lost] and [the shares fell]" from "said [that it lost and the shares fell]".
func (j *judge) reportContinuedBy(conjunct int) int {
	complement := j.Child(j.Nodes[conjunct].Head, "ccomp")
	hasSubject := j.HasChild(conjunct, "nsubj", "expl")
	if complement > j.Nodes[conjunct].Head && complement < conjunct && hasSubject &&
		j.governments[complement].Effect.Attributes() && !j.SpeechEffect(conjunct).Attributes() {
		return complement
	}
	return syntax.None
}

// inheritAsAdverbial is for a participle or an infinitive, which has no tense, and so is as certain as its clause.
func (j *judge) inheritAsAdverbial(v *Verdict, id int) {
	head := j.Nodes[id].Head
	above := j.verdicts[head]
	if j.Lexicon.PastMarkers[j.Nodes[j.Marker(id)].Key] && above.level <= reported {
		v.firm = j.isPast(head) // "after buying"
		return
	}
	if len(j.Lexicon.Implications) > 0 && !above.Negated {
		*v = above
		v.firm = false
	}
}

// judgeEventNoun takes an event for a fact only on a clear sign, since a noun has no tense.
func (j *judge) judgeEventNoun(v *Verdict, id int) {
	word := &j.Nodes[id]
	clause := j.clauseAbove(id)
	above := j.verdicts[clause]
	isLight := word.Relation == "obj" && j.Lexicon.LightVerbs[[2]string{j.Nodes[word.Head].Key, word.Key}]
	marker := j.MarkerText(j.Child(id, "case"))
	switch {
	case isLight:
		*v = above
		v.Negated = j.isNegated(word.Head)
	case !j.IsSpecific(id):
		v.weaken(open, Doubt)
	case above.level > reported || above.Negated:
		v.weaken(open, Doubt)
	case j.Lexicon.PastMarkers[marker], clause == syntax.None, j.isPast(clause) && j.isArgumentOfFact(id):
	default:
		v.weaken(open, Doubt)
	}
	v.firm = !isLight
}

// clauseAbove returns the head of the clause that a word is in, or None in a fragment.
func (j *judge) clauseAbove(id int) int {
	for id = j.Nodes[id].Head; id != syntax.None && !j.IsPredicate(id); {
		id = j.Nodes[id].Head
	}
	return id
}

// isArgumentOfFact rules out the goal of a plan, or of a call: "funds for the purchase".
func (j *judge) isArgumentOfFact(id int) bool {
	relation := j.Nodes[id].Relation
	return relation == "nsubj" || relation == "obj" || !j.Lexicon.GoalMarkers[j.Nodes[j.Marker(id)].Key]
}
