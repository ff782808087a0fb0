package main

// These repeat constants of package kernel, whose tests fail if the two disagree.
const (
	activationOne  = 64
	dotShift       = 5
	memoryOne      = 1 << 14
	gateShift      = 2
	candidateShift = 3

	shorts   = vectorBytes / 2
	rowBlock = 64
)

func prefetch() {
	arg := function("prefetchAsm", false, "table *int8", "keys *uint32", "count int", "mask uint32", "shift int")
	repeat("key", arg["count"], 1, func() {
		emit("MOVWU.P 4(%s), %s", arg["keys"], r10)
		emit("AND %s, %s", arg["mask"], r10)
		emit("LSL %s, %s", arg["shift"], r10)
		emit("ADD %s, %s", arg["table"], r10)
		emit("PRFM (%s), PLDL1KEEP", r10)
	})
	emit("RET")
}

func addRows() {
	arg := function("addRowsAsm", false, "dst *int16", "table *int8", "rows *uint32", "count int", "width int")
	const columnsLeft, rows, rowsLeft, row = r10, r11, r12, r13
	sums, weights := vectors(0, rowBlock/shorts), vectors(8, rowBlock/vectorBytes)
	emit("MOVD %s, %s", arg["width"], columnsLeft)
	repeat("columns", columnsLeft, rowBlock, func() {
		peek(arg["dst"], sums...)
		emit("MOVD %s, %s", arg["rows"], rows)
		emit("MOVD %s, %s", arg["count"], rowsLeft)
		repeat("row", rowsLeft, 1, func() {
			emit("MOVWU.P 4(%s), %s", rows, row)
			emit("MADD %s, %s, %s, %s", arg["width"], arg["table"], row, row)
			peek(row, weights...)
			for i, bytes := range weights {
				saddwLow.on(sums[2*i], sums[2*i], bytes)
				saddwHigh.on(sums[2*i+1], sums[2*i+1], bytes)
			}
		})
		store(arg["dst"], sums...)
		emit("ADD $%d, %s", rowBlock, arg["table"])
	})
	emit("RET")
}

func activate() {
	arg := function("activateAsm", false, "dst *uint8", "a *int16", "b *int16", "count int", "shift int", "low int")
	const shift, low = vector(16), vector(17)
	emit("NEG %s, %s // sshl shifts to the right by a negative number", arg["shift"], arg["shift"])
	emit("VDUP %s, V%d.H8", arg["shift"], shift)
	emit("VDUP %s, V%d.H8", arg["low"], low)
	one := constantShorts(18, activationOne)
	a, b := vectors(0, 2), vectors(2, 2)
	repeat("sixteen", arg["count"], 2*shorts, func() {
		load(arg["a"], a...)
		load(arg["b"], b...)
		for i, x := range a {
			sqadd.on(x, x, b[i])
			sshl.on(x, x, shift)
			smax.on(x, x, low)
			smin.on(x, x, one)
			add.on(x, x, one)
		}
		evenBytes.on(a[0], a[0], a[1])
		store(arg["dst"], a[0])
	})
	emit("RET")
}

func dots() {
	arg := function("dotsAsm", false, "dst *int32", "query *int16", "keys *int16", "count int", "width int", "stride int")
	const query, columns, columnsLeft, key = r10, r11, r12, r13
	sums, shifted, keys := vectors(0, 4), vectors(4, 2), vectors(6, 2)
	emit("LSL $1, %s", arg["stride"])
	repeat("four", arg["count"], len(sums), func() {
		zero(sums...)
		emit("MOVD %s, %s", arg["query"], query)
		emit("MOVD %s, %s", arg["keys"], columns)
		emit("MOVD %s, %s", arg["width"], columnsLeft)
		repeat("sixteen", columnsLeft, 2*shorts, func() {
			load(query, shifted...)
			for _, half := range shifted {
				sshr(dotShift).on(half, half)
			}
			emit("MOVD %s, %s", columns, key)
			for _, sum := range sums {
				emit("VLD1.P (%s)(%s), [V%d.H8, V%d.H8]", key, arg["stride"], keys[0], keys[1])
				for i, half := range shifted {
					smlalLow.on(sum, half, keys[i])
					smlalHigh.on(sum, half, keys[i])
				}
			}
			emit("ADD $%d, %s", 2*vectorBytes, columns)
		})
		emit("// Add up each register's lanes, which leaves the four totals side by side.")
		addp.on(sums[0], sums[0], sums[1])
		addp.on(sums[2], sums[2], sums[3])
		addp.on(sums[0], sums[0], sums[2])
		store(arg["dst"], sums[0])
		emit("ADD %s<<2, %s", arg["stride"], arg["keys"])
	})
	emit("RET")
}

