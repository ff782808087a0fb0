package neural

import (
	"math/rand/v2"

	"github.com/arcstream/arcstream/internal/kernel"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// encoder is nn.Encoder in floats, with dropout after the embedding and after each level.
type encoder struct {
	sizes     nn.Sizes
	embedding *embedding
	levels    [][nn.Directions]*cell
	passes    [shards]encoderPass
}

func newEncoder(p *parameters, sizes nn.Sizes, keys []uint32, rng *rand.Rand) *encoder {
	e := &encoder{
		sizes:     sizes,
		embedding: newEmbedding(keys, sizes.Embedding, rng),
		levels:    make([][nn.Directions]*cell, sizes.Depth),
	}
	for level := range e.levels {
		for direction := range nn.Directions {
			e.levels[level][direction] = newCell(p, sizes.LevelInputs(level), sizes.Units, direction, rng)
		}
	}
	return e
}

// encoderPass is what the backward pass needs to know of the forward one.
type encoderPass struct {
	words    int
	embedded kernel.Dense
	inputs   []dropped // of each level, and then of the heads
	cells    [][nn.Directions]cellPass
}

// encoded is nn.Encoded in floats, or the errors of one.
type encoded struct{ vectors, states kernel.Dense }

func (p *encoderPass) encoded() encoded {
	return encoded{vectors: p.inputs[0].values, states: p.inputs[len(p.inputs)-1].values}
}

// forward encodes a sentence. The result is valid until the worker's next.
func (e *encoder) forward(w *worker, sentence *nn.Input) *encoderPass {
	pass := &e.passes[w.shard]
	pass.words = len(sentence.Ends)
	pass.embedded = e.embedding.forward(w, sentence)
	pass.inputs = append(pass.inputs[:0], w.dropout(pass.embedded))
	pass.cells = pass.cells[:0]
	for level, cells := range e.levels {
		out := w.matrix(pass.words, e.sizes.State())
		var passes [nn.Directions]cellPass
		for direction, cell := range cells {
			passes[direction] = cell.forward(w, pass.inputs[level].values, out, pass.words)
		}
		pass.cells = append(pass.cells, passes)
		pass.inputs = append(pass.inputs, w.dropout(out))
	}
	return pass
}

// backward takes the errors of what the heads read, which it overwrites, and adds to the encoder's gradient.
func (e *encoder) backward(w *worker, pass *encoderPass, fromHeads encoded) {
	errors := fromHeads.states
	for level := len(e.levels) - 1; level >= 0; level-- {
		pass.inputs[level+1].backward(errors)
		below := fromHeads.vectors
		if level > 0 {
			below = w.matrix(pass.words, e.sizes.State())
		}
		for direction, cell := range e.levels[level] {
			cell.backward(w, &pass.cells[level][direction], below, errors)
		}
		errors = below
	}
	pass.inputs[0].backward(errors)
	e.embedding.backward(w, pass.embedded, errors)
}

func (e *encoder) quantise() *nn.Encoder {
	levels := make([][nn.Directions]nn.Cell, len(e.levels))
	for level, cells := range e.levels {
		for direction, cell := range cells {
			levels[level][direction] = cell.quantise()
		}
	}
	return &nn.Encoder{
		Sizes:      e.sizes,
		Vocabulary: e.embedding.vocabulary,
		Vectors:    rounded[int8](e.embedding.vectors, kernel.ActivationOne),
		Levels:     levels,
	}
}
