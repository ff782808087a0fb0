package table

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/tagset"
)

// Layout says how to read the rows of one table.
type Layout struct {
	Separator Separator
	Roles     Roles
}

// Cells splits a line, in the memory of cells. Most writers do not quote a word
// that holds the separator, as "New York", "1/2" and "," do. Such a row has too
// many cells, and those of the word are joined again, so that the tag is in its column.
func (l Layout) Cells(cells []string, line string) []string {
	cells = l.Separator.Split(cells, line)
	if l.Separator == Bars || l.Separator == Blanks && strings.Contains(line, "\t") {
		return cells
	}
	if l.Separator == Comma || l.Separator == Semicolon {
		cells = l.restoreSeparators(cells)
	}
	surplus := len(cells) - len(l.Roles)
	if l.Separator == Blanks && surplus <= 0 {
		surplus = l.tagShift(cells)
	}
	if len(l.Roles) == 1 && surplus > 0 {
		return l.join(cells, surplus, 0)
	}
	if surplus <= 0 || !l.Separator.Joins() && l.hasTag(cells) {
		return cells
	}
	// The lemma of such a word most likely holds the separator as often.
	shares := []int{surplus}
	if l.Roles.Has(Lemma) {
		shares = []int{(surplus + 1) / 2, surplus, 0}
	}
	for _, formShare := range shares {
		joined := l.join(cells, formShare, surplus-formShare)
		if l.hasTag(joined) {
			return joined
		}
	}
	if l.Separator.Joins() {
		return l.join(cells, shares[0], surplus-shares[0])
	}
	return cells
}

// tagShift is for a row that lacks its last columns, and so has room for a word
// with a space. It returns how far the tag stands to the right of its column.
func (l Layout) tagShift(cells []string) int {
	column, last := l.Roles.TagColumn(), len(cells)-1
	if column < 0 || last <= column || !tagset.IsTelling(cells[last]) || tagset.IsCode(cells[column]) {
		return 0
	}
	return last - column
}

// restoreSeparators reads two empty cells as the separator itself, while there are too many.
func (l Layout) restoreSeparators(cells []string) []string {
	surplus := len(cells) - len(l.Roles)
	if surplus > len(l.Roles) {
		return cells
	}
	for i := slices.Index(l.Roles, Form); surplus > 0 && i+1 < len(cells); i++ {
		if cells[i] == "" && cells[i+1] == "" {
			cells = slices.Replace(cells, i, i+2, string(rune(l.Separator)))
			surplus--
		}
	}
	return cells
}

func (l Layout) hasTag(cells []string) bool {
	column := l.Roles.TagColumn()
	return column >= 0 && column < len(cells) && tagset.IsKnown(cells[column])
}

// join gives the form and the lemma so many more cells each.
func (l Layout) join(cells []string, toForm, toLemma int) []string {
	joined := make([]string, 0, len(l.Roles))
	for _, role := range l.Roles {
		count := 1
		switch role {
		case Form:
			count += toForm
		case Lemma:
			count += toLemma
		}
		if count > len(cells) {
			break
		}
		joined = append(joined, strings.Join(cells[:count], string(rune(l.Separator))))
		cells = cells[count:]
	}
	return joined
}
