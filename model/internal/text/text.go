// Package text turns plain text into tagged words, in integers, so that the
// result is the same on every CPU. Each stage is learned from a treebank:
//
//	tokenize.go  splits what stands between spaces into tokens, and tokens into words
//	expansion.go gives the words of a token that they do not spell
//	segment.go   finds the ends of sentences, with a small network over the words
//	tag.go       reads each word's tags off the parser's own network
//	lemma.go     gives lemmas, by a dictionary and by edit rules
//
// The code knows Unicode's kinds of character, web addresses, footnote marks, and how lines and
// lists are laid out. It knows nothing of any one language.
//
// A [Model] never changes, and may be shared. A [Segmenter] and a [Tagger] serve one goroutine.
package text

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/model/internal/nn"
)

// Revision numbers the rules and the features that a stage was trained under. A stage keeps
// to its own, so that a user's model gives what it gave. Each has the number of the file
// format that brought it, but for those of version 2, which stored none and so have 0.
type Revision int

// Revision3 reads words in their normal spelling, knows footnote marks, lists and the names of
// programs, and weighs a lemma by how well it is known.
const Revision3 Revision = 3

// Model holds the stages. The tagger's weights are not here: they are a head of the parser's network.
type Model struct {
	Tokens TokenModel `json:"tokens"`
	Breaks BreakModel `json:"breaks"`
	// Tags are the classes of that head, most frequent first.
	Tags   []Tag      `json:"tags"`
	Lemmas LemmaModel `json:"lemmas"`
}

// The sections of a model file that hold a Model. The first is JSON, and has all but the weights.
const (
	listSection       = "text/lists"
	tokenSection      = "text/tokens"
	lexiconSection    = "text/lexicon"
	breakSection      = "text/breaks"
	lemmaSection      = "text/lemmas"
	dictionarySection = "text/dictionary"
)

// Store adds the model to a file's sections.
func (m *Model) Store(sections map[string][]byte) (err error) {
	sections[tokenSection] = nn.Bytes(m.Tokens.Table)
	sections[lexiconSection] = m.Tokens.Lexicon
	sections[breakSection] = m.Breaks.Network.Marshal()
	sections[lemmaSection] = nn.Bytes(m.Lemmas.Table)
	sections[dictionarySection] = m.Lemmas.Dictionary
	sections[listSection], err = json.Marshal(m)
	return err
}

// Load is the inverse of Store, and keeps using the sections. It returns nil if they hold no Model.
func Load(sections map[string][]byte) (m *Model, err error) {
	lists, present := sections[listSection]
	if !present {
		return nil, nil
	}
	m = new(Model)
	if err := json.Unmarshal(lists, m); err != nil {
		return nil, fmt.Errorf("its section %q: %w", listSection, err)
	}
	m.Tokens.Table = nn.Weights(sections[tokenSection])
	m.Tokens.Lexicon = sections[lexiconSection]
	m.Lemmas.Table = nn.Weights(sections[lemmaSection])
	m.Lemmas.Dictionary = sections[dictionarySection]
	m.Breaks.Network, err = nn.Unmarshal(sections[breakSection], m.Breaks.Sizes, nn.Outputs{Classes: BreakClasses})
	if err != nil {
		return nil, err
	}
	return m, m.check()
}

// check is for a file that has a right checksum, but that this program did not write.
func (m *Model) check() error {
	switch {
	case !nn.IsTableSize(len(m.Tokens.Table), nn.KeyVariants),
		!nn.IsTableSize(len(m.Lemmas.Table), nn.KeyVariants),
		!nn.IsTableSize(len(m.Tokens.Lexicon), entrySize),
		!nn.IsTableSize(len(m.Lemmas.Dictionary), entrySize):
		return errors.New("a table for plain text has an impossible size")
	case len(m.Tags) == 0:
		return errors.New("its tagger has no tags")
	}
	var texts []string
	for _, tag := range m.Tags {
		texts = append(texts, tag.UPOS, tag.XPOS, tag.Feats)
	}
	for _, rule := range m.Lemmas.Rules {
		texts = append(texts, rule.AddPrefix, rule.AddSuffix)
	}
	for form, words := range m.Tokens.Expansions {
		if len(words) < 2 || slices.Contains(words, "") {
			return fmt.Errorf("the multiword token %q lacks words", form)
		}
		texts = append(texts, words...)
	}
	for ending, words := range m.Tokens.Endings {
		if len(words) < 2 || slices.Contains(words[1:], "") {
			return fmt.Errorf("the ending %q lacks words", ending)
		}
		texts = append(texts, words...)
	}
	for _, text := range texts {
		if strings.ContainsAny(text, "\t\r\n") {
			return fmt.Errorf("the tag or word %q cannot stand in a column", text)
		}
	}
	return nil
}
