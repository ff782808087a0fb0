package main

import "fmt"

// This file holds Matrix.MulAdd, for one row of activations or for two that share each load of the weights.
//
// NEON multiplies signed bytes with signed ones, and an activation goes up to 128, which is no signed
// byte. But -128 is. So the activations are negated, and their products are subtracted.

const (
	// blockOutputs is neonBlock of package kernel. The sums of two rows take 24 registers, at 32 bits each.
	blockOutputs = 48
	// blockWeights is the registers of weights that one input takes. Four inputs take four times that.
	blockWeights = blockOutputs / vectorBytes
)

// product is what both versions share: the arguments, and the loops over the blocks and the inputs.
type product struct {
	arg  map[string]string
	rows int
	// By row: the pointers into dst and x, and the register of sixteen negated activations.
	dst, x      []string
	activations []vector
}

func startProduct(name string, rows int) product {
	parameters := []string{"dst *int16", "start *int16", "weights *int8", "x *uint8", "inputs int", "outputs int"}
	if rows > 1 {
		name += "Two"
		parameters = append(parameters, "xStride int")
	}
	p := product{arg: function(name+"Asm", false, parameters...), rows: rows, activations: vectors(30, rows)}
	p.dst, p.x = []string{p.arg["dst"], r10}[:rows], []string{r11, r12}[:rows]
	if rows > 1 {
		emit("ADD %s<<1, %s, %s", p.arg["outputs"], p.dst[0], p.dst[1])
	}
	return p
}

func (p product) eachBlock(body func()) {
	repeat("block", p.arg["outputs"], blockOutputs, body)
	emit("RET")
}

// eachSixteen emits the loop over the inputs.
func (p product) eachSixteen(body func()) {
	const inputsLeft = r13
	emit("MOVD %s, %s", p.arg["x"], p.x[0])
	if p.rows > 1 {
		emit("ADD %s, %s, %s", p.arg["xStride"], p.x[0], p.x[1])
	}
	emit("MOVD %s, %s", p.arg["inputs"], inputsLeft)
	repeat("sixteen", inputsLeft, vectorBytes, func() {
		for row, activations := range p.activations {
			load(p.x[row], activations)
			negBytes.on(activations, activations)
		}
		body()
	})
}

// mulAddWidening is for any ARM CPU. It sums in 16 bits, eight products to an instruction.
func mulAddWidening(rows int) {
	p := startProduct("mulAdd", rows)
	const perRow = blockOutputs / shorts
	sums, weights, spread := vectors(0, rows*perRow), vectors(16, blockWeights), vectors(20, rows)
	p.eachBlock(func() {
		load(p.arg["start"], sums[:perRow]...)
		for i, sum := range sums[perRow:] {
			emit("VMOV V%d.B16, V%d.B16", sums[i], sum)
		}
		p.eachSixteen(func() {
			for input := range vectorBytes {
				load(p.arg["weights"], weights...)
				for row, activation := range spread {
					emit("VDUP %s, V%d.B16", fmt.Sprintf("V%d.B[%d]", p.activations[row], input), activation)
					for i, bytes := range weights {
						smlslLow.on(sums[row*perRow+2*i], bytes, activation)
						smlslHigh.on(sums[row*perRow+2*i+1], bytes, activation)
					}
				}
			}
		})
		for row, dst := range p.dst {
			store(dst, sums[row*perRow:][:perRow]...)
		}
	})
}

// mulAddDot is for a CPU with the dot-product instructions. It sums in 32 bits, sixteen products to an instruction.
func mulAddDot(rows int) {
	p := startProduct("dotMulAdd", rows)
	const (
		groupBytes = 4
		perRow     = blockOutputs * groupBytes / vectorBytes
		atOnce     = 4 // registers of weights
	)
	sums, weights, start := vectors(0, rows*perRow), vectors(24, atOnce), vectors(24, perRow/2)
	p.eachBlock(func() {
		zero(sums...)
		p.eachSixteen(func() {
			for group := range uint32(vectorBytes / groupBytes) {
				for first := 0; first < perRow; first += atOnce {
					load(p.arg["weights"], weights...)
					for row, activations := range p.activations {
						for i, bytes := range weights {
							sdot(group).on(sums[row*perRow+first+i], bytes, activations)
						}
					}
				}
			}
		})
		load(p.arg["start"], start...)
		for row, dst := range p.dst {
			wide := sums[row*perRow:][:perRow]
			narrow := wide[:len(start)]
			for i, sum := range narrow {
				evenShorts.on(sum, wide[2*i], wide[2*i+1])
				sub.on(sum, start[i], sum)
			}
			store(dst, narrow...)
		}
	})
}
