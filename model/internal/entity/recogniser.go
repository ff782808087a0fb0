package entity

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/internal/normal"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// Recogniser finds the entities of one sentence at a time.
type Recogniser struct {
	model   *Model
	encoder *nn.EncoderRunner
	scorer  *nn.ClassScorer
	search  viterbi

	hasher features.Encoder
	hashed []features.Word
	places []uint32 // in the table of word classes
	input  nn.Input
}

// NewRecogniser returns a recogniser for one goroutine.
func (m *Model) NewRecogniser() *Recogniser {
	return &Recogniser{model: m, encoder: m.Network.Encoder.NewRunner(), scorer: m.Network.Classes.NewScorer()}
}

// Find returns the entities of one word or more, of which only the forms count.
func (r *Recogniser) Find(words []document.Word) []document.Span {
	r.hashed = slices.Grow(r.hashed[:0], len(words))[:len(words)]
	for i := range words {
		r.hasher.EncodeForm(&r.hashed[i], normal.Form(words[i].Form))
	}
	return r.FindInHashed(r.hashed)
}

// FindInHashed is Find for words whose normal forms are hashed already, with their affixes.
func (r *Recogniser) FindInHashed(words []features.Word) []document.Span {
	r.input.Reset()
	r.places = r.model.Words.prefetch(r.places[:0], words)
	for i := range words {
		r.input.Keys = features.AppendEntityInputs(r.input.Keys, &words[i], r.model.Words.Get(words[i].Form))
		r.input.Ends = append(r.input.Ends, len(r.input.Keys))
	}
	r.scorer.Read(r.encoder.Run(&r.input))
	return r.search.best(len(words), r.model.Types, r.scorer.Scores)
}
