// Package meaning goes from a sentence's tree to what it says, in stages that are a package each:
//
//	enhanced := enhance.Enhance(sentence, en.Lexicon())
//	found := relations.Read(enhanced, en.Lexicon())
//
// The stages share the view of a sentence in package syntax. They hold no words, and
// never guess the language: the caller gives them a lexicon, such as that of package en.
package meaning

import (
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/en"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
)

// english is an ISO 639-1 code.
const english = "en"

// Identify returns "en" for a sentence that shows a sign of English, and otherwise "".
// One word is enough: a common one, or one with a Penn tag. Treebanks of Chinese
// borrow those tags, so that word must be in ASCII.
func Identify(s *document.Sentence) string {
	for i := range s.Words {
		word := &s.Words[i]
		if en.PennTags[word.XPOS] && word.Form != "" && word.Form[0] < utf8.RuneSelf {
			return english
		}
		if word.XPOS == "" && en.CommonWords[strings.ToLower(word.Form)] {
			return english
		}
	}
	return ""
}

// LexiconOf returns the words of a language, given its code. For any other it returns
// the English words that are harmless elsewhere.
func LexiconOf(language string) *lexicon.Lexicon {
	if language == english {
		return en.Lexicon()
	}
	return en.Doubtful
}
