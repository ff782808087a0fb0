package features

import (
	"math/bits"
	"slices"
)

// Groups is a set of the LxMLS lab's groups of features.
type Groups uint8

// The groups.
const (
	Basic    Groups = 1 << iota // the tags and morphology of a part's words
	Lexical                     // their forms and lemmas
	Distance                    // the direction and length of its arcs
	Context                     // the words around and between them
	// BothTags adds a second copy of every template, with fine tags for coarse ones and
	// coarse for fine, as in Koo and Collins' section 7.1. See [Sentence.Twin]. It doubles
	// the time, so All leaves it out, and has both copies of the main templates only.
	BothTags
	All = Basic | Lexical | Distance | Context
)

// atoms is what a template can look at in one word.
type atoms struct {
	word, lemma, suffix, morph uint32
	coarse, fine               uint32
	prevCoarse, nextCoarse     uint32
	prevFine, nextFine         uint32
	prevWord, nextWord         uint32
}

// rotate gives a word another role, so that a sum of hashes tells which word stood where.
func (a *atoms) rotate(from *atoms, by int) {
	r := func(x uint32) uint32 { return bits.RotateLeft32(x, by) }
	a.word = r(from.word)
	a.lemma = r(from.lemma)
	a.suffix = r(from.suffix)
	a.morph = r(from.morph)
	a.coarse = r(from.coarse)
	a.fine = r(from.fine)
	a.prevCoarse = r(from.prevCoarse)
	a.nextCoarse = r(from.nextCoarse)
	a.prevFine = r(from.prevFine)
	a.nextFine = r(from.nextFine)
	a.prevWord = r(from.prevWord)
	a.nextWord = r(from.nextWord)
}

// token is a position of the sentence, in each role.
type token struct {
	head, mod, sib, other atoms
	attributes            []Attribute
	tag                   uint64 // a bit that stands for the coarse tag in this sentence
	punctuation           int32  // marks so far, this one included
	coordinator           bool
}

// Sentence gives the features of one sentence's parts. Position 0 is the root.
// Its zero value is ready for Reset.
type Sentence struct {
	groups Groups
	tokens []token
	tags   []uint32 // the coarse tag that each bit stands for

	twin    *Sentence
	swapped []Word
}

var (
	rootWord = Word{Form: t(1001), Lemma: t(1001), Coarse: t(1002), Fine: t(1002)}
	edgeWord = Word{Form: t(1003), Lemma: t(1003), Coarse: t(1004), Fine: t(1004)}
	// absent is the sibling of a first modifier.
	absent = atoms{
		word: t(1005), lemma: t(1006),
		suffix: t(1007), morph: t(1008),
		coarse: t(1009), fine: t(1010),
		prevCoarse: t(1011), nextCoarse: t(1012),
		prevFine: t(1013), nextFine: t(1014),
		prevWord: t(1015), nextWord: t(1016),
	}

	// coordinators are the names that tag sets give to a coordinating conjunction.
	coordinators = [...]uint32{Tag("CCONJ"), Tag("CONJ"), Tag("CC"), Tag("KON"), Tag("conj-c")}
)

func or(value, fallback uint32) uint32 {
	if value == 0 {
		return fallback
	}
	return value
}

// Reset starts on a sentence. A missing lemma falls back on the form, and either tag on the other.
func (s *Sentence) Reset(words []Word, groups Groups) {
	s.groups, s.tags = groups, s.tags[:0]
	s.tokens = slices.Grow(s.tokens[:0], len(words)+1)[:len(words)+1]
	prev, w, punctuation := &edgeWord, &rootWord, int32(0)
	for i := range s.tokens {
		next := &edgeWord
		if i < len(words) {
			next = &words[i]
		}
		tok := &s.tokens[i]
		a := &tok.head
		// The odd factors keep attributes that hold the same text apart.
		a.word = w.Form
		a.lemma = or(w.Lemma, w.Form) * 3
		a.suffix = w.Suffix * 5
		a.morph = w.Morph
		a.coarse = or(w.Coarse, w.Fine)
		a.fine = or(w.Fine, w.Coarse) * 7
		a.prevCoarse = or(prev.Coarse, prev.Fine) * 0x2545F491
		a.prevFine = or(prev.Fine, prev.Coarse) * 0x4F6CDD1D
		a.prevWord = prev.Form * 0x6C8E9CF5
		a.nextCoarse = or(next.Coarse, next.Fine) * 0x7FEB352D
		a.nextFine = or(next.Fine, next.Coarse) * 0x846CA68B
		a.nextWord = next.Form * 0xC2B2AE35
		tok.mod.rotate(a, 9)
		tok.sib.rotate(a, 17)
		tok.other.rotate(a, 25)
		if w.Punctuation {
			punctuation++
		}
		tok.attributes, tok.tag, tok.punctuation = w.Attributes, s.tagBit(a.coarse), punctuation
		tok.coordinator = slices.Contains(coordinators[:], a.coarse) || w.Fine == coordinators[len(coordinators)-1]
		prev, w = w, next
	}
	if groups&BothTags != 0 {
		s.resetTwin(words)
	}
}

func (s *Sentence) resetTwin(words []Word) {
	s.swapped = append(s.swapped[:0], words...)
	for i := range s.swapped {
		w := &s.swapped[i]
		w.Coarse, w.Fine = w.Fine, w.Coarse
	}
	if s.twin == nil {
		s.twin = new(Sentence)
	}
	s.twin.Reset(s.swapped, s.groups&^BothTags)
	for i := range s.tokens {
		s.twin.tokens[i].coordinator = s.tokens[i].coordinator // Few sets of fine tags have a name that we know.
	}
}

// Twin returns the sentence with each word's two tags swapped, if its groups have
// BothTags, and else nil. A part's features are then those of both.
func (s *Sentence) Twin() *Sentence {
	if s.groups&BothTags == 0 {
		return nil
	}
	return s.twin
}

func (s *Sentence) tagBit(tag uint32) uint64 {
	i := slices.Index(s.tags, tag)
	if i < 0 && len(s.tags) < 64 {
		i, s.tags = len(s.tags), append(s.tags, tag)
	}
	return 1 << uint(i) // 0 for the tags after the 64th
}

func (s *Sentence) sibling(head, sib int) *atoms {
	if sib == head {
		return &absent
	}
	return &s.tokens[sib].sib
}

// lengthVariants holds the variant of each length from 0. The last serves all that are longer.
var lengthVariants = [...]uint8{1, 1, 2, 3, 4, 5, 6, 6, 6, 6, 6, 7}

// shape returns the seed for the direction of an arc, and the variant for a length.
func (s *Sentence) shape(head, mod, length int) (seed, variant uint32) {
	if s.groups&Distance == 0 {
		return 0, 0
	}
	if mod < head {
		seed = t(1020)
	}
	return seed, uint32(lengthVariants[min(max(length, -length), len(lengthVariants)-1)])
}

// place is a seed for where a third position lies: before, between or after two others.
func (s *Sentence) place(third, head, mod int) (seed uint32) {
	if s.groups&Distance == 0 {
		return 0
	}
	if third < head {
		seed += t(1021)
	}
	if third < mod {
		seed += t(1022)
	}
	return seed
}

func flag(condition bool, seed uint32) uint32 {
	if condition {
		return seed
	}
	return 0
}
