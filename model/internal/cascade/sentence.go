package cascade

import (
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// Sentence is the sentence in hand, in each form that a stage needs. It reuses
// its memory from one sentence to the next.
type Sentence struct {
	model   *Model
	hasher  features.Encoder
	encoder *nn.EncoderRunner

	// source is the words as the model sees them. It is in normalised, if that differs from the input.
	source, normalised []document.Word

	words   []features.Word
	input   nn.Input
	encoded nn.Encoded
	arcs    *nn.ArcScorer

	tagger Tagger // nil if the model has none
	// predicted is nil unless the sentence was read untagged.
	predicted []document.Tags
	classes   []int // the tagger's first choices
	// wordTags is empty until the labeller needs it.
	wordTags []wordTag

	templates features.Sentence
	groups    features.Groups // those that templates is ready for, or 0
}

// NewSentence returns an empty sentence for a model.
func NewSentence(m *Model) *Sentence {
	s := &Sentence{model: m, encoder: m.Network.Encoder.NewRunner(), arcs: m.Network.Parser.NewScorer()}
	if m.NewTagger != nil {
		s.tagger = m.NewTagger()
	}
	return s
}

// Read starts on a sentence, and runs the network over it. It returns the beginning of
// its analysis: the model's doubts and, if it has no tags or retag is set, the predicted ones.
func (s *Sentence) Read(words []document.Word, retag bool) *document.Analysis {
	words = s.model.Normalised(words, &s.normalised)
	s.source = words
	if s.tagger != nil && (retag || !(&document.Sentence{Words: words}).Tagged()) {
		s.tag()
		return &document.Analysis{Tags: s.predicted, Warnings: s.warnings(words, 0)}
	}
	s.words = s.hasher.Encode(s.words[:0], words)
	unknownTags := s.model.Tags.Normalise(s.words)
	s.groups = 0
	FillInput(&s.input, s.words, features.AppendInputs)
	a := &document.Analysis{Warnings: s.warnings(words, unknownTags)}
	if s.tagger != nil && 2*s.wordsWithoutTags() > len(words) {
		// The input keeps its tags, but the forms alone give the better tree.
		s.tag()
	} else {
		s.RunNetwork(&s.input)
	}
	return a
}

func (s *Sentence) wordsWithoutTags() (count int) {
	for i := range s.words {
		if s.words[i].Coarse == 0 && s.words[i].Fine == 0 {
			count++
		}
	}
	return count
}

// Load is Read for words that are hashed already, and have the model's own tags.
func (s *Sentence) Load(words []features.Word) {
	s.SetWords(words)
	FillInput(&s.input, s.words, features.AppendInputs)
	s.RunNetwork(&s.input)
}

// SetWords is the half of Load that the templates need. It copies the words.
func (s *Sentence) SetWords(words []features.Word) {
	s.words = append(s.words[:0], words...)
	s.groups = 0
}

// RunNetwork is the other half. Training calls it with an input from which some words are hidden.
func (s *Sentence) RunNetwork(input *nn.Input) {
	s.encoded = s.encoder.Run(input)
	s.arcs.Read(s.encoded.States)
	s.predicted, s.wordTags = nil, s.wordTags[:0]
}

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

// FillInput sets input to the keys by which the network knows words, with their tags or without.
func FillInput(input *nn.Input, words []features.Word, appendKeys func([]uint32, *features.Word) []uint32) {
	input.Reset()
	for i := range words {
		input.Keys = appendKeys(input.Keys, &words[i])
		input.Ends = append(input.Ends, len(input.Keys))
	}
}
