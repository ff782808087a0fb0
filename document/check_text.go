package document

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/internal/bytescan"
	"github.com/arcstream/arcstream/internal/notation"
)

const (
	// maxColumnBytes bounds a tag, a list of features, or what a word adds to its form or token.
	maxColumnBytes = 1024
	// wholeTokenBytes is the size up to which a token of the format Tokens must stay
	// whole. A segmenter may cut a longer one, which is no word in any language.
	wholeTokenBytes = 256
)

// Check reports why segments are not a segmentation of the passage. Their tokens
// must cover all that is not white space, once and in order. No sentence may pass
// MaxWords or hold a blank line, and what the format settles must be kept.
func (p *Passage) Check(segments []Segment) error {
	covered := 0
	for i, segment := range segments {
		if err := p.checkSegment(segment, covered); err != nil {
			return fmt.Errorf("sentence %d: %w", i+1, err)
		}
		covered = segment.end()
	}
	if err := checkGap(p.Text[covered:]); err != nil {
		return err
	}
	isOneSentence := p.Format == Lines || p.Format == Tokens
	if isOneSentence && len(segments) > 1 && !slices.ContainsFunc(segments, Segment.isCutShort) {
		return fmt.Errorf("a line of the format %s is one sentence, and was cut into %d", p.Format, len(segments))
	}
	return nil
}

// checkSegment checks a sentence that follows the first covered bytes.
func (p *Passage) checkSegment(segment Segment, covered int) error {
	if len(segment.Tokens) == 0 {
		return errors.New("it has no tokens")
	}
	limit := cmp.Or(max(p.MaxWords, 0), DefaultMaxWords)
	words := segment.Words()
	if words > limit && len(segment.Tokens) > 1 {
		return fmt.Errorf("it has %d words, over the limit of %d", words, limit)
	}
	for i, token := range segment.Tokens {
		if err := p.checkToken(token, covered); err != nil {
			return fmt.Errorf("token %d: %w", i+1, err)
		}
		gap := p.Text[covered:token.Start]
		if i > 0 && len(gap) > 1 && p.Format == Text && notation.CountLineBreaks(gap) > 1 {
			return fmt.Errorf("it goes on past the blank line before token %d", i+1)
		}
		covered = token.End
	}
	return nil
}

func (p *Passage) checkToken(token Token, covered int) error {
	text := p.Text
	if token.Start < covered || token.End <= token.Start || token.End > len(text) {
		return fmt.Errorf("the bytes %d to %d are none, or not within %d to %d",
			token.Start, token.End, covered, len(text))
	}
	if !utf8.RuneStart(text[token.Start]) || token.End < len(text) && !utf8.RuneStart(text[token.End]) {
		return fmt.Errorf("the bytes %d to %d start or end inside a character", token.Start, token.End)
	}
	if err := checkGap(text[covered:token.Start]); err != nil {
		return err
	}
	form := text[token.Start:token.End]
	if !isPrintableASCII(form) && strings.ContainsFunc(form, IsSpace) {
		return fmt.Errorf("%s holds white space", notation.Quote(form))
	}
	if p.Format == Tokens && token.Start > 0 && token.Start == covered && isShortToken(text, token.Start) {
		return fmt.Errorf("%s was cut from a token of the format tokens", notation.Quote(form))
	}
	if len(token.Words) == 1 {
		return fmt.Errorf("the multiword token %s has one word", notation.Quote(form))
	}
	for _, word := range token.Words {
		fits := word != "" && len(word) <= len(form)+maxColumnBytes
		if !fits || !utf8.ValidString(word) || strings.ContainsFunc(word, IsSpace) {
			return fmt.Errorf("%s has the word %s, which is not safe in a column",
				notation.Quote(form), notation.Quote(word))
		}
	}
	return nil
}

// isPrintableASCII is a quick test for the usual word or tag, which has nothing to object to. A space is not printable.
func isPrintableASCII(text string) bool {
	for i := range len(text) {
		if text[i] <= ' ' || text[i] >= unicode.MaxASCII {
			return false
		}
	}
	return true
}

func checkGap(gap string) error {
	if gap == "" || gap == " " {
		return nil
	}
	left := strings.TrimFunc(gap, IsSpace)
	if left != "" {
		return fmt.Errorf("no token covers %s", notation.Quote(left))
	}
	return nil
}

// isShortToken reports whether the text around a place has white space, or its
// ends, within wholeTokenBytes of each other.
func isShortToken(text string, at int) bool {
	before, after := text[max(at-wholeTokenBytes, 0):at], text[at:min(at+wholeTokenBytes, len(text))]
	isToken := func(r rune) bool { return !IsSpace(r) }
	left := len(before) - len(strings.TrimRightFunc(before, isToken))
	right := len(after) - len(strings.TrimLeftFunc(after, isToken))
	return left+right <= wholeTokenBytes
}

// CheckTags reports why tags are not a tagger's answer for the sentence. Some word
// must get a tag, and every value must be safe in a column.
func (s *Sentence) CheckTags(tags []Tags) error {
	if len(tags) != len(s.Words) {
		return fmt.Errorf("%d sets of tags for %d words", len(tags), len(s.Words))
	}
	if !slices.ContainsFunc(tags, func(t Tags) bool { return t.UPOS != "" || t.XPOS != "" }) {
		return errors.New("no word has a tag")
	}
	for i := range tags {
		// A lemma may repeat whatever its form holds. The writers clean both alike.
		lemma, form := tags[i].Lemma, s.Words[i].Form
		addsControl := !isPrintableASCII(lemma) && strings.ContainsFunc(lemma, isControl) &&
			!strings.ContainsFunc(form, isControl)
		if addsControl || len(lemma) > 2*len(form)+maxColumnBytes {
			return fmt.Errorf("word %d has the lemma %s, which is not safe in a column", i+1, notation.Quote(lemma))
		}
	}
	return checkTagColumns(tags)
}

func isControl(r rune) bool { return r != ' ' && notation.BreaksLine(r) || unicode.IsControl(r) }

// checkTagColumns is the part of the check that needs no sentence.
func checkTagColumns(tags []Tags) error {
	for i := range tags {
		for _, value := range [...]string{tags[i].UPOS, tags[i].XPOS, tags[i].Feats} {
			if !isSafeTag(value) {
				return fmt.Errorf("word %d has the tag %s, which is not safe in a column", i+1, notation.Quote(value))
			}
		}
	}
	return nil
}

// isSafeTag allows "|", which features and some treebanks' XPOS have.
func isSafeTag(tag string) bool {
	blanks, ascii := bytescan.CountBlanks(tag)
	if blanks > 0 || len(tag) > maxColumnBytes {
		return false
	}
	return ascii || utf8.ValidString(tag) && !strings.ContainsFunc(tag, IsSpace)
}
