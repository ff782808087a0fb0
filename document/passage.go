package document

import (
	"slices"

	"github.com/arcstream/arcstream/internal/notation"
)

// Passage is text that is not yet tokenized: a paragraph, or a line.
type Passage struct {
	// Text is valid UTF-8. It may hold line breaks, and start and end with white space.
	Text string
	// Format says how much is left to do. [Text] is segmented into sentences
	// and tokens. [Lines] is one sentence. So is [Tokens], whose tokens stand
	// between white space, and are neither split further nor joined.
	Format Format
	// MaxWords limits a sentence, and 0 stands for [DefaultMaxWords]. A longer
	// one is cut at the best place, with the warning [WarnLongSentence].
	MaxWords int
	// Language is an ISO 639-1 code, or "" if it has not been identified.
	Language string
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
func IsSpace(r rune) bool { return notation.IsSpace(r) }

// DefaultMaxWords is the length above which a sentence is refused or split, unless an option sets another.
const DefaultMaxWords = 2000

// MaxPassageBytes is the size at which a paragraph or a line is split into several
// passages, so that none has to be held whole. It is some 6,000 words.
const MaxPassageBytes = 32 << 10

// EstimateWords sizes the passage before it is tokenized. It is 1 at least.
func (p *Passage) EstimateWords() int {
	const bytesPerWord = 5 // in English, with the space
	return len(p.Text)/bytesPerWord + 1
}

func (s Segment) start() int { return s.Tokens[0].Start }

func (s Segment) end() int { return s.Tokens[len(s.Tokens)-1].End }

func (s Segment) isCutShort() bool {
	return slices.ContainsFunc(s.Warnings, func(w Warning) bool { return w.Code == WarnLongSentence })
}

// Words counts those of the tokens.
func (s Segment) Words() (words int) {
	for i := range s.Tokens {
		words += max(1, len(s.Tokens[i].Words))
	}
	return words
}
