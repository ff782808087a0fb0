package text

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
)

// Footnote marks and the markers of a list are asides: the sentences run as if they were not
// there. The network reads the other tokens, and then each aside joins its sentence.

// aside says on which side a token's sentence lies.
type aside uint8

const (
	notAside aside = iota
	footnoteMark
	listMarker
)

// findAsides fills s.asides, and returns the other tokens. They are valid until the next call.
func (s *Segmenter) findAsides(text string, tokens []document.Token) []document.Token {
	s.asides, s.prose = s.asides[:0], s.prose[:0]
	var list listReader
	var kind aside
	end := 0 // of the aside in hand
	for i, token := range tokens {
		if token.Start >= end {
			kind, end = listMarker, list.markerEnd(text, tokens, i)
		}
		if token.Start >= end && len(s.prose) > 0 {
			kind, end = footnoteMark, footnoteEnd(text, tokens[i-1], token)
		}
		if token.Start >= end {
			kind = notAside
			s.prose = append(s.prose, token)
		}
		s.asides = append(s.asides, kind)
	}
	return s.prose
}

// restoreAsides turns the odds of the tokens that the network read into those of all tokens.
func (s *Segmenter) restoreAsides() {
	read := len(s.odds) // counts those up to the token in hand
	s.odds = slices.Grow(s.odds, len(s.asides)-read)[:len(s.asides)]
	next := notAside
	for i, kind := range slices.Backward(s.asides) {
		switch {
		case kind == listMarker, next == footnoteMark:
			s.odds[i] = -certain
		case next == listMarker:
			s.odds[i] = certain
		default: // A footnote's last token takes the odds of the stop before it.
			s.odds[i] = s.odds[read-1]
		}
		if kind == notAside {
			read--
		}
		next = kind
	}
}

// addLeads keeps a sentence from ending at an abbreviation that leads on.
func (s *Segmenter) addLeads(text string, tokens []document.Token) {
	for i, token := range tokens[:len(tokens)-1] {
		if stem, dotted := CutDot(text[token.Start:token.End]); dotted {
			s.characters = appendCharacters(s.characters[:0], stem)
			m, before, following := s.tokenizer.model, text[tokens[max(i-1, 0)].Start:token.Start], text[tokens[i+1].Start:]
			if m.leadsOn(s.characters, following) || m.isInitial(before, s.characters, following) {
				s.odds[i] -= certain
			}
		}
	}
}

// splitLastInitial gives a sentence that ends in "vitamin C." its stop, which the tokenizer took for an initial's dot.
func splitLastInitial(text string, sentence *document.Segment, maxWords int) {
	count := len(sentence.Tokens)
	last := sentence.Tokens[count-1]
	letter, size := utf8.DecodeRuneInString(text[last.Start:last.End])
	isInitial := unicode.IsUpper(letter) && text[last.Start+size:last.End] == "." && last.Words == nil
	if isInitial && count > 1 && sentence.Words() < maxWords {
		dot := last.End - len(".")
		sentence.Tokens = append(sentence.Tokens[:count-1:count-1],
			document.Token{Start: last.Start, End: dot}, document.Token{Start: dot, End: last.End})
	}
}
