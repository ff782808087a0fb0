package evaluate

import (
	"bytes"
	"fmt"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// BracketScore holds EVALB's counts for one sentence, or summed over many.
type BracketScore struct {
	Sentences int
	// Exact counts the sentences in which every bracket matches.
	Exact int
	// Gold, Predicted and Matched count labelled brackets.
	Gold, Predicted, Matched int
	// Crossing counts the predicted brackets that cross a gold one.
	Crossing int
	// Words counts the words that are not punctuation, and Tagged those of them
	// that have the gold tag.
	Words, Tagged int
}

// Add adds the counts of other.
func (s *BracketScore) Add(other BracketScore) {
	s.Sentences += other.Sentences
	s.Exact += other.Exact
	s.Gold += other.Gold
	s.Predicted += other.Predicted
	s.Matched += other.Matched
	s.Crossing += other.Crossing
	s.Words += other.Words
	s.Tagged += other.Tagged
}

// Precision is the percentage of predicted brackets that match.
func (s BracketScore) Precision() float64 { return bracketPercent(s.Matched, s.Predicted) }

// Recall is the percentage of gold brackets that are matched.
func (s BracketScore) Recall() float64 { return bracketPercent(s.Matched, s.Gold) }

// F1 is the harmonic mean of Precision and Recall.
func (s BracketScore) F1() float64 { return bracketPercent(2*s.Matched, s.Gold+s.Predicted) }

func bracketPercent(part, whole int) float64 {
	if whole == 0 {
		return 0
	}
	return 100 * float64(part) / float64(whole)
}

type scoredBracket struct {
	label      string
	start, end int
}

// ScoreBrackets compares two trees of one sentence as EVALB does under
// COLLINS.prm: brackets are labelled, ADVP equals PRT, and the outer pair and
// the words whose gold tag is a comma, colon, full stop or quotation mark do not
// count. It is an error if the words differ.
func ScoreBrackets(gold, predicted *document.PhraseTree) (BracketScore, error) {
	if len(gold.Words) != len(predicted.Words) {
		return BracketScore{}, fmt.Errorf(
			"the gold tree on line %d has %d words, and the predicted tree on line %d has %d",
			gold.Line, len(gold.Words), predicted.Line, len(predicted.Words))
	}
	score := BracketScore{Sentences: 1}
	position := make([]int, len(gold.Words)+1) // without punctuation
	for i := range gold.Words {
		want, got := &gold.Words[i], &predicted.Words[i]
		if want.Form != got.Form &&
			!bytes.Equal(notation.AppendBracketToken(nil, want.Form), notation.AppendBracketToken(nil, got.Form)) {
			return BracketScore{}, fmt.Errorf(
				"word %d is %q in the gold tree on line %d, and %q in the predicted tree on line %d",
				i+1, want.Form, gold.Line, got.Form, predicted.Line)
		}
		switch want.XPOS {
		case ",", ":", ".", "``", "''":
		default:
			score.Words++
			if want.XPOS == got.XPOS {
				score.Tagged++
			}
		}
		position[i+1] = score.Words
	}
	want, got := scoredBrackets(nil, gold.Root, position), scoredBrackets(nil, predicted.Root, position)
	score.Gold, score.Predicted = len(want), len(got)
	unmatched := make(map[scoredBracket]int, len(want))
	for _, bracket := range want {
		unmatched[bracket]++
	}
	for _, bracket := range got {
		if unmatched[bracket] > 0 {
			unmatched[bracket]--
			score.Matched++
		} else if bracket.crossesAny(want) {
			score.Crossing++
		}
	}
	if score.Matched == score.Gold && score.Matched == score.Predicted {
		score.Exact = 1
	}
	return score, nil
}

func (b scoredBracket) crossesAny(others []scoredBracket) bool {
	for _, o := range others {
		crossesStart := b.start < o.start && o.start < b.end && b.end < o.end
		crossesEnd := o.start < b.start && b.start < o.end && o.end < b.end
		if crossesStart || crossesEnd {
			return true
		}
	}
	return false
}

func scoredBrackets(dst []scoredBracket, phrase *document.Constituent, position []int) []scoredBracket {
	bracket := scoredBracket{phrase.Label, position[phrase.Start], position[phrase.End]}
	if bracket.label == "PRT" {
		bracket.label = "ADVP"
	}
	if bracket.start < bracket.end && bracket.label != document.RootLabel {
		dst = append(dst, bracket)
	}
	for _, child := range phrase.Children {
		dst = scoredBrackets(dst, child, position)
	}
	return dst
}
