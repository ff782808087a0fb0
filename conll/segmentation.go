package conll

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// An unfinished passage stops at an arbitrary place, which must not become a
// sentence break. So its last sentences are held back, and are segmented again
// at the start of the next passage.
const (
	// doubtfulBytes is how near to the end a sentence break is in doubt, because
	// the segmenter has not seen the words that follow it.
	doubtfulBytes = 256
	// maxHeldBytes bounds what is held back, so that the work stays in step with the input.
	maxHeldBytes = passageBytes
)

const newParagraphComment = "# newpar"

// StartsParagraph reports whether a comment marks the sentence as the first of a paragraph or a document.
func (s *Sentence) StartsParagraph() bool {
	return slices.ContainsFunc(s.Comments, func(line string) bool {
		body := strings.TrimLeft(line, "# \t")
		return strings.HasPrefix(body, "newpar") || strings.HasPrefix(body, "newdoc")
	})
}

// Segmentation is what a [Sentence.Passage] turned out to hold.
type Segmentation struct {
	// Sentences have their words, their multiword tokens and the white space around
	// each token. They have no Index, which depends on the passages before.
	Sentences []*Sentence

	held *Sentence // the passage of what is held back, or nil
}

// EstimateWords sizes the passage before it is cut. It is 1 at least.
func (p *Passage) EstimateWords() int {
	const bytesPerWord = 5 // in English, with the space
	return len(p.Text)/bytesPerWord + 1
}

// Unfinished reports whether s is a passage that stops in the middle of a long
// paragraph or line. The next passage must then go through [Segmentation.Resume].
func (s *Sentence) Unfinished() bool { return s.place != nil && s.place.unfinished }

// Resumes reports whether s is a passage that follows an unfinished one.
func (s *Sentence) Resumes() bool { return s.place != nil && s.place.resumes }

// Resume returns the passage that follows this one, with the text that was held
// back in front of it. If none was, or g is nil, that is next itself.
func (g *Segmentation) Resume(next *Sentence) *Sentence {
	if g == nil || g.held == nil || !next.Resumes() {
		return next
	}
	passage, place := *next.Passage, *next.place
	passage.Text = g.held.Passage.Text + passage.Text
	place.offset = g.held.place.offset
	resumed := *next
	resumed.Line, resumed.Passage, resumed.place = g.held.Line, &passage, &place
	return &resumed
}

// Cut makes sentences of the passage s, which it does not change. It fails if the
// segments do not pass [Passage.Check].
func (s *Sentence) Cut(segments []Segment) (*Segmentation, error) {
	if s.Passage == nil {
		return nil, errors.New("the sentence is cut into words already")
	}
	if err := s.Passage.Check(segments); err != nil {
		return nil, err
	}
	text := s.Passage.Text
	end := len(text)
	if s.Unfinished() && len(segments) > 0 {
		segments, end = holdBack(segments, len(text))
	}
	c := cutter{text: text[:end], line: s.Line}
	if s.place != nil {
		c.offset = s.place.offset
	}
	g := &Segmentation{Sentences: c.cut(segments)}
	if len(segments) > 0 && s.Passage.Format == Text && !s.Resumes() {
		g.Sentences[0].Comments = []string{newParagraphComment}
	}
	if end < len(text) {
		c.advance(end)
		g.held = &Sentence{Line: c.line, Passage: &Passage{Text: text[end:]}, place: &passagePlace{offset: c.offset}}
	}
	return g, nil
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

func (s Segment) start() int { return s.Tokens[0].Start }
func (s Segment) end() int   { return s.Tokens[len(s.Tokens)-1].End }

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

// cutter goes through a passage's text, and keeps count of where it is in the input.
type cutter struct {
	text         string
	at           int // in bytes of text
	line, offset int
}

func (c *cutter) advance(to int) {
	passed := c.text[c.at:to]
	c.at = to
	c.line += countLineBreaks(passed)
	c.offset += utf8.RuneCountInString(passed)
}

func (c *cutter) cut(segments []Segment) []*Sentence {
	type textSentence struct {
		Sentence
		origin jsonOrigin
	}
	made := make([]textSentence, len(segments))
	sentences := make([]*Sentence, len(segments))
	for i, segment := range segments {
		c.advance(segment.start())
		made[i].origin = jsonOrigin{text: c.text[segment.start():segment.end()], start: c.offset}
		s := &made[i].Sentence
		s.Line, s.origin, s.warnings = c.line, &made[i].origin, segment.Warnings

		end := len(c.text)
		if i+1 < len(segments) {
			end = segments[i+1].start()
		}
		before := ""
		if i == 0 {
			before = c.text[:segment.start()]
		}
		c.addTokens(s, segment, before, end)
		sentences[i] = s
	}
	return sentences
}

// addTokens gives s its words. The white space after the last reaches to end.
func (c *cutter) addTokens(s *Sentence, segment Segment, before string, end int) {
	s.Words = make([]Word, 0, segment.Words())
	for i, token := range segment.Tokens {
		next := end
		if i+1 < len(segment.Tokens) {
			next = segment.Tokens[i+1].Start
		}
		form, misc := c.text[token.Start:token.End], spaceAttributes(before, c.text[token.End:next])
		before = ""
		if len(token.Words) == 0 {
			s.Words = append(s.Words, Word{Form: form, Head: NoHead, Misc: misc})
			continue
		}
		first, last := len(s.Words)+1, len(s.Words)+len(token.Words)
		multiword := MultiwordToken{First: first, Last: last, Form: form, Misc: misc}
		s.MultiwordTokens = append(s.MultiwordTokens, multiword)
		for _, word := range token.Words {
			s.Words = append(s.Words, Word{Form: word, Head: NoHead})
		}
	}
}

// adopt puts the sentences in the place of their passage: in its JSON document,
// and after its comments.
func (g *Segmentation) adopt(passage *Sentence) {
	for i, s := range g.Sentences {
		if i == 0 && len(passage.Comments) > 0 {
			isRepeated := func(line string) bool { return slices.Contains(passage.Comments, line) }
			s.Comments = slices.Concat(passage.Comments, slices.DeleteFunc(s.Comments, isRepeated))
		}
		if passage.origin != nil {
			s.origin.document, s.origin.item = passage.origin.document, passage.origin.item
			s.origin.last = passage.origin.last && i == len(g.Sentences)-1
		}
	}
	if passage.ownDocument() != nil && !passage.Unfinished() && len(g.Sentences) > 0 {
		g.Sentences[len(g.Sentences)-1].partFromNextField()
	}
}

// after returns s as it can be written after another sentence. A text that lacks
// its last line break ends in SpaceAfter=No, after which UD allows no new
// paragraph. So the next text's first paragraph goes unmarked.
func (s *Sentence) after(previous *Sentence) *Sentence {
	if previous == nil || s.origin == nil || !slices.Equal(s.Comments, []string{newParagraphComment}) {
		return s
	}
	var last token
	for t := range previous.tokens {
		last = t
	}
	spaceAfter, _ := attribute(last.misc, "SpaceAfter")
	if spaceAfter != "No" {
		return s
	}
	unmarked := *s
	unmarked.Comments = nil
	return &unmarked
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
