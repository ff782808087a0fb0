package train

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/normal"
	"github.com/arcstream/arcstream/model/internal/text"
)

// Corpus holds trees in twelve bytes a word, so that millions fit in memory. Its zero value is empty.
type Corpus struct {
	// entries lists each distinct word once, and labels each label.
	entries      []entry
	entryNumbers map[wordType]uint32
	labels       []string
	labelNumbers map[string]uint32

	words     []storedWord
	sentences []storedSentence
	// multiwords has, by a sentence's number, its multiword tokens.
	multiwords map[int][]document.MultiwordToken
}

// wordType is a word apart from its sentence.
type wordType struct {
	form, lemma string
	tag         text.Tag
}

// typeOf spells the word as a model will see it.
func typeOf(w *document.Word) wordType {
	return wordType{normal.Form(w.Form), normal.Form(w.Lemma), text.Tag{UPOS: w.UPOS, XPOS: w.XPOS, Feats: w.Feats}}
}

func (t *wordType) word() document.Word {
	return document.Word{Form: t.form, Lemma: t.lemma, UPOS: t.tag.UPOS, XPOS: t.tag.XPOS, Feats: t.tag.Feats}
}

type entry struct {
	wordType
	count int
}

type storedWord struct {
	entry, label uint32
	head         uint16 // A reader's limit of words is far below this type's.
	spaceAfter   bool
}

type storedSentence struct {
	start, end      int // in words
	startsParagraph bool
	// hasText says that it was found in running text, and did not come tokenized.
	hasText bool
}

func newCorpus(sentences []*document.Sentence) *Corpus {
	c := new(Corpus)
	for _, s := range sentences {
		c.Add(s)
	}
	return c
}

// Add copies a sentence with a sound tree.
func (c *Corpus) Add(s *document.Sentence) {
	if c.entryNumbers == nil {
		c.entryNumbers, c.labelNumbers = map[wordType]uint32{}, map[string]uint32{}
		c.multiwords = map[int][]document.MultiwordToken{}
	}
	for _, token := range s.MultiwordTokens {
		token = document.MultiwordToken{First: token.First, Last: token.Last, Form: strings.Clone(token.Form)}
		c.multiwords[len(c.sentences)] = append(c.multiwords[len(c.sentences)], token)
	}
	start := len(c.words)
	for i, spaceAfter := range spacesAfter(s) {
		w := &s.Words[i]
		stored := storedWord{c.countType(typeOf(w)), c.labelNumber(w.Deprel), uint16(w.Head), spaceAfter}
		c.words = append(c.words, stored)
	}
	_, hasText := s.Comment("text")
	c.sentences = append(c.sentences, storedSentence{start, len(c.words), s.StartsParagraph(), hasText})
}

func (c *Corpus) countType(t wordType) uint32 {
	number, known := c.entryNumbers[t]
	if !known {
		// The strings are parts of the whole sentence's, which they would keep alive.
		for _, s := range []*string{&t.form, &t.lemma, &t.tag.UPOS, &t.tag.XPOS, &t.tag.Feats} {
			*s = strings.Clone(*s)
		}
		number = uint32(len(c.entries))
		c.entryNumbers[t] = number
		c.entries = append(c.entries, entry{wordType: t})
	}
	c.entries[number].count++
	return number
}

func (c *Corpus) labelNumber(label string) uint32 {
	number, known := c.labelNumbers[label]
	if !known {
		number = uint32(len(c.labels))
		c.labelNumbers[label] = number
		c.labels = append(c.labels, label)
	}
	return number
}

// withOwnEntries returns a copy whose lemmas may be changed. Nothing may be added to it.
func (c *Corpus) withOwnEntries() *Corpus {
	own := *c
	own.entries, own.entryNumbers = slices.Clone(c.entries), nil
	return &own
}

func (c *Corpus) stored(sentence int) []storedWord {
	return c.words[c.sentences[sentence].start:c.sentences[sentence].end]
}

// sentence returns a fresh copy of one's words.
func (c *Corpus) sentence(number int) []document.Word {
	stored := c.stored(number)
	words := make([]document.Word, len(stored))
	for i, w := range stored {
		words[i] = c.entries[w.entry].word()
		words[i].Head, words[i].Deprel = int(w.head), c.labels[w.label]
	}
	return words
}

// written returns a sentence with its forms, its multiword tokens and its spaces.
func (c *Corpus) written(number int) *document.Sentence {
	s := &document.Sentence{Comments: []string{"# text = _"}, MultiwordTokens: c.multiwords[number]}
	for _, w := range c.stored(number) {
		word := document.Word{Form: c.entries[w.entry].form}
		if !w.spaceAfter {
			word.Misc = noSpaceAfter
		}
		s.Words = append(s.Words, word)
	}
	return s
}

const noSpaceAfter = "SpaceAfter=No"

// spacesAfter says for each word whether a space follows it in the text.
func spacesAfter(s *document.Sentence) []bool {
	spaces := make([]bool, len(s.Words))
	for i := range s.Words {
		spaces[i] = !strings.Contains(s.Words[i].Misc, noSpaceAfter)
	}
	if _, hasText := s.Comment("text"); !hasText && !slices.Contains(spaces, false) {
		guessSpaces(spaces, s.Words)
	}
	for _, token := range s.MultiwordTokens {
		clear(spaces[token.First-1 : token.Last-1])
		spaces[token.Last-1] = spaces[token.Last-1] && !strings.Contains(token.Misc, noSpaceAfter)
	}
	return spaces
}

// guessSpaces is for a treebank that does not record its spacing, such as any in CoNLL-X. From
// spaces everywhere, a tokenizer would learn never to split. So marks are set as print sets them.
func guessSpaces(spaces []bool, words []document.Word) {
	inQuotes := false
	for i := range words {
		first, _ := utf8.DecodeRuneInString(words[i].Form)
		if strings.ContainsFunc(words[i].Form, func(r rune) bool { return !unicode.IsPunct(r) }) {
			continue
		}
		opens := unicode.In(first, unicode.Ps, unicode.Pi) || first == '"' && !inQuotes
		closes := unicode.In(first, unicode.Pe, unicode.Pf, unicode.Terminal_Punctuation) || first == '"' && inQuotes
		inQuotes = inQuotes != (first == '"')
		if opens && i+1 < len(words) {
			spaces[i] = false
		}
		if closes && i > 0 {
			spaces[i-1] = false
		}
	}
}
