package train

import (
	"math/bits"
	"slices"

	"github.com/arcstream/arcstream/model/internal/cascade"
)

// That the treebank never has two things together makes a constraint only if it had every chance to.
// Either of two tests says so.
const (
	// minExpected is how often they would meet by chance alone. Then never doing so has the probability e⁻⁵.
	minExpected = 5
	// maxNovelty bounds the probability that the next word has company that its label has not had
	// yet, among the words with that label or among all. By Good and Turing, that is the
	// share of those words whose company was seen once.
	maxNovelty = 1.0 / 1000
)

const setSize = 64

// company counts what words with each label are seen with, of one kind: their tags, their siblings' labels and so on.
type company struct {
	together [][setSize]int // [label][member]
	uses     []int          // by label
	members  [setSize]int
	words    int
	size     int // how many members there are
}

func newCompany(labels, members int) *company {
	return &company{together: make([][setSize]int, labels), uses: make([]int, labels), size: min(members, setSize)}
}

func (c *company) add(label int, set uint64) {
	c.words++
	c.uses[label]++
	for ; set != 0; set &= set - 1 {
		member := bits.TrailingZeros64(set)
		c.together[label][member]++
		c.members[member]++
	}
}

// isSettled reports whether new company is next to never to be expected, for the labels from one up to another.
func (c *company) isSettled(from, to int) bool {
	uses, seenOnce := 0, 1 // One more, so that a few words prove nothing.
	for label := from; label < to; label++ {
		uses += c.uses[label]
		for _, count := range c.together[label] {
			if count == 1 {
				seenOnce++
			}
		}
	}
	return float64(seenOnce) <= maxNovelty*float64(uses)
}

// never returns the members that a label is constrained not to have.
func (c *company) never(label int) (set uint64) {
	uses := float64(c.uses[label])
	settled := uses > 0 && (c.isSettled(label, label+1) || c.isSettled(0, len(c.uses)))
	for member, count := range c.together[label][:c.size] {
		if count > 0 {
			continue
		}
		expected := uses * float64(c.members[member]) / float64(c.words)
		if expected >= minExpected || settled {
			set |= cascade.Bit(member)
		}
	}
	return set
}

// learnConstraints reads them off gold trees.
func learnConstraints(m *cascade.Model, examples []example) []cascade.Constraint {
	const bothSides = 2
	labels, coarse := len(m.Labels), len(m.Tags.Coarse)
	tags, headTags, bareTags := newCompany(labels, coarse), newCompany(labels, coarse), newCompany(labels, coarse)
	siblings, children, sides := newCompany(labels, labels), newCompany(labels, labels), newCompany(labels, bothSides)
	for _, x := range examples {
		below := cascade.LabelsBelow(nil, x.heads, x.labels)
		tagOf := func(word int) uint64 { return cascade.Bit(slices.Index(m.Tags.Coarse, x.source[word-1].UPOS)) }
		for i, head := range x.heads {
			label := x.labels[i]
			if label == noLabel || head == 0 {
				continue
			}
			tags.add(label, tagOf(i+1))
			headTags.add(label, tagOf(head))
			sides.add(label, cascade.Bit(cascade.Side(head, i+1)))
			siblings.add(label, below[head].Beside(cascade.Bit(label)))
			children.add(label, below[i+1].All)
			if below[i+1].All == 0 {
				bareTags.add(label, tagOf(i+1))
			}
		}
	}
	constraints := make([]cascade.Constraint, labels)
	for label := range constraints {
		c := &constraints[label]
		c.Tags, c.HeadTags, c.Sides = tags.never(label), headTags.never(label), sides.never(label)
		c.Children, c.BareTags = children.never(label), bareTags.never(label)
		for never := siblings.never(label); never != 0; never &= never - 1 {
			other := bits.TrailingZeros64(never)
			c.Siblings |= cascade.Bit(other)
			constraints[other].Siblings |= cascade.Bit(label)
		}
	}
	return constraints
}

// learnLeafTags returns the tags, of either column, that head next to nothing.
func learnLeafTags(examples []example) (leaves []uint32) {
	words, dependents := map[uint32]int{}, map[uint32]int{}
	for _, x := range examples {
		for i, head := range x.heads {
			words[x.words[i].Coarse]++
			words[x.words[i].Fine]++
			if head > 0 {
				dependents[x.words[head-1].Coarse]++
				dependents[x.words[head-1].Fine]++
			}
		}
	}
	for tag, count := range words {
		if tag != 0 && float64(dependents[tag]+1) <= maxNovelty*float64(count) {
			leaves = append(leaves, tag)
		}
	}
	slices.Sort(leaves)
	return leaves
}
