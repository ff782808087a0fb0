package train

import (
	"cmp"
	"maps"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model/internal/cascade"
)

// newModel returns a model that has the tags and labels of the sentences, and no weights yet.
func newModel(sentences []*conll.Sentence) *cascade.Model {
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
	m := &cascade.Model{Tags: tagSetOf(sentences)}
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

func tagSetOf(sentences []*conll.Sentence) *cascade.TagSet {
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
