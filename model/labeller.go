package model

import (
	"math"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/classifier"
	"github.com/arcstream/arcstream/model/internal/network"
)

const (
	// sureLabel is the lead from which the network's label stands without the classifier.
	sureLabel = 3 * network.LabelOne
	// classifierNats is what the classifier's margin is worth beside the network's scores.
	classifierNats = 8
	// maxRivals is how many of the head's other modifiers are features.
	maxRivals = 6
)

// labeller names the arcs of a finished tree.
type labeller struct {
	*reading
	model                      *Model
	labels, extras, coarseTags *classifier.Scorer

	heads    []int
	children []int // grouped by head, once a feature needs them
	starts   []int
	keys     []uint32
}

func newLabeller(m *Model, r *reading) labeller {
	scorer := func(section string, classes int) *classifier.Scorer {
		if len(m.sections[section]) == 0 || classes == 0 {
			return nil
		}
		return classifier.NewScorer(m.table(section), classes)
	}
	return labeller{
		reading: r, model: m,
		labels:     scorer(labelSection, len(m.Labels)),
		extras:     scorer(extraLabelSection, len(m.Labels)),
		coarseTags: scorer(coarseTagSection, len(m.CoarseTags)),
	}
}

func (l *labeller) start(heads []int) { l.heads, l.starts = heads, l.starts[:0] }

func (l *labeller) childrenOf(head int) []int {
	if len(l.starts) == 0 {
		n := len(l.heads)
		l.starts, l.children = slices.Grow(l.starts, n+3)[:n+3], slices.Grow(l.children[:0], n)[:n]
		clear(l.starts)
		for _, h := range l.heads {
			l.starts[h+2]++
		}
		for h := 2; h < len(l.starts); h++ {
			l.starts[h] += l.starts[h-1]
		}
		for i, h := range l.heads {
			l.children[l.starts[h+1]] = i + 1
			l.starts[h+1]++
		}
	}
	return l.children[l.starts[head]:l.starts[head+1]]
}

func (l *labeller) arcKeys(head, mod int) []uint32 {
	s := l.features(features.All)
	l.keys = s.Label(l.keys[:0], l.heads, head, mod, l.childrenOf(mod))
	rivals := l.childrenOf(head)
	at, _ := slices.BinarySearch(rivals, mod)
	for _, rival := range rivals[max(at-maxRivals/2, 0):min(at+maxRivals/2+1, len(rivals))] {
		if rival != mod {
			l.keys = s.LabelRival(l.keys, head, mod, rival)
		}
	}
	return l.keys
}

// choose returns the index of a word's label.
func (l *labeller) choose(mod int) int {
	head, allowed := l.heads[mod-1], l.model.WordLabels
	if head == 0 {
		allowed = l.model.RootLabels
	}
	if len(allowed) == 1 {
		return allowed[0]
	}
	fromNetwork := l.runner.Labels(head, mod)
	// A score and its label share an integer, so that the two best are found without a branch.
	best, second := int64(math.MinInt64), int64(math.MinInt64)
	for _, label := range allowed {
		packed := int64(fromNetwork[label])<<32 | int64(label)
		best, second = max(best, packed), max(second, min(best, packed))
	}
	if int32(best>>32-second>>32) < sureLabel {
		fromTree := l.labels.Scores(l.arcKeys(head, mod))
		best = math.MinInt64
		for _, label := range allowed {
			score := int32(fromNetwork[label]) + int32(fromTree[label])*classifierNats*(network.LabelOne/classifier.One)
			best = max(best, int64(score)<<32|int64(label))
		}
	}
	return int(int32(best))
}

func (l *labeller) names(heads []int) []string {
	l.start(heads)
	names := make([]string, len(heads))
	for i := range names {
		names[i] = l.model.Labels[l.choose(i+1)]
	}
	return names
}

// label fills in the labels of a's heads, and the coarse tags that words lack.
func (l *labeller) label(a *conll.Analysis, words []conll.Word) {
	l.start(a.Heads)
	a.Labels = make([]string, len(a.Heads))
	for i := range a.Labels {
		label := l.choose(i + 1)
		a.Labels[i] = l.model.Labels[label]
		if words[i].UPOS != "" || l.coarseTags == nil {
			continue
		}
		if a.UPOS == nil {
			a.UPOS = make([]string, len(words))
		}
		choices := l.model.tags.coarseChoices(&l.words[i])
		tag := choices[0]
		if len(choices) > 1 {
			l.keys = l.features(features.All).CoarseTag(l.keys[:0], i+1, label)
			tag = bestOf(choices, l.coarseTags.Scores(l.keys))
		}
		a.UPOS[i] = l.model.CoarseTags[tag]
	}
}

func bestOf(classes []int, scores []int16) int {
	return slices.MaxFunc(classes, func(a, b int) int { return int(scores[a]) - int(scores[b]) })
}

// extraParents labels the further arcs of the tree that was labelled last.
func (l *labeller) extraParents(arcs []decoders.Arc) [][]conll.Parent {
	parents := make([][]conll.Parent, len(l.heads))
	for _, arc := range arcs {
		label := bestOf(l.model.WordLabels, l.extras.Scores(l.arcKeys(arc.Head, arc.Mod)))
		parents[arc.Mod-1] = append(parents[arc.Mod-1], conll.Parent{Head: arc.Head, Label: l.model.Labels[label]})
	}
	return parents
}
