package conll

import (
	"unicode"
	"unicode/utf8"
)

// Passage is text that is not yet cut into words: a paragraph, or a line.
type Passage struct {
	// Text is valid UTF-8. It may hold line breaks, and start and end with white space.
	Text string
	// Format says how much cutting is left to do. [Text] is cut into sentences
	// and tokens. [Lines] is one sentence. So is [Tokens], whose tokens stand
	// between white space, and are neither cut further nor joined.
	Format Format
	// MaxWords limits a sentence, and 0 stands for [DefaultMaxWords]. A longer
	// one is cut at the best place, with the warning [WarnLongSentence].
	MaxWords int
}

// Segment is one sentence that was found in a [Passage].
type Segment struct {
	// Tokens are in order. Those of all the passage's segments together cover
	// every character for which [IsSpace] is false, once.
	Tokens   []Token
	Warnings []Warning
}

// Token is a stretch of a passage that is one word, or a multiword token.
type Token struct {
	// Start and End count bytes: the token is Text[Start:End].
	Start, End int
	// Words is empty for a token that is one word. Otherwise it holds two or
	// more, which may spell the token ("do", "n't") or not ("de", "le" for "du").
	Words []string
}

// Tags is what a tagger says of one word.
type Tags struct {
	Lemma, UPOS, XPOS, Feats string
}

// IsSpace reports whether a character stands between tokens, and is never part
// of one. Beside Unicode's white space, which has the no-break spaces, these
// are the zero-width space, the byte-order mark and the control characters.
func IsSpace(r rune) bool {
	const zeroWidthSpace, byteOrderMark = '\u200b', '\ufeff'
	if r < utf8.RuneSelf {
		return r <= ' ' || r == unicode.MaxASCII
	}
	return unicode.IsSpace(r) || unicode.IsControl(r) || r == zeroWidthSpace || r == byteOrderMark
}
