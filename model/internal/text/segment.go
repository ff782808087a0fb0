package text

import (
	"cmp"
	"fmt"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

const (
	// The network reads a long paragraph in windows of so many tokens, with some more on each side.
	windowTokens  = 512
	contextTokens = 32
)

// Segmenter splits passages into sentences and tokens.
type Segmenter struct {
	tokenizer  *Tokenizer
	vocabulary *nn.Vocabulary
	encoder    *nn.EncoderRunner
	scorer     *nn.ClassScorer

	hasher     features.Encoder
	characters []character
	input      *BreakInput
	lastWord   []int // by token of the window
	lines      []line
	// asides has an element for each token of the paragraph, and prose has those that are no asides.
	asides []aside
	prose  []document.Token
	// odds holds, for each token of the paragraph, the log-odds that a sentence ends after it.
	odds []int32
}

// NewSegmenter returns a segmenter for one goroutine.
func (m *Model) NewSegmenter() *Segmenter {
	network := m.Breaks.Network
	return &Segmenter{
		tokenizer:  m.Tokens.NewTokenizer(),
		vocabulary: network.Encoder.Vocabulary,
		encoder:    network.Encoder.NewRunner(),
		scorer:     network.Classes.NewScorer(),
		input:      m.Tokens.NewBreakInput(),
	}
}

// Segment segments and tokenizes a passage, in time and memory that grow in step with it.
func (s *Segmenter) Segment(passage document.Passage) (segments []document.Segment) {
	const usualBytesPerToken = 4
	text, maxWords := passage.Text, cmp.Or(max(passage.MaxWords, 0), document.DefaultMaxWords)
	tokens := make([]document.Token, 0, len(text)/usualBytesPerToken+1)
	if passage.Format == document.Tokens {
		tokens = splitAtSpaces(tokens, text)
	} else {
		tokens = s.tokenizer.Tokenize(tokens, text)
	}
	if len(tokens) > 0 && (passage.Format == document.Lines || passage.Format == document.Tokens) {
		return s.oneSentence(text, tokens, maxWords)
	}
	for len(tokens) > 0 {
		paragraph := tokens[:paragraphLength(text, tokens)]
		tokens = tokens[len(paragraph):]
		s.scoreBreaks(text, paragraph)
		segments = appendSentences(segments, paragraph, s.odds, maxWords)
	}
	if s.tokenizer.model.Revision >= Revision3 {
		for i := range segments {
			splitLastInitial(text, &segments[i], maxWords)
		}
	}
	return segments
}

// oneSentence is for a line that is known to be one, and is split only if it must be.
func (s *Segmenter) oneSentence(text string, tokens []document.Token, maxWords int) []document.Segment {
	if countWords(tokens) <= maxWords {
		return []document.Segment{{Tokens: tokens}}
	}
	s.scoreBreaks(text, tokens)
	highest := slices.Max(s.odds)
	for i := range s.odds {
		s.odds[i] -= highest // None is above 0 now, and they still say which place is the best.
	}
	return appendSentences(nil, tokens, s.odds, maxWords)
}

func splitAtSpaces(dst []document.Token, text string) []document.Token {
	for start, end := nextChunk(text, 0, len(text)); start < end; start, end = nextChunk(text, end, len(text)) {
		dst = append(dst, document.Token{Start: start, End: end})
	}
	return dst
}

func countWords(tokens []document.Token) int { return document.Segment{Tokens: tokens}.Words() }

// paragraphLength counts the tokens before the first blank line.
func paragraphLength(text string, tokens []document.Token) int {
	for i := 1; i < len(tokens); i++ {
		if lineBreaks(text[tokens[i-1].End:tokens[i].Start]) > 1 {
			return i
		}
	}
	return len(tokens)
}

// scoreBreaks fills s.odds.
func (s *Segmenter) scoreBreaks(text string, tokens []document.Token) {
	if s.tokenizer.model.Revision >= Revision3 {
		s.scoreWords(text, s.findAsides(text, tokens))
		s.restoreAsides()
		s.addLeads(text, tokens)
	} else {
		s.scoreWords(text, tokens)
	}
	s.lines = appendLines(s.lines[:0], text, tokens)
	addLayout(s.odds, text, tokens, s.lines)
}

// scoreWords fills s.odds with what the words alone say.
func (s *Segmenter) scoreWords(text string, tokens []document.Token) {
	s.odds = s.odds[:0]
	for start := 0; start < len(tokens); start += windowTokens {
		end := min(start+windowTokens, len(tokens))
		from, to := max(start-contextTokens, 0), min(end+contextTokens, len(tokens))
		s.fillInput(text, tokens[from:to])
		s.scorer.Read(s.encoder.Run(&s.input.Input))
		for _, word := range s.lastWord[start-from : end-from] {
			scores := s.scorer.Scores(word)
			s.odds = append(s.odds, int32(scores[SentenceEnds])-int32(scores[SentenceGoesOn]))
		}
	}
	s.addForeignStops(text, tokens)
}

func (s *Segmenter) fillInput(text string, tokens []document.Token) {
	s.input.Reset()
	s.lastWord = s.lastWord[:0]
	for i, token := range tokens {
		form, following := text[token.Start:token.End], ""
		if last := len(token.Words) - 1; last >= 0 {
			for j, word := range token.Words[:last] {
				s.input.Add(word, token.Words[j+1])
			}
			form = token.Words[last]
		}
		if i+1 < len(tokens) && tokens[i+1].Start == token.End {
			following = text[token.End:tokens[i+1].End]
		}
		s.lastWord = append(s.lastWord, s.input.Add(form, following))
	}
}

// addForeignStops ends a sentence at the full stop of a script that the network has
// not seen, such as "。" or "।", or after the closing quotes and brackets that follow it.
func (s *Segmenter) addForeignStops(text string, tokens []document.Token) {
	for i := 0; i < len(tokens); i++ {
		form := text[tokens[i].Start:tokens[i].End]
		last, size := utf8.DecodeLastRuneInString(form)
		if size == 1 || !unicode.Is(unicode.Sentence_Terminal, last) {
			continue
		}
		var stop features.Word
		s.hasher.EncodeForm(&stop, string(last))
		if s.vocabulary.Knows(features.AppendBreakInputs(nil, &stop, false)[0]) {
			continue
		}
		for ; i+1 < len(tokens) && tokens[i+1].Start == tokens[i].End; i++ {
			next, _ := utf8.DecodeRuneInString(text[tokens[i+1].Start:])
			if !unicode.In(next, unicode.Pe, unicode.Pf, unicode.Sentence_Terminal) {
				break
			}
			s.odds[i] -= certain
		}
		s.odds[i] += certain
	}
}

// appendSentences splits a paragraph wherever a break is more likely than not, and wherever it must.
func appendSentences(
	segments []document.Segment, tokens []document.Token, odds []int32, maxWords int,
) []document.Segment {
	for len(tokens) > 0 {
		length, words, ended := 0, 0, false
		for !ended && (length == 0 || words+countWords(tokens[length:length+1]) <= maxWords) {
			words += countWords(tokens[length : length+1])
			ended = odds[length] > 0 || length+1 == len(tokens)
			length++
		}
		var warnings []document.Warning
		if !ended {
			// The best place in the second half, so that the parts do not get ever shorter.
			half := odds[length/2 : length]
			length = length/2 + slices.Index(half, slices.Max(half)) + 1
			message := fmt.Sprintf("the sentence goes on past the limit of %d words, so it was cut here", maxWords)
			warnings = []document.Warning{{Code: document.WarnLongSentence, Message: message}}
		}
		if words > maxWords {
			tokens[0].Words = nil // One token alone has too many.
		}
		segments = append(segments, document.Segment{Tokens: tokens[:length:length], Warnings: warnings})
		tokens, odds = tokens[length:], odds[length:]
	}
	return segments
}
