package neural

import (
	"math"

	"github.com/arcstream/arcstream/internal/kernel"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// choiceLoss is the cross-entropy of one choice for each word, times share. A row of
// sums starts with the scores of the choices. A word whose answer is negative teaches nothing.
func choiceLoss(
	w *worker, sums kernel.Dense, choices int, answers []int, share float32,
) (errors kernel.Dense, loss float64) {
	errors = w.matrix(len(answers), sums.Stride)
	for i, answer := range answers {
		if answer < 0 {
			continue
		}
		row := errors.Row(i, choices)
		for j, sum := range sums.Row(i, choices) {
			row[j] = nn.LabelGain * sum
		}
		loss += float64(share) * crossEntropy(row, answer)
		for j := range row {
			row[j] *= nn.LabelGain * share
		}
	}
	restrain(errors.Data, sums.Data)
	return errors, loss
}

// crossEntropy returns the negative log-probability of the right answer under
// the softmax of scores. It replaces the scores with their errors.
func crossEntropy(scores []float32, right int) float64 {
	// An answer this far behind the best has a probability that a float32 sum cannot hold.
	const negligible = 16
	best := scores[0]
	for _, score := range scores {
		if score > best {
			best = score
		}
	}
	margin := best - scores[right]
	var total float32
	for i, score := range scores {
		scores[i] = 0
		if score > best-negligible {
			scores[i] = float32(math.Exp(float64(score - best)))
			total += scores[i]
		}
	}
	for i := range scores {
		scores[i] /= total
	}
	scores[right]--
	return float64(margin) + math.Log(float64(total))
}
