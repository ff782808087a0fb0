package kernel

// This file holds the three products on which a latent grammar's inside-outside
// spends its time. Matrices are row-major, and a row's length is a multiple of Lanes.

// Lanes is the number of float32 values in a vector register.
const Lanes = 8

// Pad rounds n up to a multiple of Lanes.
func Pad(n int) int { return (n + Lanes - 1) &^ (Lanes - 1) }

// Outer adds scale·coef[i]·row to row i of matrix.
func Outer(matrix, coef, row []float32, scale float32) {
	addScaled(matrix[:len(coef)*len(row)], row, coef, len(row), len(row), 0, scale)
}

// Combine adds scale·coef[i] times row i of matrix to sum, for every i.
func Combine(sum, coef, matrix []float32, scale float32) {
	addScaled(sum, matrix[:len(coef)*len(sum)], coef, len(sum), 0, len(sum), scale)
}

// addScaled adds scale·coef[i] times row i of src to row i of dst. A step of 0 uses one row for every i.
func addScaled(dst, src, coef []float32, width, dstStep, srcStep int, scale float32) {
	if !useSIMD || width == 0 {
		addScaledPortable(dst, src, coef, width, dstStep, srcStep, scale)
		return
	}
	addScaledSIMD(dst, src, coef, width, dstStep, srcStep, scale)
}

func addScaledPortable(dst, src, coef []float32, width, dstStep, srcStep int, scale float32) {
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

// RowDots adds to sums[i] the dot product of row i of matrix with row.
func RowDots(sums, matrix, row []float32) {
	matrix = matrix[:len(sums)*len(row)]
	if !useSIMD || len(row) == 0 {
		rowDotsPortable(sums, matrix, row)
		return
	}
	rowDotsSIMD(sums, matrix, row)
}

// rowDotsPortable keeps a sum for each lane, and adds them in pairs, as a vector register does.
func rowDotsPortable(sums, matrix, row []float32) {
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
