package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// These repeat constants of package kernel, whose tests fail if the two disagree.
const (
	activationOne  = 64
	dotShift       = 5
	memoryOne      = 1 << 14
	gateShift      = 2
	candidateShift = 3
	outputShift    = 8
	gatesInUnit    = 3

	shorts     = vectorBytes / 2
	blockBytes = 2 * 96      // of the sums of a Matrix's Block, and of its weights for a pair of inputs
	rowVectors = 64 / shorts // RowBlock
)

func (u vectorUnit) broadcastShort(from Register) VecVirtual {
	vector := u.register()
	VMOVD(from, vector.AsX())
	VPBROADCASTW(vector.AsX(), vector)
	return vector
}

func (u vectorUnit) constantShorts(value int) VecVirtual {
	scalar := GP32()
	MOVL(I32(value), scalar)
	return u.broadcastShort(scalar)
}

// storeBytes narrows sixteen shorts to bytes.
func storeBytes(vector VecVirtual, dst Register) {
	high := XMM()
	VEXTRACTI128(Imm(1), vector, high)
	VPACKUSWB(high, vector.AsX(), high)
	VMOVDQU(high, Mem{Base: dst})
}

func loadShorts(base Register, count int) []VecVirtual {
	sums := vectors(count)
	for i, sum := range sums {
		VMOVDQU(at(base, i), sum)
	}
	return sums
}

func storeShorts(sums []VecVirtual, to Mem) {
	for i, sum := range sums {
		VMOVDQU(sum, to.Offset(i*vectorBytes))
	}
}

func prefetch() {
	function("prefetchAsm", "table *int8, keys *uint32, count int, mask uint32, shift int")
	table, keys, count := argument("table"), argument("keys"), argument("count")
	mask := Load(Param("mask"), GP32())
	Load(Param("shift"), RCX) // the only register that SHLQ takes its count from

	Label("key")
	offset := GP64()
	MOVL(Mem{Base: keys}, offset.As32())
	ANDL(mask, offset.As32())
	SHLQ(CL, offset)
	PREFETCHT0(indexed(table, offset, 1))
	ADDQ(Imm(4), keys)
	DECQ(count)
	JNZ(LabelRef("key"))
	RET()
}

func addRows() {
	function("addRowsAsm", "dst *int16, table *int8, rows *uint32, count, width int")
	dst, table, rows := argument("dst"), argument("table"), argument("rows")
	count, width := argument("count"), argument("width")
	columnsLeft := copyOf(width)

	Label("columns")
	sums := loadShorts(dst, rowVectors)
	i := counter()

	Label("row")
	offset := GP64()
	MOVL(indexed(rows, i, 4), offset.As32())
	IMULQ(width, offset)
	for n, sum := range sums {
		weights := YMM()
		VPMOVSXBW(indexed(table, offset, 1).Offset(n*shorts), weights)
		VPADDW(weights, sum, sum)
	}
	INCQ(i)
	CMPQ(i, count)
	JLT(LabelRef("row"))

	storeShorts(sums, at(dst, 0))
	ADDQ(U32(rowVectors*vectorBytes), dst)
	ADDQ(Imm(rowVectors*shorts), table)
	SUBQ(Imm(rowVectors*shorts), columnsLeft)
	JGT(LabelRef("columns"))
	finish()
}

func activate() {
	function("activateAsm", "dst *uint8, a, b *int16, count, shift, low int")
	dst, a, b, count := argument("dst"), argument("a"), argument("b"), argument("count")
	shift := XMM()
	VMOVQ(argument("shift"), shift)
	low := avx2.broadcastShort(argument("low").As32())
	one := avx2.constantShorts(activationOne)

	Label("sixteen")
	x := YMM()
	VMOVDQU(at(a, 0), x)
	VPADDSW(at(b, 0), x, x)
	VPSRAW(shift, x, x)
	VPMAXSW(low, x, x)
	VPMINSW(one, x, x)
	VPADDW(one, x, x)
	storeBytes(x, dst)
	ADDQ(Imm(vectorBytes), a)
	ADDQ(Imm(vectorBytes), b)
	ADDQ(Imm(shorts), dst)
	SUBQ(Imm(shorts), count)
	JGT(LabelRef("sixteen"))
	finish()
}

func dots() {
	function("dotsAsm", "dst *int32, query, keys *int16, count, width, stride int")
	dst, query, keys := argument("dst"), argument("query"), argument("keys")
	count, width, stride := argument("count"), argument("width"), argument("stride")
	SHLQ(Imm(1), stride)
	triple := tripled(stride)

	Label("four")
	sums := vectors(4)
	for _, sum := range sums {
		VPXOR(sum, sum, sum)
	}
	column := counter()

	Label("sixteen")
	shifted, firstKey := YMM(), GP64()
	VMOVDQU(indexed(query, column, 2), shifted)
	VPSRAW(Imm(dotShift), shifted, shifted)
	LEAQ(indexed(keys, column, 2), firstKey)
	for i, key := range fourRows(firstKey, stride, triple) {
		product := YMM()
		VPMADDWD(key, shifted, product)
		VPADDD(product, sums[i], sums[i])
	}
	ADDQ(Imm(shorts), column)
	CMPQ(column, width)
	JLT(LabelRef("sixteen"))

	Comment("Add up each register's lanes, which leaves the four totals side by side.")
	totals, high := sums[0].AsX(), XMM()
	VPHADDD(sums[1], sums[0], sums[0])
	VPHADDD(sums[3], sums[2], sums[2])
	VPHADDD(sums[2], sums[0], sums[0])
	VEXTRACTI128(Imm(1), sums[0], high)
	VPADDD(high, totals, totals)
	VMOVDQU(totals, Mem{Base: dst})
	ADDQ(Imm(4*4), dst)
	LEAQ(indexed(keys, stride, 4), keys)
	SUBQ(Imm(4), count)
	JGT(LabelRef("four"))
	finish()
}

