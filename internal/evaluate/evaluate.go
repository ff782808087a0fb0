// Package evaluate aligns two annotations of one text, scores one against the other, and
// tests whether a difference is significant.
package evaluate

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// EvalOptions configures [Evaluate]. The zero value scores as the official UD scorer does.
type EvalOptions struct {
	// SkipPunctuation leaves out the words that are punctuation in the gold file.
	SkipPunctuation bool
	// FullLabels compares subtypes too, so that "nmod:poss" is not "nmod".
	FullLabels bool
}

// Evaluation holds the scores of predicted trees against gold ones.
type Evaluation struct {
	Sentences int `json:"sentences"`
	// Words counts those that both files have. It is 100% if they are tokenised alike.
	Words Score `json:"words"`
	// Tokens and SentenceSpans count the tokens and the sentences that start and
	// end at the same places in both files.
	Tokens        Score `json:"tokens"`
	SentenceSpans Score `json:"sentence_spans"`
	// UPOS, XPOS, Features and Lemmas count the words that have that column right,
	// and AllTags those that have the first three. Only universal features are
	// compared, and any lemma is right where the gold file has none.
	UPOS     Score `json:"upos"`
	XPOS     Score `json:"xpos"`
	Features Score `json:"features"`
	AllTags  Score `json:"all_tags"`
	Lemmas   Score `json:"lemmas"`
	// UAS counts the words with the right head, and LAS those with the right label too.
	UAS Score `json:"uas"`
	LAS Score `json:"las"`
	// CompleteMatch counts the sentences in which every head is right, and
	// LabelledCompleteMatch those in which every label is too.
	CompleteMatch         Score `json:"complete_match"`
	LabelledCompleteMatch Score `json:"labelled_complete_match"`
	// Crossing counts non-projective arcs. Its recall is the accuracy on the
	// gold ones; those that are right but projective in the predicted tree count
	// as predicted.
	Crossing Score `json:"crossing"`
	// Arcs and LabelledArcs count all the parents in DEPS or, for a word that
	// has no DEPS, its head.
	Arcs         Score `json:"arcs"`
	LabelledArcs Score `json:"labelled_arcs"`
	// ELAS counts the arcs of DEPS alone, with their whole labels, as the official
	// scorer does for enhanced dependencies.
	ELAS Score `json:"elas"`
	// ByLabel has the most frequent gold label first.
	ByLabel  []LabelScore  `json:"by_label"`
	ByLength []LengthScore `json:"by_length"`
	// Calibration is nil unless the predicted words have confidences.
	Calibration *Calibration `json:"calibration,omitempty"`
	// SentenceUAS, SentenceLAS and SentenceArcs hold each gold sentence's
	// counts, for [Bootstrap].
	SentenceUAS  []Score `json:"-"`
	SentenceLAS  []Score `json:"-"`
	SentenceArcs []Score `json:"-"`
}

// Evaluate scores predicted against gold. They must have the same text, but may
// split it differently into words and sentences; the F1 of each score is
// then, as always, what the official UD scorer reports.
func Evaluate(gold, predicted []*document.Sentence, options EvalOptions) (*Evaluation, error) {
	if len(gold) == 0 {
		return nil, errors.New("the gold file has no sentence")
	}
	e := evaluator{
		options:   options,
		gold:      newCorpus(gold),
		predicted: newCorpus(predicted),
		labels:    map[string]*Score{},
	}
	var err error
	e.goldCrosses, err = crossingArcs(gold)
	if err != nil {
		return nil, fmt.Errorf("the gold file: %w", err)
	}
	e.predictedCrosses, err = crossingArcs(predicted)
	if err != nil {
		return nil, fmt.Errorf("the predicted file: %w", err)
	}
	if err := align(e.gold, e.predicted); err != nil {
		return nil, err
	}
	e.Sentences = len(gold)
	e.SentenceUAS = make([]Score, len(gold))
	e.SentenceLAS = make([]Score, len(gold))
	e.SentenceArcs = make([]Score, len(gold))
	for i := range e.gold.words {
		e.countGold(i)
	}
	sentence := 0 // the gold one, to which a word without a partner is charged
	for i, word := range e.predicted.words {
		if word.partner != unaligned {
			sentence = e.gold.words[word.partner].sentence
		}
		e.countPredicted(i, sentence)
	}
	e.sumSentences()
	e.sumText()
	e.ByLabel, e.Calibration = sortedLabelScores(e.labels), e.calibration.result()
	return &e.Evaluation, nil
}

