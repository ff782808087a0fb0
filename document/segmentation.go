package document

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/internal/notation"
)

// An unfinished passage stops at an arbitrary place, which must not become a
// sentence break. So its last sentences are held back, and are segmented again
// at the start of the next passage.
const (
	// doubtfulBytes is how near to the end a sentence break is in doubt, because
	// the segmenter has not seen the words that follow it.
	doubtfulBytes = 256
	// maxHeldBytes bounds what is held back, so that the work stays in step with the input.
	maxHeldBytes = MaxPassageBytes
)

// Segmentation is what a [RawText] turned out to hold.
type Segmentation struct {
	// Sentences have their words, their multiword tokens and the white space around
	// each token. They have no Index, which depends on the passages before.
	Sentences []*Sentence

	held *RawText // what is held back, or nil
}

// Continue returns the text that follows this one, with what was held back in front of it.
// If nothing was, or g is nil, that is next itself.
func (g *Segmentation) Continue(next *RawText) *RawText {
	if g == nil || g.held == nil || !next.Resumes {
		return next
	}
	resumed := *next
	resumed.Text, resumed.Markup = g.held.Text+next.Text, joinMarkup(g.held, next)
	resumed.Line, resumed.Offset = g.held.Line, g.held.Offset
	return &resumed
}

// Split makes sentences of the text, which it does not change. It fails if the
// segments do not pass [Passage.Check].
func (r *RawText) Split(segments []Segment) (*Segmentation, error) {
	if err := r.Check(segments); err != nil {
		return nil, err
	}
	return r.split(segments), nil
}

func (r *RawText) split(segments []Segment) *Segmentation {
	end := len(r.Text)
	if r.Unfinished && len(segments) > 0 {
		segments, end = holdBack(segments, len(r.Text))
	}
	c := splitter{text: r.Text[:end], source: r.Text, markup: r.Markup, line: r.Line, offset: r.Offset}
	if r.Markup != nil {
		c.source = r.Markup.Source
	}
	g := &Segmentation{Sentences: c.split(segments)}
	for _, s := range g.Sentences {
		s.Language, s.LanguageIsDefault = r.Language, r.LanguageIsDefault
	}
	if len(segments) > 0 && r.Format == Text && !r.Resumes {
		g.Sentences[0].Comments = []string{notation.NewParagraphComment}
	}
	if end < len(r.Text) {
		g.held = &RawText{Passage: Passage{Text: r.Text[end:]}}
		if r.Markup != nil {
			g.held.Markup, end = r.Markup.Slice(end, len(r.Text))
		}
		c.advance(end)
		g.held.Line, g.held.Offset = c.line, c.offset
	}
	return g
}

// holdBack returns the segments to keep of an unfinished passage of so many bytes,
// which are one at least, and the place where the rest of its text starts.
func holdBack(segments []Segment, size int) (kept []Segment, rest int) {
	last := len(segments) - 1
	firstDoubtful := slices.IndexFunc(segments, func(s Segment) bool { return s.end() > size-doubtfulBytes })
	for _, first := range []int{firstDoubtful, last} {
		if first > 0 && size-segments[first].start() <= maxHeldBytes {
			return segments[:first], segments[first].start()
		}
	}

	// The last sentence is too long to hold back. It ends here, but for its last
	// token, which may be half of one.
	long := segments[last]
	rest = size
	n := len(long.Tokens) - 1
	if n > 0 && size-long.Tokens[n].Start <= maxHeldBytes {
		long.Tokens, rest = long.Tokens[:n], long.Tokens[n].Start
	}
	if !long.isCutShort() {
		message := fmt.Sprintf("the sentence was cut, since it has no end within %d bytes", maxHeldBytes)
		long.Warnings = append(slices.Clip(long.Warnings), Warning{Code: WarnLongSentence, Message: message})
	}
	return append(segments[:last:last], long), rest
}

// splitter goes through a passage's text, and keeps count of where it is in the input.
type splitter struct {
	// source is the text too, unless there is markup.
	text, source string
	markup       *Markup
	at           int // in bytes of source
	line, offset int
}