// argMax finds the largest value in one pass, and its first place in another.
func argMax() {
	arg := function("argMaxAsm", true, "values *int16", "count int")
	const next, index, equalLanes = r10, r11, r12
	largest, values := vectors(0, 2), vectors(2, 2)
	emit("MOVD %s, %s", arg["values"], next)
	peek(next, largest...)
	repeat("larger", arg["count"], 2*shorts, func() {
		load(next, values...)
		for i := range largest {
			smax.on(largest[i], largest[i], values[i])
		}
	})
	smax.on(largest[0], largest[0], largest[1])
	smaxv.on(largest[0], largest[0])
	emit("VDUP V%d.H[0], V%d.H8", largest[0], largest[0])

	emit("MOVD $%d, %s", -shorts, index)
	label("find")
	emit("ADD $%d, %s", shorts, index)
	load(arg["values"], values[0])
	cmeq.on(values[0], values[0], largest[0])
	narrowLow.on(values[0], values[0])
	emit("FMOVD F%d, %s", values[0], equalLanes)
	emit("CBZ %s, find", equalLanes)
	emit("// Each lane is a byte now, so the first is at an eighth of the trailing zeros.")
	emit("RBIT %s, %s", equalLanes, equalLanes)
	emit("CLZ %s, %s", equalLanes, equalLanes)
	emit("ADD %s>>3, %s", equalLanes, index)
	emit("MOVD %s, ret+16(FP)", index)
	emit("RET")
}

// squasher loads the limits for a shift into two registers, and returns a function that emits kernel's squash.
func squasher(shift uint32, high, low vector) func(u vector) {
	const square = vector(15)
	limit := 1<<(15-shift) - 1
	constantShorts(high, limit)
	constantShorts(low, -limit)
	return func(u vector) {
		smin.on(u, u, high)
		smax.on(u, u, low)
		shl(shift).on(u, u)
		abs.on(square, u)
		sqrdmulh.on(square, square, u)
		sshr(1).on(square, square)
		sub.on(u, u, square)
	}
}

func cell() {
	arg := function("cellAsm", false, "out *uint8", "memory *int16", "sums *int16", "units int")
	const outputSums, candidateSums = r10, r11
	const rounding = 1 << 7
	squashGate, squashCandidate := squasher(gateShift, 16, 17), squasher(candidateShift, 18, 19)
	half, offsetAndRounding := constantShorts(20, memoryOne), constantShorts(21, memoryOne+rounding)
	emit("ADD %s<<1, %s, %s", arg["units"], arg["sums"], outputSums)
	emit("ADD %s<<2, %s, %s", arg["units"], arg["sums"], candidateSums)
	forgets, outputs, candidates, memory := vectors(0, 2), vectors(2, 2), vectors(4, 2), vectors(6, 2)
	repeat("sixteen", arg["units"], 2*shorts, func() {
		load(arg["sums"], forgets...)
		load(outputSums, outputs...)
		load(candidateSums, candidates...)
		peek(arg["memory"], memory...)
		for i, kept := range memory {
			forget, output, candidate := forgets[i], outputs[i], candidates[i]
			squashGate(forget)
			squashGate(output)
			squashCandidate(candidate)
			sqadd.on(forget, forget, half)
			sqadd.on(output, output, half)
			emit("// memory = candidate + forget*(memory - candidate)")
			sqsub.on(kept, kept, candidate)
			sqrdmulh.on(kept, kept, forget)
			add.on(kept, kept, candidate)
			emit("// out = output*memory")
			sqrdmulh.on(output, output, kept)
			add.on(output, output, offsetAndRounding)
		}
		store(arg["memory"], memory...)
		emit("// Each short's high byte is the activation.")
		oddBytes.on(outputs[0], outputs[0], outputs[1])
		store(arg["out"], outputs[0])
	})
	emit("RET")
}
