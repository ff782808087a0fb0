package train

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// keyCounts says how many words have each of a network's input keys.
type keyCounts map[uint32]int

// countKeys counts over gold and model-labelled words. appendKeys gets each word hashed with its tags, and without.
func (t *trainer) countKeys(appendKeys func(keys []uint32, tagged, untagged *features.Word) []uint32) keyCounts {
	var hasher features.Encoder
	var hashed []features.Word
	var keys []uint32
	counts := keyCounts{}
	for _, e := range slices.Concat(t.gold.entries, t.Labelled.entries) {
		hashed = hasher.Encode(hashed[:0], []document.Word{e.word(), {Form: e.form}})
		keys = appendKeys(keys[:0], &hashed[0], &hashed[1])
		slices.Sort(keys)
		for _, key := range slices.Compact(keys) {
			counts[key] += e.count
		}
	}
	return counts
}

// minKeyCount is how often an input key must occur to get a vector.
const minKeyCount = 3

// commonest lists the keys that get a vector, up to a limit that keeps the model's file small.
func (c keyCounts) commonest(most int) []uint32 {
	keys := slices.SortedFunc(maps.Keys(c), func(a, b uint32) int { return cmp.Or(c[b]-c[a], cmp.Compare(a, b)) })
	keys = slices.DeleteFunc(keys, func(key uint32) bool { return c[key] < minKeyCount })
	return keys[:min(len(keys), most)]
}

// rareCount is the count at which a word is hidden half of the time for its rarity alone.
const rareCount = 4

// dropWords is word dropout. It hides forms and lemmas from a network at a
// rate, and rare ones more often, so that it learns to manage without them.
// hidden, unless it is nil, is told of each.
func (c keyCounts) dropWords(input *nn.Input, rate float64, rng *rand.Rand, hidden func(word, count int)) {
	start := 0
	for word, end := range input.Ends {
		count := c[input.Keys[start]]
		if rng.Float64() < rate+rareCount/float64(rareCount+count) {
			clear(input.Keys[start : start+features.LexicalInputs])
			if hidden != nil {
				hidden(word, count)
			}
		}
		start = end
	}
}
