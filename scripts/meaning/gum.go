package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/references"
	"github.com/arcstream/arcstream/model"
)

// goldWord is a word of a document in which people have marked the mentions of each entity.
type goldWord struct {
	document.Word
	// start is its offset in the text that is parsed, and parent the index of its head in the document, or -1.
	start, parent int
	// entities are those of the mentions that it heads.
	entities []string
}

type goldWords []goldWord

// readGUM reads CoNLL-U with coreference in MISC, as CorefUD writes it. The gold words are what is parsed.
func (c *corpora) readGUM(name string) (texts []annotatedText, err error) {
	file, err := c.read(name)
	if err != nil {
		return nil, err
	}
	bank, err := model.ReadTreebank(name, strings.NewReader(file))
	if err != nil {
		return nil, err
	}
	startsDocument := func(s *conll.Sentence) bool {
		_, found := s.Comment("newdoc id")
		return found
	}
	for rest := bank.Sentences; len(rest) > 0; {
		length := slices.IndexFunc(rest[1:], startsDocument) + 1
		if length == 0 {
			length = len(rest)
		}
		text, words := layOut(rest[:length])
		parsed, err := c.parse(text, document.Tokens)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		for i, s := range parsed.Sentences[:min(len(parsed.Sentences), length)] {
			s.Comments = rest[i].Comments // for the paragraphs
		}
		texts, rest = append(texts, annotatedText{parsed, words.judge}), rest[length:]
	}
	return texts, nil
}

// bracket matches the opening of a mention with its entity, perhaps closed at once, or the closing of one.
var bracket = regexp.MustCompile(`\((\d+)[^()|]*(\))?|(\d+)\)`)

// layOut writes a sentence a line, with spaces between the words.
func layOut(sentences []*conll.Sentence) (text string, words goldWords) {
	var lines strings.Builder
	offset := 0
	for _, s := range sentences {
		first := len(words)
		for _, w := range s.Words {
			words = append(words, goldWord{Word: w, start: offset, parent: -1})
			if w.Head > 0 {
				words[len(words)-1].parent = first + w.Head - 1
			}
			lines.WriteString(strings.ReplaceAll(w.Form, " ", "_") + " ")
			offset += utf8.RuneCountInString(w.Form) + 1
		}
		lines.WriteByte('\n')
		offset++
		words.markEntities(first)
	}
	return lines.String(), words
}

// markEntities reads the brackets of the last sentence, which starts at an index.
func (words goldWords) markEntities(first int) {
	opened := map[string][]int{}
	for i := first; i < len(words); i++ {
		_, value, _ := strings.Cut(words[i].Misc, "Entity=")
		value, _, _ = strings.Cut(value, "|")
		for _, match := range bracket.FindAllStringSubmatch(value, -1) {
			entity := match[1] + match[3]
			if match[1] != "" {
				opened[entity] = append(opened[entity], i)
			}
			if starts := opened[entity]; match[2]+match[3] != "" && len(starts) > 0 {
				head := &words[words.headOf(starts[len(starts)-1], i)]
				head.entities, opened[entity] = append(head.entities, entity), starts[:len(starts)-1]
			}
		}
	}
}

// headOf returns the first word of a run that hangs from none inside it.
func (words goldWords) headOf(first, last int) int {
	for i := first; i <= last; i++ {
		if (words[i].parent < first || words[i].parent > last) && words[i].UPOS != "PUNCT" {
			return i
		}
	}
	return first
}

// entitiesOf returns those that one of our mentions stands for. A part of a name stands for the whole.
func (words goldWords) entitiesOf(m *document.Mention) (entities []string) {
	at := func(offset int) int {
		index, _ := slices.BinarySearchFunc(words, offset, func(w goldWord, offset int) int { return w.start - offset })
		return index
	}
	head := words.headOf(at(m.Place.Start), at(m.Place.End)-1)
	for {
		entities = append(entities, words[head].entities...)
		if label := document.UniversalLabel(words[head].Deprel); label != "flat" && label != "appos" {
			return entities
		}
		head = words[head].parent
	}
}

func (words goldWords) judge(choice *references.Choice) (rights []bool) {
	own := words.entitiesOf(choice.Anaphor)
	isOwn := func(entity string) bool { return slices.Contains(own, entity) }
	for _, option := range choice.Options {
		rights = append(rights, option.Referent != nil && slices.ContainsFunc(words.entitiesOf(option.Referent), isOwn))
	}
	return rights
}
