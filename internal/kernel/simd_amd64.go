//go:build !purego

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

func hasSIMD() bool { return cpu.X86.HasAVX2 }

func prefetchSIMD(table []int8, keys []uint32, mask uint32, shift int) {
	prefetchAVX2(&table[0], &keys[0], len(keys), mask, shift)
}

func addRowsSIMD(dst []int16, table []int8, rows []uint32) {
	addRowsAVX2(&dst[0], &table[0], &rows[0], len(rows), len(dst))
}

func activateSIMD(dst []uint8, a, b []int16, shift, low int) {
	activateAVX2(&dst[0], &a[0], &b[0], len(dst), shift, low)
}

func dotsSIMD(dst []int32, query, keys []int16, stride int) {
	dotsAVX2(&dst[0], &query[0], &keys[0], len(dst), len(query), stride)
}

func argMaxSIMD(values []int16) int { return argMaxAVX2(&values[0], len(values)) }

func cellSIMD(out []uint8, memory, sums []int16) {
	cellAVX2(&out[0], &memory[0], &sums[0], len(out))
}

// interleave orders weights as [block][pair of inputs][output][2], since
// VPMADDUBSW multiplies two neighbouring bytes and adds the products.
func interleave(weights []int8, inputs, outputs int) []int8 {
	paired := make([]int8, inputs*outputs)
	for in := range inputs {
		for out, weight := range weights[in*outputs:][:outputs] {
			block, pair := out/Block, in/2
			paired[block*Block*inputs+pair*2*Block+out%Block*2+in%2] = weight
		}
	}
	return paired
}

// The two products run for every word. They take pointers, and so are small enough to be inlined.

func mulAddSIMD(m *Matrix, dst, start *int16, x *uint8) {
	mulAddAVX2(dst, start, unsafe.SliceData(m.interleaved), x, m.pairs, m.blocks)
}

func mulAddTwoSIMD(m *Matrix, dst, start *int16, x *uint8, xStride int) {
	mulAddTwoAVX2(dst, start, unsafe.SliceData(m.interleaved), x, m.pairs, m.blocks, xStride)
}

func gemmSIMD(c *Dense, a *strided, b *Dense, rows, inner, columns int) {
	const stripRows = 4
	quads := rows / stripRows
	// Columns are outermost, so that a strip of b stays in the first cache.
	for column := 0; quads > 0 && column < columns; column += GemmBlock {
		gemmStripAVX2(&c.Data[column], &a.data[0], &b.Data[column], quads, inner,
			c.Stride, a.rowStep, a.innerStep, b.Stride)
	}
	for row := quads * stripRows; row < rows; row++ {
		gemmRowAVX2(&c.Data[row*c.Stride], &a.data[row*a.rowStep], &b.Data[0], inner, columns, a.innerStep, b.Stride)
	}
}

func addScaledSIMD(dst, src, coef []float32, width, dstStep, srcStep int, scale float32) {
	addScaledAVX2(unsafe.SliceData(dst), unsafe.SliceData(src), unsafe.SliceData(coef),
		len(coef), width, dstStep, srcStep, scale)
}

func rowDotsSIMD(sums, matrix, row []float32) {
	rowDotsAVX2(unsafe.SliceData(sums), unsafe.SliceData(matrix), unsafe.SliceData(row), len(sums), len(row))
}
