package main

const (
	floatBytes = 4
	lanes      = vectorBytes / floatBytes
	// gemmBlock and rowLanes are GemmBlock and Lanes of package kernel.
	gemmBlock = 16
	rowLanes  = 8
)

// asBytes makes arguments that count floats count bytes.
func asBytes(arg map[string]string, names ...string) {
	for _, name := range names {
		emit("LSL $2, %s", arg[name])
	}
}

// addProduct is not a fused multiply-add, which would round otherwise than the portable code.
func addProduct(sum, a, b vector) {
	const product = vector(31)
	fmul.on(product, a, b)
	fadd.on(sum, sum, product)
}

// loadFactor fills a register with one float, and moves the pointer on by the bytes in step.
func loadFactor(pointer, step string, factor vector) {
	emit("VLD1R.P (%s)(%s), [V%d.S4]", pointer, step, factor)
}

// gemmStrip computes sixteen columns of the product, four rows at a time.
func gemmStrip() {
	arg := function("gemmStripAsm", false, "c *float32", "a *float32", "b *float32", "quads int", "inner int",
		"cStride int", "rowStep int", "innerStep int", "bStride int")
	asBytes(arg, "cStride", "rowStep", "innerStep", "bStride")
	const (
		rows, perRow                      = 4, gemmBlock / lanes
		column, weightRow, innerLeft, row = r10, r11, r12, r13
		factor                            = vector(20)
	)
	sums, weights := vectors(0, rows*perRow), vectors(16, perRow)
	eachRowOfC := func(move func(string, ...vector)) {
		for i := range rows {
			emit("MOVD %s, %s", r14, row)
			move(row, sums[i*perRow:][:perRow]...)
			emit("ADD %s, %s", arg["cStride"], r14)
		}
	}
	repeat("quad", arg["quads"], 1, func() {
		emit("MOVD %s, %s", arg["c"], r14)
		eachRowOfC(load)
		emit("MOVD %s, %s", arg["a"], column)
		emit("MOVD %s, %s", arg["b"], weightRow)
		emit("MOVD %s, %s", arg["inner"], innerLeft)
		repeat("step", innerLeft, 1, func() {
			peek(weightRow, weights...)
			emit("MOVD %s, %s", column, row)
			for i := range rows {
				loadFactor(row, arg["rowStep"], factor)
				for j, weight := range weights {
					addProduct(sums[i*perRow+j], weight, factor)
				}
			}
			emit("ADD %s, %s", arg["innerStep"], column)
			emit("ADD %s, %s", arg["bStride"], weightRow)
		})
		emit("MOVD %s, %s", arg["c"], r14)
		eachRowOfC(store)
		emit("MOVD %s, %s", r14, arg["c"])
		emit("ADD %s<<2, %s", arg["rowStep"], arg["a"])
	})
	emit("RET")
}

// gemmRow computes one row of the product: 48 columns at a time while it can, and then 16.
func gemmRow() {
	arg := function("gemmRowAsm", false, "c *float32", "a *float32", "b *float32", "inner int", "columns int",
		"innerStep int", "bStride int")
	asBytes(arg, "innerStep", "bStride")
	const factors, weightRow, innerLeft = r10, r11, r12
	const factor = vector(30)
	stretch := func(name string, width int, otherwise string) {
		sums, weights := vectors(0, width/lanes), vectors(16, width/lanes)
		label(name)
		emit("CMP $%d, %s", width, arg["columns"])
		emit("BLT %s", otherwise)
		peek(arg["c"], sums...)
		emit("MOVD %s, %s", arg["a"], factors)
		emit("MOVD %s, %s", arg["b"], weightRow)
		emit("MOVD %s, %s", arg["inner"], innerLeft)
		repeat(name+"Step", innerLeft, 1, func() {
			loadFactor(factors, arg["innerStep"], factor)
			peek(weightRow, weights...)
			for i, sum := range sums {
				addProduct(sum, weights[i], factor)
			}
			emit("ADD %s, %s", arg["bStride"], weightRow)
		})
		store(arg["c"], sums...)
		emit("ADD $%d, %s", width*floatBytes, arg["b"])
		emit("SUB $%d, %s", width, arg["columns"])
		emit("B %s", name)
	}
	stretch("wide", 3*gemmBlock, "narrow")
	stretch("narrow", gemmBlock, "done")
	label("done")
	emit("RET")
}

func addScaled() {
	arg := function("addScaledAsm", false, "dst *float32", "src *float32", "coef *float32", "rows int", "width int",
		"dstStep int", "srcStep int", "scale float32")
	asBytes(arg, "dstStep", "srcStep")
	const coefficient, to, from, columnsLeft = r10, r11, r12, r13
	const scale, factor = vector(16), vector(17)
	sums, values := vectors(0, rowLanes/lanes), vectors(2, rowLanes/lanes)
	emit("VDUP %s, V%d.S4", arg["scale"], scale)
	emit("CBZ %s, done", arg["rows"])
	repeat("row", arg["rows"], 1, func() {
		emit("MOVWU.P %d(%s), %s", floatBytes, arg["coef"], coefficient)
		emit("TSTW $%d, %s // Skip a coefficient of zero, whatever its sign.", 1<<31-1, coefficient)
		emit("BEQ next")
		emit("VDUP %s, V%d.S4", coefficient, factor)
		fmul.on(factor, factor, scale)
		emit("MOVD %s, %s", arg["dst"], to)
		emit("MOVD %s, %s", arg["src"], from)
		emit("MOVD %s, %s", arg["width"], columnsLeft)
		repeat("eight", columnsLeft, rowLanes, func() {
			peek(to, sums...)
			load(from, values...)
			for i, sum := range sums {
				addProduct(sum, values[i], factor)
			}
			store(to, sums...)
		})
		label("next")
		emit("ADD %s, %s", arg["dstStep"], arg["dst"])
		emit("ADD %s, %s", arg["srcStep"], arg["src"])
	})
	label("done")
	emit("RET")
}

func rowDots() {
	arg := function("rowDotsAsm", false, "sums *float32", "matrix *float32", "row *float32", "rows int", "width int")
	const row, columnsLeft = r10, r11
	sums, a, b := vectors(0, rowLanes/lanes), vectors(2, rowLanes/lanes), vectors(4, rowLanes/lanes)
	emit("CBZ %s, done", arg["rows"])
	repeat("row", arg["rows"], 1, func() {
		zero(sums...)
		emit("MOVD %s, %s", arg["row"], row)
		emit("MOVD %s, %s", arg["width"], columnsLeft)
		repeat("eight", columnsLeft, rowLanes, func() {
			load(arg["matrix"], a...)
			load(row, b...)
			for i, sum := range sums {
				addProduct(sum, a[i], b[i])
			}
		})
		emit("// Add the eight lanes in pairs, three times.")
		total := sums[0]
		faddp.on(total, total, sums[1])
		faddp.on(total, total, total)
		faddp.on(total, total, total)
		emit("FMOVS (%s), F%d", arg["sums"], a[0])
		emit("FADDS F%d, F%d", a[0], total)
		emit("FMOVS.P F%d, %d(%s)", total, floatBytes, arg["sums"])
	})
	label("done")
	emit("RET")
}
