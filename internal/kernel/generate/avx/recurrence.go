package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	wideBytes  = 2 * vectorBytes
	wideShorts = wideBytes / 2
	// sliceBytes is the size of a slice's header, which starts with its pointer.
	sliceBytes = 24
)

// direction is the state of one of an LSTM's two cells.
type direction struct {
	// fromInput points to the slice of the word in hand, out to its units, and previous to those of the step before.
	weights, fromInput, out, previous Register
	// stride is 1 or -1.
	stride       int
	memory, sums []VecVirtual
}

// wideRecurrence emits a whole run of both directions of an LSTM, for AVX-512. The sums and the memory stay in
// registers, so it is for one number of units. The backward cell's pointers are those of the last word.
func wideRecurrence(units int) {
	function(fmt.Sprintf("wideRecurrence%dAsm", units),
		"out, backOut, rest *uint8, weights, backWeights *int8, fromInput, backFromInput *[]int16, words int")
	directions := []*direction{
		{weights: argument("weights"), fromInput: argument("fromInput"), out: argument("out"), stride: 1},
		{weights: argument("backWeights"), fromInput: argument("backFromInput"), out: argument("backOut"), stride: -1},
	}
	for _, d := range directions {
		d.previous, d.memory = argument("rest"), zeroedWide(units/wideShorts)
	}
	advance := cellAdvancer(avx512)
	words := argument("words")

	Label("step")
	for _, d := range directions {
		d.sums = zeroedWide(gatesInUnit * units / wideShorts)
		Comment("The input's share is added last. By then it has come into the cache.")
		d.eachInput(func(from Mem, _ VecVirtual) { PREFETCHT0(from) })
	}
	addRecurrentProducts(directions, units)
	for _, d := range directions {
		d.eachInput(func(from Mem, sum VecVirtual) { VPADDW(from, sum, sum) })
		groups := len(d.memory)
		for i, memory := range d.memory {
			out := advance(memory, d.sums[i], d.sums[groups+i], d.sums[2*groups+i])
			narrowed := YMM()
			VPMOVWB(out, narrowed)
			VMOVDQU8(narrowed, Mem{Base: d.out, Disp: i * wideShorts})
		}
		MOVQ(d.out, d.previous)
		ADDQ(I32(d.stride*len(directions)*units), d.out)
		ADDQ(I32(d.stride*sliceBytes), d.fromInput)
	}
	DECQ(words)
	JNZ(LabelRef("step"))
	finish()
}

func zeroedWide(count int) []VecVirtual {
	registers := make([]VecVirtual, count)
	for i := range registers {
		registers[i] = ZMM()
		VPXORD(registers[i], registers[i], registers[i])
	}
	return registers
}

// eachInput pairs each register of sums with what the input layer has for it.
func (d *direction) eachInput(emit func(from Mem, sum VecVirtual)) {
	row := GP64()
	MOVQ(Mem{Base: d.fromInput}, row)
	for i, sum := range d.sums {
		emit(Mem{Base: row, Disp: i * wideBytes}, sum)
	}
}

// addRecurrentProducts emits the loop over the last step's units, two at a time.
func addRecurrentProducts(directions []*direction, units int) {
	pairs := units / 2
	pair, offset := counter(), counter()
	alignedLabel("pair")
	for _, d := range directions {
		activations := ZMM()
		VPBROADCASTW(indexed(d.previous, pair, 2), activations)
		for i, sum := range d.sums {
			block, within := i*wideBytes/blockBytes, i*wideBytes%blockBytes
			products := ZMM()
			VPMADDUBSW(indexed(d.weights, offset, 1).Offset(block*pairs*blockBytes+within), activations, products)
			VPADDW(products, sum, sum)
		}
	}
	ADDQ(U32(blockBytes), offset)
	INCQ(pair)
	CMPQ(pair, Imm(uint64(pairs)))
	JLT(LabelRef("pair"))
}
