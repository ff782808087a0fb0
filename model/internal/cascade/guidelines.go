package cascade

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// guidelines are three rules of Universal Dependencies that no [Constraint] can state,
// since each ties more than two things together:
//
//   - A noun takes an oblique only as a predicate, as in "she is a star in Peru".
//   - The parts of a broken word stand side by side.
//   - A function word or an adverb has another's tag only where it starts a fixed expression, as in "sort of".
//
// They go by UD's names, so they bind no treebank that has others. Each field is a set of labels or of coarse tags.
type guidelines struct {
	oblique, nominalRole, predicateSign uint64
	nominalTags                         uint64
	goesWith                            uint64
	functional, fixed                   uint64
}

func newGuidelines(m *Model) guidelines {
	setOf := func(all []string, names ...string) (set uint64) {
		for i, name := range all {
			if slices.Contains(names, document.UniversalLabel(name)) {
				set |= Bit(i)
			}
		}
		return set
	}
	g := guidelines{
		oblique:       setOf(m.Labels, "obl"),
		nominalRole:   setOf(m.Labels, "nsubj", "obj", "iobj", "obl", "nmod", "vocative", "dislocated", "expl"),
		predicateSign: setOf(m.Labels, "cop", "nsubj", "csubj"),
		nominalTags:   setOf(m.Tags.Coarse, "NOUN", "PROPN", "PRON"),
		goesWith:      setOf(m.Labels, "goeswith"),
		fixed:         setOf(m.Labels, "fixed"),
	}
	if g.fixed != 0 { // Older schemes have the other names, but not this one.
		g.functional = setOf(m.Labels, "advmod", "case", "mark", "cc")
	}
	return g
}

// misplaced returns the labels that the guidelines deny a word, given the labels of its siblings.
func (l *Labeller) misplaced(heads []int, mod int, siblings uint64) (labels uint64) {
	g, head := &l.guidelines, heads[mod-1]
	isNominal := g.nominalTags&Bit(l.sentence.wordTags[head-1].coarse) != 0 && g.nominalRole&Bit(l.chosen[head-1]) != 0
	if isNominal && siblings&g.predicateSign == 0 {
		labels |= g.oblique
	}
	if mod != head+1 && !l.followsPart(heads, mod) {
		labels |= g.goesWith
	}
	return labels
}

// followsPart reports whether the word before is a part of the head's word. Its label
// may yet change, so it is enough that it hangs from the same head and has the same tag.
func (l *Labeller) followsPart(heads []int, mod int) bool {
	tags := l.sentence.wordTags
	return mod > 1 && heads[mod-2] == heads[mod-1] && tags[mod-2].coarse == tags[mod-1].coarse
}

// bannedTags returns the coarse tags that a word may not have, by its label and those that hang from it.
func (l *Labeller) bannedTags(label int, children uint64) uint64 {
	if l.guidelines.functional&Bit(label) != 0 {
		children &= l.guidelines.fixed
	}
	c := &l.model.Constraints[label]
	if children == 0 {
		return c.Tags | c.BareTags
	}
	return c.Tags
}

// markBrokenWords gives the parts of a broken word the tags that UD asks for, where the tags are our
// own. The first is marked as a typo, and has the whole word's lemma. The others have no lemma and no features.
func (l *Labeller) markBrokenWords(words []document.Word, heads []int) {
	tags := l.sentence.predicted
	for i := range tags {
		first := heads[i] - 1
		if l.guidelines.goesWith&Bit(l.chosen[i]) == 0 || first < 0 || first > i {
			continue
		}
		tags[i].Lemma, tags[i].Feats = "", ""
		tags[first].Feats = withFeature(tags[first].Feats, "Typo=Yes")
		var whole strings.Builder
		for _, part := range words[first : i+1] {
			whole.WriteString(part.Form)
		}
		tags[first].Lemma = l.sentence.lemma(first, whole.String())
	}
}

// withFeature adds one to a FEATS column, which is sorted without regard to case.
func withFeature(feats, feature string) string {
	if feats == "" {
		return feature
	}
	all := strings.Split(feats, "|")
	if !slices.Contains(all, feature) {
		all = append(all, feature)
	}
	return notation.JoinFeatures(all)
}
