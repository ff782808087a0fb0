package grammar

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	features "github.com/arcstream/arcstream/features/phrase"
	"github.com/arcstream/arcstream/model/internal/constituency/pcfg"
)

// minEntryCount is how many words of the treebank a class needs to get an entry.
const minEntryCount = 2

// newLexicon gives an entry to each tag, and to each class of its words that is common enough.
func newLexicon(tags []string, trees []*document.PhraseTree) *pcfg.Lexicon {
	var entries []pcfg.Entry
	tagNumbers := map[string]int32{}
	for _, name := range tags {
		entries = append(entries, pcfg.Entry{Tag: number(tagNumbers, name), Parent: pcfg.NoParent})
	}
	eachWord := func(visit func(tag int32, keys []uint64)) {
		for _, tree := range trees {
			for i := range tree.Words {
				tag := tagNumbers[tree.Words[i].XPOS]
				keys := pcfg.EntryKeys(tag, features.Spell(tree.Words[i].Form))
				visit(tag, slices.Compact(keys[:]))
			}
		}
	}
	counts := map[uint64]float32{}
	eachWord(func(tag int32, keys []uint64) {
		entries[tag].Count++
		for _, key := range keys {
			counts[key]++
		}
	})
	byKey := map[uint64]int32{}
	eachWord(func(tag int32, keys []uint64) {
		parent := tag
		for _, key := range keys {
			if counts[key] < minEntryCount {
				return
			}
			if _, known := byKey[key]; !known {
				byKey[key] = int32(len(entries))
				entries = append(entries, pcfg.Entry{Key: key, Tag: tag, Parent: parent, Count: counts[key]})
			}
			parent = byKey[key]
		}
	})
	return pcfg.NewLexicon(tags, entries)
}
