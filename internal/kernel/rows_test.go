package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRowKernelsEqualThePortableOnesToTheBit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	numbers := func(n int) []float32 {
		values := make([]float32, n)
		for i := range values {
			values[i] = max(0, random.Float32()-0.2)
		}
		return values
	}
	for rows := range 11 {
		for width := 0; width <= 80; width += Lanes {
			matrix, coef, row := numbers(rows*width), numbers(rows), numbers(width)
			check := func(name string, start []float32, tuned, plain func([]float32)) {
				got, want := slices.Clone(start), slices.Clone(start)
				tuned(got)
				plain(want)
				if !slices.Equal(got, want) {
					t.Errorf("%s on %d×%d: got %v, want %v", name, rows, width, got, want)
				}
			}
			check("Outer", matrix, func(m []float32) { Outer(m, coef, row, 0.3) },
				func(m []float32) { addScaledPortable(m, row, coef, width, width, 0, 0.3) })
			check("Combine", row, func(sum []float32) { Combine(sum, coef, matrix, 0.3) },
				func(sum []float32) { addScaledPortable(sum, matrix, coef, width, 0, width, 0.3) })
			check("RowDots", coef, func(sums []float32) { RowDots(sums, matrix, row) },
				func(sums []float32) { rowDotsPortable(sums, matrix, row) })
		}
	}
}
