package evaluate

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

const unaligned = -2

// placedWord is a word of a corpus, in which it is known by its index.
type placedWord struct {
	*document.Word
	sentence    int
	first       int  // the index of its sentence's first word
	start, end  int  // of its token in the corpus's characters
	inMultiword bool // it shares that token
	partner     int  // the same word in the other corpus, or unaligned
}

// corpus is a file's words, laid over its text without the spaces.
type corpus struct {
	sentences  []*document.Sentence
	words      []placedWord
	characters []byte
}

func newCorpus(sentences []*document.Sentence) *corpus {
	c := &corpus{sentences: sentences}
	for index, s := range sentences {
		first := len(c.words)
		for t := range s.SurfaceTokens {
			start := len(c.characters)
			c.characters = append(c.characters, comparableForm(t.Form)...)
			for i := t.First; i <= t.Last; i++ {
				c.words = append(c.words, placedWord{
					Word: &s.Words[i], sentence: index, first: first,
					start: start, end: len(c.characters), inMultiword: t.Last > t.First, partner: unaligned,
				})
			}
		}
	}
	return c
}

func comparableForm(form string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Zs, r) {
			return -1
		}
		return r
	}, form)
}

// align pairs the words of two corpora. Where both have the same words that is
// one to one. Otherwise it follows the CoNLL 2018 shared task: words pair if
// they cover the same characters and, around multiword tokens, by the longest
// common subsequence of their forms.
func align(gold, predicted *corpus) error {
	g, p := gold.words, predicted.words
	if haveSameWords(g, p) {
		for i := range g {
			g[i].partner, p[i].partner = i, i
		}
		return nil
	}
	if string(gold.characters) != string(predicted.characters) {
		return differentTextError(gold, predicted)
	}
	for i, j := 0, 0; i < len(g) && j < len(p); {
		switch {
		case g[i].inMultiword || p[j].inMultiword:
			i, j = alignMultiwords(g, p, i, j)
		case g[i].start == p[j].start && g[i].end == p[j].end:
			g[i].partner, p[j].partner = j, i
			i, j = i+1, j+1
		case g[i].start <= p[j].start:
			i++
		default:
			j++
		}
	}
	return nil
}

// haveSameWords allows for CoNLL-X, which has no multiword tokens and writes a
// space in a word as "_".
func haveSameWords(g, p []placedWord) bool {
	if len(g) != len(p) {
		return false
	}
	for i := range g {
		if g[i].Form != p[i].Form && strings.ReplaceAll(g[i].Form, " ", "_") != p[i].Form {
			return false
		}
	}
	return true
}

// alignMultiwords aligns the shortest stretch, from g[i] and p[j] on, that no
// multiword token reaches out of, and returns the indices after it.
func alignMultiwords(g, p []placedWord, i, j int) (int, int) {
	end := p[j].end
	if g[i].inMultiword {
		end = g[i].end
		if !p[j].inMultiword && p[j].start < g[i].start {
			j++
		}
	} else if g[i].start < p[j].start {
		i++
	}
	within := func(words []placedWord, at int) bool {
		switch {
		case at >= len(words):
			return false
		case words[at].inMultiword:
			return words[at].start < end
		}
		return words[at].end <= end
	}
	firstG, firstP := i, j
	for within(g, i) || within(p, j) {
		var taken *placedWord
		if i < len(g) && (j == len(p) || g[i].start <= p[j].start) {
			taken, i = &g[i], i+1
		} else {
			taken, j = &p[j], j+1
		}
		if taken.inMultiword {
			end = max(end, taken.end)
		}
	}
	pairCommonForms(g[firstG:i], p[firstP:j], firstG, firstP)
	return i, j
}

func pairCommonForms(g, p []placedWord, firstG, firstP int) {
	// common[a][b] is the length of the longest common subsequence of g[a:] and p[b:].
	common := make([][]int, len(g)+1)
	common[len(g)] = make([]int, len(p)+1)
	for a := len(g) - 1; a >= 0; a-- {
		common[a] = make([]int, len(p)+1)
		for b := len(p) - 1; b >= 0; b-- {
			common[a][b] = max(common[a+1][b], common[a][b+1])
			if strings.EqualFold(g[a].Form, p[b].Form) {
				common[a][b] = common[a+1][b+1] + 1
			}
		}
	}
	for a, b := 0, 0; a < len(g) && b < len(p); {
		switch {
		case strings.EqualFold(g[a].Form, p[b].Form):
			g[a].partner, p[b].partner = firstP+b, firstG+a
			a, b = a+1, b+1
		case common[a][b] == common[a+1][b]:
			a++
		default:
			b++
		}
	}
}

func differentTextError(gold, predicted *corpus) error {
	at := 0
	for at < len(gold.characters) && at < len(predicted.characters) && gold.characters[at] == predicted.characters[at] {
		at++
	}
	describe := func(c *corpus) string {
		for _, word := range c.words {
			if word.end > at {
				return fmt.Sprintf("has %s in the sentence on line %d",
					notation.Quote(word.Form), c.sentences[word.sentence].Line)
			}
		}
		return fmt.Sprintf("ends after %d sentences", len(c.sentences))
	}
	return fmt.Errorf("the texts differ: the gold file %s, where the predicted file %s",
		describe(gold), describe(predicted))
}
