package cascade

import (
	"math"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// LogLinear is Koo and Collins' own pruner (section 7.3): a first-order log-linear
// model, whose marginals are taken over all of a sentence's arcs. It is far slower
// and blunter than the network, and is there so that their systems can be run as they were.
type LogLinear struct {
	Table nn.Table
	// Unit is the worth of 1 in the table, in nats.
	Unit float64
}

// arcScores is what a Pruner prunes by: an nn.ArcScorer, which documents the methods, or a logLinearScorer.
type arcScores interface {
	Heads(mod int) (scores []int32, best int32)
	Arc(head, mod int) int32
}

type logLinearScorer struct {
	*LogLinear
	sentence *Sentence
	// groups are the decoder's, for which the sentence's templates are ready.
	groups features.Groups
	keys   []uint32
	scores []int32
}

func (s *logLinearScorer) Arc(head, mod int) int32 {
	const maxNats = 4000 // It keeps a score, and the difference of two, within 32 bits.
	var variant uint32
	part := decoders.Part{Kind: decoders.Dependency, Head: uint16(head), Mod: uint16(mod)}
	s.keys, variant = AppendKeys(s.keys[:0], s.sentence.Templates(s.groups), part)
	nats := min(max(float64(s.Table.Sum(s.keys, variant))*s.Unit, -maxNats), maxNats)
	return int32(math.Round(nats * nn.ArcOne))
}

func (s *logLinearScorer) Heads(mod int) (scores []int32, best int32) {
	s.scores, best = s.scores[:0], math.MinInt32
	for head := range len(s.sentence.words) + 1 {
		score := int32(math.MinInt32 / 2)
		if head != mod {
			score = s.Arc(head, mod)
		}
		s.scores, best = append(s.scores, score), max(best, score)
	}
	return s.scores, best
}
