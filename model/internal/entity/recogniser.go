package entity

import (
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
	input  nn.Input
}

// NewRecogniser returns a recogniser for one goroutine.
func (m *Model) NewRecogniser() *Recogniser {
	return &Recogniser{model: m, encoder: m.Network.Encoder.NewRunner(), scorer: m.Network.Classes.NewScorer()}
}

// Find returns the entities of one word or more, of which only the forms count.
func (r *Recogniser) Find(words []document.Word) []document.Span {
	r.input.Reset()
	for i := range words {
		r.hashed = r.hasher.Encode(r.hashed[:0], []document.Word{{Form: normal.Form(words[i].Form)}})
		r.input.Keys = features.AppendEntityInputs(r.input.Keys, &r.hashed[0], r.model.Words.Get(r.hashed[0].Form))
		r.input.Ends = append(r.input.Ends, len(r.input.Keys))
	}
	r.scorer.Read(r.encoder.Run(&r.input))
	return r.search.best(len(words), r.model.Types, r.scorer.Scores)
}
