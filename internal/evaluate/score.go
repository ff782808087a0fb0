package evaluate

import (
	"cmp"
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
)

// Score counts the items (words, arcs, sentences) that a system got right. Where
// it predicts as many as there are, its three percentages are one accuracy.
type Score struct {
	Correct   int `json:"correct"`
	Gold      int `json:"gold"`
	Predicted int `json:"predicted"`
}

// Precision is the percentage of predicted items that are correct.
func (s Score) Precision() float64 { return percent(s.Correct, s.Predicted) }

// Recall is the percentage of gold items that were found.
func (s Score) Recall() float64 { return percent(s.Correct, s.Gold) }

// F1 is the harmonic mean of Precision and Recall.
func (s Score) F1() float64 { return percent(2*s.Correct, s.Gold+s.Predicted) }

// MarshalJSON writes the percentages beside the counts.
func (s Score) MarshalJSON() ([]byte, error) {
	type counts Score
	return json.Marshal(struct {
		F1        float64 `json:"f1"`
		Precision float64 `json:"precision"`
		Recall    float64 `json:"recall"`
		counts
	}{s.F1(), s.Precision(), s.Recall(), counts(s)})
}

func (s *Score) add(other Score) {
	s.Correct += other.Correct
	s.Gold += other.Gold
	s.Predicted += other.Predicted
}

func percent(part, whole int) float64 {
	if whole == 0 {
		return 0
	}
	return 100 * float64(part) / float64(whole)
}

// Comparison is the result of a paired bootstrap, in points of F1.
type Comparison struct {
	// Difference is the second system's score less the first's.
	Difference float64 `json:"difference"`
	// Low and High bound the middle 95% of the resampled differences.
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	// P is the two-sided p-value for the hypothesis that the systems are equal.
	P float64 `json:"p"`
}

// Bootstrap compares two systems, given their scores on each of the same
// sentences. It draws test sets from those with replacement; P is the share of
// them whose difference is at least as far from the observed one as that is
// from zero (Berg-Kirkpatrick, Burkett and Klein, 2012).
func Bootstrap(first, second []Score, samples int, seed uint64) Comparison {
	if len(first) == 0 || len(first) != len(second) || samples < 1 {
		return Comparison{P: 1}
	}
	difference := func(pick func(int) int) float64 {
		var a, b Score
		for i := range first {
			at := pick(i)
			a.add(first[at])
			b.add(second[at])
		}
		return b.F1() - a.F1()
	}
	observed := difference(func(i int) int { return i })
	random := rand.New(rand.NewPCG(seed, 0))
	differences := make([]float64, samples)
	extreme := 0
	for i := range differences {
		differences[i] = difference(func(int) int { return random.IntN(len(first)) })
		if math.Abs(differences[i]-observed) >= math.Abs(observed) {
			extreme++
		}
	}
	slices.Sort(differences)
	tail := samples / 40
	// One more on each side: no number of samples can show that p is 0.
	return Comparison{observed, differences[tail], differences[samples-1-tail], float64(extreme+1) / float64(samples+1)}
}

// Calibration tells how well confidences match the share of heads that are right.
type Calibration struct {
	// Error is the expected calibration error: the gap between confidence and
	// accuracy in each bin, weighted by the bin's words.
	Error float64 `json:"error"`
	Words int     `json:"words"`
	// Bins are those of the ten of equal width that hold a word.
	Bins []CalibrationBin `json:"bins"`
}

// CalibrationBin describes the words whose confidence is from From up to From+0.1.
type CalibrationBin struct {
	From       float64 `json:"from"`
	Words      int     `json:"words"`
	Confidence float64 `json:"confidence"` // the mean
	Accuracy   float64 `json:"accuracy"`   // from 0 to 1
}

// calibrationSums holds sums where the finished bins hold means.
type calibrationSums [10]CalibrationBin

func (c *calibrationSums) add(confidence float64, correct bool) {
	bin := &c[min(int(confidence*10+1e-6), len(c)-1)]
	bin.Words++
	bin.Confidence += confidence
	if correct {
		bin.Accuracy++
	}
}

func (c *calibrationSums) result() *Calibration {
	var result Calibration
	for i, bin := range c {
		if n := float64(bin.Words); n > 0 {
			result.Words += bin.Words
			result.Error += math.Abs(bin.Confidence - bin.Accuracy)
			result.Bins = append(result.Bins, CalibrationBin{
				From: float64(i) / 10, Words: bin.Words, Confidence: bin.Confidence / n, Accuracy: bin.Accuracy / n,
			})
		}
	}
	if result.Words == 0 {
		return nil
	}
	result.Error /= float64(result.Words)
	return &result
}

// LabelScore counts the arcs of one label. One is correct if its head is too.
type LabelScore struct {
	Label string `json:"label"`
	LAS   Score  `json:"las"`
}

func sortedLabelScores(scores map[string]*Score) []LabelScore {
	list := make([]LabelScore, 0, len(scores))
	for label, score := range scores {
		list = append(list, LabelScore{label, *score})
	}
	slices.SortFunc(list, func(a, b LabelScore) int {
		return cmp.Or(cmp.Compare(b.LAS.Gold, a.LAS.Gold), cmp.Compare(a.Label, b.Label))
	})
	return list
}

// LengthScore counts the words of the sentences that have From to To words. To
// is 0 where there is no upper bound.
type LengthScore struct {
	From      int   `json:"from"`
	To        int   `json:"to,omitempty"`
	Sentences int   `json:"sentences"`
	UAS       Score `json:"uas"`
	LAS       Score `json:"las"`
}
