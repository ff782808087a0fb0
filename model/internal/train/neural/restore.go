package neural

import (
	"github.com/arcstream/arcstream/internal/kernel"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// This file undoes quantise, so that training can go on from a finished network.

// restore sets every parameter from a network of the same sizes, keys and outputs.
func (n *network) restore(from *nn.Network) {
	fillFrom(n.encoder.embedding.vectors, from.Encoder.Vectors, kernel.ActivationOne)
	for level, cells := range n.encoder.levels {
		for direction, c := range cells {
			stored := &from.Encoder.Levels[level][direction]
			c.recurrent.restore(&stored.Recurrent)
			c.input.restore(&stored.Input, &stored.Recurrent) // One bias serves both.
			clear(c.recurrent.bias.values)
		}
	}
	n.parser.project.restore(&from.Parser.Project)
	n.parser.label.restore(&from.Parser.Label)
	fillFrom(n.parser.root.values, from.Parser.Root, kernel.SumOne)

	// What a class had of its parts' vectors becomes its own.
	h := n.classes
	h.hidden.restore(&from.Classes.Hidden)
	h.output.restore(&from.Classes.Output)
	clear(h.vectors.values)
	copy(h.vectors.values, h.output.transposed.Data[:len(h.summands)*h.output.inputs])
}

// restore gives back to the bias what roundedWeights took from it, for the layer and for any that shares it.
func (l *layer) restore(from *nn.Layer, sharing ...*nn.Layer) {
	weights, bias := from.Parameters()
	fillFrom(l.weights.values, weights, kernel.WeightOne)
	for _, stored := range append(sharing, from) {
		weights, _ := stored.Parameters()
		for i, weight := range weights {
			bias[i%l.outputs] += int16(weight) * kernel.ActivationOne
		}
	}
	fillFrom(l.bias.values, bias, kernel.SumOne)
	l.transpose()
}

func fillFrom[T int8 | int16](values []float32, integers []T, one float32) {
	for i, integer := range integers {
		values[i] = float32(integer) / one
	}
}
