package decoders

import "math"

// math.Exp and math.Log differ in their last bit between CPUs, which could move
// an arc across the pruner's threshold. These use only basic operations, and
// convert each product so that no compiler fuses it. They are good to 1e-12.

const expSteps = 64

// powersOfTwo[i] is 2^(i/expSteps), made from square roots, which are exact everywhere.
var powersOfTwo = func() (table [expSteps]float64) {
	step := 2.0
	for i := 1; i < expSteps; i *= 2 {
		step = math.Sqrt(step)
	}
	table[0] = 1
	for i := 1; i < expSteps; i++ {
		table[i] = table[i-1] * step
	}
	return table
}()

// exp returns e^x for x <= 0.
func exp(x float64) float64 {
	if x < -700 {
		return 0
	}
	k := int64(float64(x*(expSteps/math.Ln2)) - 0.5)
	r := x - float64(float64(k)*(math.Ln2/expSteps))
	square := float64(r * r)
	series := 1 + r + float64(square*(0.5+float64(r*(1.0/6))+float64(square*(1.0/24))))
	scale := math.Float64frombits(math.Float64bits(powersOfTwo[k&(expSteps-1)]) + uint64(k>>6<<52))
	return float64(series * scale)
}

// log returns the logarithm of x >= 1.
func log(x float64) float64 {
	twos := (math.Float64bits(x) - math.Float64bits(math.Sqrt2/2)) >> 52
	m := math.Float64frombits(math.Float64bits(x) - twos<<52)
	z := (m - 1) / (m + 1)
	z2 := float64(z * z)
	z4 := float64(z2 * z2)
	even := 2 + float64(z4*(2.0/5+float64(z4*(2.0/9+float64(z4*(2.0/13))))))
	odd := 2.0/3 + float64(z4*(2.0/7+float64(z4*(2.0/11))))
	return float64(float64(twos)*math.Ln2) + float64(z*(even+float64(z2*odd)))
}

// normalise turns scores into probabilities, and returns the logarithm of the sum of their exponentials.
func normalise(scores []float64) float64 {
	best := scores[0]
	for _, score := range scores[1:] {
		if score > best {
			best = score
		}
	}
	total := 0.0
	for i, score := range scores {
		scores[i] = exp(score - best)
		total += scores[i]
	}
	inverse := 1 / total
	for i := range scores {
		scores[i] *= inverse
	}
	return best + log(total)
}

// logAdd returns log(e^a + e^b).
func logAdd(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	return a + log(1+exp(b-a))
}
