package train

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
)

// UpdateRule is a way to learn a decoder's weights from one sentence at a time.
type UpdateRule struct {
	// apply takes one step. The graph holds the gold tree.
	apply func(*learner, *decoders.Graph) error
	// margin is the usual gap between a right head's score and a wrong one's
	// under this rule. Tuning starts its searches from it.
	margin float64
}

// UpdateRules holds the rules by name.
var UpdateRules = map[string]UpdateRule{
	"mira":       {apply: (*learner).mira, margin: 1},
	"perceptron": {apply: (*learner).perceptron, margin: 60},
	"crf":        {apply: (*learner).crf, margin: 2},
}

// learner learns one decoder's weights. It prunes as the parser does, and then
// runs the decoder's search with itself as the scorer.
type learner struct {
	weights *weightVector
	l2      float64

	algorithm *decoders.Algorithm
	groups    features.Groups
	beam      float64
	sentence  *cascade.Sentence
	pruner    *cascade.Pruner
	search    decoders.Search

	gold decoders.Tree
	// costAugmented adds each part's loss to its score, so that the search finds the worst offender.
	costAugmented bool

	keys                   []uint32
	goldParts, parsedParts []decoders.Part
}

// newLearner returns a learner of size weights, which learns from the sentence as it stands at each step.
func newLearner(sentence *cascade.Sentence, d cascade.Decoder, size int, l2 float64) *learner {
	algorithm := d.Algorithm()
	return &learner{
		weights:   newWeightVector(size),
		l2:        l2,
		algorithm: algorithm,
		groups:    d.Groups,
		beam:      d.Beam,
		sentence:  sentence,
		pruner:    cascade.NewPruner(sentence, &d),
		search:    decoders.Search{MaxEdges: cascade.MaxEdges},
	}
}

// learn takes a step towards the example's tree, or the closest that the decoder can give.
func (l *learner) learn(x *example, rule UpdateRule) error {
	l.gold = decoders.Tree{Heads: x.heads}
	if l.algorithm.Projective() {
		l.gold.Heads = l.search.ClosestProjective(x.heads)
	} else if l.multiParent() {
		l.gold.Extra = x.extra
	}
	l.weights.steps++
	return l.pruner.WithGraph(l.beam, nil, func(g *decoders.Graph) error {
		g.AddTree(l.gold.Heads)
		return rule.apply(l, g)
	})
}

func (l *learner) multiParent() bool { return l.algorithm.Parts&decoders.ExtraParent != 0 }

// features returns a part's keys, which are valid until the next call, and its variant.
func (l *learner) features(p decoders.Part) (keys []uint32, variant uint32) {
	l.keys, variant = cascade.AppendKeys(l.keys[:0], l.sentence.Templates(l.groups), p)
	return l.keys, variant
}

// Score implements decoders.Scorer.
func (l *learner) Score(parts []decoders.Part, scores []float64) {
	for i, p := range parts {
		scores[i] = l.score(p)
	}
}

func (l *learner) score(p decoders.Part) float64 {
	score := l.weights.sum(l.features(p))
	if l.costAugmented {
		score += l.loss(p)
	}
	return score
}

// loss is what a part adds to a tree's loss, which is its number of wrong heads.
// With several parents it is wrong arcs plus missed ones. Then each right arc
// is one fewer missed, and the constant number of gold arcs is left out.
func (l *learner) loss(p decoders.Part) float64 {
	switch {
	case p.Kind&(decoders.Dependency|decoders.ExtraParent) == 0:
		return 0
	case !hasArc(l.gold, decoders.Arc{Head: int(p.Head), Mod: int(p.Mod)}):
		return 1
	case l.multiParent():
		return -1
	}
	return 0
}

// maxMIRAStep keeps one odd sentence from moving the weights far.
const maxMIRAStep = 0.005

