package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcstream/arcstream/decoders"
)

// learner holds a decoder's weights, in floats, while they are learned.
type learner struct {
	*Parser
	// The weights are scale·weights, so that the CRF can shrink them all in one step.
	weights []float32
	scale   float64
	l2      float64
	// Their average is weights − history/steps (Daumé, 2006).
	history []float32
	steps   int

	gold    decoders.Tree
	augment bool // adds each part's loss to its score

	change  []float32 // the direction of the next step, which is 0 but at touched
	touched []uint32
	keys    []uint32
	parts   [2][]decoders.Part
}

func newLearner(p *Parser, size int, l2 float64) *learner {
	return &learner{Parser: p, scale: 1, l2: l2, weights: make([]float32, size), history: make([]float32, size), change: make([]float32, size)}
}

// updateRule learns from one sentence, whose gold arcs are in the graph.
type updateRule struct {
	apply func(*learner, *decoders.Graph) error
	// margin is the usual gap between a right head's score and a wrong one's.
	margin float64
}

var updateRules = map[string]updateRule{
	"mira":       {(*learner).mira, 1},
	"perceptron": {(*learner).perceptron, 60},
	"crf":        {(*learner).crf, 2},
}

func (l *learner) learn(x *example, rule updateRule) error {
	l.gold = decoders.Tree{Heads: x.heads}
	if l.algorithm.Projective() {
		l.gold.Heads = x.projective
	} else if l.algorithm.Parts&decoders.ExtraParent != 0 {
		l.gold.Extra = x.extra
	}
	l.steps++
	return l.withGraph(l.cut(nil), func(g *decoders.Graph) error {
		g.AddTree(l.gold.Heads)
		return rule.apply(l, g)
	})
}

// Score implements decoders.Scorer.
func (l *learner) Score(parts []decoders.Part, scores []float64) {
	sentence, mask := l.features(l.scorer.groups), uint32(len(l.weights)-1)
	for i, p := range parts {
		var variant uint32
		var plain, joined float32
		l.keys, variant = appendKeys(l.keys[:0], sentence, p)
		for _, key := range l.keys {
			plain, joined = plain+l.weights[key&mask], joined+l.weights[(key^variant)&mask]
		}
		if scores[i] = l.scale * float64(plain+joined); l.augment {
			scores[i] += l.loss(p)
		}
	}
}

// loss is what a part adds to a tree's loss: the number of wrong heads or, with
// several parents, of wrong arcs plus missed ones. A constant is left out.
func (l *learner) loss(p decoders.Part) float64 {
	if p.Kind&(decoders.Dependency|decoders.ExtraParent) == 0 {
		return 0
	}
	right := hasArc(l.gold, decoders.Arc{Head: int(p.Head), Mod: int(p.Mod)})
	switch {
	case !right:
		return 1
	case l.algorithm.Parts&decoders.ExtraParent != 0:
		return -1
	}
	return 0
}

func hasArc(tree decoders.Tree, arc decoders.Arc) bool {
	return tree.Heads[arc.Mod-1] == arc.Head || slices.Contains(tree.Extra, arc)
}

const (
	// maxStep caps MIRA's step.
	maxStep = 0.005
	// firstRate is the lab's first step size for the CRF.
	firstRate = 0.1
)

// mira takes the smallest step after which gold beats the worst offender by its
// loss: McDonald and Pereira (2006), figure 6, with the loss added in the search.
func (l *learner) mira(g *decoders.Graph) error {
	l.augment = true
	violation, err := l.compare(g)
	if norm := l.squaredNorm(); violation > 0 && norm > 0 {
		l.step(min(violation/norm, maxStep), true)
	} else {
		l.step(0, true)
	}
	return err
}

// perceptron is Collins (2002).
func (l *learner) perceptron(g *decoders.Graph) error {
	_, err := l.compare(g)
	l.step(1, true)
	return err
}

