package evaluate

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
)

// universalFeatures are those that the official scorer compares: the ones that
// were universal at the CoNLL 2018 shared task.
var universalFeatures = []string{
	"PronType", "NumType", "Poss", "Reflex", "Foreign", "Abbr", "Gender",
	"Animacy", "Number", "Case", "Definite", "Degree", "VerbForm", "Mood",
	"Tense", "Aspect", "Voice", "Evident", "Polarity", "Person", "Polite",
}

// countTags counts what is right in a predicted word, given its gold partner.
func (e *evaluator) countTags(gold, predicted *document.Word) {
	upos := gold.UPOS == predicted.UPOS
	xpos := gold.XPOS == predicted.XPOS
	feats := gold.Feats == predicted.Feats ||
		slices.Equal(comparableFeatures(gold.Feats), comparableFeatures(predicted.Feats))
	e.UPOS.Correct += count(upos)
	e.XPOS.Correct += count(xpos)
	e.Features.Correct += count(feats)
	e.AllTags.Correct += count(upos && xpos && feats)
	e.Lemmas.Correct += count(gold.Lemma == "" || gold.Lemma == predicted.Lemma)
}

func comparableFeatures(feats string) []string {
	var kept []string
	for feature := range strings.SplitSeq(feats, "|") {
		name, _, _ := strings.Cut(feature, "=")
		if slices.Contains(universalFeatures, name) {
			kept = append(kept, feature)
		}
	}
	slices.Sort(kept)
	return kept
}

// sumText completes the scores of the stages before the parser, once the words are counted.
func (e *evaluator) sumText() {
	for _, score := range []*Score{&e.UPOS, &e.XPOS, &e.Features, &e.AllTags, &e.Lemmas} {
		score.Gold, score.Predicted = e.Words.Gold, e.Words.Predicted
	}
	// Files with the same words may yet have other characters, since CoNLL-X has no multiword tokens.
	inWords := string(e.gold.characters) != string(e.predicted.characters)
	goldTokens, goldSentences := e.gold.spans(inWords)
	tokens, sentences := e.predicted.spans(inWords)
	e.Tokens = matchSpans(goldTokens, tokens)
	e.SentenceSpans = matchSpans(goldSentences, sentences)
}

// spans returns where the tokens and the sentences lie, counted in words or in characters.
func (c *corpus) spans(inWords bool) (tokens, sentences []document.Range) {
	first := 0
	for _, s := range c.sentences {
		measure := func(from, to int) document.Range {
			if inWords {
				return document.Range{Start: first + from, End: first + to + 1}
			}
			return document.Range{Start: c.words[first+from].start, End: c.words[first+to].end}
		}
		for t := range s.SurfaceTokens {
			tokens = append(tokens, measure(t.First, t.Last))
		}
		if len(s.Words) > 0 {
			sentences = append(sentences, measure(0, len(s.Words)-1))
		}
		first += len(s.Words)
	}
	return tokens, sentences
}

// matchSpans counts the spans that two ordered lists share.
func matchSpans(gold, predicted []document.Range) Score {
	score := Score{Gold: len(gold), Predicted: len(predicted)}
	for len(gold) > 0 && len(predicted) > 0 {
		switch {
		case predicted[0].Start < gold[0].Start:
			predicted = predicted[1:]
		case gold[0].Start < predicted[0].Start:
			gold = gold[1:]
		default:
			score.Correct += count(gold[0].End == predicted[0].End)
			gold, predicted = gold[1:], predicted[1:]
		}
	}
	return score
}
