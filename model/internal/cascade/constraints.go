package cascade

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// Constraint lists what the treebank never has together with one label, although it had
// every chance to. Each set has a bit for each of the 64 commonest labels or coarse tags.
// Model files store it under these keys.
type Constraint struct {
	// Tags are the coarse tags that a word with the label never has, and HeadTags those that its head never has.
	Tags     uint64 `json:"tags,omitempty"`
	HeadTags uint64 `json:"head_tags,omitempty"`
	// BareTags are those that the word never has without dependents, as "of" is an adverb only in "of course".
	BareTags uint64 `json:"bare_tags,omitempty"`
	// Siblings are the labels that its head never has as well. A label that never repeats is among its own.
	Siblings uint64 `json:"siblings,omitempty"`
	// Children are the labels that never hang from it. One that takes no dependents has them all.
	Children uint64 `json:"children,omitempty"`
	// Sides holds Before if it never precedes its head, and After if it never follows it.
	Sides uint64 `json:"sides,omitempty"`
}

// The sides of its head on which a word can stand.
const (
	Before = iota
	After
)

// Side returns that of a word.
func Side(head, mod int) int {
	if mod < head {
		return Before
	}
	return After
}

// Bit is the set of one index. It is empty for -1, and beyond 63.
func Bit(index int) uint64 { return 1 << uint(index) }

// violationCost is what a label's score loses for each constraint that it breaks. It is
// finite, since a tree or a given tag may leave no label that breaks none.
const violationCost = 40 * nn.LabelOne

// repairRounds is enough for one change to bring about another.
const repairRounds = 3

// relabelling is a better label for a word.
type relabelling struct {
	mod, label int
	gain       int32
}

// meetConstraints changes the labels that break a constraint, where that raises the
// tree's score less the cost of its violations. Of two objects, it is the one
// with the better second choice that gives way. Most trees break none, and cost one pass.
func (l *Labeller) meetConstraints(heads []int) {
	for range repairRounds {
		l.changes = l.changes[:0]
		for _, mod := range l.violators(heads) {
			if change := l.bestLabel(heads, mod); change.gain > 0 {
				l.changes = append(l.changes, change)
			}
		}
		if len(l.changes) == 0 {
			return
		}
		slices.SortStableFunc(l.changes, func(a, b relabelling) int { return cmp.Compare(b.gain, a.gain) })
		for i, change := range l.changes {
			if i > 0 {
				change = l.bestLabel(heads, change.mod) // An earlier change may have mended this one too.
			}
			l.chosen[change.mod-1] = change.label
		}
	}
}

// Dependents is the labels that hang from a word, as bits.
type Dependents struct{ All, repeated uint64 }

// Beside returns the labels of the siblings of a dependent that has the given one.
func (d Dependents) Beside(label uint64) uint64 { return d.All&^label | d.repeated }

// LabelsBelow returns the Dependents of each position of a tree. It reuses the memory of below.
func LabelsBelow(below []Dependents, heads, labels []int) []Dependents {
	below = append(below[:0], make([]Dependents, len(heads)+1)...)
	for i, head := range heads {
		d, label := &below[head], Bit(labels[i])
		d.repeated |= d.All & label
		d.All |= label
	}
	return below
}

// violators lists the words whose labels have a part in a violation. It is valid until the next call.
func (l *Labeller) violators(heads []int) []int {
	constraints, tags := l.model.Constraints, l.sentence.coarseTags()
	l.below = LabelsBelow(l.below, heads, l.chosen)
	l.violating = l.violating[:0]
	for i, head := range heads {
		if head == 0 {
			continue
		}
		c, label := &constraints[l.chosen[i]], Bit(l.chosen[i])
		siblings := l.below[head].Beside(label)
		children := l.below[i+1].All
		broken := c.Siblings&siblings | c.Children&children | l.bannedTags(l.chosen[i], children)&Bit(tags[i].coarse) |
			c.HeadTags&Bit(tags[head-1].coarse) | c.Sides&Bit(Side(head, i+1)) |
			(constraints[l.chosen[head-1]].Children|l.misplaced(heads, i+1, siblings))&label
		if broken != 0 {
			l.violating = append(l.violating, i+1)
		}
	}
	return l.violating
}

// bestLabel returns the best label for a word whose head is a word, given all the others.
func (l *Labeller) bestLabel(heads []int, mod int) relabelling {
	head, constraints, tags := heads[mod-1], l.model.Constraints, l.sentence.coarseTags()
	fromNetwork := l.sentence.arcs.Labels(head, mod)
	fromTree := l.labels.Scores(l.features.Arc(head, mod))
	siblings, children := l.labelsBelow(head, mod), l.labelsBelow(mod, 0)
	denied := constraints[l.chosen[head-1]].Children | l.misplaced(heads, mod, siblings)

	best, bestScore, currentScore := 0, int32(math.MinInt32), int32(0)
	for _, label := range l.model.WordLabels {
		c := &constraints[label]
		violations := bits.OnesCount64(c.Siblings&siblings) + bits.OnesCount64(c.Children&children) +
			bits.OnesCount64(c.Sides&Bit(Side(head, mod))) +
			bits.OnesCount64(denied&Bit(label))
		if headTag := tags[head-1]; !headTag.open {
			violations += bits.OnesCount64(c.HeadTags & Bit(headTag.coarse))
		}
		score := int32(fromNetwork[label]) + int32(fromTree[label])*classifierWeight - int32(violations)*violationCost
		isCurrent := label == l.chosen[mod-1]
		banned := l.bannedTags(label, children)
		if banned&Bit(tags[mod-1].coarse) != 0 && (isCurrent || score > bestScore) {
			score -= l.tagCost(mod, banned)
		}
		if isCurrent {
			currentScore = score
		}
		if score > bestScore {
			best, bestScore = label, score
		}
	}
	return relabelling{mod: mod, label: best, gain: bestScore - currentScore}
}

// labelsBelow is the set of the labels that hang from a word, but for that of one.
func (l *Labeller) labelsBelow(head, except int) (labels uint64) {
	for _, child := range l.features.childrenOf(head) {
		if child != except {
			labels |= Bit(l.chosen[child-1])
		}
	}
	return labels
}

// tagCost is the cost of a label that bans a word's tag. A tag of our own can give way
// instead, at the cost of what the tagger thinks of the best that the label allows.
func (l *Labeller) tagCost(mod int, banned uint64) int32 {
	tag, tagger := l.sentence.wordTags[mod-1], l.sentence.tagger
	if !tag.open {
		return violationCost
	}
	_, _, best := tagger.Best(mod-1, tag.fine, 0)
	class, _, allowed := tagger.Best(mod-1, tag.fine, banned)
	if class < 0 {
		return violationCost
	}
	return min(best-allowed, violationCost)
}

// fitOpenTags changes each tag of our own that its word's label bans.
func (l *Labeller) fitOpenTags(words []document.Word) {
	for _, mod := range l.violating {
		banned := l.bannedTags(l.chosen[mod-1], l.labelsBelow(mod, 0))
		if tag := l.sentence.wordTags[mod-1]; tag.open && banned&Bit(tag.coarse) != 0 {
			l.sentence.avoidTags(mod-1, words[mod-1].Form, banned)
		}
	}
}
