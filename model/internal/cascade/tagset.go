package cascade

import (
	"strings"

	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// TagSet is the tags that a model was trained on.
type TagSet struct {
	// Coarse (UPOS) and Fine (XPOS) list the tags, most frequent first.
	Coarse, Fine []string
	// CoarseOfFine indexes, for each fine tag, the coarse tags that it was seen with.
	CoarseOfFine [][]int

	coarseSpellings, fineSpellings tagTable
	// coarseRows indexes the coarse tags by their hashes.
	coarseRows *nn.Vocabulary
	// The indices of the coarse tags that a word may be given: by the hash of its fine tag, and without one.
	coarseOfFine map[uint32][]int
	anyCoarse    []int
}

// NewTagSet indexes the tags.
func NewTagSet(coarse, fine []string, coarseOfFine [][]int) *TagSet {
	s := &TagSet{
		Coarse:          coarse,
		Fine:            fine,
		CoarseOfFine:    coarseOfFine,
		coarseSpellings: newTagTable(coarse),
		fineSpellings:   newTagTable(fine),
		coarseOfFine:    map[uint32][]int{},
	}
	var hashes []uint32
	for i, tag := range coarse {
		s.anyCoarse = append(s.anyCoarse, i)
		hashes = append(hashes, features.Tag(tag))
	}
	s.coarseRows = nn.NewVocabulary(hashes)
	for i, seen := range coarseOfFine[:min(len(coarseOfFine), len(fine))] {
		s.coarseOfFine[features.Tag(fine[i])] = seen
	}
	return s
}

// Normalise replaces each tag with the model's own spelling of it, and hides
// those that the model does not know. It returns the number of words that are
// left with no tag, or that lost a fine tag of which the model has others.
func (s *TagSet) Normalise(words []features.Word) (unknown int) {
	for i := range words {
		w := &words[i]
		coarse, fine := s.coarseSpellings.get(w.Coarse), s.fineSpellings.get(w.Fine)
		if coarse == 0 && fine == 0 {
			// A format with one tag cannot say which of a treebank's two it is, so try the other column.
			coarse, fine = s.coarseSpellings.get(w.Fine), s.fineSpellings.get(w.Coarse)
		}
		untagged := coarse == 0 && fine == 0
		lostFine := fine == 0 && w.Fine != 0 && len(s.Fine) > 0 && s.coarseSpellings.get(w.Fine) == 0
		if untagged || lostFine {
			unknown++
		}
		w.Coarse, w.Fine = coarse, fine
	}
	return unknown
}

// coarseChoices indexes the coarse tags that a word with no UPOS may be given.
// It may have a coarse tag all the same, which came in the other column.
func (s *TagSet) coarseChoices(w *features.Word) []int {
	if row := s.coarseRows.Row(w.Coarse); row >= 0 {
		return s.anyCoarse[row : row+1]
	}
	choices := s.coarseOfFine[w.Fine]
	if len(choices) == 0 {
		return s.anyCoarse
	}
	return choices
}

// tagTable maps the hash of each spelling that the model accepts to that of its
// own tag. It uses open addressing, which is several times faster than a map.
type tagTable []tagEntry

// tagEntry is free while its spelling is 0, which is the hash of no tag.
type tagEntry struct{ spelling, tag uint32 }

const (
	minTagTable = 256
	// entriesPerTag leaves most entries free, although a tag has up to three spellings.
	entriesPerTag = 8
)

func newTagTable(tags []string) tagTable {
	size := minTagTable
	for size < entriesPerTag*len(tags) {
		size *= 2
	}
	t := make(tagTable, size)
	accept := func(spelling, tag string) {
		if e := t.find(features.Tag(spelling)); e.spelling == 0 && tag != "" {
			*e = tagEntry{features.Tag(spelling), features.Tag(tag)}
		}
	}
	// The exact spellings go first, since two tags may differ only in case.
	for _, tag := range tags {
		accept(tag, tag)
	}
	for _, tag := range tags {
		accept(strings.ToLower(tag), tag)
		accept(strings.ToUpper(tag), tag)
	}
	return t
}

func (t tagTable) find(spelling uint32) *tagEntry {
	for i := spelling; ; i++ {
		if e := &t[i&uint32(len(t)-1)]; e.spelling == spelling || e.spelling == 0 {
			return e
		}
	}
}

// get returns 0 for an unknown spelling.
func (t tagTable) get(spelling uint32) uint32 { return t.find(spelling).tag }
