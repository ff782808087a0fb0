package assemble

import (
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// placeWords keeps the offsets that the input gave, and marks the tokens that touch.
func (b *Builder) placeWords() {
	s, first := b.Sentence, b.Spans[0]
	if s.Origin == nil || s.Origin.Text == "" {
		b.rebuildText()
	} else if s.Origin.Start < 0 && first.Start > 0 {
		skip, _ := notation.FindToken(s.Origin.Text, s.Words[0].Form)
		start := first.Start - utf8.RuneCountInString(s.Origin.Text[:skip])
		if start > 0 {
			s.Origin.Start = start
		}
	}
	if s.Origin != nil && s.Origin.Text != "" {
		markSpacing(s)
	}
}

// rebuildText makes a text in which each token stands at the offset that the
// input gave it, if all have one.
func (b *Builder) rebuildText() {
	// The gaps become spaces, so a few digits must not be able to ask for megabytes.
	const spacePerWord, spacePerSentence = 64, 1024
	s := b.Sentence
	var text strings.Builder
	end, space := b.Spans[0].Start, spacePerSentence+spacePerWord*len(s.Words)
	for t := range s.SurfaceTokens {
		at := b.Spans[t.First]
		space -= at.Start - end
		if at.Start < 0 || at.End <= at.Start || at.Start < end || space < 0 {
			return
		}
		for range at.Start - end {
			text.WriteByte(' ')
		}
		written := notation.Spellings[t.Form]
		if at.End-at.Start == 1 && written != nil {
			t.Form = written[0]
		}
		text.WriteString(t.Form)
		end = at.End
	}
	if s.Origin == nil {
		s.Origin = &document.Origin{}
	}
	s.Origin.Text, s.Origin.Start = text.String(), b.Spans[0].Start
}

// markSpacing adds SpaceAfter=No to each token that the next one touches.
func markSpacing(s *document.Sentence) {
	text, multiwords := s.Origin.Text, s.MultiwordTokens
	var previous *string // the MISC of the last token, if that was found in the text
	for t := range s.SurfaceTokens {
		misc := &s.Words[t.First].Misc
		if len(multiwords) > 0 && multiwords[0].First == t.First+1 {
			misc, multiwords = &multiwords[0].Misc, multiwords[1:]
		}
		skip, length := notation.FindToken(text, t.Form)
		if length == 0 {
			previous = nil
			continue
		}
		if previous != nil && skip == 0 {
			_, marked := notation.Attribute(*previous, "SpaceAfter")
			if !marked {
				*previous = notation.WithAttribute(*previous, "SpaceAfter=No")
			}
		}
		text, previous = text[skip+length:], misc
	}
}
