package features

import "unicode/utf8"

// This file holds the keys by which a network reads words that have no tags.

// Affixes holds the hashes of a form's last 1, 2, 4 and 5 letters, and of its
// first 5. With Word.Prefix and Word.Suffix, they are what a tagger knows of a new word.
type Affixes [5]uint32

// stemLetters is the length of the longest affixes.
const stemLetters = 5

// affixesOf takes a folded form.
func affixesOf(form []byte) Affixes {
	var suffixes [stemLetters + 1]uint32 // by length
	start, end := len(form), 0
	for length := 1; length <= stemLetters; length++ {
		_, size := utf8.DecodeLastRune(form[:start])
		start -= size
		suffixes[length] = hash(form[start:])
		_, size = utf8.DecodeRune(form[end:])
		end += size
	}
	return Affixes{suffixes[1], suffixes[2], suffixes[4], suffixes[5], hash(form[:end])}
}

// AppendUntaggedInputs is AppendInputs for a word whose tags are to be predicted.
func AppendUntaggedInputs(keys []uint32, w *Word) []uint32 {
	// A word with capitals may be another word than without: "US", "May".
	cased := t(910)
	if !w.Lowercase {
		cased += w.Form + 3*w.Shape
	}
	return append(keys,
		t(901)+w.Form,
		cased,
		t(903)+w.Suffix,
		t(911)+w.Shape,
		t(912)+w.Prefix,
		t(913)+w.Affixes[0],
		t(914)+w.Affixes[1],
		t(915)+w.Affixes[2],
		t(916)+w.Affixes[3],
		t(917)+w.Affixes[4],
	)
}

// BreakSpellingInputs is how many of the keys that AppendBreakInputs gives first depend on a word's letters.
const BreakSpellingInputs = 4

// AppendBreakInputs is AppendInputs for a network that finds the ends of sentences.
func AppendBreakInputs(keys []uint32, w *Word, spaceAfter bool) []uint32 {
	return append(keys,
		t(921)+w.Form,
		t(922)+w.Form+3*w.Shape,
		t(923)+w.Suffix,
		t(924)+w.Affixes[1],
		t(925)+w.Shape+flag(spaceAfter, t(926)),
	)
}

// Hash is the hash of a text as it stands. Model files depend on it.
func Hash(text string) uint32 { return hash(text) }

// Key makes a feature's key from the number of its template, and the hashes of what it looks at.
func Key(template uint32, atoms ...uint32) uint32 {
	key := uint64(t(template))
	for _, atom := range atoms {
		key = (key + uint64(atom)) * 0x9E3779B97F4A7C15
		key ^= key >> 32
	}
	return uint32(key)
}

// AppendEntityInputs is AppendInputs for a network that finds named entities. classes
// are the word's in a table of word classes, and are empty if that lacks it.
func AppendEntityInputs(keys []uint32, w *Word, classes []byte) []uint32 {
	keys = append(keys,
		t(931)+w.Form,
		t(932)+w.Form+3*w.Shape,
		t(933)+w.Shape+flag(len(classes) > 0, t(934)),
		t(935)+w.Suffix,
		t(936)+w.Affixes[1],
		t(937)+w.Affixes[2],
		t(938)+w.Prefix,
		t(939)+w.Affixes[4],
	)
	for place, class := range classes {
		keys = append(keys, WordClassKey(place, class))
	}
	return keys
}

// WordClassKey is the input key of one of a word's classes.
func WordClassKey(place int, class byte) uint32 { return Key(940, uint32(place), uint32(class)) }