type evaluator struct {
	Evaluation
	options                       EvalOptions
	gold, predicted               *corpus
	goldCrosses, predictedCrosses []bool
	labels                        map[string]*Score
	calibration                   calibrationSums
}

func (e *evaluator) label(deprel string) string {
	if !e.options.FullLabels {
		return document.UniversalLabel(deprel)
	}
	return deprel
}

func (e *evaluator) labelScore(deprel string) *Score {
	label := e.label(deprel)
	if e.labels[label] == nil {
		e.labels[label] = &Score{}
	}
	return e.labels[label]
}

// goldIndex returns the gold word that a head of word refers to: -1 for the
// root, or unaligned.
func (e *evaluator) goldIndex(c *corpus, word placedWord, head int) int {
	switch {
	case head == 0:
		return -1
	case head > len(c.sentences[word.sentence].Words):
		return unaligned
	case c == e.gold:
		return word.first + head - 1
	}
	return c.words[word.first+head-1].partner
}

// parents returns the distinct arcs into a word, with labels and without, their
// heads given as gold indices.
func (e *evaluator) parents(c *corpus, word placedWord) (labelled, unlabelled []document.Parent) {
	parents := word.Parents()
	if word.Deps == "" {
		parents = []document.Parent{{Head: word.Head, Label: word.Deprel}}
	}
	for _, parent := range parents {
		arc := document.Parent{Head: e.goldIndex(c, word, parent.Head)}
		if !slices.Contains(unlabelled, arc) {
			unlabelled = append(unlabelled, arc)
		}
		arc.Label = e.label(parent.Label)
		if !slices.Contains(labelled, arc) {
			labelled = append(labelled, arc)
		}
	}
	return labelled, unlabelled
}

// enhancedParents returns the arcs of a word's DEPS, their heads given as gold indices.
func (e *evaluator) enhancedParents(c *corpus, word placedWord) []document.Parent {
	parents := word.Parents()
	for i := range parents {
		parents[i].Head = e.goldIndex(c, word, parents[i].Head)
	}
	return parents
}

func (e *evaluator) countGold(index int) {
	word := e.gold.words[index]
	if e.options.SkipPunctuation && tagset.IsPunctuationWord(word.Form, word.UPOS, word.XPOS) {
		return
	}
	labelled, unlabelled := e.parents(e.gold, word)
	e.Words.Gold++
	e.SentenceUAS[word.sentence].Gold++
	e.SentenceLAS[word.sentence].Gold++
	e.SentenceArcs[word.sentence].Gold += len(unlabelled)
	e.LabelledArcs.Gold += len(labelled)
	e.ELAS.Gold += len(word.Parents())
	e.labelScore(word.Deprel).Gold++
	e.Crossing.Gold += count(e.goldCrosses[index])
}

