package neural

import "math"

// Adam (Kingma and Ba, 2015), with the weight decay taken apart from the
// gradient (Loshchilov and Hutter, 2019).
const (
	meanDecay   = 0.9
	squareDecay = 0.98
	weightDecay = 0.02

	peakRate = 0.006
	// fineTuningShare of that is for a network that is trained already, and is to keep what it knows.
	fineTuningShare = 0.2
	// warmUpSlope makes the rate reach its peak after about a fiftieth of the steps.
	warmUpSlope = 50

	// A parameter that gets no gradient would see its moments shrink until they
	// are denormal, which is slow. These small terms keep them from that.
	errorFloor  = 1e-12
	squareFloor = 1e-10
)

// moment is Adam's running mean of one parameter's gradient, and of its square.
type moment struct{ mean, square float32 }

// learningRate warms up and then falls to zero. Its last factor makes up for
// the mean square's start at zero. step counts from 1.
func learningRate(step, steps int) float32 {
	done := float64(step) / float64(steps+1)
	return float32(peakRate * min(done*warmUpSlope, 1-done) * math.Sqrt(1-math.Pow(squareDecay, float64(step))))
}

// adam moves values against errors, which it clears. It keeps them within ±limit.
func adam(values, errors []float32, moments []moment, rate, limit float32) {
	errors, moments = errors[:len(values)], moments[:len(values)]
	shrink := 1 - rate*weightDecay
	for i, value := range values {
		m, e := &moments[i], errors[i]+errorFloor
		m.mean = meanDecay*m.mean + (1-meanDecay)*e
		m.square = squareDecay*m.square + (1-squareDecay)*e*e + squareFloor
		values[i] = clamp(value*shrink-rate*m.mean/float32(math.Sqrt(float64(m.square))), limit)
		errors[i] = 0
	}
}
