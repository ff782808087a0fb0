package text

import (
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// TokenModel is a linear classifier of the places inside a chunk, which is what
// stands between white space. Few places are in doubt: no token ends between two
// letters or two digits, so only those beside a mark, and those before a known
// clitic, are put to it.
type TokenModel struct {
	// Revision holds for the sentences as well.
	Revision Revision `json:"revision,omitempty"`
	// Clitics are the keys of the words that the treebank splits off inside a run of letters, such as "n't".
	Clitics []uint32 `json:"clitics"`
	// Unspaced says that the treebank often ends a token between two letters of a script
	// without capitals, as in Chinese or Arabic. Then each such place is in doubt.
	Unspaced bool `json:"unspaced,omitempty"`
	// Expansions has, by their form in lower case, the multiword tokens that their words do not spell.
	Expansions map[string][]string `json:"expansions,omitempty"`
	// Endings says what becomes of the end of any other such token: "-se" is "" and "se", for "tornou-se".
	Endings map[string][]string `json:"endings,omitempty"`
	// Lexicon says how a word was used in all the text that training saw, which
	// may be far more than the treebank's.
	Lexicon Dictionary `json:"-"`
	// Table scores a Decision as that variant of the keys. NoBoundary scores 0.
	Table nn.Table `json:"-"`
}

// The uses of a word. Model files depend on the numbers.
const (
	PlainWord = iota
	Abbreviation
	SometimesAbbreviation
	CommonWord
)

// Decision is an answer of the classifier.
type Decision uint32

// The answers. Model files depend on the numbers.
const (
	NoBoundary    Decision = iota
	TokenBoundary          // a token ends here
	WordBoundary           // a word of a multiword token ends here
	Expand                 // this token stands for its expansion
)

// Question is put to the classifier. Its keys are valid until the next one.
type Question struct {
	Keys []uint32
	// Offset is that of the place in the text, or for an Expansion that of the token.
	Offset    int
	Expansion bool
}

// Answers lists those that a question can have, beside NoBoundary.
func (q *Question) Answers() []Decision {
	if q.Expansion {
		return expansionAnswers
	}
	return placeAnswers
}

var placeAnswers, expansionAnswers = []Decision{TokenBoundary, WordBoundary}, []Decision{Expand}

const (
	// maxTokenBytes splits text that has no spaces into chunks that the later stages can take.
	maxTokenBytes = 2048
	// maxCliticLetters is enough for "-que" and "-selo".
	maxCliticLetters = 5
	// cliticFilterSize is some hundred times the clitics of a language.
	cliticFilterSize = 1 << 11
)

// Tokenizer splits text into tokens.
type Tokenizer struct {
	// Answer is the model's classifier. Training puts the treebank in its place.
	Answer func(*Question) Decision

	model       *TokenModel
	clitics     *nn.Vocabulary
	mayBeClitic [cliticFilterSize]bool

	chunk          chunk
	offset         int    // of the chunk in the text
	inDoubt        []bool // by place: a clitic may start here
	wordBoundaries []int  // the offsets in the chunk at which the token in hand is split into words
	question       Question
}

// NewTokenizer returns a tokenizer for one goroutine.
func (m *TokenModel) NewTokenizer() *Tokenizer {
	t := &Tokenizer{Answer: m.classify, model: m, clitics: nn.NewVocabulary(m.Clitics)}
	for _, key := range m.Clitics {
		t.mayBeClitic[key%cliticFilterSize] = true
	}
	return t
}

func (m *TokenModel) classify(q *Question) (best Decision) {
	var bestScore int32
	m.Table.Prefetch(q.Keys)
	for _, answer := range q.Answers() {
		if score := m.Table.Sum(q.Keys, uint32(answer)); score > bestScore {
			best, bestScore = answer, score
		}
	}
	return best
}

// Tokenize appends the tokens of text to dst.
func (t *Tokenizer) Tokenize(dst []document.Token, text string) []document.Token {
	before := ""
	start, end := nextChunk(text, 0, maxTokenBytes)
	for start < end {
		nextStart, nextEnd := nextChunk(text, end, maxTokenBytes)
		after := text[nextStart:nextEnd]
		if t.isPlainWord(text[start:end]) {
			t.chunk.moveTo(before, text[start:end], after)
			t.chunk.startsUpper = asciiCharacters[text[start]].kind == upper
			dst = append(dst, document.Token{Start: start, End: end, Words: t.expansion(text[start:end], start)})
			before, start, end = text[start:end], nextStart, nextEnd
			continue
		}
		if t.model.Revision >= Revision3 {
			// The words before a footnote's mark are tokenized as if the chunk ended there.
			if mark := start + footnoteStart(text[start:end]); mark < end {
				dst = t.tokenizeChunk(dst, start, before, text[start:mark], "")
				before, start = text[start:mark], mark
			}
		}
		dst = t.tokenizeChunk(dst, start, before, text[start:end], after)
		before, start, end = text[start:end], nextStart, nextEnd
	}
	return dst
}

// isPlainWord recognises a chunk in which no place is in doubt, as most are. It has only
// letters of ASCII, of which the first alone may be a capital, and it ends in no clitic.
func (t *Tokenizer) isPlainWord(chunk string) bool {
	if chunk[0] >= utf8.RuneSelf || !asciiCharacters[chunk[0]].kind.isLetter() {
		return false
	}
	var letters uint32
	for place := len(chunk) - 1; place > 0; place-- {
		if chunk[place] < 'a' || chunk[place] > 'z' {
			return false
		}
		if len(chunk)-place <= maxCliticLetters {
			letters = extend(letters, asciiCharacters[chunk[place]])
			if t.isClitic(cliticKey(letters, 0)) {
				return false
			}
		}
	}
	return true
}

// isClitic asks a filter first. That nearly always says no, so the CPU predicts it, as it cannot a search.
func (t *Tokenizer) isClitic(key uint32) bool {
	return t.mayBeClitic[key%cliticFilterSize] && t.clitics.Knows(key)
}

// nextChunk returns the first chunk from an offset on, or an empty one at the text's end.
func nextChunk(text string, from, maxBytes int) (start, end int) {
	start = from + spanOf(text[from:], true)
	window := text[start:]
	if len(window) > maxBytes {
		window = window[:maxBytes]
	}
	end = start + spanOf(window, false)
	if end-start < maxBytes || end == len(text) {
		return start, end
	}
	if next, _ := utf8.DecodeRuneInString(text[end:]); document.IsSpace(next) {
		return start, end
	}
	// The chunk goes on, and the window's last character may be incomplete. So that one is left for the next.
	for !utf8.RuneStart(text[end]) && end > start+maxBytes-utf8.UTFMax {
		end--
	}
	characters := appendCharacters(nil, text[start:end])
	if last := characters[len(characters)-1].start; last > 0 {
		return start, start + last
	}
	return start, end
}

// spanOf returns the length of the white space at the start of text, or of what is not white space.
func spanOf(text string, space bool) int {
	ascii := 0
	for ; ascii < len(text) && text[ascii] < unicode.MaxASCII; ascii++ {
		if text[ascii] <= ' ' != space {
			return ascii
		}
	}
	for i, r := range text[ascii:] {
		if document.IsSpace(r) != space {
			return ascii + i
		}
	}
	return len(text)
}

func (t *Tokenizer) tokenizeChunk(dst []document.Token, offset int, before, text, after string) []document.Token {
	c := &t.chunk
	c.moveTo(before, text, after)
	c.spell()
	t.offset = offset
	if t.model.Revision >= Revision3 {
		c.normalise()
	}
	c.startsUpper = c.characters[margin].kind == upper
	t.markClitics()
	addressStart, addressEnd := findAddress(c.text)
	tokenStart := margin
	for place := margin + 1; place < c.end; place++ {
		left, right := c.characters[place-1], c.characters[place]
		if addressEnd > 0 && right.start > addressEnd {
			start, end := findAddress(c.text[right.start:])
			addressStart, addressEnd = right.start+start, right.start+end
			if start == end {
				addressStart, addressEnd = 0, 0
			}
		}
		var decision Decision
		switch at := right.start; {
		case at > addressStart && at < addressEnd:
		case at == addressStart, at == addressEnd, left.kind == emoji, right.kind == emoji:
			decision = TokenBoundary
		case t.inDoubt[place], !t.model.joins(left.kind, right.kind):
			decision = t.decide(tokenStart, place)
		}
		switch decision {
		case TokenBoundary:
			dst = append(dst, t.token(tokenStart, place))
			tokenStart = place
		case WordBoundary:
			t.wordBoundaries = append(t.wordBoundaries, right.start)
		}
	}
	return append(dst, t.token(tokenStart, c.end))
}

// decide settles a place that is in doubt. The token in hand started at tokenStart.
func (t *Tokenizer) decide(tokenStart, place int) Decision {
	c := &t.chunk
	if t.model.Revision >= Revision3 {
		if decision, settled := t.model.byRule(c, tokenStart, place); settled {
			return decision
		}
	}
	t.question.Keys = c.appendKeys(t.question.Keys[:0], tokenStart, place, t.model.Lexicon)
	t.question.Offset, t.question.Expansion = t.offset+c.characters[place].start, false
	return t.Answer(&t.question)
}

// joins reports whether characters of two kinds stay together, unless a clitic starts between them.
func (m *TokenModel) joins(left, right kind) bool {
	if left == uncased && right == uncased {
		return !m.Unspaced
	}
	return left == right && left != mark || left == upper && right == lower
}

// cliticKey names the letters from a place to the end of their run, and the
// character after them if that is a mark inside the clitic, as in "n't".
func cliticKey(letters uint32, markAfter rune) uint32 {
	return features.Key(40, letters, uint32(markAfter))
}

// CliticKey returns the key under which a word is looked for at the end of a run of letters, if it can be.
func CliticKey(word string) (key uint32, ok bool) {
	characters := appendCharacters(nil, word)
	end := 0
	for end < len(characters) && characters[end].kind.isLetter() {
		end++
	}
	var letters uint32
	for i := end - 1; i >= 0; i-- {
		letters = extend(letters, characters[i])
	}
	var markAfter rune
	if end < len(characters) {
		markAfter = characters[end].folded
	}
	return cliticKey(letters, markAfter), end > 0 && end <= maxCliticLetters
}

// markClitics fills t.inDoubt.
func (t *Tokenizer) markClitics() {
	characters := t.chunk.characters
	t.inDoubt = append(t.inDoubt[:0], make([]bool, len(characters))...)
	for end := margin + 2; end <= t.chunk.end; end++ {
		if characters[end].kind.isLetter() || !characters[end-1].kind.isLetter() {
			continue
		}
		var letters uint32
		for place := end - 1; end-place <= maxCliticLetters && characters[place-1].kind.isLetter(); place-- {
			letters = extend(letters, characters[place])
			t.inDoubt[place] = t.isClitic(cliticKey(letters, 0)) ||
				end < t.chunk.end && t.isClitic(cliticKey(letters, characters[end].folded))
		}
	}
}

// token makes the token between two places, with its words.
func (t *Tokenizer) token(from, to int) document.Token {
	c := &t.chunk
	start, end := c.characters[from].start, c.characters[to].start
	token := document.Token{Start: t.offset + start, End: t.offset + end}
	token.Words = t.expansion(c.text[start:end], token.Start)
	if token.Words == nil && len(t.wordBoundaries) > 0 {
		for _, boundary := range append(t.wordBoundaries, end) {
			token.Words = append(token.Words, c.text[start:boundary])
			start = boundary
		}
	}
	t.wordBoundaries = t.wordBoundaries[:0]
	return token
}