func (e *evaluator) countPredicted(index, sentence int) {
	word := e.predicted.words[index]
	gold, aligned := word, word.partner != unaligned
	if aligned {
		gold = e.gold.words[word.partner]
	}
	if e.options.SkipPunctuation && tagset.IsPunctuationWord(gold.Form, gold.UPOS, gold.XPOS) {
		return
	}
	rightHead := aligned && e.goldIndex(e.predicted, word, word.Head) == e.goldIndex(e.gold, gold, gold.Head)
	rightLabel := rightHead && e.label(word.Deprel) == e.label(gold.Deprel)
	rightCrossing := rightHead && e.goldCrosses[word.partner]
	e.Words.add(Score{Correct: count(aligned), Predicted: 1})
	e.SentenceUAS[sentence].add(Score{Correct: count(rightHead), Predicted: 1})
	e.SentenceLAS[sentence].add(Score{Correct: count(rightLabel), Predicted: 1})
	e.labelScore(word.Deprel).add(Score{Correct: count(rightLabel), Predicted: 1})
	e.Crossing.add(Score{Correct: count(rightCrossing), Predicted: count(rightCrossing || e.predictedCrosses[index])})

	labelled, unlabelled := e.parents(e.predicted, word)
	var goldLabelled, goldUnlabelled, goldEnhanced []document.Parent
	if aligned {
		goldLabelled, goldUnlabelled = e.parents(e.gold, gold)
		goldEnhanced = e.enhancedParents(e.gold, gold)
		e.countTags(gold.Word, word.Word)
	}
	e.ELAS.add(matchArcs(goldEnhanced, e.enhancedParents(e.predicted, word)))
	e.LabelledArcs.add(matchArcs(goldLabelled, labelled))
	e.SentenceArcs[sentence].add(matchArcs(goldUnlabelled, unlabelled))

	if p := e.predicted.sentences[word.sentence].Confidence(index - word.first); p != document.NoConfidence {
		e.calibration.add(float64(p), rightHead)
	} else if text, found := notation.Attribute(word.Misc, notation.ConfidenceAttribute); found {
		if p, err := strconv.ParseFloat(text, 64); err == nil && p >= 0 && p <= 1 {
			e.calibration.add(p, rightHead)
		}
	}
}

func matchArcs(gold, predicted []document.Parent) Score {
	score := Score{Predicted: len(predicted)}
	for _, arc := range predicted {
		score.Correct += count(arc.Head != unaligned && slices.Contains(gold, arc))
	}
	return score
}

func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func (e *evaluator) sumSentences() {
	const width, bands = 10, 6
	byLength := make([]LengthScore, bands)
	for i, s := range e.gold.sentences {
		uas, las := e.SentenceUAS[i], e.SentenceLAS[i]
		e.UAS.add(uas)
		e.LAS.add(las)
		e.Arcs.add(e.SentenceArcs[i])
		e.CompleteMatch.add(Score{count(uas.Correct == uas.Gold), 1, 1})
		e.LabelledCompleteMatch.add(Score{count(las.Correct == las.Gold), 1, 1})
		band := &byLength[min((len(s.Words)-1)/width, bands-1)]
		band.Sentences++
		band.UAS.add(uas)
		band.LAS.add(las)
	}
	for i, band := range byLength {
		band.From = i*width + 1
		if i < bands-1 {
			band.To = (i + 1) * width
		}
		if band.Sentences > 0 {
			e.ByLength = append(e.ByLength, band)
		}
	}
}

// crossingArcs tells for each word whether its arc is non-projective: whether
// it passes over a word that its head does not dominate. It refuses heads that
// form no tree, but allows several roots, as CoNLL-X treebanks have.
func crossingArcs(sentences []*document.Sentence) ([]bool, error) {
	var crosses []bool
	for _, s := range sentences {
		heads := make([]int, len(s.Words))
		for i := range s.Words {
			heads[i] = s.Words[i].Head
		}
		if err := document.CheckForest(heads); err != nil {
			return nil, &document.SyntaxError{Line: s.Line, Cause: err.Error()}
		}
		enter, leave := visitingOrder(heads)
		for i, head := range heads {
			crossing := false
			for between := min(head, i+1) + 1; between < max(head, i+1) && !crossing; between++ {
				crossing = enter[between] < enter[head] || enter[between] >= leave[head]
			}
			crosses = append(crosses, crossing)
		}
	}
	return crosses, nil
}

// visitingOrder numbers the words depth first, so that a word dominates exactly
// those whose enter lies from its own enter up to its leave.
func visitingOrder(heads []int) (enter, leave []int) {
	children := make([][]int, len(heads)+1)
	for i, head := range heads {
		children[head] = append(children[head], i+1)
	}
	enter, leave = make([]int, len(children)), make([]int, len(children))
	clock := 0
	var visit func(word int)
	visit = func(word int) {
		enter[word] = clock
		clock++
		for _, child := range children[word] {
			visit(child)
		}
		leave[word] = clock
	}
	visit(0)
	return enter, leave
}
