package nn

import (
	"slices"

	"github.com/arcstream/arcstream/internal/kernel"
)

// Encoder is a bidirectional LSTM over the vectors of a sentence's words:
//
//	x[i] = clamp(the sum of the vectors of word i's input keys)
//	s[i] = Depth levels of LSTM over x, each in both directions
type Encoder struct {
	Sizes      Sizes
	Vocabulary *Vocabulary
	Vectors    []int8 // [row][Embedding], at the scale kernel.ActivationOne
	Levels     [][Directions]Cell
}

// The directions in which a cell walks along a sentence.
const (
	Forward = iota
	Backward
	Directions
)

// Position returns the word, from 0, that a cell is at after a number of steps.
func Position(step, direction, words int) int {
	if direction == Backward {
		return words - 1 - step
	}
	return step
}

// Cell is one direction of one level. Its two layers add into the same sums, and
// the bias of Input serves both.
type Cell struct {
	Input     Layer // reads the level below
	Recurrent Layer // reads the cell's own output for the word before
}

// The stored encoder is the number of input keys, the keys, their vectors, and each cell's layers.
func (e *Encoder) write(w *writer) {
	w.put(uint32(len(e.Vocabulary.keys)))
	w.put(e.Vocabulary.keys)
	w.put(e.Vectors)
	for _, level := range e.Levels {
		for _, cell := range level {
			cell.Input.write(w)
			cell.Recurrent.write(w)
		}
	}
}

func readEncoder(r *reader, sizes Sizes) *Encoder {
	count := readIntegers[uint32](r, 1)
	if r.short {
		return nil
	}
	keys := readIntegers[uint32](r, int(count[0]))
	e := &Encoder{
		Sizes:      sizes,
		Vocabulary: NewVocabulary(keys),
		Vectors:    Weights(r.take(len(keys), sizes.Embedding)),
		Levels:     make([][Directions]Cell, sizes.Depth),
	}
	for level := range e.Levels {
		for direction := range Directions {
			cell := &e.Levels[level][direction]
			cell.Input = readLayer(r, sizes.LevelInputs(level), sizes.Gates())
			cell.Recurrent = readLayer(r, sizes.Units, sizes.Gates())
		}
	}
	return e
}

// States holds a row of activations for each word of a sentence.
type States struct {
	Data         []uint8 // [Words][Width]
	Words, Width int
}

func (s *States) resize(words, width int) {
	s.Data, s.Words, s.Width = resize(s.Data, words*width), words, width
}

func (s *States) row(word int) []uint8 { return s.Data[word*s.Width:][:s.Width] }

// Encoded is what the heads read of a sentence: what went into the LSTM, and what came out.
type Encoded struct{ Vectors, States States }

// EncoderRunner encodes one sentence at a time, on one goroutine.
type EncoderRunner struct {
	encoder   *Encoder
	rows      Input
	vectors   States
	levels    [2]States // They take turns as a level's output.
	sums      []int16   // [word][Gates]
	memory    []int16   // a cell's
	restState []uint8   // what a cell sees before the first word: activations of 0
	vectorSum []int16
	zeros     []int16
}

// NewRunner returns a runner for the encoder.
func (e *Encoder) NewRunner() *EncoderRunner {
	return &EncoderRunner{
		encoder:   e,
		memory:    make([]int16, e.Sizes.Units),
		restState: slices.Repeat([]uint8{kernel.ActivationOne}, e.Sizes.Units),
		vectorSum: make([]int16, e.Sizes.Embedding),
		zeros:     make([]int16, e.Sizes.Embedding),
	}
}

// Run encodes a sentence. The result is valid until the next call.
func (r *EncoderRunner) Run(sentence *Input) Encoded {
	sizes, words := &r.encoder.Sizes, len(sentence.Ends)
	r.sums = resize(r.sums, words*sizes.Gates())
	r.embed(sentence)
	below := &r.vectors
	for level := range r.encoder.Levels {
		above := &r.levels[level%len(r.levels)]
		above.resize(words, sizes.State())
		for direction := range Directions {
			r.runCell(&r.encoder.Levels[level][direction], direction, below, above)
		}
		below = above
	}
	return Encoded{Vectors: r.vectors, States: *below}
}

// embed fills r.vectors with the words' vectors. These are too many for the cache,
// so it asks for them all before it reads one, and the misses overlap.
func (r *EncoderRunner) embed(sentence *Input) {
	vectors, width := r.encoder.Vectors, r.encoder.Sizes.Embedding
	r.encoder.Vocabulary.LookUp(&r.rows, sentence)
	kernel.PrefetchRows(vectors, r.rows.Keys, width)
	r.vectors.resize(len(sentence.Ends), width)
	start := 0
	for i, end := range r.rows.Ends {
		clear(r.vectorSum)
		kernel.AddRows(r.vectorSum, vectors, r.rows.Keys[start:end])
		kernel.Activate(r.vectors.row(i), r.vectorSum, r.zeros, 0, -kernel.ActivationOne)
		start = end
	}
}

// runCell fills one direction's half of above. Only one matrix fits the first
// cache, so it takes all words through the input layer before it starts on the recurrent one.
func (r *EncoderRunner) runCell(cell *Cell, direction int, below, above *States) {
	units, words := len(r.memory), below.Words
	gates, width := GatesInUnit*units, above.Width
	cell.Input.apply(r.sums, *below)
	clear(r.memory)
	half, previous := above.Data[direction*units:], r.restState
	for step := range words {
		i := Position(step, direction, words)
		sums, out := r.sums[i*gates:], half[i*width:][:units]
		cell.Recurrent.matrix.MulAdd(sums, sums, previous)
		kernel.Cell(out, r.memory, sums)
		previous = out
	}
}
