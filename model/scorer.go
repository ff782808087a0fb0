package model

import (
	"math"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/internal/kernel"
	"github.com/arcstream/arcstream/model/internal/network"
)

// appendKeys appends the features of a part, and returns its variant.
func appendKeys(keys []uint32, s *features.Sentence, p decoders.Part) ([]uint32, uint32) {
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

// partScorer scores parts with a decoder's table, and the pruner's score of each arc.
type partScorer struct {
	*reading
	table  []int8
	groups features.Groups
	perArc float64 // the worth of a unit of the pruner's score
	gain   float64 // multiplies every score
	keys   []uint32
	reads  int // of weights, for the benchmarks
}

// perArc is rounded to few bits, so that all sums of scores are exact, and a
// tie is a tie in whatever order they are added.
func perArc(prunerShare float64) float64 {
	return math.Round(prunerShare/network.ArcOne*(1<<22)) / (1 << 22)
}

func (s *partScorer) Score(parts []decoders.Part, scores []float64) {
	if len(parts) == 0 {
		return
	}
	sentence, mask := s.features(s.groups), uint32(len(s.table)-1)
	for len(parts) > 0 {
		// Ask for the weights of a few parts before any is needed, so that the cache misses overlap.
		var batch [prefetchParts]struct {
			end     int
			variant uint32
		}
		keys, count := s.keys[:0], min(len(parts), len(batch))
		for i, p := range parts[:count] {
			start := len(keys)
			keys, batch[i].variant = appendKeys(keys, sentence, p)
			batch[i].end = len(keys)
			kernel.Prefetch(s.table, keys[start:], mask, 0)
		}
		start := 0
		for i, p := range parts[:count] {
			score := float64(sumWeights(s.table, keys[start:batch[i].end], batch[i].variant))
			if p.Kind == decoders.Dependency {
				score += float64(s.perArc * float64(s.runner.Arc(int(p.Head), int(p.Mod))))
			}
			scores[i], start = score*s.gain, batch[i].end
		}
		s.keys, s.reads, parts, scores = keys, s.reads+2*len(keys), parts[count:], scores[count:]
	}
}

const prefetchParts = 16

func sumWeights(table []int8, keys []uint32, variant uint32) (sum int32) {
	mask := uint32(len(table) - 1)
	for _, key := range keys {
		sum += int32(table[key&mask]) + int32(table[(key^variant)&mask])
	}
	return sum
}