// mira takes the smallest step after which gold beats the worst offender by its
// loss: McDonald and Pereira (2006), figure 6, with the loss added in the search.
func (l *learner) mira(g *decoders.Graph) error {
	l.costAugmented = true
	violation, err := l.compare(g)
	size := 0.0
	if norm := l.weights.squaredNorm(); violation > 0 && norm > 0 {
		size = min(violation/norm, maxMIRAStep)
	}
	l.weights.move(size, true)
	return err
}

// perceptron is the averaged perceptron of Collins (2002).
func (l *learner) perceptron(g *decoders.Graph) error {
	_, err := l.compare(g)
	l.weights.move(1, true)
	return err
}

// compare parses, and sets the direction to gold's features less the parse's.
// It returns by how much the parse outscores gold.
func (l *learner) compare(g *decoders.Graph) (violation float64, err error) {
	parsed, err := l.search.Best(l.algorithm, g, l)
	if err != nil {
		return 0, err
	}
	if slices.Equal(parsed.Heads, l.gold.Heads) && slices.Equal(parsed.Extra, l.gold.Extra) {
		return 0, nil
	}
	l.goldParts = l.sortedParts(l.goldParts, l.gold)
	l.parsedParts = l.sortedParts(l.parsedParts, parsed)
	// The parts that the two trees share would cancel out, so they are skipped.
	addOwn := func(parts, others []decoders.Part, sign float64) {
		for _, p := range parts {
			if _, shared := slices.BinarySearchFunc(others, p, compareParts); !shared {
				violation -= sign * l.score(p)
				l.addToDirection(p, sign)
			}
		}
	}
	addOwn(l.goldParts, l.parsedParts, 1)
	addOwn(l.parsedParts, l.goldParts, -1)
	return violation, nil
}

func (l *learner) addToDirection(p decoders.Part, amount float64) {
	keys, variant := l.features(p)
	l.weights.addToDirection(keys, variant, float32(amount))
}

// sortedParts overwrites dst with the parts of a tree.
func (l *learner) sortedParts(dst []decoders.Part, tree decoders.Tree) []decoders.Part {
	dst = l.algorithm.AppendParts(dst[:0], tree)
	slices.SortFunc(dst, compareParts)
	return dst
}

func compareParts(a, b decoders.Part) int {
	positions := func(p decoders.Part) uint64 {
		return uint64(p.Head)<<48 | uint64(p.Mod)<<32 | uint64(p.Sib)<<16 | uint64(p.Other)
	}
	if a.Kind != b.Kind {
		return cmp.Compare(a.Kind, b.Kind)
	}
	return cmp.Compare(positions(a), positions(b))
}

const (
	// firstCRFRate is the step size with which the LxMLS lab's CRF starts.
	firstCRFRate = 0.1
	// minCRFGradient spares the work on the many arcs whose probability is as good as right.
	minCRFGradient = 1e-7
)

// crf takes a step of stochastic gradient descent on −log p(gold) + l2/2·‖w‖².
func (l *learner) crf(g *decoders.Graph) error {
	if _, err := l.crfGradient(g); err != nil {
		return err
	}
	rate := firstCRFRate / (1 + firstCRFRate*l.l2*float64(l.weights.steps))
	l.weights.scale *= 1 - rate*l.l2
	l.weights.move(rate/l.weights.scale, false)
	return nil
}

// crfGradient sets the direction to the gradient of log p(gold), which is gold's
// features less their expectation. It returns log Z.
func (l *learner) crfGradient(g *decoders.Graph) (float64, error) {
	posterior, err := l.search.Marginals(l.algorithm, g, l)
	if err != nil {
		return 0, err
	}
	for i, arc := range g.Arcs() {
		amount := -posterior.Arcs[i]
		if hasArc(l.gold, arc) {
			amount++
		}
		if math.Abs(amount) > minCRFGradient {
			part := decoders.Part{Kind: decoders.Dependency, Head: uint16(arc.Head), Mod: uint16(arc.Mod)}
			l.addToDirection(part, amount)
		}
	}
	return posterior.LogZ, nil
}
