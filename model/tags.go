package model

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/features"
)

// tagSet maps the hash of each spelling that the model accepts to that of its own tag.
type tagSet struct {
	coarse, fine tagTable
	fillings     map[uint32][]int // by fine tag, by the complement of a coarse tag, and under 0 for any word
}

// tagTable is a small hash table, several times faster than a map. Key 0 is no tag.
type tagTable [][2]uint32

func (t tagTable) entry(key uint32) *[2]uint32 {
	for i := key; ; i++ {
		if e := &t[i&uint32(len(t)-1)]; e[0] == key || e[0] == 0 {
			return e
		}
	}
}

func (t tagTable) get(key uint32) uint32 { return t.entry(key)[1] }

func newTagSet(h *header) *tagSet {
	s := &tagSet{coarse: newTagTable(h.CoarseTags), fine: newTagTable(h.FineTags), fillings: map[uint32][]int{}}
	for i, tag := range h.CoarseTags {
		s.fillings[0] = append(s.fillings[0], i)
		s.fillings[^features.Tag(tag)] = []int{i}
	}
	for i, seen := range h.CoarseOfFine[:min(len(h.CoarseOfFine), len(h.FineTags))] {
		s.fillings[features.Tag(h.FineTags[i])] = seen
	}
	return s
}

// coarseChoices indexes the coarse tags that a word may be given. It may have
// one already, that came in the other column.
func (s *tagSet) coarseChoices(w *features.Word) []int {
	key := w.Fine
	if w.Coarse != 0 {
		key = ^w.Coarse
	}
	if choices := s.fillings[key]; len(choices) > 0 {
		return choices
	}
	return s.fillings[0]
}

func newTagTable(tags []string) tagTable {
	size := 256
	for size < 8*len(tags) {
		size *= 2
	}
	t := make(tagTable, size)
	accept := func(spelling string, tag uint32) {
		if e := t.entry(features.Tag(spelling)); e[0] == 0 && tag != 0 && spelling != "" {
			*e = [2]uint32{features.Tag(spelling), tag}
		}
	}
	for _, tag := range tags {
		accept(tag, features.Tag(tag))
	}
	for _, tag := range tags {
		accept(strings.ToLower(tag), features.Tag(tag))
		accept(strings.ToUpper(tag), features.Tag(tag))
	}
	return t
}

// normalise replaces each tag with the model's own, and hides those that it
// does not know. It returns how many of each column it hid.
func (s *tagSet) normalise(words []features.Word) (unknownCoarse, unknownFine int) {
	for i := range words {
		w := &words[i]
		coarse, fine := s.coarse.get(w.Coarse), s.fine.get(w.Fine)
		if coarse == 0 && fine == 0 {
			// A format with one tag cannot say which of a treebank's own two it is.
			coarse, fine = s.coarse.get(w.Fine), s.fine.get(w.Coarse)
		}
		if untagged := coarse == 0 && fine == 0; untagged {
			unknownCoarse++
		} else if fine == 0 && w.Fine != 0 && s.coarse.get(w.Fine) == 0 {
			unknownFine++
		}
		w.Coarse, w.Fine = coarse, fine
	}
	return unknownCoarse, unknownFine
}

// unknownTagWarning is for a sentence in which normalise hid most of a column.
func (m *Model) unknownTagWarning(sentence []conll.Word, encoded []features.Word) conll.Warning {
	example, count := "", 0
	for i, w := range encoded {
		if given := &sentence[i]; w.Fine == 0 && (w.Coarse == 0 || given.XPOS != "") {
			example, count = cmp.Or(example, given.XPOS, given.UPOS), count+1
		}
	}
	known := m.FineTags
	if len(known) == 0 {
		known = m.CoarseTags
	}
	return conll.Warning{Code: conll.WarnUnknownTags, Message: fmt.Sprintf(
		"the model does not know the tags of %d of %d words, such as %q; its own are like %s. Is this another tag set or language?",
		count, len(sentence), example, strings.Join(known[:min(len(known), 4)], " "))}
}
