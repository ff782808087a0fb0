package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/references"
)

// The columns of GAP, which says for one pronoun of each text whether it means either of two people, A and B.
const (
	gapText   = 1
	gapOffset = 3
	gapA      = 4
	gapB      = 7
	// gapTruth is how far after a name's column it is said whether that is meant.
	gapTruth = 2
)

func (c *corpora) readGAP(name string) (texts []annotatedText, err error) {
	table, err := c.read(name)
	if err != nil {
		return nil, err
	}
	for number, line := range strings.Split(strings.TrimSpace(table), "\n")[1:] {
		cells := strings.Split(line, "\t")
		if len(cells) <= gapB+gapTruth {
			return nil, fmt.Errorf("%s: row %d has only %d columns", name, number+1, len(cells))
		}
		offset, err := strconv.Atoi(cells[gapOffset])
		if err != nil {
			return nil, fmt.Errorf("%s: row %d: %w", name, number+1, err)
		}
		parsed, err := c.parse(cells[gapText], document.Text)
		if err != nil {
			return nil, fmt.Errorf("%s: row %d: %w", name, number+1, err)
		}
		texts = append(texts, annotatedText{parsed, func(choice *references.Choice) (rights []bool) {
			for i := 0; i < len(choice.Options) && choice.Anaphor.Place.Start == offset; i++ {
				rights = append(rights, suitsRow(choice.Options[i].Referent, cells))
			}
			return rights
		}})
	}
	return texts, nil
}

// suitsRow takes any other answer for right where neither of the two is meant.
func suitsRow(referent *document.Mention, cells []string) bool {
	for _, person := range []int{gapA, gapB} {
		isNamed := referent != nil && isSameName(referent.Text, cells[person])
		if isNamed != (cells[person+gapTruth] == "TRUE") {
			return false
		}
	}
	return true
}

// isSameName reports whether one name has all the words of the other.
func isSameName(a, b string) bool {
	hasAll := func(whole, part string) bool {
		words := strings.Fields(whole)
		return !slices.ContainsFunc(strings.Fields(part), func(word string) bool {
			return !slices.Contains(words, word)
		})
	}
	return hasAll(a, b) || hasAll(b, a)
}
