// Package meaning goes from a sentence's tree to what it says, in stages that are a package each:
//
//	graph := enhance.Graph(sentence, en.Lexicon())
//	found := relations.Read(graph)
//
// The stages share the view of a sentence in package syntax. They hold no words, and
// never guess the language: the caller gives them a lexicon, such as that of package en.
package meaning

import (
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/de"
	"github.com/arcstream/arcstream/internal/meaning/en"
	"github.com/arcstream/arcstream/internal/meaning/es"
	"github.com/arcstream/arcstream/internal/meaning/fr"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/pt"
)

// lexicons go by ISO 639-1 codes. Each is built when it is first asked for.
var lexicons = map[string]func() *lexicon.Lexicon{
	"de": de.Lexicon,
	"en": en.Lexicon,
	"es": es.Lexicon,
	"fr": fr.Lexicon,
	"pt": pt.Lexicon,
}

// LexiconOf returns the words of a sentence's language. For a language that has none here, it
// returns the English words that are harmless elsewhere.
func LexiconOf(s *document.Sentence) *lexicon.Lexicon {
	// A short sentence of any treebank is English by default, and only its tags can tell whether it is.
	isInDoubt := s.Language == "" || s.Language == "en" && s.LanguageIsDefault
	if own, isListed := lexicons[s.Language]; isListed && !isInDoubt {
		return own()
	}
	if showsEnglish(s) {
		return en.Lexicon()
	}
	return en.Doubtful
}

// showsEnglish takes one word for enough: a common one, or one with a Penn tag. Treebanks of Chinese
// borrow those tags, so that word must be in ASCII.
func showsEnglish(s *document.Sentence) bool {
	for i := range s.Words {
		word := &s.Words[i]
		if en.PennTags[word.XPOS] && word.Form != "" && word.Form[0] < utf8.RuneSelf {
			return true
		}
		if word.XPOS == "" && en.CommonWords[strings.ToLower(word.Form)] {
			return true
		}
	}
	return false
}
