package nn

import "github.com/arcstream/arcstream/internal/kernel"

// ClassHead scores the classes of each word: its tags, or whether a sentence ends after it.
//
//	classes = 2·Output(clamp(Hidden(the word's vector, its state)))
//
// It reads the vector as well as the state, since a narrow LSTM has no room to
// carry all of a word's spelling upwards.
type ClassHead struct {
	Sizes   Sizes
	Classes int
	Hidden  Layer
	Output  Layer
}

// ClassOne is the integer that stands for one nat in a class's score.
const ClassOne = LabelOne

// ClassInputs is the length of what a ClassHead reads for a word.
func (s Sizes) ClassInputs() int { return s.Embedding + s.State() }

func (h *ClassHead) write(w *writer) {
	h.Hidden.write(w)
	h.Output.write(w)
}

func readClassHead(r *reader, sizes Sizes, classes int) *ClassHead {
	h := &ClassHead{Sizes: sizes, Classes: classes}
	h.Hidden = readLayer(r, sizes.ClassInputs(), sizes.ClassHidden)
	h.Output = readLayer(r, sizes.ClassHidden, PadOutputs(classes))
	return h
}

// ClassScorer runs a ClassHead over one sentence at a time, on one goroutine.
type ClassScorer struct {
	head           *ClassHead
	inputs, hidden States
	sums, zeros    []int16
	scores         []int16 // [word][PadOutputs(Classes)]
}

// NewScorer returns a scorer for the head.
func (h *ClassHead) NewScorer() *ClassScorer { return &ClassScorer{head: h} }

// Read scores every word of a sentence.
func (s *ClassScorer) Read(encoded Encoded) {
	sizes, words := &s.head.Sizes, encoded.States.Words
	s.inputs.resize(words, sizes.ClassInputs())
	for word := range words {
		row := s.inputs.row(word)
		copy(row, encoded.Vectors.row(word))
		copy(row[sizes.Embedding:], encoded.States.row(word))
	}
	s.hidden.resize(words, sizes.ClassHidden)
	s.sums = resize(s.sums, len(s.hidden.Data))
	s.zeros = resize(s.zeros, len(s.hidden.Data))
	s.head.Hidden.apply(s.sums, s.inputs)
	kernel.Activate(s.hidden.Data, s.sums, s.zeros, sumToActivation, 0)
	s.scores = resize(s.scores, words*PadOutputs(s.head.Classes))
	s.head.Output.apply(s.scores, s.hidden)
}

// Scores returns the score of each class for a word, which counts from 0.
func (s *ClassScorer) Scores(word int) []int16 {
	return s.scores[word*PadOutputs(s.head.Classes):][:s.head.Classes]
}

// Best returns a word's likeliest class.
func (s *ClassScorer) Best(word int) int { return kernel.ArgMax(s.Scores(word)) }
