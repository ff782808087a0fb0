//go:build !purego

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Every CPU that Go's arm64 runs on has NEON.
func hasSIMD() bool { return true }

// hasDotProduct is true from ARMv8.2 on: on Apple's CPUs, Graviton 2, Ampere Altra and the Raspberry Pi 5.
var hasDotProduct = cpu.ARM64.HasASIMDDP

// neonBlock is how many outputs are summed at once.
const neonBlock = Block / 2

// interleave orders weights as [block][group of inputs][output][input of the group]. SDOT
// multiplies four neighbouring bytes and adds the products. Without it, a group is one input.
func interleave(weights []int8, inputs, outputs int) []int8 {
	group := 1
	if hasDotProduct {
		group = 4
	}
	grouped := make([]int8, inputs*outputs)
	for in := range inputs {
		row, at := weights[in*outputs:][:outputs], in/group*group*neonBlock+in%group
		for out, weight := range row {
			grouped[out/neonBlock*neonBlock*inputs+at+out%neonBlock*group] = weight
		}
	}
	return grouped
}

func mulAddSIMD(m *Matrix, dst, start *int16, x *uint8) {
	if hasDotProduct {
		dotMulAddAsm(dst, start, unsafe.SliceData(m.interleaved), x, m.inputs, m.outputs)
		return
	}
	mulAddAsm(dst, start, unsafe.SliceData(m.interleaved), x, m.inputs, m.outputs)
}

func mulAddTwoSIMD(m *Matrix, dst, start *int16, x *uint8, xStride int) {
	if hasDotProduct {
		dotMulAddTwoAsm(dst, start, unsafe.SliceData(m.interleaved), x, m.inputs, m.outputs, xStride)
		return
	}
	mulAddTwoAsm(dst, start, unsafe.SliceData(m.interleaved), x, m.inputs, m.outputs, xStride)
}

// recurrenceSIMD declines, since NEON's registers cannot hold a cell's sums. Each step then calls its kernels in turn.
func recurrenceSIMD(*Recurrence, []uint8, [Directions]*Matrix, *[Directions][][]int16) bool {
	return false
}
