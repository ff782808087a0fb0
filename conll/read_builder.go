package conll

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/conll/internal/tagset"
)

// span is a stretch of text in code points. Both ends are -1 where it is unknown.
type span struct{ start, end int }

var noSpan = span{-1, -1}

const noID = -1

// entry is a row of a table, or an item in a JSON list of words. It is a word or a multiword token.
type entry struct {
	Word
	span
	id          int
	first, last int // of a multiword token, and 0 for a word
	// sentence and group are the cells of those roles; several of the second are joined.
	sentence, group string
}

func newEntry() entry { return entry{Word: Word{Head: NoHead}, span: noSpan, id: noID} }

// entryOfCells reads a row, which may be shorter or longer than its roles.
func entryOfCells(roles table.Roles, cells []string) entry {
	e := newEntry()
	for i, cell := range cells[:min(len(cells), len(roles))] {
		if !isMissingValue(roles[i], cell) {
			e.set(roles[i], cell)
		}
	}
	if e.Lemma == missingInR && !table.AreAlike(e.Form, e.Lemma) {
		e.Lemma = ""
	}
	switch e.Lemma {
	case "<unknown>": // these three are TreeTagger's
		e.Lemma = ""
	case "@card@", "@ord@":
		e.Lemma = e.Form
	}
	return e
}

// missingInR is what R writes in an empty cell.
const missingInR = "NA"

// isMissingValue is false for words, lemmas and tags, where "NA" may be meant.
func isMissingValue(role table.Role, cell string) bool {
	return cell == missingInR && role != table.Form && role != table.Lemma && !role.IsTag()
}

// set takes the text of a column or a field.
func (e *entry) set(role table.Role, text string) {
	switch role {
	case table.Form:
		e.Form = text
	case table.Lemma:
		e.Lemma = present(text)
	case table.UPOS:
		e.UPOS = present(trimBlanks(text))
	case table.XPOS:
		e.XPOS = present(trimBlanks(text))
	case table.Feats:
		e.Feats = present(text)
	case table.Head:
		e.Head = numberOf(text)
	case table.Deprel:
		e.Deprel = present(text)
	case table.Deps:
		e.Deps = present(text)
	case table.Misc:
		e.Misc = present(text)
	case table.Start:
		e.start = numberOf(text)
	case table.End:
		e.end = numberOf(text)
	case table.Sentence:
		e.sentence = text
	case table.Group:
		e.group += text
	case table.ID:
		e.id = numberOf(text)
		if e.id == noID && isNumberPair(text, "-") {
			e.first, e.last = leadingNumber(text), leadingNumber(text[strings.IndexByte(text, '-')+1:])
			e.id = e.first
		}
	}
}

// numberOf returns a whole number that is not negative, and -1 for anything else.
func numberOf(text string) int {
	n, ok := parseNumber(strings.TrimSuffix(text, ".0"))
	if !ok {
		return -1
	}
	return n
}

// isSpaceToken reports whether the entry is white space, of which only the tag may be left.
func (e *entry) isSpaceToken() bool {
	return isWhiteSpace(e.Form) && (e.Form != "" || tagset.IsSpaceTag(e.UPOS) || tagset.IsSpaceTag(e.XPOS))
}

func isWhiteSpace(form string) bool {
	return form == "" || (form[0] <= ' ' || form[0] >= utf8.RuneSelf) && strings.TrimSpace(form) == ""
}

// sentenceBuilder gathers the entries of a sentence, and its first fault.
type sentenceBuilder struct {
	sentence *Sentence
	maxWords int
	// firstID is the number by which heads refer to the first entry.
	firstID int
	// rootHeadsItself is spaCy's way to mark the root. It shows in the heads, too.
	rootHeadsItself bool
	spans           []span // of each word; a multiword token's words all have the token's
	token           span   // of the last multiword token
	spaceWords      int
	fault           error
}

// start begins a sentence, and keeps the builder's memory.
func (b *sentenceBuilder) start(s *Sentence, maxWords int) {
	*b = sentenceBuilder{sentence: s, maxWords: maxWords, firstID: 1, spans: b.spans[:0]}
}

func (b *sentenceBuilder) fail(format string, args ...any) {
	b.failWith(syntaxErrorf(b.sentence.Line, format, args...))
}

func (b *sentenceBuilder) failWith(err error) {
	if b.fault == nil {
		b.fault = err
	}
}

func (b *sentenceBuilder) add(e *entry) {
	s := b.sentence
	switch {
	case b.fault != nil:
		return
	case len(s.Words)-b.spaceWords == b.maxWords && !e.isSpaceToken(), b.spaceWords > 2*b.maxWords,
		len(s.MultiwordTokens) > b.maxWords:
		b.fault = tooManyWords(s.Line, b.maxWords)
		return
	case e.last != 0:
		s.MultiwordTokens = append(s.MultiwordTokens, MultiwordToken{e.first, e.last, e.Form, e.Feats, e.Misc})
		b.token = e.span
		return
	case isWhiteSpace(e.Form):
		b.spaceWords++
	}
	if len(s.Words) == 0 && e.id != noID {
		b.firstID = e.id
	}
	at := e.span
	if s.lastMultiwordToken().Last > len(s.Words) {
		at = b.token
	} else if at.start >= 0 && at.end < 0 {
		at.end = at.start + utf8.RuneCountInString(e.Form)
	}
	s.Words, b.spans = append(s.Words, e.Word), append(b.spans, at)
}

