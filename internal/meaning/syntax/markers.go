package syntax

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/document"
)

// MarkedLabel returns the word's label with the preposition, conjunction or case
// that says what kind of modifier it is: "obl:in", "advcl:because", "conj:and", "nmod:gen".
func (t *Tree) MarkedLabel(id int) string {
	word := &t.Nodes[id]
	if word.Relation == "conj" {
		return t.Join(word.Deprel, t.conjunction(id))
	}
	return t.WithMarker(word.Deprel, id)
}

// WithMarker adds to a label the markers of the given word.
func (t *Tree) WithMarker(label string, id int) string {
	relation := document.UniversalLabel(label)
	if HasSubtype(label, "relcl") || HasSubtype(label, "poss") || label == "obl:agent" {
		return label
	}
	switch relation {
	case "nmod", "obl":
		return t.withCase(t.Join(label, t.markers(relation, id)), id)
	case "acl", "advcl":
		return t.Join(label, t.markers(relation, id))
	}
	return label
}

// markers returns the word's prepositions and subordinators, joined by "_". Where
// the language lists no such compound, as for "for about", it returns the last that counts alone.
func (t *Tree) markers(relation string, id int) string {
	var all, last string
	for _, child := range t.Nodes[id].Children {
		word := &t.Nodes[child]
		isClause := relation == "acl" || relation == "advcl"
		isAdverb := isClause && word.Relation == "advmod" && t.Lexicon.SubordinatingAdverbs[word.Key]
		if word.Relation != "case" && word.Relation != "mark" && !isAdverb {
			continue
		}
		text := t.MarkerText(child)
		if t.allows(relation, text) && (last == "" || !isClause) {
			last = text
		}
		if all != "" {
			all += "_"
		}
		all += text
	}
	if t.Lexicon.Markers[relation][all] {
		return all
	}
	return last
}

// MarkerText spells a marker with the rest of its fixed expression: "because_of".
// Those keep their forms, since "according to" is not "accord to".
func (t *Tree) MarkerText(id int) string {
	word := &t.Nodes[id]
	text := word.Key
	if t.HasChild(id, "fixed") {
		if t.Lexicon.MarkersKeepForms || word.UPOS != "ADP" {
			text = strings.ToLower(word.Form)
		}
		for _, child := range word.Children {
			part := &t.Nodes[child]
			switch {
			case part.Relation != "fixed":
			case part.UPOS == "ADP":
				text += "_" + part.Key
			default:
				text += "_" + strings.ToLower(part.Form)
			}
		}
	} else if t.Lexicon.MarkersKeepForms && word.IsVerb() {
		text = strings.ToLower(word.Form)
	}
	return cmp.Or(t.Lexicon.MarkerSpellings[text], text)
}

// conjunction returns the one that joins a conjunct to the others. In "a, b and
// c", only c has one, and it counts for b too.
func (t *Tree) conjunction(id int) string {
	if t.Lexicon.Markers["conj"] == nil {
		return "" // most treebanks leave conjunctions out, and the validator then refuses them
	}
	for _, sibling := range t.Nodes[t.Nodes[id].Head].Children {
		if sibling < id || t.Nodes[sibling].Relation != "conj" {
			continue
		}
		cc := t.Child(sibling, "cc")
		if cc != None {
			return t.MarkerText(cc)
		}
	}
	return ""
}

// Join adds a marker to a label, if the result is a valid label.
func (t *Tree) Join(label, marker string) string {
	if strings.Count(label, ":") > 1 || !t.allows(document.UniversalLabel(label), marker) {
		return label
	}
	return label + ":" + marker
}

// allows reports whether a marker may stand in a label. The validator has a list
// for some languages, and in the others wants words of small letters, joined by "_".
func (t *Tree) allows(relation, marker string) bool {
	if t.Lexicon.Markers != nil {
		return t.Lexicon.Markers[relation][marker]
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
func (t *Tree) withCase(label string, id int) string {
	const maxParts = 4 // relation, subtype, marker and case
	if t.Lexicon.LabelsOmitCase || strings.Count(label, ":")+1 >= maxParts {
		return label
	}
	value := t.Nodes[t.Child(id, "case")].Feature("Case")
	if value == "" && !t.HasChild(id, "mark") {
		value = t.Nodes[id].Feature("Case")
	}
	value = strings.ToLower(value)
	isOther := func(r rune) bool { return r < 'a' || r > 'z' }
	if value == "" || strings.ContainsFunc(value, isOther) {
		return label
	}
	return label + ":" + value
}
