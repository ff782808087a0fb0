package train

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/text"
)

const (
	tokenizerEpochs = 12
	// tokenizerDropout hides features at random. Otherwise those that name the
	// very word would do all the work, and leave nothing to judge a new word by.
	tokenizerDropout = 0.3
	// minCliticCount keeps a slip such as "ofthe" from putting every "bathe" in doubt.
	minCliticCount = 2
	// minUnspacedShare is the share of the places between two letters without
	// capitals that must be boundaries, before all such places are in doubt.
	minUnspacedShare = 0.02
)

// goldText is sentences as running text, with the tokenizer's right answers by offset.
type goldText struct {
	text       string
	tokens     []document.Token
	boundaries map[int]text.Decision
	expanded   map[int]bool
}

func newGoldText(sentences []*document.Sentence) *goldText {
	g := &goldText{boundaries: map[int]text.Decision{}, expanded: map[int]bool{}}
	var written strings.Builder
	for _, s := range sentences {
		spaces, multiwords := spacesAfter(s), s.MultiwordTokens
		for i := 0; i < len(s.Words); i++ {
			form, token := s.Words[i].Form, document.Token{Start: written.Len()}
			if len(multiwords) > 0 && multiwords[0].First == i+1 {
				for _, w := range s.Words[i:multiwords[0].Last] {
					token.Words = append(token.Words, w.Form)
				}
				form, i, multiwords = multiwords[0].Form, multiwords[0].Last-1, multiwords[1:]
			}
			written.WriteString(form)
			token.End = written.Len()
			g.add(token, form)
			if spaces[i] {
				written.WriteByte(' ')
			}
		}
	}
	g.text = written.String()
	return g
}

func (g *goldText) add(token document.Token, form string) {
	g.tokens = append(g.tokens, token)
	g.boundaries[token.End] = text.TokenBoundary
	if len(token.Words) < 2 {
		return
	}
	if strings.Join(token.Words, "") != form {
		g.expanded[token.Start] = true
		return
	}
	at := token.Start
	for _, word := range token.Words[:len(token.Words)-1] {
		at += len(word)
		g.boundaries[at] = text.WordBoundary
	}
}

// clitics returns the keys of the words that start between two letters.
func (g *goldText) clitics() (keys []uint32) {
	counts := map[uint32]int{}
	ends := slices.Sorted(maps.Keys(g.boundaries))
	for i := 1; i < len(ends); i++ {
		before, _ := utf8.DecodeLastRuneInString(g.text[:ends[i-1]])
		if key, ok := text.CliticKey(g.text[ends[i-1]:ends[i]]); ok && unicode.IsLetter(before) {
			counts[key]++
		}
	}
	for key, count := range counts {
		if count >= minCliticCount {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return keys
}

func (g *goldText) unspaced() bool {
	places, boundaries, afterUncased := 0, 0, false
	for at, r := range g.text {
		isUncased := unicode.In(r, unicode.Lo, unicode.Mn, unicode.Mc)
		if isUncased && afterUncased {
			places++
			if g.boundaries[at] != text.NoBoundary {
				boundaries++
			}
		}
		afterUncased = isUncased
	}
	// A few foreign words in a treebank say nothing of their script.
	const charactersPerPlace = 100
	return places*charactersPerPlace > len(g.text) && float64(boundaries) > minUnspacedShare*float64(places)
}

// answered is a question of the tokenizer's, with the treebank's answer.
type answered struct {
	text.Question
	right text.Decision
}

// questions runs the tokenizer with the treebank in place of its classifier.
func (g *goldText) questions(m *text.TokenModel) (list []answered) {
	tokenizer := m.NewTokenizer()
	tokenizer.Answer = func(q *text.Question) text.Decision {
		next := answered{Question: *q}
		next.Keys = slices.Clone(q.Keys)
		if !q.Expansion {
			next.right = g.boundaries[q.Offset]
		} else if g.expanded[q.Offset] {
			next.right = text.Expand
		}
		list = append(list, next)
		return next.right
	}
	tokenizer.Tokenize(nil, g.text)
	return list
}

// tokenF1 counts a token as right if its place and its number of words are.
func (g *goldText) tokenF1(m *text.TokenModel) float64 {
	found, right := m.NewTokenizer().Tokenize(nil, g.text), 0
	byStart := func(a, b document.Token) int { return a.Start - b.Start }
	for _, token := range found {
		i, starts := slices.BinarySearchFunc(g.tokens, token, byStart)
		if starts && g.tokens[i].End == token.End && len(g.tokens[i].Words) == len(token.Words) {
			right++
		}
	}
	return 100 * float64(2*right) / float64(len(found)+len(g.tokens))
}

// trainTokenizer learns its answers from the gold text, and those on multiword tokens from the teacher too.
func (t *trainer) trainTokenizer() text.TokenModel {
	gold := newGoldText(t.trainSentences)
	m := text.TokenModel{
		Revision:   text.Revision3,
		Clitics:    gold.clitics(),
		Unspaced:   gold.unspaced(),
		Expansions: gold.expansions(),
	}
	m.Endings = gold.endings(m.Expansions)
	uses := usesIn(t.gold, t.Labelled)
	t.Lexicon.addAbbreviations(uses)
	addCases(uses, t.gold, t.Labelled)
	m.Lexicon = newLexicon(uses)
	rng := rand.New(rand.NewPCG(t.Seed, tokenizerStream))
	goldQuestions := gold.questions(&m)
	weights := newWeightVector(rankerSize(len(goldQuestions)))
	if len(m.Expansions) > 0 {
		goldQuestions = append(goldQuestions, labelledText(t.Labelled).multiwordQuestions(&m)...)
	}
	isDropped := func(uint32) bool { return rng.Float64() < tokenizerDropout }
	for range tokenizerEpochs {
		// The words are made up again each time, or they too would be learned by heart.
		copies, lexicon := withMadeUpWords(t.trainSentences, uses, rng)
		learning := m
		learning.Lexicon = lexicon
		questions := slices.Concat(goldQuestions, newGoldText(copies).questions(&learning))
		for _, i := range rng.Perm(len(questions)) {
			q := &questions[i]
			keys := slices.DeleteFunc(slices.Clone(q.Keys), isDropped)
			options := []option{{right: q.right == text.NoBoundary}}
			for _, answer := range q.Answers() {
				options = append(options, option{keys: keys, variant: uint32(answer), right: q.right == answer})
			}
			weights.prefer(options)
		}
	}
	m.Table, _ = weights.table()
	t.progress.Step("tokens", 1, 1, newGoldText(t.devSentences).tokenF1(&m))
	return m
}
