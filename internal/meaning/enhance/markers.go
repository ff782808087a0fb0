package enhance

import (
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/conll"
)

// markedLabel returns the word's label with the preposition, conjunction or case
// that says what kind of modifier it is: "obl:in", "advcl:because", "conj:and", "nmod:gen".
func (t *tree) markedLabel(id int) string {
	word := &t.nodes[id]
	if word.relation == "conj" {
		return t.join(word.Deprel, t.conjunction(id))
	}
	return t.withMarker(word.Deprel, id)
}

// withMarker adds to a label the markers of the given word.
func (t *tree) withMarker(label string, id int) string {
	relation := conll.UniversalLabel(label)
	if hasSubtype(label, "relcl") || hasSubtype(label, "poss") || label == "obl:agent" {
		return label
	}
	switch relation {
	case "nmod", "obl":
		return t.withCase(t.join(label, t.markers(relation, id)), id)
	case "acl", "advcl":
		return t.join(label, t.markers(relation, id))
	}
	return label
}

// markers returns the word's prepositions and subordinators, joined by "_". Where
// English has no such compound, as in "for about", it returns the last that counts alone.
func (t *tree) markers(relation string, id int) string {
	var all, last string
	for _, child := range t.nodes[id].children {
		word := &t.nodes[child]
		isClause := relation == "acl" || relation == "advcl"
		isAdverb := isClause && t.english && word.relation == "advmod" && subordinatingAdverbs[word.key]
		if word.relation != "case" && word.relation != "mark" && !isAdverb {
			continue
		}
		text := t.markerText(child)
		if t.allows(relation, text) && (last == "" || !isClause) {
			last = text
		}
		if all != "" {
			all += "_"
		}
		all += text
	}
	if t.english && t.allows(relation, all) {
		return all
	}
	return last
}

// markerText spells a marker with the rest of its fixed expression: "because_of".
// Those keep their forms, since "according to" is not "accord to".
func (t *tree) markerText(id int) string {
	word := &t.nodes[id]
	text := word.key
	if t.hasChild(id, "fixed") {
		if t.english || word.UPOS != "ADP" {
			text = strings.ToLower(word.Form)
		}
		for _, child := range word.children {
			part := &t.nodes[child]
			switch {
			case part.relation != "fixed":
			case part.UPOS == "ADP":
				text += "_" + part.key
			default:
				text += "_" + strings.ToLower(part.Form)
			}
		}
	} else if t.english && word.isVerb() {
		text = strings.ToLower(word.Form)
	}
	if t.english && markerSpellings[text] != "" {
		return markerSpellings[text]
	}
	return text
}

// conjunction returns the one that joins a conjunct to the others. In "a, b and
// c", only c has one, and it counts for b too.
func (t *tree) conjunction(id int) string {
	if !t.english {
		return "" // most treebanks leave conjunctions out, and the validator then refuses them
	}
	for _, sibling := range t.nodes[t.nodes[id].Head].children {
		if sibling < id || t.nodes[sibling].relation != "conj" {
			continue
		}
		cc := t.child(sibling, "cc")
		if cc != none {
			return t.markerText(cc)
		}
	}
	return ""
}

// join adds a marker to a label, if the result is a valid label.
func (t *tree) join(label, marker string) string {
	if strings.Count(label, ":") > 1 || !t.allows(conll.UniversalLabel(label), marker) {
		return label
	}
	return label + ":" + marker
}

// allows reports whether a marker may stand in a label. The validator has a list
// for English. In any language it wants words of small letters, joined by "_".
func (t *tree) allows(relation, marker string) bool {
	if t.english {
		return englishMarkers[relation][marker]
	}
	isOther := func(r rune) bool { return !unicode.In(r, unicode.Ll, unicode.Lm, unicode.Lo, unicode.M) }
	for part := range strings.SplitSeq(marker, "_") {
		if part == "" || strings.ContainsFunc(part, isOther) {
			return false
		}
	}
	return true
}

// withCase adds a noun's morphological case. A preposition that names the case
// it governs counts first, since a numeral or a foreign name may not show it.
func (t *tree) withCase(label string, id int) string {
	const maxParts = 4 // relation, subtype, marker and case
	if t.english || strings.Count(label, ":")+1 >= maxParts {
		return label
	}
	value := t.nodes[t.child(id, "case")].feature("Case")
	if value == "" && !t.hasChild(id, "mark") {
		value = t.nodes[id].feature("Case")
	}
	value = strings.ToLower(value)
	isOther := func(r rune) bool { return r < 'a' || r > 'z' }
	if value == "" || strings.ContainsFunc(value, isOther) {
		return label
	}
	return label + ":" + value
}
