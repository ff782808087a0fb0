package document

import (
	"slices"
	"sort"
	"unicode/utf8"
)

// Markup maps plain text back to the source that it was extracted from, such as HTML.
type Markup struct {
	Source string
	// Edits are in order, and do not overlap. Between them the text is the same as the source.
	Edits []Edit
}

// Edit says that text[Start:End] stands for Source[SourceStart:SourceEnd]. Either may be empty. All four count bytes.
type Edit struct{ Start, End, SourceStart, SourceEnd int }

// SourceStart returns the place in the source of what starts at a byte of the text. That is after any tags there.
func (m *Markup) SourceStart(at int) int {
	i := sort.Search(len(m.Edits), func(i int) bool { return m.Edits[i].Start > at }) - 1
	switch {
	case i < 0:
		return at
	case at < m.Edits[i].End:
		return m.Edits[i].SourceStart
	}
	return m.Edits[i].SourceEnd + at - m.Edits[i].End
}

// SourceEnd returns the place in the source of what ends at a byte of the text. That is before any tags there.
func (m *Markup) SourceEnd(at int) int {
	i := m.editsBefore(at) - 1
	if i < 0 {
		return at
	}
	return m.Edits[i].SourceEnd + max(at-m.Edits[i].End, 0)
}

func (m *Markup) editsBefore(at int) int {
	return sort.Search(len(m.Edits), func(i int) bool { return m.Edits[i].Start >= at })
}

// Slice returns the map of text[from:to], and the place in m's source at which its own starts.
// The slices of adjacent stretches have adjacent sources.
func (m *Markup) Slice(from, to int) (part *Markup, start int) {
	start = m.SourceEnd(from)
	part = &Markup{Source: m.Source[start:m.SourceEnd(to)]}
	first := m.editsBefore(from)
	if first > 0 && m.Edits[first-1].End > from { // Its source has gone with the stretch before.
		part.Edits = append(part.Edits, Edit{End: min(m.Edits[first-1].End, to) - from})
	}
	for _, e := range m.Edits[first:m.editsBefore(to)] {
		part.Edits = append(part.Edits,
			Edit{e.Start - from, min(e.End, to) - from, e.SourceStart - start, e.SourceEnd - start})
	}
	return part, start
}

// markup returns the text's map, which for a text without markup changes nothing.
func (r *RawText) markup() *Markup {
	if r.Markup == nil {
		return &Markup{Source: r.Text}
	}
	return r.Markup
}

// joinMarkup returns the map of two adjacent texts together, or nil if neither has any.
func joinMarkup(first, second *RawText) *Markup {
	if first.Markup == nil && second.Markup == nil {
		return nil
	}
	a, b := first.markup(), second.markup()
	joined := &Markup{Source: a.Source + b.Source, Edits: slices.Clone(a.Edits)}
	text, source := len(first.Text), len(a.Source)
	for _, e := range b.Edits {
		joined.Edits = append(joined.Edits,
			Edit{e.Start + text, e.End + text, e.SourceStart + source, e.SourceEnd + source})
	}
	return joined
}

// Plain is a sentence as a reader sees it, where its source has markup.
type Plain struct {
	Text string
	// Words has each word's place in Text.
	Words []Range
}

// placeInSource takes the origin of a sentence that starts at a byte of the text, while that
// still holds its plain text. It gives it the source's text and offsets in their place.
func (m *Markup) placeInSource(origin *Origin, start int) {
	first := m.SourceStart(start)
	source := m.Source[first:max(first, m.SourceEnd(start+len(origin.Text)))]
	if source == origin.Text {
		return
	}
	origin.Plain = &Plain{origin.Text, origin.Words}
	inPlain, inSource := cursor{text: origin.Text}, cursor{text: source}
	place := func(at int) int { return inSource.toByte(min(max(at-first, 0), len(source))) }
	origin.Text, origin.Words = source, make([]Range, len(origin.Words))
	for i, word := range origin.Plain.Words {
		origin.Words[i].Start = place(m.SourceStart(start + inPlain.toCodePoint(word.Start)))
		origin.Words[i].End = place(m.SourceEnd(start + inPlain.toCodePoint(word.End)))
	}
}

// cursor converts between bytes and code points, in time that grows with how far it moves.
type cursor struct {
	text             string
	bytes, codePoint int
}

// toByte moves to a byte, and returns its code point.
func (c *cursor) toByte(at int) int {
	if at >= c.bytes {
		c.codePoint += utf8.RuneCountInString(c.text[c.bytes:at])
	} else {
		c.codePoint -= utf8.RuneCountInString(c.text[at:c.bytes])
	}
	c.bytes = at
	return c.codePoint
}

// toCodePoint moves to a code point, and returns its byte.
func (c *cursor) toCodePoint(at int) int {
	for ; c.codePoint < at; c.codePoint++ {
		_, size := utf8.DecodeRuneInString(c.text[c.bytes:])
		c.bytes += size
	}
	for ; c.codePoint > at; c.codePoint-- {
		_, size := utf8.DecodeLastRuneInString(c.text[:c.bytes])
		c.bytes -= size
	}
	return c.bytes
}
