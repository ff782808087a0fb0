package checked

import (
	"hash/maphash"
	"math/bits"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
)

// A plugin's input is a sentence of words, or a passage of plain text. This file
// answers the failure policy's questions about either, so that it need not tell them apart.

// Kind says how many of a plugin's stages an input goes through. Each goes through
// those of the kinds before it.
type Kind int32

// The kinds of input, and their number.
const (
	Tagged Kind = iota
	Untagged
	Text
	Kinds
)

// maxControlBytes keeps a passage that serves as a control quick to parse.
const maxControlBytes = 1024

func isRaw(input document.Unit) bool {
	_, raw := input.(*document.RawText)
	return raw
}

// KindOf returns an input's kind.
func KindOf(input document.Unit) Kind {
	switch {
	case isRaw(input):
		return Text
	case !input.Tagged():
		return Untagged
	}
	return Tagged
}

// Probe returns the probe as an input of this kind.
func (k Kind) Probe() document.Unit {
	switch k {
	case Text:
		return textProbe()
	case Untagged:
		return untaggedProbe()
	}
	return Probe()
}

// SuitsAsControl reports whether an input can test a plugin again and again. A long
// passage would be slow, and one of white space alone would test nothing.
func SuitsAsControl(input document.Unit) bool {
	raw, isRaw := input.(*document.RawText)
	return !isRaw || len(raw.Text) <= maxControlBytes && strings.TrimFunc(raw.Text, document.IsSpace) != ""
}

// WithWord returns an input like the given one, that has the word among its own.
func WithWord(input document.Unit, word string) document.Unit {
	if raw, isRaw := input.(*document.RawText); isRaw {
		passage := raw.Passage
		passage.Text = word + " " + passage.Text
		return &document.RawText{Passage: passage}
	}
	words := slices.Clone(input.(*document.Sentence).Words)
	if len(words) > 0 {
		words[len(words)/2].Form = word
	}
	return &document.Sentence{Words: words, Language: input.(*document.Sentence).Language}
}

// Hash returns a hash of an input's text or word forms. Tags do not count.
func Hash(seed maphash.Seed, input document.Unit) (hash uint64) {
	if raw, isRaw := input.(*document.RawText); isRaw {
		return maphash.String(seed, raw.Text)
	}
	words := input.(*document.Sentence).Words
	for i := range words {
		hash = bits.RotateLeft64(hash, 1) + maphash.String(seed, words[i].Form)
	}
	return hash
}

// Clone copies what a plugin sees of an input, and shares no memory with it.
func Clone(input document.Unit) document.Unit {
	if raw, isRaw := input.(*document.RawText); isRaw {
		passage := raw.Passage
		passage.Text = strings.Clone(passage.Text)
		return &document.RawText{Passage: passage}
	}
	sentence := input.(*document.Sentence)
	words := make([]document.Word, len(sentence.Words))
	for i, word := range sentence.Words {
		words[i] = document.Word{
			Form: strings.Clone(word.Form), Lemma: strings.Clone(word.Lemma), Feats: strings.Clone(word.Feats),
			UPOS: strings.Clone(word.UPOS), XPOS: strings.Clone(word.XPOS),
			Head: word.Head, Deprel: strings.Clone(word.Deprel),
		}
	}
	return &document.Sentence{Words: words, Language: strings.Clone(sentence.Language)}
}
