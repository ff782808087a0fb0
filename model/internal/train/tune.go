package train

import (
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model/internal/cascade"
)

// beams are the pruner's thresholds to choose from, the fastest first.
var beams = []float64{0.1, 0.03, 0.01, middleBeam, 0.001, 0.0003}

const (
	// middleBeam serves to compare the epochs, before a beam is chosen.
	middleBeam = 0.003
	// beamTolerance is the UAS that a faster beam may cost.
	beamTolerance = 0.15
	// A pruner that has seen nothing but a small treebank is far surer of dev data from that treebank than it should be
	// of other text. There a beam costs more than dev data show, so such a model gets none above this.
	treebankBeam       = 0.01
	largeTreebankWords = 150_000
)

// chooseBeam returns the fastest beam that is about as good as the best, from a given one on.
func chooseBeam(m *cascade.Model, d cascade.Decoder, dev []example, fastest float64) float64 {
	beams := beams[slices.Index(beams, fastest):]
	scores := make([]float64, len(beams))
	for i, beam := range beams {
		d.Beam = beam
		scores[i] = arcAccuracy(m, d, dev)
	}
	enough := slices.Max(scores) - beamTolerance
	return beams[slices.IndexFunc(scores, func(score float64) bool { return score >= enough })]
}

// arcAccuracy is the F-measure of a decoder's arcs, in percent. For trees that is UAS.
func arcAccuracy(m *cascade.Model, d cascade.Decoder, dev []example) float64 {
	parser := cascade.NewParser(m, d, 0)
	right, goldAndParsed := 0, 0
	for _, x := range dev {
		x.load(parser.Sentence())
		parsed, _ := parser.Decode() // A failure counts as no arc right.
		gold := decoders.Tree{Heads: x.heads}
		if d.Parts&decoders.ExtraParent != 0 {
			gold.Extra = x.extra
		}
		goldAndParsed += 2*len(x.heads) + len(gold.Extra) + len(parsed.Extra)
		for i, head := range parsed.Heads {
			if hasArc(gold, decoders.Arc{Head: head, Mod: i + 1}) {
				right++
			}
		}
		for _, arc := range parsed.Extra {
			if hasArc(gold, arc) {
				right++
			}
		}
	}
	return 100 * float64(2*right) / float64(goldAndParsed)
}

// climb is a line search for a positive number. It multiplies start by a factor
// for as long as that raises score. If the first such step fails, it divides.
func climb(start float64, score func(float64) float64) (best, bestScore float64) {
	const factor, maxSteps = 1.5, 12
	best, bestScore = start, score(start)
	for _, step := range [...]float64{factor, 1 / factor} {
		for range maxSteps {
			next := score(best * step)
			if !(next > bestScore) {
				break
			}
			best, bestScore = best*step, next
		}
		if best != start {
			break
		}
	}
	return best, bestScore
}
