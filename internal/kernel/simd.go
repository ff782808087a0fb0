//go:build (amd64 || arm64) && !purego

package kernel

import "unsafe"

// These kernels take the same arguments on each architecture that has assembly.

func prefetchSIMD(table []int8, keys []uint32, mask uint32, shift int) {
	prefetchAsm(&table[0], &keys[0], len(keys), mask, shift)
}

func addRowsSIMD(dst []int16, table []int8, rows []uint32) {
	addRowsAsm(&dst[0], &table[0], &rows[0], len(rows), len(dst))
}

func activateSIMD(dst []uint8, a, b []int16, shift, low int) {
	activateAsm(&dst[0], &a[0], &b[0], len(dst), shift, low)
}

func dotsSIMD(dst []int32, query, keys []int16, stride int) {
	dotsAsm(&dst[0], &query[0], &keys[0], len(dst), len(query), stride)
}

func argMaxSIMD(values []int16) int { return argMaxAsm(&values[0], len(values)) }

func cellSIMD(out []uint8, memory, sums []int16) {
	cellAsm(&out[0], &memory[0], &sums[0], len(out))
}

func gemmSIMD(c *Dense, a *strided, b *Dense, rows, inner, columns int) {
	const stripRows = 4
	quads := rows / stripRows
	// Columns are outermost, so that a strip of b stays in the first cache.
	for column := 0; quads > 0 && column < columns; column += GemmBlock {
		gemmStripAsm(&c.Data[column], &a.data[0], &b.Data[column], quads, inner,
			c.Stride, a.rowStep, a.innerStep, b.Stride)
	}
	for row := quads * stripRows; row < rows; row++ {
		gemmRowAsm(&c.Data[row*c.Stride], &a.data[row*a.rowStep], &b.Data[0], inner, columns, a.innerStep, b.Stride)
	}
}

func addScaledSIMD(dst, src, coef []float32, width, dstStep, srcStep int, scale float32) {
	addScaledAsm(unsafe.SliceData(dst), unsafe.SliceData(src), unsafe.SliceData(coef),
		len(coef), width, dstStep, srcStep, scale)
}

func rowDotsSIMD(sums, matrix, row []float32) {
	rowDotsAsm(unsafe.SliceData(sums), unsafe.SliceData(matrix), unsafe.SliceData(row), len(sums), len(row))
}
