package cascade

import (
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// Sentence is the sentence in hand, in each form that a stage needs. It reuses
// its memory from one sentence to the next.
type Sentence struct {
	model   *Model
	hasher  features.Encoder
	encoder *nn.EncoderRunner

	words []features.Word
	input nn.Input
	arcs  *nn.ArcScorer

	templates features.Sentence
	groups    features.Groups // those that templates is ready for, or 0
}

// NewSentence returns an empty sentence for a model.
func NewSentence(m *Model) *Sentence {
	return &Sentence{model: m, encoder: m.Network.Encoder.NewRunner(), arcs: m.Network.Parser.NewScorer()}
}

// Read starts on a sentence, runs the network over it, and returns the model's doubts about it.
func (s *Sentence) Read(words []conll.Word) []conll.Warning {
	s.words = s.hasher.Encode(s.words[:0], words)
	unknownTags := s.model.Tags.Normalise(s.words)
	s.groups = 0
	s.encode()
	return s.warnings(words, unknownTags)
}

// Load is Read for words that are hashed already, and have the model's own tags.
func (s *Sentence) Load(words []features.Word) {
	s.SetWords(words)
	s.encode()
}

func (s *Sentence) encode() {
	FillInput(&s.input, s.words)
	s.RunNetwork(&s.input)
}

// SetWords is the half of Load that the templates need. It copies the words.
func (s *Sentence) SetWords(words []features.Word) {
	s.words = append(s.words[:0], words...)
	s.groups = 0
}

// RunNetwork is the other half. Training calls it with an input from which some words are hidden.
func (s *Sentence) RunNetwork(input *nn.Input) { s.arcs.Read(s.encoder.Run(input)) }

// Arcs returns the network's scores.
func (s *Sentence) Arcs() *nn.ArcScorer { return s.arcs }

// Templates returns the sentence's hashed features. They are prepared only when
// a stage asks: where the network is sure of every head and label, none does.
func (s *Sentence) Templates(groups features.Groups) *features.Sentence {
	if s.groups != groups {
		s.groups = groups
		s.templates.Reset(s.words, groups)
	}
	return &s.templates
}

// FillInput sets input to the keys by which the network knows words.
func FillInput(input *nn.Input, words []features.Word) {
	input.Keys, input.Ends = input.Keys[:0], input.Ends[:0]
	for i := range words {
		input.Keys = features.AppendInputs(input.Keys, &words[i])
		input.Ends = append(input.Ends, len(input.Keys))
	}
}
