package nn

import "github.com/arcstream/arcstream/internal/kernel"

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
	Forward    = kernel.Forward
	Backward   = kernel.Backward
	Directions = kernel.Directions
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
