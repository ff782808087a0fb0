//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func hasVector() bool { return cpu.X86.HasAVX2 }

//go:noescape
func mulAddAVX2(dst, start *int16, weights *int8, x *uint8, pairs, blocks int)

//go:noescape
func cellAVX2(out *uint8, memory, sums *int16)

//go:noescape
func addRowsAVX2(dst *int16, table *int8, rows *uint32, count, width int)

//go:noescape
func activateAVX2(dst *uint8, a, b *int16, count, shift, low int)

//go:noescape
func dotsAVX2(dst *int32, query, keys *int16, count, width, stride int)

//go:noescape
func gemmStripAVX2(c, a, b *float32, quads, inner, cStride, rowStep, innerStep, bStride int)

//go:noescape
func gemmRowAVX2(c, a, b *float32, inner, columns, innerStep, bStride int)

//go:noescape
func mulAddTwoAVX2(dst, start *int16, weights *int8, x *uint8, pairs, blocks, xStride int)

//go:noescape
func prefetchAVX2(table *int8, keys *uint32, count int, mask uint32, shift int)
