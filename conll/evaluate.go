package conll

import "github.com/arcstream/arcstream/internal/evaluate"

// The results of scoring. docs/evaluation.md says what each figure means.
type (
	// EvalOptions configures [Evaluate], with SkipPunctuation and FullLabels. The zero value scores as the official
	// UD scorer does.
	EvalOptions = evaluate.EvalOptions
	// Evaluation holds a [Score] for each measure, such as Words, UPOS, Lemmas, UAS and LAS.
	Evaluation = evaluate.Evaluation
	// Score counts the items that are Correct, Gold and Predicted. Its methods give Precision, Recall and F1.
	Score = evaluate.Score
	// LabelScore counts the arcs of one label.
	LabelScore = evaluate.LabelScore
	// LengthScore counts the words of the sentences in one band of length.
	LengthScore = evaluate.LengthScore
	// Calibration tells how well confidences match the share of heads that are right.
	Calibration = evaluate.Calibration
	// CalibrationBin describes the words in one tenth of the range of confidence.
	CalibrationBin = evaluate.CalibrationBin
	// Comparison is the result of a paired bootstrap: a Difference in F1, its bounds Low and High, and the p-value P.
	Comparison = evaluate.Comparison
	// BracketScore holds EVALB's counts for one sentence, or summed over many.
	BracketScore = evaluate.BracketScore
)

// Evaluate scores predicted against gold. They must have the same text, but may split it differently into words
// and sentences.
func Evaluate(gold, predicted []*Sentence, options EvalOptions) (*Evaluation, error) {
	return evaluate.Evaluate(gold, predicted, options)
}

// Bootstrap compares two systems by a paired bootstrap, given their scores on each of the same sentences.
func Bootstrap(first, second []Score, samples int, seed uint64) Comparison {
	return evaluate.Bootstrap(first, second, samples, seed)
}

// ScoreBrackets compares two trees of one sentence as EVALB does under COLLINS.prm. It is an error if the words differ.
func ScoreBrackets(gold, predicted *PhraseTree) (BracketScore, error) {
	return evaluate.ScoreBrackets(gold, predicted)
}