// compare parses, sets the change to gold's features less the parse's, and
// returns by how much the parse outscores gold.
func (l *learner) compare(g *decoders.Graph) (violation float64, err error) {
	tree, err := l.search.Best(&l.algorithm, g, l)
	if err != nil || slices.Equal(tree.Heads, l.gold.Heads) && slices.Equal(tree.Extra, l.gold.Extra) {
		return 0, err
	}
	for i, t := range [...]decoders.Tree{l.gold, tree} {
		l.parts[i] = l.algorithm.AppendParts(l.parts[i][:0], t)
		slices.SortFunc(l.parts[i], compareParts)
	}
	var score [1]float64
	for i, sign := range [...]float64{1, -1} {
		for j, p := range l.parts[i] {
			if _, shared := slices.BinarySearchFunc(l.parts[1-i], p, compareParts); !shared {
				l.Score(l.parts[i][j:j+1], score[:])
				violation -= sign * score[0]
				l.add(p, float32(sign))
			}
		}
	}
	return violation, nil
}

func compareParts(a, b decoders.Part) int {
	pack := func(p decoders.Part) uint64 {
		return uint64(p.Head)<<48 | uint64(p.Mod)<<32 | uint64(p.Sib)<<16 | uint64(p.Other)
	}
	if a.Kind != b.Kind {
		return cmp.Compare(a.Kind, b.Kind)
	}
	return cmp.Compare(pack(a), pack(b))
}

// crf takes a step of stochastic gradient descent on −log p(gold) + l2/2·‖w‖².
func (l *learner) crf(g *decoders.Graph) error {
	if _, err := l.crfGradient(g); err != nil {
		return err
	}
	rate := firstRate / (1 + firstRate*l.l2*float64(l.steps))
	l.scale *= 1 - rate*l.l2
	l.step(rate/l.scale, false)
	return nil
}

// crfGradient sets the change to the gradient of log p(gold), and returns log Z.
func (l *learner) crfGradient(g *decoders.Graph) (float64, error) {
	posterior, err := l.search.Marginals(&l.algorithm, g, l)
	for i := 0; err == nil && i < len(posterior.Arcs); i++ {
		arc, amount := g.Arcs()[i], -posterior.Arcs[i]
		if l.gold.Heads[arc.Mod-1] == arc.Head {
			amount++
		}
		if math.Abs(amount) > 1e-7 {
			l.add(decoders.Part{Kind: decoders.Dependency, Head: uint16(arc.Head), Mod: uint16(arc.Mod)}, float32(amount))
		}
	}
	return posterior.LogZ, err
}

// add adds a part's features to the change.
func (l *learner) add(p decoders.Part, amount float32) {
	var variant uint32
	l.keys, variant = appendKeys(l.keys[:0], l.features(l.scorer.groups), p)
	for _, key := range l.keys {
		for _, at := range [...]uint32{key, key ^ variant} {
			at &= uint32(len(l.change) - 1)
			l.change[at] += amount
			l.touched = append(l.touched, at)
		}
	}
}

func (l *learner) squaredNorm() (norm float64) {
	slices.Sort(l.touched)
	l.touched = slices.Compact(l.touched)
	for _, at := range l.touched {
		norm += float64(l.change[at] * l.change[at])
	}
	return norm
}

// step moves the weights along the change, and clears it.
func (l *learner) step(size float64, averaged bool) {
	for _, at := range l.touched {
		move := float32(size) * l.change[at]
		if l.weights[at] += move; averaged {
			l.history[at] += move * float32(l.steps-1)
		}
		l.change[at] = 0
	}
	l.touched = l.touched[:0]
}

// clipped is how many of the largest weights are cut short, so that the rest are rounded more finely.
const clipped = 30

// table returns the averaged weights in eight bits, and the worth of 1 there.
func (l *learner) table() (table []int8, unit float64) {
	average := func(i int) float64 { return l.scale * float64(l.weights[i]-l.history[i]/float32(l.steps)) }
	largest := make([]float64, clipped+1) // in rising order
	for i := range l.weights {
		if size := math.Abs(average(i)); size > largest[0] {
			at, _ := slices.BinarySearch(largest, size)
			copy(largest, largest[1:at])
			largest[at-1] = size
		}
	}
	unit = cmp.Or(largest[0], largest[clipped], 1) / 127
	table = make([]int8, len(l.weights))
	for i := range table {
		table[i] = int8(max(min(math.Round(average(i)/unit), 127), -127))
	}
	return table, unit
}
