package checked

import (
	"hash/maphash"
	"math/bits"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll"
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

func isPassage(input *conll.Sentence) bool { return input.Passage != nil }

// KindOf returns an input's kind.
func KindOf(input *conll.Sentence) Kind {
	switch {
	case isPassage(input):
		return Text
	case !input.Tagged():
		return Untagged
	}
	return Tagged
}

// Probe returns the probe as an input of this kind.
func (k Kind) Probe() *conll.Sentence {
	switch k {
	case Text:
		return textProbe()
	case Untagged:
		return untaggedProbe()
	}
	return Probe()
}

func wordsOf(input *conll.Sentence) int {
	if isPassage(input) {
		return input.Passage.EstimateWords()
	}
	return len(input.Words)
}

// SuitsAsControl reports whether an input can test a plugin again and again. A long
// passage would be slow, and one of white space alone would test nothing.
func SuitsAsControl(input *conll.Sentence) bool {
	if !isPassage(input) {
		return true
	}
	text := input.Passage.Text
	return len(text) <= maxControlBytes && strings.TrimFunc(text, conll.IsSpace) != ""
}

// WithWord returns an input like the given one, that has the word among its own.
func WithWord(input *conll.Sentence, word string) *conll.Sentence {
	if isPassage(input) {
		passage := *input.Passage
		passage.Text = word + " " + passage.Text
		return &conll.Sentence{Passage: &passage}
	}
	words := slices.Clone(input.Words)
	if len(words) > 0 {
		words[len(words)/2].Form = word
	}
	return &conll.Sentence{Words: words}
}

// Hash returns a hash of an input's text or word forms. Tags do not count.
func Hash(seed maphash.Seed, input *conll.Sentence) (hash uint64) {
	if isPassage(input) {
		hash = maphash.String(seed, input.Passage.Text)
	}
	for i := range input.Words {
		hash = bits.RotateLeft64(hash, 1) + maphash.String(seed, input.Words[i].Form)
	}
	return hash
}

// Clone copies what a plugin sees of an input, and shares no memory with it.
func Clone(input *conll.Sentence) *conll.Sentence {
	if isPassage(input) {
		passage := *input.Passage
		passage.Text = strings.Clone(passage.Text)
		return &conll.Sentence{Passage: &passage}
	}
	words := make([]conll.Word, len(input.Words))
	for i, word := range input.Words {
		words[i] = conll.Word{
			Form: strings.Clone(word.Form), Lemma: strings.Clone(word.Lemma), Feats: strings.Clone(word.Feats),
			UPOS: strings.Clone(word.UPOS), XPOS: strings.Clone(word.XPOS),
			Head: word.Head, Deprel: strings.Clone(word.Deprel),
		}
	}
	return &conll.Sentence{Words: words}
}
