//go:build !amd64 || purego

package vector

func addRows(dst, src, coef []float32, width, dstStep, srcStep int, scale float32) {
	addRowsPortable(dst, src, coef, width, dstStep, srcStep, scale)
}

func dots(sums, matrix, row []float32) { dotsPortable(sums, matrix, row) }
