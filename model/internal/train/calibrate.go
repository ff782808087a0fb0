package train

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcstream/arcstream/model/internal/cascade"
)

// maxCalibrationSentences is plenty for three numbers, and marginals are slow.
const maxCalibrationSentences = 2000

// calibrate returns the calibration that best predicts which of a decoder's heads
// are right on dev data. It searches for the gain around the decoder's own, and
// fits the slope and the offset again for each.
func calibrate(m *cascade.Model, d cascade.Decoder, dev []example) (cascade.Calibration, error) {
	dev = dev[:min(len(dev), maxCalibrationSentences)]
	parser := cascade.NewParser(m, d, 0)
	var failure error
	fits := map[float64]cascade.Calibration{}
	best, _ := climb(d.Calibration.Gain, func(gain float64) float64 {
		logits, right, err := judgeHeads(parser, dev, gain)
		failure = cmp.Or(failure, err)
		fit, logLikelihood := fitLogistic(logits, right)
		fit.Gain = gain
		fits[gain] = fit
		return logLikelihood
	})
	return fits[best], failure
}

// judgeHeads parses dev data. It returns, for each word of all sentences,
// its head's logit and whether that head is right.
func judgeHeads(parser *cascade.Parser, dev []example, gain float64) (logits []float64, right []bool, err error) {
	for _, x := range dev {
		x.load(parser.Sentence())
		tree, err := parser.Decode()
		if err != nil {
			return nil, nil, err
		}
		heads := slices.Clone(tree.Heads)
		logits, err = parser.AppendLogits(logits, heads, gain)
		if err != nil {
			return nil, nil, err
		}
		for word, head := range heads {
			right = append(right, head == x.heads[word])
		}
	}
	return logits, right, nil
}

// fitLogistic finds the slope and the offset: logistic regression on one input, by
// Newton's method. A weak prior at slope 1 and offset 0 keeps them finite on little data.
func fitLogistic(logits []float64, right []bool) (fit cascade.Calibration, logLikelihood float64) {
	const (
		prior          = 2.0
		maxIterations  = 30
		minStep        = 1e-6
		maxStep        = 0.5 // Far from the optimum, a whole step would overshoot.
		minProbability = 1e-12
	)
	fit.Slope = 0.5
	for range maxIterations {
		// The gradient, and the negative Hessian.
		bySlope, byOffset := prior*(1-fit.Slope), -prior*fit.Offset
		slopeSlope, slopeOffset, offsetOffset := prior, 0.0, prior
		logLikelihood = 0
		for i, x := range logits {
			p := fit.Probability(x)
			residual, variance := -p, p*(1-p)
			if right[i] {
				residual++
			}
			logLikelihood += math.Log(max(1-math.Abs(residual), minProbability))
			bySlope += residual * x
			byOffset += residual
			slopeSlope += variance * x * x
			slopeOffset += variance * x
			offsetOffset += variance
		}
		determinant := slopeSlope*offsetOffset - slopeOffset*slopeOffset
		slopeStep := (bySlope*offsetOffset - byOffset*slopeOffset) / determinant
		offsetStep := (byOffset*slopeSlope - bySlope*slopeOffset) / determinant
		size := math.Hypot(slopeStep, offsetStep)
		if size < minStep {
			break
		}
		if size > maxStep {
			slopeStep, offsetStep = slopeStep*maxStep/size, offsetStep*maxStep/size
		}
		fit.Slope += slopeStep
		fit.Offset += offsetStep
	}
	return fit, logLikelihood
}
