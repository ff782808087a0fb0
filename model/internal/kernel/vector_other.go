//go:build !amd64 || purego

package kernel

func hasVector() bool { return false }

const noVector = "kernel: no vector version on this platform"

func mulAddAVX2(dst, start *int16, weights *int8, x *uint8, pairs, blocks int) {
	panic(noVector)
}

func cellAVX2(out *uint8, memory, sums *int16) {
	panic(noVector)
}

func addRowsAVX2(dst *int16, table *int8, rows *uint32, count, width int) {
	panic(noVector)
}

func activateAVX2(dst *uint8, a, b *int16, count, shift, low int) {
	panic(noVector)
}

func dotsAVX2(dst *int32, query, keys *int16, count, width, stride int) {
	panic(noVector)
}

func gemmStripAVX2(c, a, b *float32, quads, inner, cStride, rowStep, innerStep, bStride int) {
	panic(noVector)
}

func gemmRowAVX2(c, a, b *float32, inner, columns, innerStep, bStride int) {
	panic(noVector)
}

func mulAddTwoAVX2(dst, start *int16, weights *int8, x *uint8, pairs, blocks, xStride int) {
	panic(noVector)
}

func prefetchAVX2(table *int8, keys *uint32, count int, mask uint32, shift int) {
	panic(noVector)
}
