// Package kernel holds the inner loops of the model. Each has a portable
// version and an AVX2 version, chosen at run time, and the two give the same
// bits: the integer kernels are exact, and the float ones round every product
// and add in one order.
package kernel

// vector says whether the AVX2 versions run. Tests switch it.
var vector = hasVector()

// Fixed-point scales: the integer that stands for 1.
const (
	ActivationOne = 64 // an activation in [-1, 1] is stored plus ActivationOne, so in 0..128
	WeightOne     = 32
	SumOne        = ActivationOne * WeightOne
)

// Prefetch asks for table[key&mask<<shift] of each key, without waiting for it.
func Prefetch(table []int8, keys []uint32, mask uint32, shift int) {
	if vector && len(keys) > 0 && len(table) > 0 {
		prefetchAVX2(&table[0], &keys[0], len(keys), mask, shift)
	}
}

// AddRows adds the given rows of table, each len(dst) wide, to dst. The width
// is a multiple of 64.
func AddRows(dst []int16, table []int8, rows []uint32) {
	width := len(dst)
	if vector && len(rows) > 0 {
		for _, row := range rows {
			_ = table[int(row)*width+width-1]
		}
		addRowsAVX2(&dst[0], &table[0], &rows[0], len(rows), width)
		return
	}
	for _, row := range rows {
		for i, weight := range table[int(row)*width:][:width] {
			dst[i] += int16(weight)
		}
	}
}

// Activate stores (a+b)>>shift, clamped to low..ActivationOne, as activations.
// The length is a multiple of 16.
func Activate(dst []uint8, a, b []int16, shift, low int) {
	a, b = a[:len(dst)], b[:len(dst)]
	if vector {
		activateAVX2(&dst[0], &a[0], &b[0], len(dst), shift, low)
		return
	}
	for i := range dst {
		sum := saturate(int32(a[i])+int32(b[i])) >> shift
		dst[i] = uint8(min(max(sum, int32(low)), ActivationOne) + ActivationOne)
	}
}

// DotShift is how many bits Dots drops from the query, so that no sum overflows.
const DotShift = 5

// Dots sets dst[i] to the product of query>>DotShift and keys[i*stride:].
// len(dst) is a multiple of 4, and len(query) a multiple of 16 up to 48.
func Dots(dst []int32, query, keys []int16, stride int) {
	_ = keys[(len(dst)-1)*stride+len(query)-1]
	if vector {
		dotsAVX2(&dst[0], &query[0], &keys[0], len(dst), len(query), stride)
		return
	}
	for i := range dst {
		dst[i] = Dot(query, keys[i*stride:])
	}
}

// Dot is one element of Dots.
func Dot(query, key []int16) int32 {
	var sum int32
	for i, k := range key[:len(query)] {
		sum += int32(query[i]>>DotShift) * int32(k)
	}
	return sum
}

func saturate(x int32) int32 { return min(max(x, -1<<15), 1<<15-1) }
