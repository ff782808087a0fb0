package text

import (
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/internal/normal"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// BreakModel finds the ends of sentences. In web text many have no mark, so it
// is a network that reads the words on both sides.
type BreakModel struct {
	Sizes   nn.Sizes    `json:"sizes"`
	Network *nn.Network `json:"-"`
}

// The network's classes, for each word.
const (
	SentenceGoesOn = iota
	SentenceEnds
	BreakClasses
)

// How a word is written inside a sentence. A capital on one that is usually in
// lower case is a sign that a sentence starts. Model files depend on the numbers.
const (
	UsuallyLowerCase = iota
	EitherCase
	UsuallyCapitalised
)

// CaseKey is the key of a word's usual case in [TokenModel.Lexicon].
func CaseKey(w *features.Word) uint32 { return features.Key(45, w.Form) }

// Hint is what the lexicon says of a word whose capital or dot may be a sign of a break. The
// network has vectors for the commonest words only, and judges the others by this.
type Hint struct {
	// Case and Use are the lexicon's numbers plus 2, and 0 where the word has no capital, or no dot.
	Case, Use uint32
}

// Key is the network's input key for the hint.
func (h Hint) Key() uint32 { return features.Key(46, h.Case, h.Use) }

// unlisted lifts a lexicon's -1 above a hint's 0.
const unlisted = 2

// HintKeys returns the keys of all hints.
func HintKeys() (keys []uint32) {
	for usualCase := range uint32(UsuallyCapitalised + unlisted + 1) {
		for use := range uint32(CommonWord + unlisted + 1) {
			keys = append(keys, Hint{usualCase, use}.Key())
		}
	}
	return keys
}

// BreakInput builds the network's input, a word at a time.
type BreakInput struct {
	nn.Input
	// Hints has an element for each word of the input, under [Revision3].
	Hints []Hint

	tokens     *TokenModel
	hasher     features.Encoder
	hashed     features.Word
	characters []character
}

// NewBreakInput returns an empty input for a network that was trained beside this tokenizer.
func (m *TokenModel) NewBreakInput() *BreakInput { return &BreakInput{tokens: m} }

// Reset empties the input, and keeps its memory.
func (b *BreakInput) Reset() {
	b.Input.Reset()
	b.Hints = b.Hints[:0]
}

// Add appends a word, and returns its last position in the input. following is the
// text that touches the word on its right, or its start, and is empty before a space.
func (b *BreakInput) Add(form, following string) (position int) {
	if b.tokens.Revision < Revision3 {
		b.addKeys(form, following == "")
	} else if stem, dotted := CutDot(normal.Form(form)); dotted {
		// Whether the tokenizer left a dot on its word is a guess at the very thing that the
		// network is asked. So that sees the dot apart, whatever the guess was.
		b.addWithHint(stem, ".")
		b.addWithHint(".", following)
	} else {
		b.addWithHint(stem, following)
	}
	return len(b.Ends) - 1
}

func (b *BreakInput) addKeys(form string, spaceAfter bool) {
	b.hasher.EncodeForm(&b.hashed, form)
	b.Keys = features.AppendBreakInputs(b.Keys, &b.hashed, spaceAfter)
	b.Ends = append(b.Ends, len(b.Keys))
}

func (b *BreakInput) addWithHint(form, following string) {
	b.addKeys(form, following == "")
	var hint Hint
	first, _ := utf8.DecodeRuneInString(form)
	if unicode.IsUpper(first) {
		hint.Case = uint32(b.tokens.Lexicon.Get(CaseKey(&b.hashed)) + unlisted)
	}
	if following != "" && following[0] == '.' && unicode.IsLetter(first) {
		b.characters = appendCharacters(b.characters[:0], form)
		hint.Use = useOf(b.tokens.Lexicon, b.characters[0], hashOf(b.characters)) + unlisted
	}
	b.Hints = append(b.Hints, hint)
	b.Keys = append(b.Keys, hint.Key())
	b.Ends[len(b.Ends)-1] = len(b.Keys)
}
