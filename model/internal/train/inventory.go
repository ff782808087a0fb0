package train

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/text"
)

// newModel returns a model that has the tags and labels of the sentences, and no weights yet.
func newModel(sentences []*document.Sentence) *cascade.Model {
	atRoot, atWord := map[string]int{}, map[string]int{}
	for _, s := range sentences {
		for _, w := range s.Words {
			if w.Head == 0 {
				atRoot[w.Deprel]++
			} else {
				atWord[w.Deprel]++
			}
		}
	}
	m := &cascade.Model{Tags: tagSetOf(sentences), NormalForms: true}
	m.WordLabels = addLabels(m, atWord, "dep")
	m.RootLabels = addLabels(m, atRoot, "root")
	return m
}

// addLabels returns the indices of the counted labels. fallback serves a treebank that has none.
func addLabels(m *cascade.Model, counts map[string]int, fallback string) (indices []int) {
	names := byFrequency(counts)
	if len(names) == 0 {
		names = []string{fallback}
	}
	for _, name := range names {
		if !slices.Contains(m.Labels, name) {
			m.Labels = append(m.Labels, name)
		}
		indices = append(indices, slices.Index(m.Labels, name))
	}
	return indices
}

func tagSetOf(sentences []*document.Sentence) *cascade.TagSet {
	type pair struct{ fine, coarse string }
	coarseCounts, fineCounts, seen := map[string]int{}, map[string]int{}, map[pair]bool{}
	for _, s := range sentences {
		for _, w := range s.Words {
			coarseCounts[w.UPOS]++
			fineCounts[w.XPOS]++
			seen[pair{w.XPOS, w.UPOS}] = true
		}
	}
	coarse, fine := byFrequency(coarseCounts), byFrequency(fineCounts)
	coarseOfFine := make([][]int, len(fine))
	for i := range fine {
		for j := range coarse {
			if seen[pair{fine[i], coarse[j]}] {
				coarseOfFine[i] = append(coarseOfFine[i], j)
			}
		}
	}
	return cascade.NewTagSet(coarse, fine, coarseOfFine)
}

// byFrequency lists the names that are not empty, most frequent first.
func byFrequency(counts map[string]int) []string {
	delete(counts, "")
	return slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b))
	})
}

// tagClasses numbers the combinations of tags and features that a treebank has.
type tagClasses struct {
	list    []text.Tag // the most frequent first
	numbers map[text.Tag]int
}

// maxTagClasses bounds the time that tagging takes. Few treebanks have more, and those left out are their rarest.
const maxTagClasses = 2400

func newTagClasses(gold *Corpus) *tagClasses {
	var list []text.Tag
	counts := map[text.Tag]int{}
	for _, e := range gold.entries {
		if counts[e.tag] == 0 {
			list = append(list, e.tag)
		}
		counts[e.tag] += e.count
	}
	slices.SortStableFunc(list, func(a, b text.Tag) int { return counts[b] - counts[a] })
	return numberTagClasses(list[:min(len(list), maxTagClasses)])
}

func numberTagClasses(list []text.Tag) *tagClasses {
	c := &tagClasses{list: list, numbers: map[text.Tag]int{}}
	for number, tag := range c.list {
		c.numbers[tag] = number
	}
	return c
}

// appendClasses appends each word's class, or -1.
func (c *tagClasses) appendClasses(classes []int, words []document.Word) []int {
	for i := range words {
		class, known := c.numbers[typeOf(&words[i]).tag]
		if !known {
			class = -1
		}
		classes = append(classes, class)
	}
	return classes
}

// parts numbers what the classes are made of: the two tags, and each feature.
func (c *tagClasses) parts() [][]int {
	parts, numbers := make([][]int, len(c.list)), map[string]int{}
	for class, tag := range c.list {
		for _, name := range append(strings.Split(tag.Feats, "|"), "UPOS "+tag.UPOS, "XPOS "+tag.XPOS) {
			if _, known := numbers[name]; !known {
				numbers[name] = len(numbers)
			}
			parts[class] = append(parts[class], numbers[name])
		}
	}
	return parts
}
