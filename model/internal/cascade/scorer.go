package cascade

import (
	"math"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// AppendKeys appends the features of a part, and returns its variant. Package features explains both.
func AppendKeys(keys []uint32, s *features.Sentence, p decoders.Part) ([]uint32, uint32) {
	if twin := s.Twin(); twin != nil {
		keys, _ = AppendKeys(keys, twin, p)
	}
	head, mod, sib, other := int(p.Head), int(p.Mod), int(p.Sib), int(p.Other)
	switch p.Kind {
	case decoders.Dependency:
		return s.Dependency(keys, head, mod)
	case decoders.Sibling:
		return s.Sibling(keys, head, sib, mod)
	case decoders.Grandchild, decoders.InnerGrandchild:
		return s.Grandchild(keys, other, head, mod)
	case decoders.GrandSibling:
		return s.GrandSibling(keys, other, head, sib, mod)
	case decoders.TriSibling:
		return s.TriSibling(keys, head, other, sib, mod)
	case decoders.Outermost:
		return s.Outermost(keys, head, mod, other == 1)
	case decoders.ExtraParent:
		return s.ExtraParent(keys, head, mod, other)
	}
	return keys, 0
}

// partScorer scores parts with a decoder's table, and adds a share of the network's score to each arc.
type partScorer struct {
	sentence *Sentence
	table    nn.Table
	groups   features.Groups
	// networkWeight multiplies the network's integer scores.
	networkWeight float64
	// gain multiplies every score. It is 1 but for the marginals.
	gain float64

	keys  []uint32
	reads int // of weights, for the benchmarks
}

func newPartScorer(s *Sentence, d *Decoder) partScorer {
	scorer := partScorer{sentence: s, table: d.Table, groups: d.Groups, gain: 1}
	scorer.setShare(d.PrunerShare)
	return scorer
}

func (s *partScorer) setShare(share float64) {
	// With few bits in the weight, all sums of scores are exact. So a tie is a tie
	// in whatever order its terms are added.
	const precision = 1 << 22
	s.networkWeight = math.Round(share/nn.ArcOne*precision) / precision
}

// batchParts is how many parts' weights are asked for before any is read. A table
// is too large for the cache, and that way the misses overlap.
const batchParts = 16

// Score implements decoders.Scorer.
func (s *partScorer) Score(parts []decoders.Part, scores []float64) {
	for len(parts) > 0 {
		count := min(len(parts), batchParts)
		s.scoreBatch(parts[:count], scores)
		parts, scores = parts[count:], scores[count:]
	}
}

func (s *partScorer) scoreBatch(parts []decoders.Part, scores []float64) {
	var batch [batchParts]struct {
		end     int // of the part's keys
		variant uint32
	}
	templates, keys := s.sentence.Templates(s.groups), s.keys[:0]
	for i, p := range parts {
		start := len(keys)
		keys, batch[i].variant = AppendKeys(keys, templates, p)
		batch[i].end = len(keys)
		s.table.Prefetch(keys[start:])
	}
	// A CPU drops a prefetch when too many are under way, so ask for all again.
	// Repeating one that went through costs little.
	s.table.Prefetch(keys)
	start := 0
	for i, p := range parts {
		score := float64(s.table.Sum(keys[start:batch[i].end], batch[i].variant))
		if p.Kind == decoders.Dependency {
			fromNetwork := float64(s.sentence.arcs.Arc(int(p.Head), int(p.Mod)))
			score += float64(s.networkWeight * fromNetwork) // The conversion forbids a fused multiply-add.
		}
		scores[i] = score * s.gain
		start = batch[i].end
	}
	s.keys = keys
	s.reads += 2 * len(keys)
}
