// Package assemble makes sentences of the rows of a table, or of a JSON list of words.
// It finds where they end, checks their IDs and heads, and sorts their tags into columns.
package assemble

import (
	"slices"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// Builder gathers the entries of a sentence, and its first fault.
type Builder struct {
	Sentence *document.Sentence
	MaxWords int
	// FirstID is the number by which heads refer to the first entry.
	FirstID int
	// RootHeadsItself is spaCy's way to mark the root. It shows in the heads, too.
	RootHeadsItself bool
	Spans           []document.Range // of each word; a multiword token's words all have the token's
	token           document.Range   // of the last multiword token
	SpaceWords      int
	Fault           error
}

// Start begins a sentence, and keeps the builder's memory.
func (b *Builder) Start(s *document.Sentence, maxWords int) {
	*b = Builder{Sentence: s, MaxWords: maxWords, FirstID: 1, Spans: b.Spans[:0]}
}

// Fail notes a fault at the sentence's line, unless there is one already.
func (b *Builder) Fail(format string, args ...any) {
	b.FailWith(source.SyntaxErrorf(b.Sentence.Line, format, args...))
}

// FailWith is Fail for an error that names its own place.
func (b *Builder) FailWith(err error) {
	if b.Fault == nil {
		b.Fault = err
	}
}

// Add takes the next word or multiword token. After a fault it takes nothing.
func (b *Builder) Add(e *Entry) {
	s := b.Sentence
	switch {
	case b.Fault != nil:
		return
	case len(s.Words)-b.SpaceWords == b.MaxWords && !e.IsSpaceToken(), b.SpaceWords > 2*b.MaxWords,
		len(s.MultiwordTokens) > b.MaxWords:
		b.Fault = source.TooManyWords(s.Line, b.MaxWords)
		return
	case e.Last != 0:
		s.MultiwordTokens = append(s.MultiwordTokens, document.MultiwordToken{
			First: e.First, Last: e.Last, Form: e.Form, Feats: e.Feats, Misc: e.Misc,
		})
		b.token = e.Range
		return
	case IsWhiteSpace(e.Form):
		b.SpaceWords++
	}
	if len(s.Words) == 0 && e.ID != NoID {
		b.FirstID = e.ID
	}
	at := e.Range
	if LastMultiwordToken(s).Last > len(s.Words) {
		at = b.token
	} else if at.Start >= 0 && at.End < 0 {
		at.End = at.Start + utf8.RuneCountInString(e.Form)
	}
	s.Words, b.Spans = append(s.Words, e.Word), append(b.Spans, at)
}

// LastMultiwordToken is the zero token if there is none.
func LastMultiwordToken(s *document.Sentence) document.MultiwordToken {
	if len(s.MultiwordTokens) == 0 {
		return document.MultiwordToken{}
	}
	return s.MultiwordTokens[len(s.MultiwordTokens)-1]
}

// Finish returns the sentence. It has no words if all its entries were white space.
func (b *Builder) Finish() (*document.Sentence, error) {
	s := b.Sentence
	previous := 0
	for _, m := range s.MultiwordTokens {
		if m.First <= previous || m.Last < m.First || m.Last > len(s.Words) || m.Form == "" {
			b.Fail("the multiword token %s, over words %d to %d, is empty, overlaps another "+
				"or lies outside the sentence", notation.Quote(m.Form), m.First, m.Last)
		}
		previous = m.Last
	}
	if b.Fault != nil {
		return nil, b.Fault
	}
	b.renumberHeads()
	if b.SpaceWords > 0 {
		word := -1
		b.Spans = slices.DeleteFunc(b.Spans, func(document.Range) bool {
			word++
			return IsWhiteSpace(s.Words[word].Form)
		})
		DropSpaceWords(s)
	}
	if len(s.Words) > 0 {
		b.placeWords()
	}
	return s, nil
}

// renumberHeads turns heads into IDs where they count from the document's start, as spaCy's do.
func (b *Builder) renumberHeads() {
	words := b.Sentence.Words
	if b.FirstID != 1 {
		for i := range words {
			b.RootHeadsItself = b.RootHeadsItself || words[i].Head == b.FirstID+i
		}
	}
	if !b.RootHeadsItself {
		return
	}
	for i := range words {
		head := words[i].Head - b.FirstID
		switch {
		case head < 0 || head >= len(words):
			words[i].Head = document.NoHead
		case head == i:
			words[i].Head = 0
		default:
			words[i].Head = head + 1
		}
	}
}

// DropSpaceWords removes the tokens that spaCy makes of white space, which are
// no words, and renumbers what refers to the others.
func DropSpaceWords(s *document.Sentence) {
	isSpace := func(word document.Word) bool { return IsWhiteSpace(word.Form) }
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
			word.Head = document.NoHead
		default:
			word.Head = kept[word.Head]
		}
	}
	for i := range s.MultiwordTokens {
		m := &s.MultiwordTokens[i]
		m.First, m.Last = kept[m.First-1]+1, kept[m.Last]
	}
	s.MultiwordTokens = slices.DeleteFunc(s.MultiwordTokens,
		func(m document.MultiwordToken) bool { return m.Last <= m.First })
	s.Words = slices.DeleteFunc(s.Words, isSpace)
}

// Reusable returns an empty builder that has this one's memory.
func (b *Builder) Reusable() Builder { return Builder{Spans: b.Spans[:0]} }
