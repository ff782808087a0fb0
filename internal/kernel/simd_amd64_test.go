//go:build !purego

package kernel

import "testing"

// The other tests run the widest products that the CPU has. Where those are AVX-512's, this one runs AVX2's.
func TestMulAddWithAVX2Alone(t *testing.T) {
	defer func(had bool) { hasWideVectors = had }(hasWideVectors)
	hasWideVectors = false
	t.Run("one row", TestMulAddEqualsThePlainProduct)
	t.Run("many rows", TestMulAddRows)
	t.Run("in an LSTM", TestRecurrence)
}
