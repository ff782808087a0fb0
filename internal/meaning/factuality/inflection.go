package factuality

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// Where English has "will" and "would", other languages inflect the verb.

// addInflection weakens a clause by the tense or the mood of its finite verb.
func (j *judge) addInflection(v *Verdict, id int) {
	if j.Lexicon.Inflections == nil {
		return
	}
	inflection := j.inflectionOf(id)
	isAccount := v.account.level != stated
	switch inflection {
	case lexicon.Future:
		v.weaken(open, string(inflection))
	case lexicon.Conditional:
		v.suppose(string(inflection))
	case lexicon.Subjunctive:
		// German turns to this mood in a report, wherever its quotative looks like an indicative.
		standsForQuotative := isAccount && j.Lexicon.InflectedForms != nil
		if !standsForQuotative && !j.isGranted(id) && v.level <= unsettled {
			v.weaken(open, string(inflection))
			v.hypothetical = true
		}
	case lexicon.Quotative:
		if !isAccount {
			v.attribute(reported, string(inflection), syntax.None)
		}
	}
	if j.hasFutureAuxiliary(id) {
		v.weaken(open, string(lexicon.Future))
	}
}

// inflectionOf goes by the listed forms first, since a tagger seldom sees a rare mood.
func (j *judge) inflectionOf(clause int) lexicon.Inflection {
	for _, id := range append([]int{clause}, j.Nodes[clause].Children...) {
		word := &j.Nodes[id]
		if id != clause && word.Relation != "aux" && word.Relation != "cop" || !word.IsVerb() {
			continue
		}
		inflection := j.Lexicon.InflectedForms[strings.ToLower(word.Form)]
		// "Ich habe" is no quotative.
		if inflection != "" && (inflection != lexicon.Quotative || !j.hasFirstPersonSubject(clause)) {
			return inflection
		}
	}
	tensed := &j.Nodes[j.TensedWord(clause)]
	if j.Lexicon.PastHidesMood && tensed.HasFeature("Tense", "Past") {
		return ""
	}
	for feature := range strings.SplitSeq(tensed.Feats, "|") {
		if inflection := j.Lexicon.Inflections[feature]; inflection != "" {
			return inflection
		}
	}
	return ""
}

func (j *judge) hasFirstPersonSubject(clause int) bool {
	return slices.ContainsFunc(j.Subjects(clause), func(d syntax.Dependent) bool {
		return j.Lexicon.FirstPersons[j.Nodes[d.ID].Key]
	}) || j.Nodes[j.TensedWord(clause)].HasFeature("Person", "1") && len(j.Subjects(clause)) == 0
}

// hasFutureAuxiliary tells "wird verkaufen" and "wird verkauft werden" from "wird verkauft".
func (j *judge) hasFutureAuxiliary(clause int) bool {
	tensed := j.TensedWord(clause)
	if tensed == clause || !j.Lexicon.FutureAuxiliaries[j.Nodes[tensed].Key] || j.Nodes[tensed].HasFeature("Tense", "Past") {
		return false
	}
	isInfinitive := func(id int) bool { return j.Nodes[id].HasFeature("VerbForm", "Inf") }
	return isInfinitive(clause) && !syntax.HasSubtype(j.Nodes[tensed].Deprel, "pass") ||
		slices.ContainsFunc(j.Nodes[clause].Children, func(id int) bool {
			return id != tensed && (j.Nodes[id].Relation == "aux" || j.Nodes[id].Relation == "cop") && isInfinitive(id)
		})
}

// isGranted reports whether a clause's governor or its marker says that it happened.
func (j *judge) isGranted(id int) bool {
	if j.Nodes[id].Relation == "conj" {
		id = j.Nodes[id].Head
	}
	switch j.governments[id].Effect {
	case lexicon.Presupposes, lexicon.Entails, lexicon.Causes:
		return true
	default:
	}
	isSign := func(word int) bool {
		withNext := j.Nodes[word].Key + "_" + j.Nodes[min(word+1, len(j.Nodes)-1)].Key // "ao" is "a" and "o"
		return j.Lexicon.FactMarkers[j.Nodes[word].Key] || j.Lexicon.FactMarkers[j.MarkerText(word)] ||
			j.Lexicon.FactMarkers[withNext]
	}
	if head := j.Nodes[id].Head; j.Nodes[head].UPOS == "ADV" && isSign(head) { // "después" over "de vender"
		return true
	}
	return slices.ContainsFunc(j.Nodes[id].Children, func(child int) bool {
		relation := j.Nodes[child].Relation
		return child < id && (relation == "mark" || relation == "case" || relation == "advmod") && isSign(child)
	})
}

// addCaution does in a language with no model of doubt what that would: see [lexicon.Modality].
func (j *judge) addCaution(v *Verdict, id int) {
	word, government := &j.Nodes[id], j.governments[id]
	isFree := government.Governor == syntax.None && word.Relation != "conj"
	if isFree && word.IsVerb() && government.Link == lexicon.Infinitive && v.level < unsettled && !j.isGranted(id) &&
		!j.Lexicon.NegativeMarkers[j.Nodes[j.Child(id, "mark")].Key] {
		if marker := j.Child(id, "mark"); marker != syntax.None {
			v.suppose(j.Nodes[marker].Key)
		} else {
			v.suppose(Doubt)
		}
	}
	for _, child := range word.Children {
		marker := j.Child(child, "mark")
		isCondition := j.Nodes[child].Relation == "advcl" && j.Lexicon.Conditions[j.MarkerText(marker)]
		if isCondition && !j.isPast(id) && !j.concedes(marker) {
			v.suppose(strings.ReplaceAll(j.MarkerText(marker), "_", " "))
		}
	}
}
