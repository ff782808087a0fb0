package factuality

import (
	"cmp"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/linear"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// The model's score is the log-odds that a reader takes a clause to have happened. These were set on dev data.
const (
	// Below factScore, what the rules have nothing against is still no fact.
	factScore = 0
	// From settledScore on, the complement of an unlisted word is taken to have happened.
	settledScore = 3 * linear.One / 2
)

// askModel settles what the rules have no firm ground for. It never overrules a word that the lexicon lists.
func (j *judge) askModel() {
	if j.Lexicon.Judge == "" {
		return
	}
	j.scores = syntax.Resized(j.scores, len(j.Nodes))
	for _, id := range j.TopDown {
		if j.isInDoubt(id) {
			j.keys = j.appendKeys(j.keys[:0], id)
			j.scores[id] = j.Lexicon.Judge.Score(j.keys)
		}
	}
	// Only now may the verdicts change, since the model has learned from those of the rules.
	for _, id := range j.TopDown {
		switch v := &j.verdicts[id]; {
		case j.IsEventNoun(id) && !v.firm && !j.verdicts[j.Nodes[id].Head].Negated:
			v.level = max(v.level, j.verdicts[j.Nodes[id].Head].level) // It stands for its light verb.
			if len(v.Modality) == 0 {
				v.Modality = j.verdicts[j.Nodes[id].Head].Modality
			}
		case !j.isInDoubt(id):
		case v.level == unsettled && j.scores[id] >= settledScore:
			j.settle(v, id)
		case v.level <= reported && j.scores[id] < factScore:
			v.weaken(open, cmp.Or(j.doubtfulWord(id), Doubt))
		}
	}
}

func (j *judge) isInDoubt(id int) bool {
	v := &j.verdicts[id]
	return j.IsPredicate(id) && !v.firm && !v.Negated && v.level <= unsettled
}

// settle takes an unlisted word's complement to have happened. One with a tense of its own stays that word's.
func (j *judge) settle(v *Verdict, id int) {
	if j.HasTense(id) {
		v.level = reported
	} else {
		*v = v.inside()
	}
}

// doubtfulWord returns the marker that a clause stands under, such as "when" or "before", or "".
func (j *judge) doubtfulWord(id int) string {
	for _, child := range j.Nodes[id].Children {
		word := &j.Nodes[child]
		if j.Nodes[id].Relation == "advcl" && (word.Relation == "mark" || j.Lexicon.SubordinatingAdverbs[word.Key]) {
			return word.Key
		}
	}
	return ""
}

// Features gives the model's keys for each clause that it could be asked about, for training.
func Features(g *syntax.Graph, doers Doers, yield func(id int, keys []uint32)) {
	j := judge{Graph: g, doers: doers}
	j.applyRules()
	for _, id := range j.TopDown {
		if j.isInDoubt(id) {
			yield(id, j.appendKeys(nil, id))
		}
	}
}

// clauseAtoms is what the templates see of one clause.
type clauseAtoms struct {
	lemma, tag, label, marker linear.Atom
	// tense is the tag of its finite word with its auxiliaries, and verdict is the rules'.
	tense, verdict linear.Atom
	subject        linear.Atom
}

func (j *judge) atomsOf(id int) (a clauseAtoms) {
	word, v := &j.Nodes[id], &j.verdicts[id]
	a = clauseAtoms{
		lemma:   linear.Word(word.Key),
		tag:     linear.Word(word.XPOS),
		label:   linear.Word(word.Deprel),
		tense:   linear.Word(j.Nodes[j.TensedWord(id)].XPOS),
		verdict: linear.Key(0, linear.Atom(v.level), linear.Flag(v.Negated), linear.Flag(v.hypothetical)),
	}
	for _, child := range word.Children {
		switch below := &j.Nodes[child]; {
		case below.Relation == "aux", below.Relation == "cop":
			a.tense = linear.Key(0, a.tense, linear.Word(below.Key))
		case below.Relation == "mark", below.Relation == "advmod" && j.Lexicon.RelativeWords[below.Key]:
			a.marker = linear.Key(0, a.marker, linear.Word(below.Key))
		case below.Relation == "nsubj" && below.IsPronoun():
			a.subject = linear.Word(below.Key)
		case below.Relation == "nsubj":
			a.subject = linear.Key(0, linear.Word(below.XPOS), linear.Word(j.Nodes[j.Child(child, "det")].Key))
		}
	}
	return a
}

// appendKeys looks at a clause, at the word that it hangs from, and at the two clauses above it.
func (j *judge) appendKeys(keys []uint32, id int) []uint32 {
	key, word := linear.Key, &j.Nodes[id]
	own, head := j.atomsOf(id), &j.Nodes[word.Head]
	parentID := j.clauseAbove(id)
	parent, grandparent := j.atomsOf(parentID), j.atomsOf(j.clauseAbove(parentID))
	form := key(0, own.tag, own.tense)
	place := key(0, own.label, own.marker)
	effect := linear.Atom(j.governments[id].Effect)
	noun := key(0, linear.Word(head.XPOS), linear.Word(j.Nodes[j.Child(word.Head, "det", "nmod")].Key))
	keys = append(keys,
		key(1),
		key(2, own.lemma),
		key(3, form),
		key(4, own.lemma, own.tag),
		key(5, place),
		key(6, place, form),
		key(7, own.verdict, effect),
		key(8, own.verdict, effect, form),
		key(9, own.subject),
		key(10, own.subject, form),
		key(11, own.label, linear.Word(head.Key)),
		key(12, place, own.tag, linear.Word(head.Key)),
		key(13, own.label, own.tag, noun),
		key(14, own.label, parent.verdict),
		key(15, place, parent.verdict),
		key(16, own.label, form, parent.verdict),
		key(17, own.label, own.tag, parent.tag, parent.tense),
		key(18, place, parent.tense),
		key(19, own.label, parent.lemma),
		key(20, own.label, parent.label, parent.marker),
		key(21, own.label, parent.label, grandparent.verdict),
		key(22, own.tag, grandparent.tense),
		key(23, own.label, parent.subject),
		key(24, own.tag, linear.Word(j.Nodes[j.TopDown[0]].XPOS), j.atomsOf(j.TopDown[0]).verdict),
		key(25, own.tag, linear.Word(j.Nodes[len(j.Nodes)-1].Key)),
	)
	return j.appendDependentKeys(keys, id, form)
}

func (j *judge) appendDependentKeys(keys []uint32, id int, form linear.Atom) []uint32 {
	const mostDependents = 16
	key, children := linear.Key, j.Nodes[id].Children
	for _, child := range children[:min(len(children), mostDependents)] {
		below := &j.Nodes[child]
		label := linear.Word(below.Deprel)
		switch below.Relation {
		case "advmod", "discourse", "cc":
			keys = append(keys, key(30, label, linear.Word(below.Key)))
		case "obl", "obj":
			keys = append(keys, key(31, label, linear.Word(below.Key)),
				key(32, label, linear.Word(j.Nodes[j.Child(child, "det", "amod")].Key)))
		case "advcl", "conj", "ccomp", "xcomp", "parataxis":
			a := j.atomsOf(child)
			keys = append(keys, key(33, label, a.marker), key(34, label, a.marker, form), key(35, label, a.verdict))
			if j.governments[child].Effect != lexicon.Unlisted {
				keys = append(keys, key(36, linear.Atom(j.governments[child].Effect), form))
			}
		}
	}
	return keys
}
