package conll

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/jsonscan"
)

// spaceTag marks the tokens that spaCy makes of white space. They are not words.
const spaceTag = "SPACE"

// span is a stretch of text in code points. Both ends are -1 where it is unknown.
type span struct{ start, end int }

var noSpan = span{-1, -1}

// jsonWord is an entry in a list of words. In Stanza's it may be a multiword token.
type jsonWord struct {
	Word
	span
	first, last int // of a multiword token
	raw         jsonscan.Value
}

// readJSONWord takes a bare word, a [word, tag, lemma] list, or an object with
// our keys or those of spaCy, Stanza or CoreNLP.
func readJSONWord(v jsonscan.Value) jsonWord {
	word := jsonWord{Word: Word{Form: v.String(), Head: NoHead}, span: noSpan, raw: v}
	if v.IsArray() {
		columns := []*string{&word.Form, &word.XPOS, &word.Lemma}
		for item := range v.Elements {
			if len(columns) == 0 {
				return jsonWord{raw: v} // more likely a sentence without tags
			}
			*columns[0], columns = item.String(), columns[1:]
		}
		if isChunkLabel(word.Lemma, word.Form) {
			word.Lemma = ""
		}
	}
	for key, value := range v.Members {
		switch key {
		case "form", "text", "word", "token":
			word.Form = value.String()
		case "lemma":
			word.Lemma = present(value.String())
		case "upos", "pos":
			word.UPOS = present(value.String())
		case "xpos", "tag":
			word.XPOS = present(value.String())
		case "feats", "morph":
			word.Feats = attributesOf(value)
		case "misc":
			word.Misc = attributesOf(value)
		case "head":
			word.Head = wholeNumber(value)
		case "deprel", "dep":
			word.Deprel = present(value.String())
		case "deps":
			word.Deps = depsOf(value)
		case "confidence":
			word.Misc = withAttribute(word.Misc, confidenceAttribute+"="+value.String())
		case "start", "start_char", "characterOffsetBegin":
			word.start = wholeNumber(value)
		case "end", "end_char", "characterOffsetEnd":
			word.end = wholeNumber(value)
		case "id":
			word.first, word.last = rangeOf(value)
		}
	}
	return word
}

// wholeNumber returns a whole number that is not negative, and -1 for anything else.
func wholeNumber(v jsonscan.Value) int {
	n, ok := parseNumber(strings.TrimSuffix(v.String(), ".0"))
	if !ok {
		return -1
	}
	return n
}

func withAttribute(column, item string) string {
	if column == "" {
		return item
	}
	return column + "|" + item
}

