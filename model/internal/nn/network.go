// Package nn runs the trained networks, in integers, so that they give the same
// scores on every CPU.
//
// An [Encoder] turns each word of a sentence into a state that knows its
// context. A head reads those states and scores one task: the [ParserHead]
// scores arcs and labels, and a [ClassHead] tags or sentence breaks. Several
// heads can share one run of the encoder.
// The weights never change, and may be shared. Each goroutine runs them through
// an [EncoderRunner], an [ArcScorer] and a [ClassScorer] of its own.
//
// The package also has the two linear models over hashed features, [Table] and
// [Classifier]. Package train/neural learns the network, in floats.
package nn

import (
	"encoding/binary"
	"errors"
)

// Network is an encoder with its heads. One of them may be nil.
type Network struct {
	Sizes   Sizes
	Encoder *Encoder
	Parser  *ParserHead
	Classes *ClassHead
}

// Outputs counts what a network's heads choose from. It has no head whose count is 0.
type Outputs struct{ Labels, Classes int }

// Marshal returns the stored form of the network: the encoder's, and then each head's.
// The sizes are not in it.
func (n *Network) Marshal() []byte {
	var w writer
	n.Encoder.write(&w)
	if n.Parser != nil {
		n.Parser.write(&w)
	}
	if n.Classes != nil {
		n.Classes.write(&w)
	}
	return w.data
}

// Unmarshal reads a stored network, which keeps using data.
func Unmarshal(data []byte, sizes Sizes, outputs Outputs) (*Network, error) {
	if err := sizes.Check(outputs); err != nil {
		return nil, err
	}
	r := &reader{rest: data}
	n := &Network{Sizes: sizes}
	n.Encoder = readEncoder(r, sizes)
	if outputs.Labels > 0 {
		n.Parser = readParserHead(r, sizes, outputs.Labels)
	}
	if outputs.Classes > 0 {
		n.Classes = readClassHead(r, sizes, outputs.Classes)
	}
	if r.short || len(r.rest) > 0 {
		return nil, errors.New("a network's size does not match its contents")
	}
	return n, nil
}

// writer appends integers, and slices of them, in little-endian order.
type writer struct{ data []byte }

func (w *writer) put(value any) {
	w.data, _ = binary.Append(w.data, binary.LittleEndian, value) // It fails only for other types.
}

// reader reads what a writer wrote. Once the data has run short it returns
// empty values, so that its caller needs to check only at the end.
type reader struct {
	rest  []byte
	short bool
}

// take returns the bytes of count values, each of the given size.
func (r *reader) take(count, size int) []byte {
	if r.short || count < 0 || count > len(r.rest)/size {
		r.short = true
		return nil
	}
	taken := r.rest[:count*size]
	r.rest = r.rest[count*size:]
	return taken
}

func readIntegers[T int16 | uint32](r *reader, count int) []T {
	data := r.take(count, binary.Size(T(0)))
	if r.short {
		return nil
	}
	values := make([]T, count)
	_, _ = binary.Decode(data, binary.LittleEndian, values) // The size is right.
	return values
}

func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
