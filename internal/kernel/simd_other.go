//go:build !(amd64 || arm64) || purego

package kernel

func hasSIMD() bool { return false }

// Nothing calls the functions below, since useSIMD is false. They are the list
// of what an architecture must provide.

const noSIMD = "kernel: no SIMD version on this platform"

func prefetchSIMD(table []int8, keys []uint32, mask uint32, shift int) { panic(noSIMD) }
func addRowsSIMD(dst []int16, table []int8, rows []uint32)             { panic(noSIMD) }
func activateSIMD(dst []uint8, a, b []int16, shift, low int)           { panic(noSIMD) }
func dotsSIMD(dst []int32, query, keys []int16, stride int)            { panic(noSIMD) }
func argMaxSIMD(values []int16) int                                    { panic(noSIMD) }
func cellSIMD(out []uint8, memory, sums []int16)                       { panic(noSIMD) }

func interleave(weights []int8, inputs, outputs int) []int8             { panic(noSIMD) }
func mulAddSIMD(m *Matrix, dst, start *int16, x *uint8)                 { panic(noSIMD) }
func mulAddTwoSIMD(m *Matrix, dst, start *int16, x *uint8, xStride int) { panic(noSIMD) }
func recurrenceSIMD(*Recurrence, []uint8, [Directions]*Matrix, *[Directions][][]int16) bool {
	panic(noSIMD)
}

func gemmSIMD(c *Dense, a *strided, b *Dense, rows, inner, columns int) { panic(noSIMD) }
func addScaledSIMD(dst, src, coef []float32, width, dstStep, srcStep int, scale float32) {
	panic(noSIMD)
}
func rowDotsSIMD(sums, matrix, row []float32) { panic(noSIMD) }
