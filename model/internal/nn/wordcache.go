package nn

import (
	"bytes"
	"math/bits"

	"github.com/arcstream/arcstream/internal/kernel"
)

// A word's vector, and its products with the first level's input layers, depend on that word's
// keys alone. Half of running text is a few hundred words over and over, so theirs are kept.
// An entry is found by all of its keys, and holds exactly what would be computed. So what a
// cache has seen never changes a result.

const (
	// wordCacheBytes is the most that a cache takes. A larger one is no faster: it holds more
	// words, but reading one from distant memory costs as much as a vector unit needs to compute it.
	wordCacheBytes = 512 << 10
	// wordsBeforeCache spares a runner the memory until it has had real work.
	wordsBeforeCache = 2000
	// maxCachedKeys makes an entry one cache line. A word with more keys is computed each time.
	maxCachedKeys = 15
	// maxCredit is how many rivals in a row a frequent word keeps its place against.
	maxCredit = 3
)

// wordCache holds what the first level makes of frequent words. Each word has one place in it.
type wordCache struct {
	sizes *Sizes
	// words counts those that were offered before there were entries.
	words    int
	entries  []cachedWord
	products wordRows // by entry
}

type cachedWord struct {
	// credit goes up when the word is found, and down when another wants its place.
	credit uint8
	filled bool
	count  uint8
	keys   [maxCachedKeys]uint32
}

// entryShift is log₂ of the size of a cachedWord.
const entryShift = 6

func (c *wordCache) allocate() {
	const sumBytes = 2
	room := wordCacheBytes / (1<<entryShift + c.sizes.Embedding + Directions*c.sizes.Gates()*sumBytes)
	count := 1 << (bits.Len(uint(room)) - 1) // a power of two, so that a mask finds a place
	c.entries = make([]cachedWord, count)
	c.products.resize(count, c.sizes)
}

// appendPlaces appends, for each word, the one entry that can hold it, and has the CPU fetch
// those. Keys are hashes already, so their sum is one too.
func (c *wordCache) appendPlaces(places []uint32, sentence *Input) []uint32 {
	if c.entries == nil && c.words >= wordsBeforeCache {
		c.allocate()
	}
	mask := uint32(max(len(c.entries)-1, 0))
	for word := range sentence.Ends {
		var sum uint32
		for _, key := range sentence.word(word) {
			sum += key
		}
		places = append(places, sum&mask)
	}
	kernel.Prefetch(bytesOf[int8](c.entries), places, mask, entryShift)
	return places
}

// holds reports whether a word is at its place. Its products there last until the next offer.
func (c *wordCache) holds(place uint32, keys []uint32) bool {
	if c.entries == nil {
		return false
	}
	entry := &c.entries[place]
	if !entry.filled || !bytes.Equal(bytesOf[byte](entry.keys[:entry.count]), bytesOf[byte](keys)) {
		return false
	}
	entry.credit = min(entry.credit+1, maxCredit)
	return true
}

// offer keeps a word's products, which are in a row of from, unless a more frequent word has its place.
func (c *wordCache) offer(place uint32, keys []uint32, from *wordRows, row int) {
	if c.entries == nil {
		c.words++
		return
	}
	if len(keys) > maxCachedKeys {
		return
	}
	entry := &c.entries[place]
	if entry.credit > 0 {
		entry.credit--
		return
	}
	*entry = cachedWord{credit: 1, filled: true, count: uint8(len(keys))}
	copy(entry.keys[:], keys)
	c.products.copyRow(int(place), from, row)
}