func (c *splitter) advance(to int) {
	if to < c.at { // Two sentences share what one character reference stands for.
		c.offset -= utf8.RuneCountInString(c.source[to:c.at])
		c.at = to
	}
	passed := c.source[c.at:to]
	c.at = to
	c.line += notation.CountLineBreaks(passed)
	c.offset += utf8.RuneCountInString(passed)
}

func (c *splitter) split(segments []Segment) []*Sentence {
	type textSentence struct {
		Sentence
		origin Origin
	}
	made := make([]textSentence, len(segments))
	sentences := make([]*Sentence, len(segments))
	for i, segment := range segments {
		if c.markup == nil {
			c.advance(segment.start())
		} else {
			c.advance(c.markup.SourceStart(segment.start()))
		}
		made[i].origin = Origin{Text: c.text[segment.start():segment.end()], Start: c.offset}
		s := &made[i].Sentence
		s.Line, s.Origin, s.warnings = c.line, &made[i].origin, segment.Warnings

		end := len(c.text)
		if i+1 < len(segments) {
			end = segments[i+1].start()
		}
		before := ""
		if i == 0 {
			before = c.text[:segment.start()]
		}
		c.addTokens(s, segment, before, end)
		if c.markup != nil {
			c.markup.placeInSource(s.Origin, segment.start())
		}
		sentences[i] = s
	}
	return sentences
}

// addTokens gives s its words, and their offsets. The white space after the last reaches to end.
func (c *splitter) addTokens(s *Sentence, segment Segment, before string, end int) {
	s.Words = make([]Word, 0, segment.Words())
	ranges := make([]Range, 0, cap(s.Words))
	position := 0
	for i, token := range segment.Tokens {
		next := end
		if i+1 < len(segment.Tokens) {
			next = segment.Tokens[i+1].Start
		}
		form, after := c.text[token.Start:token.End], c.text[token.End:next]
		first := len(s.Words)
		s.addToken(form, spaceAttributes(before, after), token.Words)
		before = ""

		at := Range{position, position + utf8.RuneCountInString(form)}
		ranges = appendWordRanges(ranges, s.Words[first:], form, at)
		position = at.End + utf8.RuneCountInString(after)
	}
	s.Origin.Words = ranges
}

// addToken adds one word or, if it has words of its own, a multiword token.
func (s *Sentence) addToken(form, misc string, words []string) {
	if len(words) == 0 {
		s.Words = append(s.Words, Word{Form: form, Head: NoHead, Misc: misc})
		return
	}
	multiword := MultiwordToken{First: len(s.Words) + 1, Last: len(s.Words) + len(words), Form: form, Misc: misc}
	s.MultiwordTokens = append(s.MultiwordTokens, multiword)
	for _, word := range words {
		s.Words = append(s.Words, Word{Form: word, Head: NoHead})
	}
}

// spaceAttributes returns the MISC column of a token with so much white space around it.
func spaceAttributes(before, after string) string {
	var misc string
	switch after {
	case " ":
	case "":
		misc = "SpaceAfter=No"
	case "\n":
		misc = `SpacesAfter=\n`
	default:
		misc = "SpacesAfter=" + escapeSpace(after)
	}
	if before == "" {
		return misc
	}
	if misc != "" {
		misc += "|"
	}
	return misc + "SpacesBefore=" + escapeSpace(before)
}

// escapeSpace spells white space as UD does, with no character that could break a column.
func escapeSpace(space string) string {
	var escaped strings.Builder
	escaped.Grow(2 * len(space))
	for _, r := range space {
		switch r {
		case ' ':
			escaped.WriteString(`\s`)
		case '\t':
			escaped.WriteString(`\t`)
		case '\r':
			escaped.WriteString(`\r`)
		case '\n':
			escaped.WriteString(`\n`)
		default:
			fmt.Fprintf(&escaped, `\u%04X`, r)
		}
	}
	return escaped.String()
}
