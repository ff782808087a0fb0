package document

import "strings"

// Reference says what a pronoun, a short name or a description such as "the company" refers to.
type Reference struct {
	// Head, First and Last are the IDs of its words.
	Head, First, Last int
	// Referent is the earlier mention that names the thing best. It is never a pronoun.
	Referent *Mention
}

// Mention is a [Phrase] apart from its sentence, which may have been written and dropped by now.
type Mention struct {
	Lemma, Text, Type string
	Referent          *Mention
	// Place counts in the document's source. For input that has no offsets, it counts in
	// the text of the sentence whose Index is in Within, which is otherwise 0. It may be [NoRange].
	Place  Range
	Within int
}

// Mention returns one of the sentence's phrases as a Mention, which shares no memory with the sentence.
func (s *Sentence) Mention(p *Phrase) *Mention {
	m := &Mention{Lemma: strings.Clone(p.Lemma), Type: strings.Clone(p.Type), Referent: p.Referent, Place: NoRange}
	offsets := s.Offsets()
	first, last := offsets[p.First-1], offsets[p.Last-1]
	if first == NoRange || last == NoRange {
		m.Text = s.TextsOf([]Span{{First: p.First, Last: p.Last}})[0]
		return m
	}
	m.Text = strings.Clone(Range{first.Start, last.End}.of(s.Text()))
	if s.hasMarkup() {
		first, last = s.Origin.Words[p.First-1], s.Origin.Words[p.Last-1]
	}
	m.Place = Range{first.Start, last.End}
	if s.Origin == nil || s.Origin.Start < 0 {
		m.Within = s.Index
	} else {
		m.Place = Range{s.Origin.Start + first.Start, s.Origin.Start + last.End}
	}
	return m
}

// of returns the range's stretch of a text.
func (r Range) of(text string) string {
	start, count := len(text), 0
	for at := range text {
		if count == r.Start {
			start = at
		}
		if count == r.End {
			return text[min(start, at):at]
		}
		count++
	}
	return text[start:]
}