// lastMultiwordToken is the zero token if there is none.
func (s *Sentence) lastMultiwordToken() MultiwordToken {
	if len(s.MultiwordTokens) == 0 {
		return MultiwordToken{}
	}
	return s.MultiwordTokens[len(s.MultiwordTokens)-1]
}

// finish returns the sentence. It has no words if all its entries were white space.
func (b *sentenceBuilder) finish() (*Sentence, error) {
	s := b.sentence
	previous := 0
	for _, m := range s.MultiwordTokens {
		if m.First <= previous || m.Last < m.First || m.Last > len(s.Words) || m.Form == "" {
			b.fail("the multiword token %s, over words %d to %d, is empty, overlaps another "+
				"or lies outside the sentence", quote(m.Form), m.First, m.Last)
		}
		previous = m.Last
	}
	if b.fault != nil {
		return nil, b.fault
	}
	b.renumberHeads()
	if b.spaceWords > 0 {
		word := -1
		b.spans = slices.DeleteFunc(b.spans, func(span) bool {
			word++
			return isWhiteSpace(s.Words[word].Form)
		})
		s.dropSpaceWords()
	}
	if len(s.Words) > 0 {
		b.placeWords()
	}
	return s, nil
}

// renumberHeads turns heads into IDs where they count from the document's start, as spaCy's do.
func (b *sentenceBuilder) renumberHeads() {
	words := b.sentence.Words
	if b.firstID != 1 {
		for i := range words {
			b.rootHeadsItself = b.rootHeadsItself || words[i].Head == b.firstID+i
		}
	}
	if !b.rootHeadsItself {
		return
	}
	for i := range words {
		head := words[i].Head - b.firstID
		switch {
		case head < 0 || head >= len(words):
			words[i].Head = NoHead
		case head == i:
			words[i].Head = 0
		default:
			words[i].Head = head + 1
		}
	}
}

// dropSpaceWords removes the tokens that spaCy makes of white space, which are
// no words, and renumbers what refers to the others.
func (s *Sentence) dropSpaceWords() {
	isSpace := func(word Word) bool { return isWhiteSpace(word.Form) }
	if !slices.ContainsFunc(s.Words, isSpace) {
		return
	}
	kept := make([]int, len(s.Words)+1) // how many of the words up to each ID stay
	for i, word := range s.Words {
		kept[i+1] = kept[i]
		if !isSpace(word) {
			kept[i+1]++
		}
	}
	for i := range s.Words {
		word := &s.Words[i]
		word.Deps = "" // it has the old IDs
		switch {
		case word.Head <= 0 || word.Head >= len(kept):
		case kept[word.Head] == kept[word.Head-1]:
			word.Head = NoHead
		default:
			word.Head = kept[word.Head]
		}
	}
	for i := range s.MultiwordTokens {
		m := &s.MultiwordTokens[i]
		m.First, m.Last = kept[m.First-1]+1, kept[m.Last]
	}
	s.MultiwordTokens = slices.DeleteFunc(s.MultiwordTokens, func(m MultiwordToken) bool { return m.Last <= m.First })
	s.Words = slices.DeleteFunc(s.Words, isSpace)
}

// placeWords keeps the offsets that the input gave, and marks the tokens that touch.
func (b *sentenceBuilder) placeWords() {
	s, first := b.sentence, b.spans[0]
	if s.origin == nil || s.origin.text == "" {
		b.rebuildText()
	} else if s.origin.start < 0 && first.start > 0 {
		skip, _ := findToken(s.origin.text, s.Words[0].Form)
		start := first.start - utf8.RuneCountInString(s.origin.text[:skip])
		if start > 0 {
			s.origin.start = start
		}
	}
	if s.origin != nil && s.origin.text != "" {
		s.markSpacing()
	}
}

// rebuildText makes a text in which each token stands at the offset that the
// input gave it, if all have one.
func (b *sentenceBuilder) rebuildText() {
	// The gaps become spaces, so a few digits must not be able to ask for megabytes.
	const spacePerWord, spacePerSentence = 64, 1024
	s := b.sentence
	var text strings.Builder
	end, space := b.spans[0].start, spacePerSentence+spacePerWord*len(s.Words)
	for t := range s.tokens {
		at := b.spans[t.first]
		space -= at.start - end
		if at.start < 0 || at.end <= at.start || at.start < end || space < 0 {
			return
		}
		for range at.start - end {
			text.WriteByte(' ')
		}
		written := spellings[t.form]
		if at.end-at.start == 1 && written != nil {
			t.form = written[0]
		}
		text.WriteString(t.form)
		end = at.end
	}
	if s.origin == nil {
		s.origin = &jsonOrigin{}
	}
	s.origin.text, s.origin.start = text.String(), b.spans[0].start
}

// markSpacing adds SpaceAfter=No to each token that the next one touches.
func (s *Sentence) markSpacing() {
	text, multiwords := s.origin.text, s.MultiwordTokens
	var previous *string // the MISC of the last token, if that was found in the text
	for t := range s.tokens {
		misc := &s.Words[t.first].Misc
		if len(multiwords) > 0 && multiwords[0].First == t.first+1 {
			misc, multiwords = &multiwords[0].Misc, multiwords[1:]
		}
		skip, length := findToken(text, t.form)
		if length == 0 {
			previous = nil
			continue
		}
		if previous != nil && skip == 0 {
			_, marked := attribute(*previous, "SpaceAfter")
			if !marked {
				*previous = withAttribute(*previous, "SpaceAfter=No")
			}
		}
		text, previous = text[skip+length:], misc
	}
}

func withAttribute(column, item string) string {
	if column == "" {
		return item
	}
	return column + "|" + item
}
