package text

import "github.com/arcstream/arcstream/features"

// Some languages join a pronoun to its verb with a hyphen, as in "ajoute-t-elle". A small treebank has too few of
// those to tell them from compounds, so a lexicon may list them, and the compounds that only look like one.

// The values under a HyphenatedKey. Model files depend on the numbers.
const (
	ListedClitic = iota
	ListedCompound
)

// HyphenatedKey is the key of a word with a hyphen in [TokenModel.Lexicon]. It takes the word's RunKey.
func HyphenatedKey(key uint32) uint32 { return features.Key(47, key) }

// maxHyphenatedLetters is more than any listed word has.
const maxHyphenatedLetters = 24

// byClitics settles a place before a listed clitic, or inside one.
func (m *TokenModel) byClitics(c *chunk, tokenStart, place int) (decision Decision, settled bool) {
	startsHere, isInside := c.characters[place].folded == '-', c.characters[tokenStart].folded == '-'
	if !startsHere && !isInside || place-tokenStart > maxHyphenatedLetters {
		return NoBoundary, false
	}
	end := place
	for end-place < maxHyphenatedLetters && (c.characters[end].kind.isLetter() || c.characters[end].folded == '-') {
		end++
	}
	switch {
	case end == place:
	case m.Lexicon.Get(HyphenatedKey(c.hash(tokenStart, end))) >= 0:
		return NoBoundary, true
	case m.Lexicon.Get(HyphenatedKey(c.hash(place, end))) == ListedClitic:
		return TokenBoundary, true
	}
	return NoBoundary, false
}
