package network

import (
	"math"

	"github.com/arcstream/arcstream/internal/kernel"
)

// softmaxErrors replaces scores with the gradient of the right answer's
// negative log-probability, which it returns.
func softmaxErrors(scores []float32, right int) float64 {
	best, total := scores[0], float32(0)
	for _, score := range scores {
		if score > best {
			best = score
		}
	}
	margin := best - scores[right]
	for i, score := range scores {
		scores[i] = 0
		if score > best-16 {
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

func (l *learner) arcLoss(projected, errors kernel.Dense, heads []int) (loss float64) {
	n := len(heads)
	width := (n + 16) &^ 15
	keys, scores := l.matrix(keySize, width), l.matrix(n, width)
	for head := range n + 1 {
		for k, v := range projected.From(head, key).Data[:keySize] {
			keys.Data[k*width+head] = v
		}
	}
	kernel.Gemm(scores, projected.From(1, query), keys, n, keySize, width)
	for mod := 1; mod <= n; mod++ {
		row := scores.Row(mod-1, n+1)
		for head := 1; head <= n; head++ {
			b := bucket(head, mod)
			row[head] += projected.Data[mod*projection+modDistance+b] + projected.Data[head*projection+headDistance+b] -
				abs(float32(head-mod))/distanceDivisor
		}
		row[mod] = -1e9
		loss += softmaxErrors(row, heads[mod-1])
		for head := 1; head <= n; head++ {
			b := bucket(head, mod)
			errors.Data[mod*projection+modDistance+b] += row[head]
			errors.Data[head*projection+headDistance+b] += row[head]
		}
	}
	kernel.Gemm(errors.From(1, query), scores, projected.From(0, key), n, n+1, keySize)
	kernel.GemmTransposed(errors.From(0, key), scores, projected.From(1, query), n+1, n, keySize)
	restrain(errors.Data, projected.Data)
	return loss
}

func (l *learner) labelLoss(projected, errors kernel.Dense, example *Example) (loss float64) {
	n := len(example.Heads)
	hidden, dhidden := l.matrix(n, labelHidden), l.matrix(n, labelHidden)
	for i, head := range example.Heads {
		ofMod, ofHead := projected.From(i+1, modLabel).Data, projected.From(head, headLabel).Data
		for u := range labelHidden {
			hidden.Data[i*labelHidden+u] = 0.5 + clamp(ofMod[u]+ofHead[u]-0.5, 0.5)
		}
	}
	sums := l.forward(labelLayer, hidden, n)
	dsums := l.matrix(n, sums.Stride)
	for i, label := range example.Labels {
		if label < 0 {
			continue
		}
		row := dsums.Row(i, l.labels)
		for j, sum := range sums.Row(i, l.labels) {
			row[j] = labelGain * sum
		}
		loss += labelShare * softmaxErrors(row, label)
		for j := range row {
			row[j] *= labelGain * labelShare
		}
	}
	restrain(dsums.Data, sums.Data)
	l.backward(labelLayer, hidden, dhidden, dsums, n)
	for i, head := range example.Heads {
		ofMod, ofHead := errors.From(i+1, modLabel).Data, errors.From(head, headLabel).Data
		for u, activation := range hidden.Row(i, labelHidden) {
			if activation > 0 && activation < 1 {
				ofMod[u] += dhidden.Data[i*labelHidden+u]
				ofHead[u] += dhidden.Data[i*labelHidden+u]
			}
		}
	}
	return loss
}
