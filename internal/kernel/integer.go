package kernel

import (
	"math"
	"math/bits"
)

// The network runs in fixed point. These are the integers that stand for 1.
const (
	// An activation lies in [-1, 1]. It is stored plus ActivationOne, so in 0..128.
	ActivationOne = 64
	WeightOne     = 32
	SumOne        = ActivationOne * WeightOne
)

// Prefetch asks the cache for table[key&mask<<shift] of each key, and does not wait for it.
func Prefetch(table []int8, keys []uint32, mask uint32, shift int) {
	if useSIMD && len(keys) > 0 && len(table) > 0 {
		prefetchSIMD(table, keys, mask, shift)
	}
}

// PrefetchRows is Prefetch for rows of a table. It does nothing unless their width is a power of two.
func PrefetchRows(table []int8, rows []uint32, width int) {
	if width&(width-1) != 0 || len(table) < width {
		return
	}
	// A table that is used where it lies in a file starts anywhere, so a row has two cache lines.
	shift := bits.TrailingZeros(uint(width))
	Prefetch(table, rows, math.MaxUint32, shift)
	Prefetch(table[width-1:], rows, math.MaxUint32, shift)
}

// RowBlock is what the width of a table for AddRows must be a multiple of.
const RowBlock = 64

// AddRows adds the given rows of table, each len(dst) wide, to dst.
func AddRows(dst []int16, table []int8, rows []uint32) {
	width := len(dst)
	if useSIMD && len(rows) > 0 {
		for _, row := range rows {
			_ = table[int(row)*width+width-1]
		}
		addRowsSIMD(dst, table, rows)
		return
	}
	// Two rows at a time halve the work on dst.
	for ; len(rows) > 1; rows = rows[2:] {
		first, second := table[int(rows[0])*width:][:width], table[int(rows[1])*width:][:width]
		for i := range dst {
			dst[i] += int16(first[i]) + int16(second[i])
		}
	}
	for _, row := range rows {
		for i, weight := range table[int(row)*width:][:width] {
			dst[i] += int16(weight)
		}
	}
}

// Shorts is the number of 16-bit integers in a vector register.
const Shorts = 16

// Activate stores (a+b)>>shift, clamped to low..ActivationOne, as activations.
// The length of dst is a multiple of Shorts.
func Activate(dst []uint8, a, b []int16, shift, low int) {
	a, b = a[:len(dst)], b[:len(dst)]
	if useSIMD {
		activateSIMD(dst, a, b, shift, low)
		return
	}
	for i := range dst {
		sum := saturate(int32(a[i])+int32(b[i])) >> shift
		dst[i] = uint8(min(max(sum, int32(low)), ActivationOne) + ActivationOne)
	}
}

const (
	// DotShift is how many bits Dots drops from the query, and MaxDotWidth its
	// greatest length. Together they keep every sum within 32 bits.
	DotShift    = 5
	MaxDotWidth = 48
	// DotBlock is how many keys Dots takes at once.
	DotBlock = 4
)

// Dots sets dst[i] to the product of query>>DotShift and keys[i*stride:].
// len(dst) is a multiple of DotBlock, and len(query) of Shorts.
func Dots(dst []int32, query, keys []int16, stride int) {
	_ = keys[(len(dst)-1)*stride+len(query)-1]
	if useSIMD {
		dotsSIMD(dst, query, keys, stride)
		return
	}
	for i := 0; i < len(dst); i += DotBlock {
		key := func(j int) []int16 { return keys[(i+j)*stride:][:len(query)] }
		k0, k1, k2, k3 := key(0), key(1), key(2), key(3)
		var s0, s1, s2, s3 int32
		for j, whole := range query {
			q := int32(whole >> DotShift)
			s0, s1, s2, s3 = s0+q*int32(k0[j]), s1+q*int32(k1[j]), s2+q*int32(k2[j]), s3+q*int32(k3[j])
		}
		dst[i], dst[i+1], dst[i+2], dst[i+3] = s0, s1, s2, s3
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

// ArgMax returns the first index of the largest value. There must be one.
func ArgMax(values []int16) (best int) {
	done := 0
	if useSIMD && len(values) >= Shorts {
		done = len(values) / Shorts * Shorts
		best = argMaxSIMD(values[:done])
	}
	for i := done; i < len(values); i++ {
		if values[i] > values[best] {
			best = i
		}
	}
	return best
}

func saturate(x int32) int32 { return min(max(x, math.MinInt16), math.MaxInt16) }
