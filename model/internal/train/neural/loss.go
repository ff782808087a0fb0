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
			scores[i] = exp(score - best)
			total += scores[i]
		}
	}
	for i := range scores {
		scores[i] /= total
	}
	scores[right]--
	return float64(margin) + math.Log(float64(total))
}

// exp is eˣ to five digits, for x from -80 to 0. math.Exp would take a seventh of all training.
func exp(x float32) float32 {
	// eˣ is 2ⁿ·2ᶠ, where n is whole and f lies within ±½. The first is a float's
	// exponent, and the second the start of its Taylor series.
	const exponentBias, mantissaBits = 127, 23
	power := float32(x * math.Log2E)
	n := int32(power - 0.5)
	y := float32((power - float32(n)) * math.Ln2)
	series := 1 + float32(y*(1+float32(y*(1.0/2+float32(y*(1.0/6+float32(y*(1.0/24+float32(y*(1.0/120))))))))))
	return series * math.Float32frombits(uint32(n+exponentBias)<<mantissaBits)
}
