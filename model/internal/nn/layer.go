package nn

import (
	"slices"

	"github.com/arcstream/arcstream/internal/kernel"
)

// sumToActivation is log₂ of kernel.SumOne/kernel.ActivationOne.
const sumToActivation = 5

// Layer is an affine layer: bias + x·weights. Its inputs are activations, and
// its outputs are sums at the scale kernel.SumOne.
type Layer struct {
	weights []int8 // [input][output], as stored
	bias    []int16
	matrix  *kernel.Matrix
}

// NewLayer takes weights that are indexed [input][output]. An activation is
// stored with an offset, so the bias must already cancel what that adds.
func NewLayer(weights []int8, bias []int16) Layer {
	outputs := len(bias)
	return Layer{weights, bias, kernel.NewMatrix(weights, len(weights)/outputs, outputs)}
}

// Parameters returns what NewLayer was given. The bias is a copy.
func (l *Layer) Parameters() (weights []int8, bias []int16) { return l.weights, slices.Clone(l.bias) }

// PadOutputs rounds a number of outputs up to one that a Layer can have.
func PadOutputs(outputs int) int { return roundUp(outputs, kernel.Block) }

// apply sets dst to the outputs for each of the rows of x.
func (l *Layer) apply(dst []int16, x States) {
	l.matrix.MulAddRows(dst, l.bias, x.Data, x.Words, x.Width)
}

func (l *Layer) write(w *writer) {
	w.put(l.weights)
	w.put(l.bias)
}

func readLayer(r *reader, inputs, outputs int) Layer {
	weights := Weights(r.take(outputs, inputs))
	bias := readIntegers[int16](r, outputs)
	if r.short {
		return Layer{}
	}
	return NewLayer(weights, bias)
}
