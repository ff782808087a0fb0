//go:build !purego

package vector

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

var hasAVX2 = cpu.X86.HasAVX2

func addRows(dst, src, coef []float32, width, dstStep, srcStep int, scale float32) {
	if !hasAVX2 || width == 0 {
		addRowsPortable(dst, src, coef, width, dstStep, srcStep, scale)
		return
	}
	addRowsAVX2(unsafe.SliceData(dst), unsafe.SliceData(src), unsafe.SliceData(coef), len(coef), width, dstStep, srcStep, scale)
}

func dots(sums, matrix, row []float32) {
	if !hasAVX2 || len(row) == 0 {
		dotsPortable(sums, matrix, row)
		return
	}
	dotsAVX2(unsafe.SliceData(sums), unsafe.SliceData(matrix), unsafe.SliceData(row), len(sums), len(row))
}

//go:noescape
func addRowsAVX2(dst, src, coef *float32, rows, width, dstStep, srcStep int, scale float32)

//go:noescape
func dotsAVX2(sums, matrix, row *float32, rows, width int)
