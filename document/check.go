package document

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/internal/notation"
)

// Check reports why a is not an analysis of a sentence of so many words. Every
// tree in it must have one root and no cycle, every slice the right length,
// and every label and tag must be safe in a column.
func (a *Analysis) Check(words int) error {
	if a == nil {
		return errors.New("there is no analysis")
	}
	if err := checkLabelledTree(a.Heads, a.Labels, words); err != nil {
		return err
	}
	if err := cmp.Or(
		checkOptionalLength("confidences", len(a.Confidence), words),
		checkOptionalLength("lists of extra parents", len(a.ExtraParents), words),
		checkOptionalLength("UPOS tags", len(a.UPOS), words),
		checkOptionalLength("sets of tags", len(a.Tags), words),
		checkTagColumns(a.Tags),
	); err != nil {
		return err
	}
	for i, p := range a.Confidence {
		if !(p >= 0 && p <= 1) {
			return fmt.Errorf("word %d has the confidence %v, which is not a probability", i+1, p)
		}
	}
	for i, tag := range a.UPOS {
		if tag != "" && !isSafeLabel(tag) {
			return fmt.Errorf("word %d has the UPOS %s, which is not safe in a column", i+1, notation.Quote(tag))
		}
	}
	for i, tree := range a.KBest {
		if err := checkLabelledTree(tree.Heads, tree.Labels, words); err != nil {
			return fmt.Errorf("tree %d of the k best: %w", i+1, err)
		}
		if math.IsNaN(tree.Score) || math.IsInf(tree.Score, 0) {
			return fmt.Errorf("tree %d of the k best has the score %v", i+1, tree.Score)
		}
	}
	if err := cmp.Or(a.checkExtraParents(), CheckEntities(a.Entities, words)); err != nil {
		return err
	}
	if a.Constituents == nil {
		return nil
	}
	if a.Constituents.Start != 0 || a.Constituents.End != words {
		return fmt.Errorf("the top constituent does not cover all %d words", words)
	}
	return checkConstituent(a.Constituents, 0, words, 0)
}

func checkOptionalLength(what string, length, words int) error {
	if length != 0 && length != words {
		return fmt.Errorf("%d %s for %d words", length, what, words)
	}
	return nil
}

func checkLabelledTree(heads []int, labels []string, words int) error {
	if len(heads) != words {
		return fmt.Errorf("%d heads for %d words", len(heads), words)
	}
	if len(labels) != words {
		return fmt.Errorf("%d labels for %d words", len(labels), words)
	}
	for i, label := range labels {
		if !isSafeLabel(label) {
			return fmt.Errorf("word %d has the label %s, which is not safe in a column", i+1, notation.Quote(label))
		}
	}
	return CheckTree(heads)
}

// CheckTree reports why heads, where heads[i] is the head of word i+1, is not
// a tree with one root.
func CheckTree(heads []int) error {
	if err := CheckForest(heads); err != nil {
		return err
	}
	root := slices.Index(heads, 0)
	if root < 0 {
		return errors.New("no word is the root")
	}
	if other := slices.Index(heads[root+1:], 0); other >= 0 {
		return fmt.Errorf("words %d and %d are both roots", root+1, root+other+2)
	}
	return nil
}

// CheckForest is [CheckTree], but allows several roots, as CoNLL-X treebanks have.
func CheckForest(heads []int) error {
	for i, head := range heads {
		if head == NoHead {
			return fmt.Errorf("word %d has no head", i+1)
		}
		if head < 0 || head > len(heads) {
			return fmt.Errorf("word %d has the head %d, outside a sentence of %d words", i+1, head, len(heads))
		}
	}
	if word := wordOnCycle(heads); word != 0 {
		if !slices.Contains(heads, 0) {
			return fmt.Errorf("no word is the root, and word %d is on a cycle", word)
		}
		return fmt.Errorf("word %d is on a cycle", word)
	}
	return nil
}

// wordOnCycle climbs from each word, marking its path with the word it started
// from. A climb that meets its own mark has gone round a cycle.
func wordOnCycle(heads []int) int {
	var small [128]int32
	marks := small[:]
	if len(heads) >= len(marks) {
		marks = make([]int32, len(heads)+1)
	}
	for start := 1; start <= len(heads); start++ {
		word := start
		for word != 0 && marks[word] == 0 {
			marks[word] = int32(start)
			word = heads[word-1]
		}
		if word != 0 && marks[word] == int32(start) {
			return word
		}
	}
	return 0
}

func (a *Analysis) checkExtraParents() error {
	for i, parents := range a.ExtraParents {
		for _, parent := range parents {
			if parent.Head < 0 || parent.Head > len(a.Heads) || parent.Head == i+1 {
				return fmt.Errorf("word %d has the extra parent %d, which is no other word of the sentence",
					i+1, parent.Head)
			}
			if !isSafeLabel(parent.Label) {
				return fmt.Errorf("word %d has the extra label %s, which is not safe in a column",
					i+1, notation.Quote(parent.Label))
			}
		}
	}
	return nil
}

// maxDepth bounds the recursion of everything that walks a phrase structure.
const maxDepth = 10000

func checkConstituent(c *Constituent, start, end, depth int) error {
	switch {
	case c == nil:
		return errors.New("a constituent is missing")
	case depth > maxDepth:
		return fmt.Errorf("constituents are nested more than %d deep", maxDepth)
	case !isSafeLabel(c.Label):
		return fmt.Errorf("the constituent label %s is not safe in a column", notation.Quote(c.Label))
	case c.Start < start || c.End > end || c.Start >= c.End:
		return fmt.Errorf("the constituent %s spans %d to %d, which is empty or not within %d to %d",
			c.Label, c.Start, c.End, start, end)
	}
	start = c.Start
	for _, child := range c.Children {
		if err := checkConstituent(child, start, c.End, depth+1); err != nil {
			return err
		}
		start = child.End
	}
	return nil
}

// isSafeLabel refuses what would split a line, a column or a DEPS list.
func isSafeLabel(label string) bool {
	for _, r := range label {
		if r <= ' ' || r == '|' || r >= 0x7f && (r == utf8.RuneError || !unicode.IsPrint(r)) {
			return false
		}
	}
	return label != "" && len(label) <= 256
}
