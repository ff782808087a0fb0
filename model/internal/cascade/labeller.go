package cascade

import (
	"math"
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/nn"
)

const (
	// sureLead is the lead over the next label from which the network's choice stands without the classifier.
	sureLead = 3 * nn.LabelOne
	// classifierWeight makes the classifier's margin worth 8 nats of the network's scores.
	classifierWeight = 8 * nn.LabelOne / nn.ClassifierOne
)

// Labeller names the arcs of a finished tree, and fills in missing coarse tags.
// The network scores every label. Where it is unsure, a classifier that sees the
// tree around the arc has its say too. Last, the labels are held to the treebank's constraints.
type Labeller struct {
	model    *Model
	sentence *Sentence
	features *LabelFeatures
	// Each classifier is nil if the model has no weights for it.
	labels, extraLabels, coarseTags *nn.Classifier

	// These rank the labels that an arc from a word may have, and those of one from the root.
	wordLabels, rootLabels *nn.Ranking

	guidelines guidelines

	chosen []int // each word's label

	// Scratch memory for meetConstraints. It leaves in violating the words that it last found at fault.
	below     []Dependents
	violating []int
	changes   []relabelling
}

// NewLabeller returns a labeller of a sentence's trees.
func NewLabeller(s *Sentence) *Labeller {
	classifier := func(weights []int8, classes []string) *nn.Classifier {
		if len(weights) == 0 || len(classes) == 0 {
			return nil
		}
		return nn.NewClassifier(weights, len(classes))
	}
	m := s.model
	return &Labeller{
		model:       m,
		sentence:    s,
		guidelines:  newGuidelines(m),
		wordLabels:  nn.NewRanking(len(m.Labels), m.WordLabels),
		rootLabels:  nn.NewRanking(len(m.Labels), m.RootLabels),
		features:    NewLabelFeatures(s),
		labels:      classifier(m.LabelWeights, m.Labels),
		extraLabels: classifier(m.ExtraLabelWeights, m.Labels),
		coarseTags:  classifier(m.CoarseTagWeights, m.Tags.Coarse),
	}
}

// Analyse reads a sentence whose tree was found elsewhere. It gives the labels, the missing UPOS and the warnings.
func (l *Labeller) Analyse(words []document.Word, heads []int) *document.Analysis {
	a := l.sentence.Read(words, false)
	a.Heads = heads
	l.fill(a, words)
	return a
}

// Labels returns the labels for a tree of the sentence in hand.
func (l *Labeller) Labels(heads []int) []string {
	l.features.SetTree(heads)
	l.chosen = l.chosen[:0]
	for i, head := range heads {
		l.chosen = append(l.chosen, l.chooseLabel(head, i+1))
	}
	if len(l.model.Constraints) > 0 {
		l.meetConstraints(heads)
	}
	names := make([]string, len(heads))
	for i, label := range l.chosen {
		names[i] = l.model.Labels[label]
	}
	return names
}

// fill sets the labels of a's heads, and the coarse tags that words lack.
func (l *Labeller) fill(a *document.Analysis, words []document.Word) {
	a.Labels = l.Labels(a.Heads)
	l.fitOpenTags(l.sentence.source)
	l.sentence.settleAuxiliaries(a.Heads, a.Labels)
	l.markBrokenWords(l.sentence.source, a.Heads)
	for i := range words {
		if words[i].UPOS != "" {
			continue
		}
		if tag := l.missingCoarseTag(i + 1); tag >= 0 {
			if a.UPOS == nil {
				a.UPOS = make([]string, len(words))
			}
			a.UPOS[i] = l.model.Tags.Coarse[tag]
		}
	}
}

// scoredLabel packs a score above a label's index. So the larger of two is the
// better label, and max finds it without a branch.
type scoredLabel int64

func scored(label int, score int32) scoredLabel { return scoredLabel(score)<<32 | scoredLabel(label) }
func (s scoredLabel) label() int                { return int(int32(s)) }

// chooseLabel returns the index of an arc's label.
func (l *Labeller) chooseLabel(head, mod int) int {
	allowed, ranking := l.model.WordLabels, l.wordLabels
	if head == 0 {
		allowed, ranking = l.model.RootLabels, l.rootLabels
	}
	if len(allowed) == 1 {
		return allowed[0]
	}
	fromNetwork := l.sentence.arcs.Labels(head, mod)
	if favourite, lead := ranking.Best(fromNetwork); lead >= sureLead {
		return favourite
	}
	fromTree := l.labels.Scores(l.features.Arc(head, mod))
	best := scoredLabel(math.MinInt64)
	for _, label := range allowed {
		best = max(best, scored(label, int32(fromNetwork[label])+int32(fromTree[label])*classifierWeight))
	}
	return best.label()
}

// missingCoarseTag returns the index of a labelled word's coarse tag, or -1 if the model has none.
func (l *Labeller) missingCoarseTag(word int) int {
	if l.coarseTags == nil {
		return l.sentence.coarseTags()[word-1].coarse
	}
	label := l.chosen[word-1]
	choices := l.model.Tags.coarseChoices(&l.sentence.words[word-1])
	if len(choices) == 1 {
		return choices[0]
	}
	return bestOf(choices, l.coarseTags.Scores(l.features.CoarseTag(word, label)))
}

// extraParents labels the further arcs of the tree that was labelled last.
func (l *Labeller) extraParents(arcs []decoders.Arc) [][]document.Parent {
	parents := make([][]document.Parent, len(l.sentence.words))
	for _, arc := range arcs {
		label := bestOf(l.model.WordLabels, l.extraLabels.Scores(l.features.Arc(arc.Head, arc.Mod)))
		parents[arc.Mod-1] = append(parents[arc.Mod-1], document.Parent{Head: arc.Head, Label: l.model.Labels[label]})
	}
	return parents
}

func bestOf(classes []int, scores []int16) int {
	return slices.MaxFunc(classes, func(a, b int) int { return int(scores[a]) - int(scores[b]) })
}
