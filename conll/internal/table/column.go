package table

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/internal/tagset"
)

// fewRows is the number of rows from which a pattern in them is more than chance.
const fewRows = 3

// longestCounter is the length of a cell such as "Sentence: 123456". A longer one with digits may be an address.
const longestCounter = 20

// column counts the kinds of cell in one column of a sample.
type column struct {
	cells  []string
	filled int // the cells that are neither empty nor "_"

	known    int // Penn or universal tags, in any case
	standard int // those of them that have letters, in capitals
	telling  int // those of them that prose does not have
	penn     int
	codes    int // shaped like the tags of any set

	integers, decimals   int
	withDigit            int
	punctuation          int
	lowerCase            int // cells that start with a letter that is no capital
	spaced               int
	spanLabels           int
	relations            int
	features, truthValue int
}

func newColumn(rows [][]string, index int) *column {
	c := &column{cells: make([]string, len(rows))}
	for i, row := range rows {
		c.cells[i] = row[index]
		if !isBlank(row[index]) {
			c.count(row[index])
		}
	}
	return c
}

func isBlank(cell string) bool { return cell == "_" || strings.TrimSpace(cell) == "" }

func (c *column) count(cell string) {
	add := func(counter *int, holds bool) {
		if holds {
			*counter++
		}
	}
	_, class := tagset.Standard(cell)
	_, isInteger := integer(cell)
	first, _ := utf8.DecodeRuneInString(cell)
	c.filled++
	add(&c.known, class != tagset.Other || tagset.IsSpaceTag(cell))
	add(&c.standard, class != tagset.Other && tagset.HasLetter(cell) && !tagset.HasLower(cell))
	add(&c.telling, class != tagset.Other && tagset.IsTelling(cell))
	add(&c.penn, class == tagset.Penn)
	add(&c.codes, tagset.IsCode(cell))
	add(&c.integers, isInteger)
	add(&c.decimals, !isInteger && IsScore(cell))
	add(&c.withDigit, len(cell) <= longestCounter && strings.ContainsAny(cell, "0123456789"))
	add(&c.punctuation, tagset.IsPunctuation(cell))
	add(&c.lowerCase, unicode.IsLetter(first) && !unicode.IsUpper(first))
	add(&c.spaced, strings.Contains(cell, " "))
	add(&c.spanLabels, tagset.IsSpanLabel(cell))
	add(&c.relations, tagset.IsRelation(cell))
	add(&c.features, len(cell) > 2 && strings.Contains(cell[1:len(cell)-1], "=") && tagset.HasLower(cell))
	add(&c.truthValue, strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false"))
}

// integer also reads "3.0", which is what a data frame makes of a column with a gap.
func integer(cell string) (int, bool) {
	if cell == "" || cell[0] < '0' || cell[0] > '9' {
		return 0, false
	}
	n, err := strconv.Atoi(strings.TrimSuffix(cell, ".0"))
	return n, err == nil
}

// IsScore recognises a number such as 0.98, 0,98, -1.5e-3 or 98%.
func IsScore(cell string) bool {
	digits := strings.TrimPrefix(cell, "-")
	if digits == "" || digits[0] != '.' && (digits[0] < '0' || digits[0] > '9') {
		return false
	}
	_, err := strconv.ParseFloat(strings.Replace(strings.TrimSuffix(digits, "%"), ",", ".", 1), 64)
	return err == nil
}

func (c *column) mostly(count int) bool { return 2*count > c.filled }
func (c *column) only(count int) bool   { return count == c.filled && count > 0 }

func (c *column) holdsKnownTags() bool {
	return c.known > 0 && 2*c.known >= c.filled && !c.holdsRelations()
}

// holdsRelations is asked before tags are, because "det", "aux" and "punct" are both.
func (c *column) holdsRelations() bool { return c.mostly(c.relations) && c.relations > c.known }
func (c *column) holdsNumbers() bool   { return c.only(c.integers + c.decimals) }

func (c *column) holdsSpanLabels() bool { return c.mostly(c.spanLabels) }

// holdsCodes recognises the tags of a set that is not known.
func (c *column) holdsCodes() bool {
	return c.codes > 0 && c.mostly(c.codes+c.punctuation) && c.spaced == 0 && !c.holdsLabels()
}

// holdsLabels recognises the annotations that are neither words nor parts of speech.
func (c *column) holdsLabels() bool {
	return c.holdsSpanLabels() || c.holdsRelations() || c.mostly(c.features) || c.only(c.truthValue)
}

// counts reports whether each cell is one more than the last, or starts again.
// One slip is allowed in a longer column, so that the reader can name it.
func (c *column) counts() bool {
	if c.integers < len(c.cells) {
		return false
	}
	steps, slips := 0, 0
	previous, _ := integer(c.cells[0])
	for _, cell := range c.cells[1:] {
		n, _ := integer(cell)
		switch {
		case n == previous+1, n <= 1 && n < previous:
			steps++
		case n > 1:
			slips++
		}
		previous = n
	}
	return len(c.cells) == 1 || 2*(steps+slips) >= len(c.cells) && slips <= min(2, steps/2)
}

// changes lists the rows in which a filled cell differs from the last filled one.
func (c *column) changes() []int {
	var rows []int
	last := c.cells[0]
	for i, cell := range c.cells {
		if cell != last && !isBlank(cell) {
			rows, last = append(rows, i), cell
		}
	}
	return rows
}

// repeats reports whether the column keeps its value over runs of rows, as a sentence's number does.
func (c *column) repeats() bool {
	return len(c.cells) > 1 && !isBlank(c.cells[0]) && 2*len(c.changes()) < len(c.cells)-1
}

// ascends reports whether the column holds numbers, of which each is the last or the next.
func (c *column) ascends() bool {
	previous, _ := integer(c.cells[0])
	for _, cell := range c.cells {
		n, isInteger := integer(cell)
		if !isInteger || n != previous && n != previous+1 {
			return false
		}
		previous = n
	}
	return true
}

// alike counts the rows in which one of two cells could be the other's lemma.
func (c *column) alike(other *column) int {
	count := 0
	for i, cell := range c.cells {
		if AreAlike(cell, other.cells[i]) {
			count++
		}
	}
	return count
}

// AreAlike reports whether two words start the same, as a form and its lemma mostly do.
func AreAlike(a, b string) bool {
	const stem = 2 // in characters
	if isBlank(a) || isBlank(b) {
		return false
	}
	for range stem {
		first, sizeA := utf8.DecodeRuneInString(a)
		second, sizeB := utf8.DecodeRuneInString(b)
		if unicode.ToLower(first) != unicode.ToLower(second) {
			return false
		}
		a, b = a[sizeA:], b[sizeB:]
	}
	return true
}

// reductions counts the rows in which the cell is the other's without its ending, or
// without the capital that starts a sentence.
func (c *column) reductions(other *column) int {
	count := 0
	for i, cell := range c.cells {
		form := other.cells[i]
		lostCapital := i == 0 && cell != form && len(form) > len("I")
		if (len(cell) < len(form) || lostCapital) && !isBlank(cell) && strings.HasPrefix(strings.ToLower(form), cell) {
			count++
		}
	}
	return count
}

// extends reports whether each cell starts with the other's, as a fine tag does with a coarse one.
func (c *column) extends(other *column) bool {
	for i, cell := range c.cells {
		if !isBlank(other.cells[i]) && !strings.HasPrefix(cell, other.cells[i]) {
			return false
		}
	}
	return true
}
