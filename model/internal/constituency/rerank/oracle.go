package rerank

import (
	search "github.com/arcstream/arcstream/decoders/phrase"
	"github.com/arcstream/arcstream/document"
)

type bracket struct {
	label      string
	start, end int
}

func countBrackets(counts map[bracket]int, phrase *document.Constituent) (total int) {
	counts[bracket{phrase.Label, phrase.Start, phrase.End}]++
	for _, child := range phrase.Children {
		total += countBrackets(counts, child)
	}
	return total + 1
}

// Matches reports for each production whether it adds a bracket of the gold tree.
// It also returns the number of those. Unlike EVALB, it minds the punctuation, since
// a model should learn where that goes.
func (f *Forest) Matches(gold *document.Constituent) (matched []bool, total int) {
	counts := map[bracket]int{}
	total = countBrackets(counts, gold)
	matched = make([]bool, len(f.Productions))
	for _, phrase := range f.Phrases[f.Words:f.Root()] {
		count := counts[bracket{f.Labels.names[phrase.Label], int(phrase.Start), int(phrase.End)}]
		for production := phrase.First; production < phrase.Last; production++ {
			children := f.Children(production)
			repeats := len(children) == 1 && f.Phrases[children[0]].Label == phrase.Label
			matched[production] = count > 1 || count == 1 && !repeats
		}
	}
	return matched, total
}

// localScores is a search.Scorer with nothing but a score for each production.
type localScores []float32

func (s localScores) Local(_, production int32) float32    { return s[production] }
func (localScores) NonLocal(_, _ int32, _ []int32) float32 { return 0 }

// OracleDerivation returns the tree with the highest F1, and of several the likeliest.
// It takes what Matches returns.
//
// F1 is the ratio 2·matched / (brackets + gold), which does not add up over a tree.
// But a tree beats the F1 value λ exactly if 2·matched − λ·brackets > λ·gold, and the
// left side does add up. So Dinkelbach's method applies: maximise it, set λ to the
// winner's F1, and repeat until that stops rising.
func (f *Forest) OracleDerivation(matched []bool, gold int) Derivation {
	const tieBreak = 1e-4
	var cube search.Cube
	var best Derivation
	scores, bestF1 := make(localScores, len(matched)), float32(-1)
	for lambda := float32(1); ; lambda = bestF1 {
		for production := range scores {
			scores[production] = tieBreak*f.Productions[production].Score - lambda
			if matched[production] {
				scores[production] += 2
			}
		}
		tree := derivationOf(nil, &cube, cube.Decode(f.Hypergraph, scores, 1)[0])
		hits := 0
		for _, c := range tree {
			if matched[c.Production] {
				hits++
			}
		}
		f1 := float32(2*hits) / float32(len(tree)-1+gold)
		if f1 <= bestF1 {
			return best
		}
		best, bestF1 = tree, f1
	}
}

// Oracle returns the tree of the forest that is nearest to gold.
func (f *Forest) Oracle(gold *document.Constituent) *document.Constituent {
	return f.Tree(f.OracleDerivation(f.Matches(gold)))
}
