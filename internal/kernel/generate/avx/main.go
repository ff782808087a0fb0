// Avx writes the kernels' x86 assembly with avo. The generators are a module of their own,
// so that arcstream does not depend on avo. Run it with "go generate ./internal/kernel".
//
// Each function here emits one kernel, whose portable twin in the folder above
// says what it computes. avo chooses the registers. All are for AVX2, and the matrix products
// are for AVX-512 too. The recurrence is for that alone, since it needs its 32 registers.
package main

import (
	"log"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("!purego")

	prefetch()
	addRows()
	activate()
	dots()
	argMax()
	cell()
	mulAdd("mulAddAsm", avx2, 1)
	mulAdd("mulAddTwoAsm", avx2, 2)
	mulAdd("wideMulAddAsm", avx512, 1)
	mulAdd("wideMulAddTwoAsm", avx512, 2)
	wideRecurrence(32)
	wideRecurrence(64)

	gemmStrip()
	gemmRow()
	addScaled()
	rowDots()

	Generate()
}

// vectorBytes is the size of a YMM register.
const vectorBytes = 32

// function starts a kernel. None keeps a pointer, so its arguments may stay on the caller's stack.
func function(name, parameters string) {
	TEXT(name, NOSPLIT, "func("+parameters+")")
	Pragma("noescape")
}

// finish returns. Without VZEROUPPER, the SSE code that follows would run slowly.
func finish() {
	VZEROUPPER()
	RET()
}

// argument loads a pointer or an int.
func argument(name string) GPVirtual {
	register := GP64()
	Load(Param(name), register)
	return register
}

// address is where an argument lies. avo would load a float with an SSE instruction, which is slow among AVX ones.
func address(name string) Mem {
	resolved, err := Param(name).Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return resolved.Addr
}

func copyOf(from Register) GPVirtual {
	register := GP64()
	MOVQ(from, register)
	return register
}

func counter() GPVirtual {
	register := GP64()
	XORQ(register, register)
	return register
}

func vectors(count int) []VecVirtual {
	registers := make([]VecVirtual, count)
	for i := range registers {
		registers[i] = YMM()
	}
	return registers
}

// at addresses the nth vector from base.
func at(base Register, n int) Mem { return Mem{Base: base, Disp: n * vectorBytes} }

func indexed(base, index Register, scale uint8) Mem {
	return Mem{Base: base, Index: index, Scale: scale}
}

// fourRows addresses four rows that lie stride bytes apart. triple holds three times the stride.
func fourRows(base, stride, triple Register) []Mem {
	return []Mem{{Base: base}, indexed(base, stride, 1), indexed(base, stride, 2), indexed(base, triple, 1)}
}

func tripled(stride Register) GPVirtual {
	register := GP64()
	LEAQ(indexed(stride, stride, 2), register)
	return register
}

// alignedLabel starts a hot loop on a 32-byte boundary, so that its speed does
// not depend on where the linker puts the function. avo has no PCALIGN of its own.
func alignedLabel(name string) {
	Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []Op{Imm(32)}})
	Label(name)
}
