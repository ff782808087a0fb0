package main

import (
	"fmt"
	"strings"
)

// instruction is a vector instruction with its lanes fixed. In its text, D, N and M stand
// for the destination and the two sources, whose numbers its bits lack.
type instruction struct {
	text string
	bits uint32
}

// The encodings are those of the Arm Architecture Reference Manual. A test holds them against GNU's assembler.
var (
	// On bytes.
	negBytes  = instruction{"neg D.16b, N.16b", 0x6e20b800}
	evenBytes = instruction{"uzp1 D.16b, N.16b, M.16b", 0x4e001800}
	narrowLow = instruction{"xtn D.8b, N.8h", 0x0e212800}
	saddwLow  = instruction{"saddw D.8h, N.8h, M.8b", 0x0e201000}
	saddwHigh = instruction{"saddw2 D.8h, N.8h, M.16b", 0x4e201000}
	smlslLow  = instruction{"smlsl D.8h, N.8b, M.8b", 0x0e20a000}
	smlslHigh = instruction{"smlsl2 D.8h, N.16b, M.16b", 0x4e20a000}

	// On shorts.
	add        = instruction{"add D.8h, N.8h, M.8h", 0x4e608400}
	sub        = instruction{"sub D.8h, N.8h, M.8h", 0x6e608400}
	sqadd      = instruction{"sqadd D.8h, N.8h, M.8h", 0x4e600c00}
	sqsub      = instruction{"sqsub D.8h, N.8h, M.8h", 0x4e602c00}
	smax       = instruction{"smax D.8h, N.8h, M.8h", 0x4e606400}
	smin       = instruction{"smin D.8h, N.8h, M.8h", 0x4e606c00}
	sshl       = instruction{"sshl D.8h, N.8h, M.8h", 0x4e604400}
	abs        = instruction{"abs D.8h, N.8h", 0x4e60b800}
	cmeq       = instruction{"cmeq D.8h, N.8h, M.8h", 0x6e608c00}
	smaxv      = instruction{"smaxv hD, N.8h", 0x4e70a800}
	sqrdmulh   = instruction{"sqrdmulh D.8h, N.8h, M.8h", 0x6e60b400}
	evenShorts = instruction{"uzp1 D.8h, N.8h, M.8h", 0x4e401800}
	oddBytes   = instruction{"uzp2 D.16b, N.16b, M.16b", 0x4e005800}
	smlalLow   = instruction{"smlal D.4s, N.4h, M.4h", 0x0e608000}
	smlalHigh  = instruction{"smlal2 D.4s, N.8h, M.8h", 0x4e608000}

	// On 32-bit integers and floats.
	addp  = instruction{"addp D.4s, N.4s, M.4s", 0x4ea0bc00}
	fadd  = instruction{"fadd D.4s, N.4s, M.4s", 0x4e20d400}
	faddp = instruction{"faddp D.4s, N.4s, M.4s", 0x6e20d400}
	fmul  = instruction{"fmul D.4s, N.4s, M.4s", 0x6e20dc00}
)

// An immediate's bits start here. For a shift they count up from the lanes' width to the left, and down from twice that to the right.
const (
	immediateAt = 16
	shortBits   = 16
)

func shl(by uint32) instruction {
	return instruction{fmt.Sprintf("shl D.8h, N.8h, #%d", by), 0x4f005400 | (shortBits+by)<<immediateAt}
}

func sshr(by uint32) instruction {
	return instruction{fmt.Sprintf("sshr D.8h, N.8h, #%d", by), 0x4f000400 | (2*shortBits-by)<<immediateAt}
}

// sdot adds to each 32-bit lane the products of its four bytes in N with one group of four in M.
func sdot(group uint32) instruction {
	const lowAt, highAt = 21, 11
	return instruction{fmt.Sprintf("sdot D.4s, N.16b, M.4b[%d]", group), 0x4f80e000 | group&1<<lowAt | group>>1<<highAt}
}

// on emits the instruction for a destination and one or two sources.
func (i instruction) on(registers ...vector) {
	text, bits := i.text, i.bits
	for n, operand := range []struct {
		name string
		at   int
	}{{"D", 0}, {"N", 5}, {"M", 16}}[:len(registers)] {
		bits |= uint32(registers[n]) << operand.at
		text = strings.Replace(text, operand.name+".", fmt.Sprintf("v%d.", registers[n]), 1)
		text = strings.Replace(text, operand.name, fmt.Sprint(registers[n]), 1)
	}
	emit("WORD $0x%08x // %s", bits, text)
}
