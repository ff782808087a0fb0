package rerank

import (
	"github.com/arcstream/arcstream/conll"
	search "github.com/arcstream/arcstream/decoders/phrase"
)

type bracket struct {
	label      string
	start, end int
}

func countBrackets(counts map[bracket]int, phrase *conll.Constituent) (total int) {
	counts[bracket{phrase.Label, phrase.Start, phrase.End}]++
	for _, child := range phrase.Children {
		total += countBrackets(counts, child)
	}
	return total + 1
}

// matches reports for each production whether it adds a bracket of the gold tree.
// It also returns the number of those. Unlike EVALB, it minds the punctuation, since
// a model should learn where that goes.
func (f *Forest) matches(gold *conll.Constituent) (matched []bool, total int) {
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

// oracle returns the tree with the highest F1, and of several the likeliest.
//
// F1 is the ratio 2·matched / (brackets + gold), which does not add up over a tree.
// But a tree beats the F1 value λ exactly if 2·matched − λ·brackets > λ·gold, and the
// left side does add up. So Dinkelbach's method applies: maximise it, set λ to the
// winner's F1, and repeat until that stops rising.
func (f *Forest) oracle(matched []bool, gold int) derivation {
	const tieBreak = 1e-4
	var cube search.Cube
	var best derivation
	scores, bestF1 := make(localScores, len(matched)), float32(-1)
	for lambda := float32(1); ; lambda = bestF1 {
		for production := range scores {
			if scores[production] = tieBreak*f.Productions[production].Score - lambda; matched[production] {
				scores[production] += 2
			}
		}
		tree := derivationOf(nil, &cube, cube.Decode(f.Hypergraph, scores, 1)[0])
		hits := 0
		for _, c := range tree {
			if matched[c.production] {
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
func (f *Forest) Oracle(gold *conll.Constituent) *conll.Constituent {
	return f.tree(f.oracle(f.matches(gold)))
}

// Example is a forest to learn from.
type Example struct {
	Forest
	gold    *conll.PhraseTree
	matched []bool
	oracle  derivation
}

// NewExample finds a forest's oracle. The example keeps the forest's memory.
func NewExample(f Forest, gold *conll.PhraseTree) *Example {
	matched, total := f.matches(gold.Root)
	return &Example{f, gold, matched, f.oracle(matched, total)}
}

// evaluate is EVALB's score for a derivation.
func (e *Example) evaluate(d derivation) conll.BracketScore {
	// The words are the gold tree's own, so they cannot differ.
	score, _ := conll.ScoreBrackets(e.gold, &conll.PhraseTree{Words: e.gold.Words, Root: e.tree(d)})
	return score
}
