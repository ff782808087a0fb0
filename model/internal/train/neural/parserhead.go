package neural

import (
	"math/rand/v2"

	"github.com/arcstream/arcstream/internal/kernel"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// labelShare is the weight of the labels' loss beside that of the heads.
const labelShare = 0.5

// parserHead is nn.ParserHead in floats.
type parserHead struct {
	sizes          nn.Sizes
	fields         nn.Projection
	labels         int
	project, label *layer
	root           *tensor
}

func newParserHead(p *parameters, sizes nn.Sizes, labels int, rng *rand.Rand) *parserHead {
	h := &parserHead{sizes: sizes, fields: sizes.Projection(), labels: labels}
	h.project = p.newLayer(sizes.State(), h.fields.Width, rng)
	h.label = p.newLayer(sizes.LabelHidden, nn.PadOutputs(labels), rng)
	h.root = p.newTensor(h.fields.Width)
	return h
}

// learn returns the loss of an example's heads and labels. It adds to the head's gradient, and to stateErrors.
func (h *parserHead) learn(w *worker, states, stateErrors kernel.Dense, example *Example) float64 {
	words, width := len(example.Heads), h.fields.Width
	// These two have a row for each position, and the root's comes first.
	projected, errors := w.matrix(words+1, width), w.matrix(words+1, width)
	copy(projected.Data, h.root.values)
	copy(projected.Data[width:], h.project.forward(w, states, words).Data)

	loss := h.arcLoss(w, projected, errors, example.Heads)
	restrain(errors.Data, projected.Data)
	loss += h.labelLoss(w, projected, errors, example)

	kernel.Add(h.root.gradients[w.shard], errors.Data)
	h.project.backward(w, states, stateErrors, errors.From(1, 0), words)
	return loss
}

// arcLoss returns the cross-entropy of each word's head, and adds to the errors of the projection.
func (h *parserHead) arcLoss(w *worker, projected, errors kernel.Dense, heads []int) (loss float64) {
	const ownHead = -1e9 // the score of a word as its own head
	f, keySize := &h.fields, h.sizes.ArcKey
	words, positions := len(heads), len(heads)+1
	columns := (positions + kernel.GemmBlock - 1) / kernel.GemmBlock * kernel.GemmBlock

	transposedKeys := w.matrix(keySize, columns)
	for head := range positions {
		for k, value := range projected.From(head, f.Key).Data[:keySize] {
			transposedKeys.Data[k*columns+head] = value
		}
	}
	queries := projected.From(1, f.Query)
	scores := w.matrix(words, columns) // [mod-1][head]. Each row turns into its errors.
	kernel.Gemm(scores, queries, transposedKeys, words, keySize, columns)

	// distances returns where the two learned scores of an arc's length are.
	distances := func(head, mod int) (ofMod, ofHead int) {
		bucket := nn.Bucket(head, mod)
		return mod*f.Width + f.ModDistance + bucket, head*f.Width + f.HeadDistance + bucket
	}
	for mod := 1; mod <= words; mod++ {
		row := scores.Row(mod-1, positions)
		for head := 1; head <= words; head++ {
			ofMod, ofHead := distances(head, mod)
			row[head] += projected.Data[ofMod] + projected.Data[ofHead] - abs(float32(head-mod))/nn.DistanceDivisor
		}
		row[mod] = ownHead
		loss += crossEntropy(row, heads[mod-1])
		for head := 1; head <= words; head++ {
			ofMod, ofHead := distances(head, mod)
			errors.Data[ofMod] += row[head]
			errors.Data[ofHead] += row[head]
		}
	}
	kernel.Gemm(errors.From(1, f.Query), scores, projected.From(0, f.Key), words, positions, keySize)
	kernel.GemmTransposed(errors.From(0, f.Key), scores, queries, positions, words, keySize)
	return loss
}

// labelLoss is arcLoss for the labels of the gold arcs.
func (h *parserHead) labelLoss(w *worker, projected, errors kernel.Dense, example *Example) (loss float64) {
	f, words, width := &h.fields, len(example.Heads), h.sizes.LabelHidden
	hidden := w.matrix(words, width)
	for i, head := range example.Heads {
		ofMod, ofHead := projected.From(i+1, f.ModLabel).Data, projected.From(head, f.HeadLabel).Data
		for u := range width {
			hidden.Data[i*width+u] = 0.5 + clamp(ofMod[u]+ofHead[u]-0.5, 0.5) // the sum, kept between 0 and 1
		}
	}
	sums := h.label.forward(w, hidden, words)
	sumErrors, loss := choiceLoss(w, sums, h.labels, example.Labels, labelShare)

	hiddenErrors := w.matrix(words, width)
	h.label.backward(w, hidden, hiddenErrors, sumErrors, words)
	for i, head := range example.Heads {
		ofMod, ofHead := errors.From(i+1, f.ModLabel).Data, errors.From(head, f.HeadLabel).Data
		for u, activation := range hidden.Row(i, width) {
			if activation > 0 && activation < 1 {
				ofMod[u] += hiddenErrors.Data[i*width+u]
				ofHead[u] += hiddenErrors.Data[i*width+u]
			}
		}
	}
	return loss
}

func (h *parserHead) quantise() *nn.ParserHead {
	return &nn.ParserHead{
		Sizes:   h.sizes,
		Labels:  h.labels,
		Project: h.project.quantise(),
		Label:   h.label.quantise(),
		Root:    rounded[int16](h.root.values, kernel.SumOne),
	}
}
