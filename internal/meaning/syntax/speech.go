package syntax

import "github.com/arcstream/arcstream/internal/meaning/lexicon"

// In the Romance languages a verb of saying that follows its report has its subject last: "La empresa cerró la planta,
// informó la policía". Their treebanks have few of those, so a parser takes the speaker for an object, and
// the two clauses for a list. The rules see the tree as it should have been.

// mendSpeechTags gives each such verb its subject, and its link with the report.
func (t *Tree) mendSpeechTags() {
	for id := 1; id < len(t.Nodes); id++ {
		if !t.followsItsReport(id) {
			continue
		}
		if speaker := t.Child(id, "obj"); speaker > id && !t.HasChild(id, "nsubj") && t.looksLikeSpeaker(speaker) {
			t.relabel(speaker, "nsubj")
		}
		if t.Child(id, "nsubj") < id {
			continue
		}
		report := t.Child(id, "advcl", "parataxis")
		switch {
		case t.Nodes[id].Relation == "conj":
			t.relabel(id, "parataxis")
		case report != None && report < id && t.HasTense(report) && !t.HasChild(report, "mark"):
			t.relabel(report, "ccomp")
		}
	}
}

// followsItsReport reports whether a word is a verb of saying that has no complement, and opens its clause after a mark.
func (t *Tree) followsItsReport(id int) bool {
	if !t.Nodes[id].IsVerb() || t.SpeechEffect(id) != lexicon.Reports || t.HasChild(id, "ccomp", "xcomp", "cc") {
		return false
	}
	tensed := t.TensedWord(id)
	if tensed <= 1 {
		return false
	}
	before := &t.Nodes[tensed-1]
	return before.Relation == "punct" || t.Lexicon.SpeechMarkers[before.Key]
}

// looksLikeSpeaker does without entities, which not every stage has.
func (t *Tree) looksLikeSpeaker(id int) bool {
	word := &t.Nodes[id]
	return !t.HasChild(id, "case") && (word.IsCapitalised() || t.Lexicon.ClassOf(word.Key) != "")
}

func (t *Tree) relabel(id int, relation string) {
	word := &t.Nodes[id]
	word.Word = new(*word.Word)
	word.Deprel, word.Relation = relation, relation
}
