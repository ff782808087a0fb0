package neural

import (
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/internal/kernel"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// classHead is nn.ClassHead in floats.
//
// A tag such as NOUN with Case=Dat|Number=Plur may be rare, while each of its
// parts is common. So a class's output weights are the sum of a vector of its
// own and one for each of its parts. They are added up after every step, and the
// finished network knows nothing of parts.
type classHead struct {
	sizes  nn.Sizes
	hidden *layer
	// output's weights are not parameters: they are composed from vectors.
	output  *layer
	vectors *tensor // [vector][ClassHidden]
	// summands lists each class's vectors.
	summands [][]int
}

func newClassHead(p *parameters, sizes nn.Sizes, classParts [][]int, rng *rand.Rand) *classHead {
	h, classes := &classHead{sizes: sizes}, len(classParts)
	vectors := classes
	for class, parts := range classParts {
		summands := []int{class}
		for _, part := range parts {
			summands = append(summands, classes+part)
		}
		h.summands = append(h.summands, summands)
		vectors = max(vectors, slices.Max(summands)+1)
	}
	h.hidden = p.newLayer(sizes.ClassInputs(), sizes.ClassHidden, rng)
	var own parameters // h.update moves these.
	h.output = own.newLayer(sizes.ClassHidden, nn.PadOutputs(classes), rng)
	h.vectors = own.newTensor(vectors * sizes.ClassHidden)
	fillUniform(h.vectors.values, initialVectorLimit, rng)
	h.compose()
	return h
}

// learn returns the loss of the words' classes. It adds to the head's gradient, and to errors.
func (h *classHead) learn(w *worker, x, errors encoded, classes []int) float64 {
	words, embedding, state := len(classes), h.sizes.Embedding, h.sizes.State()
	inputs := w.matrix(words, h.hidden.inputs)
	for i := range words {
		copy(inputs.From(i, 0).Data, x.vectors.Row(i, embedding))
		copy(inputs.From(i, embedding).Data, x.states.Row(i, state))
	}
	sums, hidden := h.hidden.forward(w, inputs, words), w.matrix(words, h.hidden.outputs)
	for i, sum := range sums.Data {
		hidden.Data[i] = 0.5 + clamp(sum-0.5, 0.5) // the sum, kept between 0 and 1
	}
	scoreErrors, loss := choiceLoss(w, h.output.forward(w, hidden, words), len(h.summands), classes, 1)

	sumErrors := w.matrix(words, h.hidden.outputs)
	h.output.backward(w, hidden, sumErrors, scoreErrors, words)
	for i, activation := range hidden.Data {
		if clamped := abs(activation-0.5) == 0.5; clamped {
			sumErrors.Data[i] = 0
		}
	}
	restrain(sumErrors.Data, sums.Data)
	inputErrors := w.matrix(words, h.hidden.inputs)
	h.hidden.backward(w, inputs, inputErrors, sumErrors, words)
	for i := range words {
		kernel.Add(errors.vectors.Row(i, embedding), inputErrors.From(i, 0).Data)
		kernel.Add(errors.states.Row(i, state), inputErrors.From(i, embedding).Data)
	}
	return loss
}

// vectorGradient hands the gradient of each class's weights on to its summands, and returns theirs.
func (h *classHead) vectorGradient() []float32 {
	width := h.output.inputs
	ofWeights, ofVectors := h.output.weights.totalGradient(), h.vectors.gradients[0]
	ofClass := make([]float32, width)
	for class, summands := range h.summands {
		for in := range ofClass {
			ofClass[in] = ofWeights[in*h.output.outputs+class]
		}
		for _, vector := range summands {
			kernel.Add(ofVectors[vector*width:][:width], ofClass)
		}
	}
	clear(ofWeights)
	return ofVectors
}

// update takes the output layer's step.
func (h *classHead) update(rate float32) {
	bias := h.output.bias
	adam(bias.values, bias.totalGradient(), bias.moments, rate, maxWeight)
	adam(h.vectors.values, h.vectorGradient(), h.vectors.moments, rate, maxWeight)
	h.compose()
}

// compose sets the output's weights from the vectors.
func (h *classHead) compose() {
	width := h.output.inputs
	for class, summands := range h.summands {
		weights := h.output.transposed.Row(class, width)
		clear(weights)
		for _, vector := range summands {
			kernel.Add(weights, h.vectors.values[vector*width:])
		}
		for in, sum := range weights {
			weights[in] = clamp(sum, maxWeight)
			h.output.weights.values[in*h.output.outputs+class] = weights[in]
		}
	}
}

func (h *classHead) quantise() *nn.ClassHead {
	return &nn.ClassHead{
		Sizes:   h.sizes,
		Classes: len(h.summands),
		Hidden:  h.hidden.quantise(),
		Output:  h.output.quantise(),
	}
}
