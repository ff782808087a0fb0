package document

import (
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/internal/notation"
)

// Origin places a sentence in its source.
type Origin struct {
	// Text is the sentence's stretch of the source, line breaks and all, or "" if only its words are known.
	Text string
	// Start counts the code points before Text in the document's source, or is -1.
	Start int
	// Words has each word's place in Text. A sentence has them from the moment that it is segmented. They are
	// nil in one that came as words.
	Words []Range
	// Plain is nil unless Text has markup. [Sentence.Text] and [Sentence.Offsets] then return what is in it.
	Plain *Plain

	// Envelope is that of the sentence's document, and EndsEnvelope marks the last sentence in it.
	Envelope     Envelope
	EndsEnvelope bool
	// ID and Members are what a sentence that came as a JSON object had beside its words: its "id" as JSON, so
	// that a number stays one, and its other members, each as `"key":value,`.
	ID      string
	Members []byte
}

// Offsets returns each word's place in [Sentence.Text]. The words of a multiword token share its range, unless
// they spell it. Words that came beside their text are aligned with it, and one that it lacks has [NoRange].
func (s *Sentence) Offsets() []Range {
	if s.hasMarkup() {
		return s.Origin.Plain.Words
	}
	if s.Origin != nil && len(s.Origin.Words) == len(s.Words) {
		return s.Origin.Words
	}
	text := s.Text()
	ranges := make([]Range, 0, len(s.Words))
	position := 0
	for t := range s.SurfaceTokens {
		found := NoRange
		if skip, length := notation.FindToken(text, t.Form); length > 0 {
			found.Start = position + utf8.RuneCountInString(text[:skip])
			found.End = found.Start + utf8.RuneCountInString(text[skip:skip+length])
			text, position = text[skip+length:], found.End
		}
		ranges = appendWordRanges(ranges, s.Words[t.First:t.Last+1], t.Form, found)
	}
	return ranges
}

func (s *Sentence) hasMarkup() bool {
	return s.Origin != nil && s.Origin.Plain != nil && len(s.Origin.Words) == len(s.Words)
}

// Source returns the sentence's stretch of the source, markup and all, with each word's place in it.
func (s *Sentence) Source() (text string, words []Range) {
	if s.hasMarkup() {
		return s.Origin.Text, s.Origin.Words
	}
	return s.Text(), s.Offsets()
}

// appendWordRanges appends a range for each of a token's words.
func appendWordRanges(ranges []Range, words []Word, form string, whole Range) []Range {
	spelt := len(words) > 1 && whole != NoRange && spell(words, form)
	at := whole
	for i := range words {
		if spelt {
			at.End = at.Start + utf8.RuneCountInString(words[i].Form)
		}
		ranges = append(ranges, at)
		if spelt {
			at.Start = at.End
		}
	}
	return ranges
}

func spell(words []Word, form string) bool {
	for i := range words {
		var found bool
		form, found = strings.CutPrefix(form, words[i].Form)
		if !found {
			return false
		}
	}
	return form == ""
}

// Range is a stretch of text, counted in code points.
type Range struct{ Start, End int }

// NoRange stands where a place is not known.
var NoRange = Range{-1, -1}
