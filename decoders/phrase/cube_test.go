package phrase

import (
	"fmt"
	"hash/fnv"
	"maps"
	"math"
	"slices"
	"testing"
)

// testUnbinariser puts the label 9 inside every third unary rule.
func testUnbinariser(g *Grammar) *Unbinariser {
	u := &Unbinariser{Labels: []int32{None, None, 2, 3, None, 5}, Chains: make([][]int32, len(g.rules))}
	for r := 0; r < len(g.rules); r += 3 {
		if g.rules[r].Left == None {
			u.Chains[r] = []int32{9}
		}
	}
	return u
}

func (t *tree) text(u *Unbinariser) string {
	switch {
	case t == nil:
		return ""
	case t.rule == None:
		return fmt.Sprint(" ", t.start)
	}
	text := t.left.text(u) + t.right.text(u)
	for _, label := range append(slices.Clone(u.Chains[t.rule]), u.Labels[t.symbol]) {
		if label != None {
			text = fmt.Sprintf(" (%d%s)", label, text)
		}
	}
	return text
}

type scoredText struct {
	text  string
	score float64
}

// graphTrees lists the trees under a phrase. Each subtree adds bonus of its text.
func graphTrees(h *Hypergraph, n int32, bonus func(string) float32) (trees []scoredText) {
	if int(n) < h.Words {
		return []scoredText{{fmt.Sprint(" ", n), 0}}
	}
	for production := h.Phrases[n].First; production < h.Phrases[n].Last; production++ {
		prefixes := []scoredText{{"", float64(h.Productions[production].Score)}}
		for _, child := range h.Children(production) {
			var longer []scoredText
			for _, next := range graphTrees(h, child, bonus) {
				for _, prefix := range prefixes {
					longer = append(longer, scoredText{prefix.text + next.text, prefix.score + next.score})
				}
			}
			prefixes = longer
		}
		for _, children := range prefixes {
			text := fmt.Sprintf(" (%d%s)", h.Phrases[n].Label, children.text)
			trees = append(trees, scoredText{text, children.score + float64(bonus(text))})
		}
	}
	return trees
}

func TestUnbinariseKeepsEveryTreeWithinTheMargin(t *testing.T) {
	eachCase(t, func(c testCase) {
		c.forest.Vote(1)
		u := testUnbinariser(c.grammar)
		trees, scores := forestTrees(c.forest, c.forest.Root())
		want, best := map[string]float64{}, slices.Max(scores)
		for i, derivation := range trees {
			// These grammars can binarise one tree in several ways.
			if old, ok := want[derivation.text(u)]; !ok || scores[i] > old {
				want[derivation.text(u)] = scores[i]
			}
		}
		for _, margin := range []float32{1000, 3, 0} {
			h, got := u.Unbinarise(c.forest, margin, math.MaxInt), map[string]float64{}
			found := graphTrees(h, h.Root(), func(string) float32 { return 0 })
			for _, tree := range found {
				if old, ok := got[tree.text]; !ok || tree.score > old {
					got[tree.text] = tree.score
				}
			}
			if margin == 1000 && (len(found) != len(trees) || !maps.EqualFunc(got, want, near)) {
				t.Fatalf("the whole hypergraph has %d trees, want %d with the same scores", len(found), len(trees))
			}
			for text, score := range want {
				if kept, ok := got[text]; (score == best || score > best-float64(margin)+1e-3) && !(ok && near(kept, score)) {
					t.Fatalf("the margin %v loses %s", margin, text)
				}
			}
			if margin == 0 && len(want) > 100 && len(got) > 10 {
				t.Fatalf("the margin 0 leaves %d trees", len(got))
			}
		}
	})
}

// textScorer gives every subtree an arbitrary score, as non-local as can be.
type textScorer struct {
	graph *Hypergraph
	texts []string
}

func textBonus(text string) float32 {
	h := fnv.New32a()
	h.Write([]byte(text))
	return float32(h.Sum32()%1000) / 100
}

func (s *textScorer) Local(_, production int32) float32 { return s.graph.Productions[production].Score }

func (s *textScorer) NonLocal(phrase, _ int32, children []int32) float32 {
	text := ""
	for _, child := range children {
		text += s.texts[child]
	}
	text = fmt.Sprintf(" (%d%s)", s.graph.Phrases[phrase].Label, text)
	s.texts = append(s.texts, text)
	return textBonus(text)
}

func TestCubeWithAWideBeamEqualsScoringEveryTree(t *testing.T) {
	var cube Cube
	searchErrors := 0
	eachCase(t, func(c testCase) {
		c.forest.Vote(1)
		h := testUnbinariser(c.grammar).Unbinarise(c.forest, 1000, math.MaxInt)
		decode := func(k int) (trees []scoredText) {
			scorer := &textScorer{graph: h}
			for word := range h.Words {
				scorer.texts = append(scorer.texts, fmt.Sprint(" ", word))
			}
			for _, item := range cube.Decode(h, scorer, k) {
				trees = append(trees, scoredText{scorer.texts[item], float64(cube.Items[item].Score)})
			}
			return trees
		}
		want := graphTrees(h, h.Root(), textBonus)
		slices.SortFunc(want, func(a, b scoredText) int { return int(math.Copysign(1, b.score-a.score)) })
		if got := decode(len(want)); !slices.EqualFunc(got, want, func(a, b scoredText) bool { return near(a.score, b.score) }) {
			t.Fatalf("got %d trees, led by %v; want %d, led by %v", len(got), got[0], len(want), want[0])
		}
		narrow := decode(2)[0]
		if !slices.ContainsFunc(want, func(tree scoredText) bool { return tree.text == narrow.text && near(tree.score, narrow.score) }) {
			t.Fatalf("a narrow beam found %v, which the forest does not have", narrow)
		}
		if !near(narrow.score, want[0].score) {
			searchErrors++
		}
	})
	if searchErrors == 0 {
		t.Error("a narrow beam never erred, so the scores are too easy to test the search")
	}
}