// attributesOf takes "A=1|B=2" or {"A": 1, "B": 2}.
func attributesOf(v jsonscan.Value) string {
	if !v.IsObject() {
		return present(v.String())
	}
	var items []string
	for key, value := range v.Members {
		items = append(items, key+"="+value.String())
	}
	slices.SortFunc(items, func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
	return strings.Join(items, "|")
}

func depsOf(v jsonscan.Value) string {
	if !v.IsArray() {
		return present(v.String())
	}
	var parents []Parent
	for arc := range v.Elements {
		parents = append(parents, Parent{wholeNumber(arc.Member("head")), arc.Member("deprel").String()})
	}
	return formatDeps(parents)
}

// rangeOf reads the ID of a multiword token: [2, 3] or "2-3".
func rangeOf(id jsonscan.Value) (first, last int) {
	if text := id.String(); isNumberPair(text, "-") {
		return leadingNumber(text), leadingNumber(text[strings.IndexByte(text, '-')+1:])
	}
	if ids := slices.Collect(id.Elements); len(ids) > 1 {
		return wholeNumber(ids[0]), wholeNumber(ids[len(ids)-1])
	}
	return 0, 0
}

// sentenceBuilder gathers the words of a JSON sentence, and its first fault.
type sentenceBuilder struct {
	sentence *Sentence
	maxWords int
	spaCy    bool
	firstID  int    // the number by which heads refer to the first entry
	ids      []int  // the ID that each entry became, or NoHead if it was white space
	spans    []span // of each word; a multiword token's words all have the token's
	token    span   // of the last multiword token
	fault    error
}

func (b *sentenceBuilder) fail(format string, args ...any) {
	if b.fault == nil {
		b.fault = syntaxErrorf(b.sentence.Line, format, args...)
	}
}

func (b *sentenceBuilder) add(word jsonWord) {
	s := b.sentence
	switch {
	case b.fault != nil:
	case word.Form == "":
		b.fail("entry %d, %s, is not a word with a form; %s", len(s.Words)+1, quote(word.raw.Text), shapeExample)
	case word.last != 0:
		s.MultiwordTokens = append(s.MultiwordTokens, MultiwordToken{
			First: word.first, Last: word.last, Form: word.Form, Feats: word.Feats, Misc: word.Misc,
		})
		b.token = word.span
	case (word.UPOS == spaceTag || word.XPOS == spaceTag || word.XPOS == "_SP") && strings.TrimSpace(word.Form) == "":
		b.ids = append(b.ids, NoHead)
	case len(s.Words) == b.maxWords:
		b.fault = tooManyWords(s.Line, b.maxWords)
	default:
		if n := len(s.MultiwordTokens); n > 0 && s.MultiwordTokens[n-1].Last > len(s.Words) {
			word.span = b.token
		}
		s.Words, b.spans = append(s.Words, word.Word), append(b.spans, word.span)
		b.ids = append(b.ids, len(s.Words))
	}
}

func (b *sentenceBuilder) finish() readResult {
	s := b.sentence
	if len(s.Words) == 0 {
		b.fail("the sentence has no words; %s", shapeExample)
	}
	previous := 0
	for _, m := range s.MultiwordTokens {
		if m.First <= previous || m.Last < m.First || m.Last > len(s.Words) || m.Form == "" {
			b.fail("the multiword token %s, over words %d to %d, is empty, overlaps another "+
				"or lies outside the sentence",
				quote(m.Form), m.First, m.Last)
		}
		previous = m.Last
	}
	if b.fault != nil {
		return readResult{err: b.fault}
	}
	b.renumberHeads()
	if s.origin.text == "" {
		b.rebuildText()
	}
	s.markSpacing()
	return readResult{sentence: s}
}

// renumberHeads turns heads that count entries into IDs. spaCy counts from the
// document's start, and makes the root its own head.
func (b *sentenceBuilder) renumberHeads() {
	for i := range b.sentence.Words {
		word := &b.sentence.Words[i]
		switch entry := word.Head - b.firstID; {
		case word.Head == NoHead, word.Head == 0 && !b.spaCy:
		case entry < 0 || entry >= len(b.ids):
			if b.spaCy {
				word.Head = NoHead
			}
		case b.spaCy && b.ids[entry] == i+1:
			word.Head = 0
		default:
			word.Head = b.ids[entry]
		}
	}
}

// rebuildText makes a text in which each token stands at the offset that the
// input gave it, if all have one.
func (b *sentenceBuilder) rebuildText() {
	const widestGap = 64
	s := b.sentence
	var text strings.Builder
	end := b.spans[0].start
	for t := range s.tokens {
		at := b.spans[t.first]
		if at.start < 0 || at.end <= at.start || at.start < end || at.start > end+widestGap {
			return
		}
		text.WriteString(strings.Repeat(" ", at.start-end))
		text.WriteString(t.form)
		end = at.end
	}
	s.origin.text, s.origin.start = text.String(), b.spans[0].start
}

// markSpacing adds SpaceAfter=No to each token that the next one touches.
func (s *Sentence) markSpacing() {
	if s.origin.text == "" {
		return
	}
	_, spans := s.locate(s.origin.text)
	multiwords, index := s.MultiwordTokens, 0
	for t := range s.tokens {
		misc := &s.Words[t.first].Misc
		if len(multiwords) > 0 && multiwords[0].First == t.first+1 {
			misc, multiwords = &multiwords[0].Misc, multiwords[1:]
		}
		_, marked := attribute(*misc, "SpaceAfter")
		index++
		if !marked && index < len(spans) && spans[index] != noSpan && spans[index].start == spans[index-1].end {
			*misc = withAttribute(*misc, "SpaceAfter=No")
		}
	}
}