// squasher loads the limits for a shift, and returns a function that emits kernel's squash.
func squasher(unit vectorUnit, shift uint64) func(sums Op) VecVirtual {
	limit := 1<<(15-shift) - 1
	high, low := unit.constantShorts(limit), unit.constantShorts(-limit)
	return func(sums Op) VecVirtual {
		u, square := unit.register(), unit.register()
		VPMINSW(sums, high, u)
		VPMAXSW(low, u, u)
		VPSLLW(Imm(shift), u, u)
		VPABSW(u, square)
		VPMULHRSW(u, square, square)
		VPSRAW(Imm(1), square, square)
		VPSUBW(square, u, u)
		return u
	}
}

// cellAdvancer loads a cell's constants. It returns a function that emits the step of one
// register of units, which updates their memory, and gives their output as shorts.
func cellAdvancer(unit vectorUnit) func(memory VecVirtual, forgets, outputs, candidates Op) VecVirtual {
	squashGate, squashCandidate := squasher(unit, gateShift), squasher(unit, candidateShift)
	half := unit.constantShorts(memoryOne)
	offsetAndRounding := unit.constantShorts(memoryOne + 1<<(outputShift-1))
	return func(memory VecVirtual, forgets, outputs, candidates Op) VecVirtual {
		forget, output, candidate := squashGate(forgets), squashGate(outputs), squashCandidate(candidates)
		VPADDSW(half, forget, forget)
		VPADDSW(half, output, output)

		Comment("memory = candidate + forget*(memory - candidate)")
		VPSUBSW(candidate, memory, memory)
		VPMULHRSW(forget, memory, memory)
		VPADDW(candidate, memory, memory)

		Comment("out = output*memory")
		VPMULHRSW(memory, output, output)
		VPADDW(offsetAndRounding, output, output)
		VPSRLW(Imm(outputShift), output, output)
		return output
	}
}

func cell() {
	function("cellAsm", "out *uint8, memory, sums *int16, units int")
	out, memory, sums, units := argument("out"), argument("memory"), argument("sums"), argument("units")
	advance := cellAdvancer(avx2)
	unitsLeft := copyOf(units)

	Label("sixteen")
	kept := loadShorts(memory, 1)[0]
	output := advance(kept, Mem{Base: sums}, indexed(sums, units, 2), indexed(sums, units, 4))
	VMOVDQU(kept, at(memory, 0))
	storeBytes(output, out)
	ADDQ(Imm(vectorBytes), sums)
	ADDQ(Imm(vectorBytes), memory)
	ADDQ(Imm(shorts), out)
	SUBQ(Imm(shorts), unitsLeft)
	JGT(LabelRef("sixteen"))
	finish()
}

// argMax finds the largest value in one pass, and its first place in another.
func argMax() {
	TEXT("argMaxAsm", NOSPLIT, "func(values *int16, count int) int")
	Pragma("noescape")
	values, end := argument("values"), argument("count")
	ADDQ(end, end)
	largest, offset := YMM(), counter()
	VMOVDQU(at(values, 0), largest)
	Label("larger")
	VPMAXSW(indexed(values, offset, 1), largest, largest)
	ADDQ(Imm(vectorBytes), offset)
	CMPQ(offset, end)
	JB(LabelRef("larger"))

	Comment("Fold the register in halves, until its first lane has the largest.")
	other := XMM()
	VEXTRACTI128(Imm(1), largest, other)
	VPMAXSW(other, largest.AsX(), largest.AsX())
	for _, bytes := range []uint64{8, 4, 2} {
		VPSRLDQ(Imm(bytes), largest.AsX(), other)
		VPMAXSW(other, largest.AsX(), largest.AsX())
	}
	VPBROADCASTW(largest.AsX(), largest)

	Comment("Go backwards over all of it, and keep the latest match. The CPU could not predict an early exit.")
	equal, mask, first, firstMask := YMM(), GP64(), counter(), counter()
	Label("find")
	VPCMPEQW(indexed(values, offset, 1).Offset(-vectorBytes), largest, equal)
	VPMOVMSKB(equal, mask.As32())
	TESTL(mask.As32(), mask.As32())
	CMOVQNE(offset, first)
	CMOVLNE(mask.As32(), firstMask.As32())
	SUBQ(Imm(vectorBytes), offset)
	JNZ(LabelRef("find"))
	BSFL(firstMask.As32(), firstMask.As32())
	LEAQ(indexed(first, firstMask, 1).Offset(-vectorBytes), offset)
	SHRQ(Imm(1), offset)
	Store(offset, ReturnIndex(0))
	finish()
}
