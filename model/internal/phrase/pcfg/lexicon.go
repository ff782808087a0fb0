package pcfg

import (
	"slices"

	"github.com/arcstream/arcstream/conll"
	features "github.com/arcstream/arcstream/features/phrase"
)

// lexicon sorts tagged words into entries. The entries of a tag form a tree of
// ever finer classes: the tag, a shape, an ending, a suffix, a word, and the word
// with its capital. A word belongs to the finest entry that training met often
// enough, and each entry backs off to its parent.
type lexicon struct {
	// entries starts with one for each tag. A parent comes before its children.
	entries []entry
	byKey   map[uint64]int32
	byTag   map[string]int32
}

type entry struct {
	key         uint64
	tag, parent int32
	// count is the number of training words in the entry and those under it.
	count float32
}

const (
	lexiconLevels  = 5
	firstWordLevel = 3
	minEntryCount  = 2
)

func entryKeys(tag int32, s features.Spelling) [lexiconLevels]uint64 {
	keys := [lexiconLevels]uint64{s.Shape, s.Ending, s.Suffix, s.Folded, s.Exact}
	for level := range keys {
		// An Exact that equals Folded must not name a second entry.
		keys[level] = features.Mix(keys[level], uint64(tag)<<8|uint64(min(level, firstWordLevel)))
	}
	return keys
}

func newLexicon(tags []string, trees []*conll.PhraseTree) *lexicon {
	l := &lexicon{}
	for tag := range tags {
		l.entries = append(l.entries, entry{tag: int32(tag), parent: -1})
	}
	l.index(tags)
	eachWord := func(visit func(tag int32, keys []uint64)) {
		for _, tree := range trees {
			for i := range tree.Words {
				tag := l.byTag[tree.Words[i].XPOS]
				keys := entryKeys(tag, features.Spell(tree.Words[i].Form))
				visit(tag, slices.Compact(keys[:]))
			}
		}
	}
	counts := map[uint64]float32{}
	eachWord(func(tag int32, keys []uint64) {
		l.entries[tag].count++
		for _, key := range keys {
			counts[key]++
		}
	})
	eachWord(func(tag int32, keys []uint64) {
		parent := tag
		for _, key := range keys {
			if counts[key] < minEntryCount {
				return
			}
			if _, ok := l.byKey[key]; !ok {
				l.byKey[key] = int32(len(l.entries))
				l.entries = append(l.entries, entry{key, tag, parent, counts[key]})
			}
			parent = l.byKey[key]
		}
	})
	return l
}

func (l *lexicon) index(tags []string) {
	l.byTag, l.byKey = make(map[string]int32, len(tags)), make(map[uint64]int32, len(l.entries))
	for tag, name := range tags {
		l.byTag[name] = int32(tag)
	}
	for e := len(tags); e < len(l.entries); e++ {
		l.byKey[l.entries[e].key] = int32(e)
	}
}

// find returns a word's entry, and the entry's level, from 0 for the tag's own.
func (l *lexicon) find(tag int32, s features.Spelling) (e int32, level int) {
	keys := entryKeys(tag, s)
	for level, key := range slices.Backward(keys[:]) {
		if e, ok := l.byKey[key]; ok && l.entries[e].tag == tag {
			return e, level + 1
		}
	}
	return tag, 0
}

// pennTags lists the Penn Treebank tags that a universal tag may stand for.
var pennTags = map[string][]string{
	"ADJ":   {"JJ", "JJR", "JJS"},
	"ADP":   {"IN", "RP"},
	"ADV":   {"RB", "RBR", "RBS", "WRB"},
	"AUX":   {"MD", "VB", "VBD", "VBG", "VBN", "VBP", "VBZ"},
	"CCONJ": {"CC"},
	"DET":   {"DT", "PDT", "WDT"},
	"INTJ":  {"UH", "RB"},
	"NOUN":  {"NN", "NNS"},
	"NUM":   {"CD"},
	"PART":  {"TO", "POS", "RB"},
	"PRON":  {"PRP", "PRP$", "WDT", "WP", "WP$", "EX", "DT"},
	"PROPN": {"NNP", "NNPS"},
	"PUNCT": {",", ".", ":", "HYPH", "-LRB-", "-RRB-", "``", "''"},
	"SCONJ": {"IN", "WRB"},
	"SYM":   {"SYM", "$", "NN"},
	"VERB":  {"VB", "VBD", "VBG", "VBN", "VBP", "VBZ"},
}

// tagOf returns a word's tag. If the treebank has neither of the word's own, it
// guesses the one that the treebank gives most often to the likest words, among
// those that the UPOS allows.
func (l *lexicon) tagOf(word *conll.Word, s features.Spelling) (tag int32, guessed bool) {
	if tag, ok := l.byTag[word.XPOS]; ok {
		return tag, false
	}
	if tag, ok := l.byTag[word.UPOS]; ok {
		return tag, false
	}
	bestLevel, bestCount := -1, float32(0)
	try := func(candidate int32) {
		e, level := l.find(candidate, s)
		if count := l.entries[e].count; level > bestLevel || level == bestLevel && count > bestCount {
			tag, bestLevel, bestCount = candidate, level, count
		}
	}
	for _, name := range pennTags[word.UPOS] {
		if candidate, ok := l.byTag[name]; ok {
			try(candidate)
		}
	}
	if bestLevel < 0 {
		for candidate := range int32(len(l.byTag)) {
			try(candidate)
		}
	}
	return tag, true
}

// layout returns where each entry's substates start in a flat array, and then its length.
func (l *lexicon) layout(substates []int) []int {
	offsets := make([]int, len(l.entries)+1)
	for e, entry := range l.entries {
		offsets[e+1] = offsets[e] + substates[entry.tag]
	}
	return offsets
}
