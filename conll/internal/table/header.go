package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/arcstream/arcstream/internal/tagset"
)

// NamesColumns reports whether a row is a header by its names alone: one for the
// words, and one for something else. "word NN word" is no header, but a row.
func NamesColumns(row []string) bool {
	hasForm, others := false, 0
	for _, cell := range row {
		role := RoleOfName(cell)
		switch {
		case role == Form:
			hasForm = true
		case role != Skip:
			others++
		case tagset.Classify(cell) != tagset.Other && tagset.HasLetter(cell) || tagset.IsTelling(cell):
			return false
		}
	}
	return hasForm && others > 0 && len(row) <= widestTable
}

// IsHeader reports whether the first row names the columns of the others, be it
// with names that mean nothing here. Between spaces, those could be a word that lost its tag.
func IsHeader(first []string, rows [][]string, spaced bool) bool {
	if NamesColumns(first) || numbersColumns(first) && len(rows) > 0 {
		return true
	}
	rows = regularRows(rows)
	if len(rows) == 0 || len(rows[0]) != len(first) {
		return false
	}
	// A name stands out over a column of tags. The first word's tag may just be a strange one, though.
	t := newSample(rows)
	tag := t.findKnownTags()
	if tag < 0 {
		return slices.ContainsFunc(first, func(name string) bool { return RoleOfName(name) == Form }) &&
			t.find(0, (*column).holdsSpanLabels) >= 0 && !slices.ContainsFunc(first, tagset.IsSpanLabel)
	}
	name, tags := first[tag], t.columns[tag]
	if RoleOfName(name).IsTag() && (name != "POS" || len(first[0]) > len("’s")) {
		return true
	}
	isLemma := slices.ContainsFunc(first[:tag], func(cell string) bool {
		return strings.HasPrefix(strings.ToLower(cell), name)
	})
	isName := tagset.HasLower(name) && !tagset.IsKnown(name) && !tagset.IsCode(name) && !isLemma && !spaced
	return isName && len(rows) >= fewRows && tags.only(tags.known) && tags.mostly(tags.standard)
}

// numbersColumns recognises the names that tools make up: "0 1 2", "V1 V2", "_c0 _c1".
func numbersColumns(row []string) bool {
	if len(row) > 0 && row[0] == "" {
		row = row[1:]
	}
	if len(row) < 2 {
		return false
	}
	prefix := strings.TrimRight(row[0], "01")
	first, isInteger := integer(row[0][len(prefix):])
	for i, cell := range row {
		if cell != prefix+strconv.Itoa(first+i) {
			return false
		}
	}
	return isInteger
}

// InferWithHeader finds the roles from a header's names. Names are loose, so the
// rows have the last word: "tag" may be over entities, and "id" over sentences' numbers.
func InferWithHeader(header []string, rows [][]string, spaced bool) Guess {
	regular := regularRows(rows)
	isOneWider := func(row []string) bool { return len(row) == len(header)+1 && !isBlank(row[len(header)]) }
	if slices.ContainsFunc(regular, isOneWider) {
		header = slices.Insert(slices.Clone(header), 0, "") // R and pandas print no name over their index
	}
	regular = slices.DeleteFunc(slices.Clone(rows), func(row []string) bool { return len(row) != len(header) })
	if len(regular) == 0 {
		guess := Infer(rows, spaced)
		if len(rows) == 0 {
			guess.Roles = RolesOfNames(header)
		}
		return guess
	}
	t := newSample(regular)
	guess := t.inferNamed(header)
	if guess.Roles == nil {
		guess = Infer(regular, spaced)
		if header[0] == "" && len(guess.Roles) > 0 && guess.Roles[0] == ID {
			guess.Roles[0] = Index
		}
		return guess
	}
	// Prose can have "word" and "text" in its first line, but has no rows of that line's length.
	if 2*len(regular) <= len(rows) && guess.KnownTags == 0 || spaced && guess.KnownTags == 0 && len(regular) < fewRows {
		guess.Evidence = Faint
	}
	return guess
}

// RolesOfNames takes names at their word. Of two columns with one role, the first has it.
// It returns nil if none is the form.
func RolesOfNames(names []string) Roles {
	roles := make(Roles, 0, len(names))
	for _, name := range names {
		role := RoleOfName(name)
		if roles.Has(role) && role != Group {
			role = Skip
		}
		roles = append(roles, role)
	}
	if !roles.Has(Form) {
		return nil
	}
	return roles
}

func (t *sample) inferNamed(header []string) Guess {
	guess := Guess{Evidence: Plain}
	for i, name := range header {
		c, role := t.columns[i], RoleOfName(name)
		if i == 0 && name == "" {
			role = Index
		}
		guess.NumberedTags = guess.NumberedTags || role.IsTag() && c.holdsNumbers()
		// A bare "id" may be the sentence's.
		if role == ID && strings.EqualFold(name, "id") && c.repeats() && !RolesOfNames(header).Has(Sentence) {
			role = Sentence
		}
		t.name(i, checkedRole(role, c))
	}
	form := slices.Index(t.roles, Form)
	if form < 0 {
		return Guess{}
	}
	if !slices.ContainsFunc(t.columns, func(c *column) bool { return c.holdsKnownTags() && t.isTagColumn(c) }) {
		tag := t.findKnownTags()
		if tag >= 0 && t.columns[tag].telling > 0 {
			t.name(tag, XPOS)
		}
	}
	coarse := slices.Index(t.roles, UPOS)
	if coarse >= 0 && !t.roles.Has(XPOS) && !strings.EqualFold(header[coarse], "upos") {
		t.roles[coarse] = XPOS // where a table's only tags go, until they are sorted
	}
	tag := t.roles.TagColumn()
	if tag >= 0 {
		guess.KnownTags, guess.NumberedTags = t.columns[tag].known, false
	}
	words := t.columns[form]
	guess.RunningText = tag < 0 && words.mostly(words.spaced) || words.only(words.spaced) && guess.KnownTags == 0
	guess.Roles = t.roles
	return guess
}

func (t *sample) isTagColumn(c *column) bool { return t.roles[slices.Index(t.columns, c)].IsTag() }

// checkedRole returns the role that a column has, given the one that its name says.
func checkedRole(role Role, c *column) Role {
	switch {
	case role.IsTag() && (c.holdsSpanLabels() || c.holdsNumbers() || c.holdsRelations()):
		return Skip
	case (role == ID || role == Start) && c.counts() && len(c.cells) > 1:
		return ID
	case role == ID && !c.mostly(c.integers):
		return Skip
	case role == Index && c.repeats():
		return Group
	case role == Head && !c.mostly(c.integers) && c.filled > 0: // the head's word, and not its number
		return Skip
	}
	return role
}

// name gives a column its role, unless another has a better claim to it.
func (t *sample) name(index int, role Role) {
	holder := slices.Index(t.roles, role)
	if holder < 0 || role == Skip || role == Group {
		t.roles[index] = role
		return
	}
	old, c := t.columns[holder], t.columns[index]
	switch {
	case role == Form && (old.mostly(old.spaced) || old.repeats()): // the sentence's text, beside its words
		t.roles[holder], t.roles[index] = Group, Form
	case role.IsTag() && c.known > old.known:
		t.roles[holder], t.roles[index] = Skip, role
	case role == ID:
		t.roles[holder], t.roles[index] = Index, ID
	}
}
