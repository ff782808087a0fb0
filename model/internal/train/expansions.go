package train

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/text"
)

const (
	// An ending needs so many distinct tokens that it expands, and they must be this share of those that have it.
	minEndingForms = 3
	minEndingShare = 0.6
	// maxEndingContext is how many bytes of the stem an ending may take in.
	maxEndingContext = 2
	// maxLabelledTokenWords bounds the model-labelled text that the tokenizer learns from.
	maxLabelledTokenWords = 1_500_000
)

// expansions returns the commonest words of each token that they do not spell.
func (g *goldText) expansions() map[string][]string {
	const separator = "\t"
	counts := map[string]map[string]int{}
	for _, token := range g.tokens {
		if !g.expanded[token.Start] {
			continue
		}
		form := strings.ToLower(g.text[token.Start:token.End])
		if counts[form] == nil {
			counts[form] = map[string]int{}
		}
		counts[form][strings.ToLower(strings.Join(token.Words, separator))]++
	}
	expansions := map[string][]string{}
	for form, readings := range counts {
		expansions[form] = strings.Split(byFrequency(readings)[0], separator)
	}
	return expansions
}

// endings returns those by which a token that is not among the expansions can be expanded all the same.
func (g *goldText) endings(expansions map[string][]string) map[string][]string {
	const separator = "\t"
	readings := map[string]map[string]int{}
	for form, words := range expansions {
		stem := 0
		for stem < min(len(form), len(words[0])) && form[stem] == words[0][stem] {
			stem++
		}
		for start := max(stem-maxEndingContext, text.MinStemBytes, len(form)-text.MaxEndingBytes); start <= stem; start++ {
			if start >= len(form)-1 || !utf8.RuneStart(form[start]) {
				continue
			}
			if readings[form[start:]] == nil {
				readings[form[start:]] = map[string]int{}
			}
			readings[form[start:]][strings.Join(words, separator)[start:]]++
		}
	}
	formsWith, seen := map[string]int{}, map[string]bool{}
	for _, token := range g.tokens {
		form := strings.ToLower(g.text[token.Start:token.End])
		for start := text.MinStemBytes; start < len(form) && !seen[form]; start++ {
			if readings[form[start:]] != nil {
				formsWith[form[start:]]++
			}
		}
		seen[form] = true
	}
	endings := map[string][]string{}
	for ending, counts := range readings {
		commonest := byFrequency(counts)[0]
		if forms := counts[commonest]; forms >= minEndingForms && float64(forms) >= minEndingShare*float64(formsWith[ending]) {
			endings[ending] = strings.Split(commonest, separator)
		}
	}
	return endings
}

// labelledText returns the model-labelled sentences that were found in running text.
func labelledText(labelled *Corpus) *goldText {
	var sentences []*document.Sentence
	step := len(labelled.words)/maxLabelledTokenWords + 1
	for number := 0; number < len(labelled.sentences); number += step {
		if labelled.sentences[number].hasText {
			sentences = append(sentences, labelled.written(number))
		}
	}
	return newGoldText(sentences)
}

// multiwordQuestions keeps those on which a teacher knows more than the treebank shows: whether
// the French "des" is one word or two takes its whole sentence to tell, and which Spanish words end
// in a pronoun takes a large vocabulary. On marks it had no more to go on than we have.
func (g *goldText) multiwordQuestions(m *text.TokenModel) []answered {
	// Most tokens are never in doubt, and need not be asked about more than so often.
	const mostAlike = 200
	type reading struct {
		own   uint32
		right text.Decision
	}
	questions := g.questions(m)
	counts, answers := map[reading]int{}, map[uint32]int{}
	for _, q := range questions {
		if own := (reading{q.Keys[1], q.right}); q.Expansion {
			if counts[own]++; counts[own] == mostAlike {
				answers[own.own]++
			}
		}
	}
	clear(counts)
	return slices.DeleteFunc(questions, func(q answered) bool {
		if own := (reading{q.Keys[1], q.right}); q.Expansion {
			counts[own]++
			return counts[own] > mostAlike && answers[own.own] < 2
		}
		before, _ := utf8.DecodeLastRuneInString(g.text[:q.Offset])
		after, _ := utf8.DecodeRuneInString(g.text[q.Offset:])
		return !unicode.IsLetter(before) || !unicode.IsLetter(after)
	})
}
