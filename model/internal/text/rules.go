package text

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/internal/normal"
)

// This file has the tokenizer's rules of [Revision3]. Each is for something that is
// written alike in every language, and that treebanks have too little of.

// normalise has the chunk's characters stand for their normal spelling.
func (c *chunk) normalise() {
	if normal.IsPlain(c.text) {
		return
	}
	// An invisible character belongs to the one before it. At the start there is none, so it joins the next.
	if c.end > margin+1 && normal.IsInvisible(c.characters[margin].folded) {
		c.characters = slices.Delete(c.characters, margin, margin+1)
		c.characters[margin].start = 0
		c.end--
	}
	for place := margin + 1; place < c.end; place++ {
		if here := &c.characters[place]; normal.IsApostrophe(here.folded) && c.characters[place-1].kind.isLetter() {
			here.folded, here.kind = '\'', mark
		}
	}
}

// byRule settles a place without the classifier, if a rule holds for it.
func (m *TokenModel) byRule(c *chunk, tokenStart, place int) (decision Decision, settled bool) {
	token, right := c.characters[tokenStart:place], c.characters[place]
	switch {
	case right.folded == '.' && place+1 == c.end && (m.leadsOn(token, c.after) || m.isInitial(c.before, token, c.after)):
		return NoBoundary, true
	case right.folded == '.' && place+1 == c.end && isYear(token):
		return TokenBoundary, true
	case isLanguageName(c, tokenStart, place), m.isDotName(c, tokenStart, place):
		return NoBoundary, true
	case !c.sameRun(place) && (c.standsApart(place-1) || c.standsApart(place)):
		return TokenBoundary, true
	}
	return m.byClitics(c, tokenStart, place)
}

// isYear is for a language whose ordinals have a dot, as in "am 3. Mai". A small treebank leaves it in
// doubt whether the dot in "seit 2013." is of that kind.
func isYear(token []character) bool {
	const digits = 4
	return len(token) == digits && !slices.ContainsFunc(token, func(c character) bool { return c.kind != digit })
}

// standsApart reports whether a character is a bullet or a dash, which unlike a hyphen is never part of a word.
func (c *chunk) standsApart(place int) bool {
	here := c.characters[place]
	if here.folded != ';' {
		return isBullet(here.folded)
	}
	written, _ := utf8.DecodeRuneInString(c.text[here.start:]) // Dashes and some other marks are folded alike.
	return unicode.Is(unicode.Pd, written)
}

// isLanguageName reports whether a place lies inside a name such as "C++" or "F#".
func isLanguageName(c *chunk, tokenStart, place int) bool {
	if !c.characters[tokenStart].kind.isLetter() || place > tokenStart+len("++") {
		return false
	}
	signs := c.characters[tokenStart+1:] // The margin leaves three at least.
	if signs[0].folded == '#' {
		return place == tokenStart+1 && !signs[1].kind.isLetter() && signs[1].kind != digit
	}
	return signs[0].folded == '+' && signs[1].folded == '+' && signs[2].folded != '+'
}

// isDotName reports whether a place follows the dot of ".NET" or ".profile". Before
// a common word, such a dot is more likely a stop with its space on the wrong side.
func (m *TokenModel) isDotName(c *chunk, tokenStart, place int) bool {
	opensChunk := tokenStart == margin || tokenStart == margin+1 && c.characters[margin].folded == '('
	if !opensChunk || place != tokenStart+1 || c.characters[tokenStart].folded != '.' {
		return false
	}
	end := place
	for c.characters[end].kind.isLetter() {
		end++
	}
	if end-place < 2 {
		return false
	}
	if first, second := c.characters[place].kind, c.characters[place+1].kind; first == upper {
		return second == upper
	}
	return m.Lexicon.Get(c.hash(place, end)) != CommonWord
}
