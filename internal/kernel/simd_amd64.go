//go:build !purego

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

func hasSIMD() bool { return cpu.X86.HasAVX2 }

// hasWideVectors sends the matrix products to AVX-512. They need only its BW part. VBMI2 marks the CPUs
// from Ice Lake and Zen 4 on, and so leaves out the older Xeons, which lower their clock for 512-bit multiplications.
var hasWideVectors = cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VBMI2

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

func mulAddSIMD(m *Matrix, dst, start *int16, x *uint8) {
	if hasWideVectors {
		wideMulAddAsm(dst, start, unsafe.SliceData(m.interleaved), x, m.inputs/2, m.outputs/Block)
		return
	}
	mulAddAsm(dst, start, unsafe.SliceData(m.interleaved), x, m.inputs/2, m.outputs/Block)
}

func mulAddTwoSIMD(m *Matrix, dst, start *int16, x *uint8, xStride int) {
	if hasWideVectors {
		wideMulAddTwoAsm(dst, start, unsafe.SliceData(m.interleaved), x, m.inputs/2, m.outputs/Block, xStride)
		return
	}
	mulAddTwoAsm(dst, start, unsafe.SliceData(m.interleaved), x, m.inputs/2, m.outputs/Block, xStride)
}

// recurrenceSIMD reports whether it has a kernel for the whole run. Those are for the sizes that training uses.
func recurrenceSIMD(r *Recurrence, out []uint8, recurrent [Directions]*Matrix, fromInput *[Directions][][]int16) bool {
	if !hasWideVectors {
		return false
	}
	words := len(fromInput[Forward])
	first, last := &out[0], &out[len(out)-r.units]
	weights, backWeights := &recurrent[Forward].interleaved[0], &recurrent[Backward].interleaved[0]
	sums, backSums := &fromInput[Forward][0], &fromInput[Backward][words-1]
	switch r.units {
	case 32:
		wideRecurrence32Asm(first, last, &r.rest[0], weights, backWeights, sums, backSums, words)
	case 64:
		wideRecurrence64Asm(first, last, &r.rest[0], weights, backWeights, sums, backSums, words)
	default:
		return false
	}
	return true
}
