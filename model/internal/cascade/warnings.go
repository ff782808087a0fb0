package cascade

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/document"
)

// warnings says whether the sentence looks like another tag set, or else like another language.
func (s *Sentence) warnings(words []document.Word, unknownTags int) []document.Warning {
	if 2*unknownTags > len(words) || unknownTags > 0 && s.hasOverlappingTags(words) {
		return []document.Warning{s.unknownTagsWarning(words)}
	}
	if !s.model.WideVocabulary {
		return nil
	}
	unknown, lowercase, foreign := s.unknownWords()
	if !foreign {
		return nil
	}
	const format = "the model does not know %d of %d lower-case words. Is this another language?"
	return []document.Warning{{Code: document.WarnUnknownWords, Message: fmt.Sprintf(format, unknown, lowercase)}}
}

// Other English tag sets, such as Brown's and CLAWS, share their commonest tags
// with Penn's, and differ in about a third of the words.
const (
	// closedTagSet is the most tags of a set that training has surely seen whole.
	// A set with a tag for each inflection always has more to show.
	closedTagSet = 100
	// wordsPerStrangeTag is low enough for most sentences of such a set, and too high for a stray tag in a long one.
	wordsPerStrangeTag = 8
)

// hasOverlappingTags reports whether a good share of the words came with tags, of
// which the model knows none. Punctuation does not count: each treebank has its own.
func (s *Sentence) hasOverlappingTags(words []document.Word) bool {
	if !s.model.WideVocabulary || len(s.model.Tags.Fine) > closedTagSet {
		return false
	}
	strange := 0
	for i, hashed := range s.words {
		given := &words[i]
		isWord := strings.ContainsFunc(given.Form, unicode.IsLetter) && !strings.HasPrefix(given.Form, "-")
		if hashed.Fine == 0 && hashed.Coarse == 0 && given.XPOS+given.UPOS != "" && isWord {
			strange++
		}
	}
	return wordsPerStrangeTag*strange >= len(words)
}

// shownTags is how many of the model's own tags a warning shows.
const shownTags = 4

func (s *Sentence) unknownTagsWarning(words []document.Word) document.Warning {
	example, count := "", 0
	for i, hashed := range s.words {
		given := &words[i]
		if hashed.Fine == 0 && (hashed.Coarse == 0 || given.XPOS != "") {
			example = cmp.Or(example, given.XPOS, given.UPOS)
			count++
		}
	}
	known := s.model.Tags.Fine
	if len(known) == 0 {
		known = s.model.Tags.Coarse
	}
	const format = "the model does not know the tags of %d of %d words, such as %q; its own are like %s. " +
		"Is this another tag set or language? For another tag set, --retag predicts the model's own"
	return document.Warning{
		Code:    document.WarnUnknownTags,
		Message: fmt.Sprintf(format, count, len(words), example, strings.Join(known[:min(len(known), shownTags)], " ")),
	}
}

// Every language has the same UPOS tags, so only its words can give it away.
// Names and numbers are unknown in any text, so only lower-case words count.
const (
	// minLowercaseWords is how many a sentence needs before it can seem foreign.
	minLowercaseWords = 8
	// unknownPerKnown makes a sentence foreign when three quarters of those are unknown.
	unknownPerKnown = 3
)

// SeemsForeign reports whether the network knows so few of the words that they
// are likely of another language.
func (s *Sentence) SeemsForeign() bool {
	_, _, foreign := s.unknownWords()
	return foreign
}

// unknownWords counts the unknown ones among the lower-case words. The counts
// are whole only for a foreign sentence, since it stops once that is ruled out.
func (s *Sentence) unknownWords() (unknown, lowercase int, foreign bool) {
	vocabulary := s.model.Network.Encoder.Vocabulary
	known, start := 0, 0
	for i, end := range s.input.Ends {
		form := s.input.Keys[start]
		start = end
		if !s.words[i].Lowercase {
			continue
		}
		if !vocabulary.Knows(form) {
			unknown++
			continue
		}
		known++
		if unknownPerKnown*known > len(s.words)-known {
			return 0, 0, false
		}
	}
	lowercase = known + unknown
	return unknown, lowercase, lowercase >= minLowercaseWords && unknown >= unknownPerKnown*known
}
