// Package vector holds the three matrix kernels on which inside-outside spends
// its time. Matrices are row-major, and a row's length is a multiple of Lanes.
//
// The AVX2 kernels and the portable ones round every product and add in the
// same order, so they give the same bits.
package vector

// Lanes is the number of float32 values in a vector register.
const Lanes = 8

// Pad rounds n up to a multiple of Lanes.
func Pad(n int) int { return (n + Lanes - 1) &^ (Lanes - 1) }

// Outer adds scale·coef[i]·row to row i of matrix.
func Outer(matrix, coef, row []float32, scale float32) {
	addRows(matrix[:len(coef)*len(row)], row, coef, len(row), len(row), 0, scale)
}

// Combine adds scale·coef[i] times row i of matrix to sum, for every i.
func Combine(sum, coef, matrix []float32, scale float32) {
	addRows(sum, matrix[:len(coef)*len(sum)], coef, len(sum), 0, len(sum), scale)
}

// Dots adds to sums[i] the dot product of row i of matrix with row.
func Dots(sums, matrix, row []float32) {
	dots(sums, matrix[:len(sums)*len(row)], row)
}

func addRowsPortable(dst, src, coef []float32, width, dstStep, srcStep int, scale float32) {
	for i, c := range coef {
		if c == 0 {
			continue
		}
		c *= scale
		to := dst[i*dstStep:][:width]
		for j, x := range src[i*srcStep:][:width] {
			to[j] += float32(c * x) // The conversion forbids a fused multiply-add.
		}
	}
}

func dotsPortable(sums, matrix, row []float32) {
	for i := range sums {
		var s0, s1, s2, s3, s4, s5, s6, s7 float32
		for j := 0; j < len(row); j += Lanes {
			a, b := (*[Lanes]float32)(matrix[i*len(row)+j:]), (*[Lanes]float32)(row[j:])
			s0 += float32(a[0] * b[0])
			s1 += float32(a[1] * b[1])
			s2 += float32(a[2] * b[2])
			s3 += float32(a[3] * b[3])
			s4 += float32(a[4] * b[4])
			s5 += float32(a[5] * b[5])
			s6 += float32(a[6] * b[6])
			s7 += float32(a[7] * b[7])
		}
		sums[i] += ((s0 + s1) + (s2 + s3)) + ((s4 + s5) + (s6 + s7))
	}
}
