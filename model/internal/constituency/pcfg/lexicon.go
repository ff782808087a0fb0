package pcfg

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	features "github.com/arcstream/arcstream/features/phrase"
)

// Lexicon sorts tagged words into entries. The entries of a tag form a tree of
// ever finer classes: the tag, a shape, an ending, a suffix, a word, and the word
// with its capital. A word belongs to the finest entry that training met often
// enough, and each entry backs off to its parent.
type Lexicon struct {
	// Entries starts with one for each tag. A parent comes before its children.
	Entries []Entry
	byKey   map[uint64]int32
	byTag   map[string]int32
}

// Entry is a class of tagged words.
type Entry struct {
	Key uint64
	// Parent is NoParent for a tag's own entry.
	Tag, Parent int32
	// Count is the number of training words in the entry and those under it.
	Count float32
}

// NoParent marks the top of a tree of entries.
const NoParent = -1

const (
	lexiconLevels  = 5
	firstWordLevel = 3
)

// EntryKeys returns the keys of the classes that a word could belong to, from the
// coarsest on. Model files depend on them.
func EntryKeys(tag int32, s features.Spelling) [lexiconLevels]uint64 {
	keys := [lexiconLevels]uint64{s.Shape, s.Ending, s.Suffix, s.Folded, s.Exact}
	for level := range keys {
		// The two levels of words mix alike, so that an Exact that equals Folded names no second entry.
		keys[level] = features.Mix(keys[level], uint64(tag)<<8|uint64(min(level, firstWordLevel)))
	}
	return keys
}

// NewLexicon indexes the entries.
func NewLexicon(tags []string, entries []Entry) *Lexicon {
	l := &Lexicon{
		Entries: entries,
		byKey:   make(map[uint64]int32, len(entries)),
		byTag:   make(map[string]int32, len(tags)),
	}
	for tag, name := range tags {
		l.byTag[name] = int32(tag)
	}
	for e := len(tags); e < len(entries); e++ {
		l.byKey[entries[e].Key] = int32(e)
	}
	return l
}

// EntryOf returns the entry of a word whose XPOS is one of the lexicon's tags.
func (l *Lexicon) EntryOf(word *document.Word) int32 {
	e, _ := l.find(l.byTag[word.XPOS], features.Spell(word.Form))
	return e
}

// find returns a word's entry, and the entry's level, from 0 for the tag's own.
func (l *Lexicon) find(tag int32, s features.Spelling) (e int32, level int) {
	keys := EntryKeys(tag, s)
	for level, key := range slices.Backward(keys[:]) {
		if e, ok := l.byKey[key]; ok && l.Entries[e].Tag == tag {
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
func (l *Lexicon) tagOf(word *document.Word, s features.Spelling) (tag int32, guessed bool) {
	if tag, ok := l.byTag[word.XPOS]; ok {
		return tag, false
	}
	if tag, ok := l.byTag[word.UPOS]; ok {
		return tag, false
	}
	bestLevel, bestCount := -1, float32(0)
	try := func(candidate int32) {
		e, level := l.find(candidate, s)
		if count := l.Entries[e].Count; level > bestLevel || level == bestLevel && count > bestCount {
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
func (l *Lexicon) layout(substates []int) []int {
	offsets := make([]int, len(l.Entries)+1)
	for e, entry := range l.Entries {
		offsets[e+1] = offsets[e] + substates[entry.Tag]
	}
	return offsets
}
