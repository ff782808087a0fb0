package cascade

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model/internal/nn"
)

const (
	// MaxEdges bounds every chart, and so the time and memory of a sentence. A
	// sentence that passes it is pruned harder.
	MaxEdges = 400_000
	// maxHeads is the most heads that a word brings to the marginals.
	maxHeads = 24
	// fewHeads is the number of candidates a word, on average, up to which the
	// marginals cost more time than they save the decoder.
	fewHeads = 2
	// wideBeam is used where the likeliest tree is not all that matters, or may be ruled out.
	wideBeam = 1e-4
)

// The first-order searches, over projective trees and over all.
var (
	eisner, _ = decoders.Lookup("eisner")
	mst, _    = decoders.Lookup("mst")
)

// Pruner picks the arcs that a decoder will see. It works in two steps. The
// candidates are the heads that score well for their own word. Of those it
// keeps the ones that are also likely in a tree, by their marginals.
type Pruner struct {
	sentence *Sentence
	arcs     arcScores
	// logLinear says that arcs is not the network. A word's own scores then say too little to leave any head out.
	logLinear bool
	algorithm *decoders.Algorithm // the decoder's
	search    *decoders.Search    // A parser shares it, so that what it knows of a graph serves both.

	candidates, kept decoders.Graph
	scores           []float64    // by candidate, in nats
	favourites       []scoredHead // each word's best candidate
	// crowded says that the last graph lacks heads that the beam would have kept.
	crowded bool

	leaves       []int // the words that take no dependents
	row          []scoredHead
	bestMarginal []float64 // by word
	easyFirst    easyFirst
}

type scoredHead struct {
	head  int
	score int32
}

// NewPruner returns a pruner of a sentence's arcs, for a decoder.
func NewPruner(s *Sentence, d *Decoder) *Pruner {
	p := &Pruner{sentence: s, arcs: s.arcs, algorithm: d.Algorithm(), search: &decoders.Search{MaxEdges: MaxEdges}}
	if d.LogLinear != nil {
		p.arcs, p.logLinear = &logLinearScorer{LogLinear: d.LogLinear, sentence: s, groups: d.Groups}, true
	}
	return p
}

// limits says how much the pruner leaves.
type limits struct {
	// beam is Koo and Collins' threshold: an arc stays if its marginal is at
	// least this share of the best into its word. At 0 every arc stays.
	beam float64
	// heads is the most that a word keeps.
	heads int
}

// tighter returns the limits to try when a chart was too large. They end at one
// head a word, with which every chart is small.
func (l limits) tighter() limits {
	const beamFactor, headsDivisor = 10, 3
	return limits{beam: min(max(l.beam*beamFactor, wideBeam), 1), heads: max(l.heads/headsDivisor, 1)}
}

// tightening calls try with ever tighter limits, for as long as it finds a chart too large.
func tightening(l limits, try func(limits) error) error {
	for {
		err := try(l)
		if !errors.Is(err, decoders.ErrTooAmbiguous) || l.heads == 1 {
			return err
		}
		l = l.tighter()
	}
}

// WithGraph calls use with the pruned graph, which holds a tree for the decoder.
// For as long as use returns decoders.ErrTooAmbiguous, it is called again with a
// sparser one. given holds the heads that must be kept, or is nil.
func (p *Pruner) WithGraph(beam float64, given []int, use func(*decoders.Graph) error) error {
	if given != nil {
		beam = min(beam, wideBeam)
	}
	return tightening(limits{beam, maxHeads}, func(l limits) error {
		// The pruner's own chart may be too large as well.
		var g *decoders.Graph
		err := tightening(l, func(l limits) (err error) {
			g, err = p.prune(l, given)
			return err
		})
		if err != nil {
			return err
		}
		if p.algorithm.Parts&decoders.ExtraParent != 0 {
			p.sentence.model.ExtraParents.allow(g, p.sentence.words)
		}
		return use(g)
	})
}

func (p *Pruner) prune(l limits, given []int) (*decoders.Graph, error) {
	words := len(p.sentence.words)
	first := l // the limits of the first step
	if p.logLinear && l.heads == maxHeads {
		first.beam = 0
	}
	if first.beam == 0 && words*words > MaxEdges {
		return nil, decoders.ErrTooAmbiguous
	}
	p.collectCandidates(first, given)
	if given == nil {
		if first.beam > 0 && !p.search.HoldsProjectiveTree(&p.candidates) {
			p.candidates.AddTree(p.easyFirst.parse(p.arcs, p.favourites))
		}
		if l.beam == 0 || !p.logLinear && len(p.candidates.Arcs()) <= fewHeads*words {
			return &p.candidates, nil
		}
	}
	return &p.kept, p.keepLikely(l.beam, given)
}

// collectCandidates gives each word the heads that are within the beam of its best.
func (p *Pruner) collectCandidates(l limits, given []int) {
	p.candidates.Reset(len(p.sentence.words))
	p.scores, p.favourites = p.scores[:0], p.favourites[:0]
	p.crowded = l.heads < maxHeads
	margin := beamMargin(l.beam)
	p.findLeaves()
	for mod := 1; mod <= len(p.sentence.words); mod++ {
		scores, best := p.arcs.Heads(mod)
		if given == nil && !p.logLinear {
			best = p.banLeaves(scores, best)
		}
		row := p.row[:0]
		if given != nil && given[mod-1] >= 0 {
			best = scores[given[mod-1]]
			row = append(row, scoredHead{given[mod-1], best})
		} else {
			row = appendWithin(row, scores, best-margin, mod)
		}
		if len(row) > l.heads && l.beam > 0 {
			slices.SortStableFunc(row, func(a, b scoredHead) int { return cmp.Compare(b.score, a.score) })
			row = row[:l.heads]
			p.crowded = true
		}
		favourite := row[0]
		for _, candidate := range row {
			p.candidates.Add(candidate.head, mod)
			p.scores = append(p.scores, float64(candidate.score)/nn.ArcOne)
			if candidate.score == best {
				favourite = candidate
			}
		}
		p.favourites = append(p.favourites, favourite)
		p.row = row
	}
}

// appendWithin appends the heads that reach a score, other than the word itself. Each is written, and
// the next overwrites it if it falls short, since the CPU could not predict a branch on that.
func appendWithin(row []scoredHead, scores []int32, least int32, mod int) []scoredHead {
	count := len(row)
	row = slices.Grow(row, len(scores))[:count+len(scores)]
	for head, score := range scores {
		row[count] = scoredHead{head, score}
		step := 0
		if score >= least {
			step = 1
		}
		if head == mod {
			step = 0
		}
		count += step
	}
	return row[:count]
}

func (p *Pruner) findLeaves() {
	words, tags := p.sentence.words, p.sentence.model.LeafTags
	p.leaves = p.leaves[:0]
	for i := range words {
		if slices.Contains(tags, words[i].Coarse) || slices.Contains(tags, words[i].Fine) {
			p.leaves = append(p.leaves, i+1)
		}
	}
	if len(p.leaves) == len(words) {
		p.leaves = p.leaves[:0] // In a row of marks, some must be heads.
	}
}

// banLeaves puts the leaves out of any beam but the widest, among the scores of a
// word's heads. It returns the best score that is left.
func (p *Pruner) banLeaves(scores []int32, best int32) int32 {
	const cost = 30 * nn.ArcOne
	wasBest := false
	for _, leaf := range p.leaves {
		wasBest = wasBest || scores[leaf] == best
		scores[leaf] -= cost
	}
	if wasBest {
		return slices.Max(scores)
	}
	return best
}

// beamMargin returns how far a head's score may lie below the best. It is rounded
// to a sixteenth of a nat, since the last bit of a logarithm differs between CPUs.
func beamMargin(beam float64) int32 {
	const stepsPerNat, maxNats = 16, 1000
	steps := min(math.Round(-stepsPerNat*math.Log(beam)), stepsPerNat*maxNats)
	return int32(steps * (nn.ArcOne / stepsPerNat))
}

// keepLikely fills p.kept with the candidates whose marginals are within the beam.
func (p *Pruner) keepLikely(beam float64, given []int) error {
	// Marginals over all trees are worth their cost only where crossing arcs are common, or may be forced.
	crossing := !p.algorithm.Projective() && (p.sentence.model.Crossing || given != nil)
	if p.logLinear && given == nil {
		crossing = p.sentence.model.Crossing // In the paper, the language decides.
	}
	posterior, err := p.marginals(crossing, given)
	if err != nil {
		return err
	}
	words, arcs := p.candidates.Words(), p.candidates.Arcs()
	p.bestMarginal = slices.Grow(p.bestMarginal[:0], words+1)[:words+1]
	clear(p.bestMarginal)
	for i, arc := range arcs {
		if posterior.Arcs[i] > p.bestMarginal[arc.Mod] {
			p.bestMarginal[arc.Mod] = posterior.Arcs[i]
		}
	}
	p.kept.Reset(words)
	for i, arc := range arcs {
		if posterior.Arcs[i] >= beam*p.bestMarginal[arc.Mod] {
			p.kept.Add(arc.Head, arc.Mod)
		}
	}
	p.kept.AddTree(posterior.Best.Heads)

	if p.algorithm.Projective() && !crossing || given != nil {
		return nil
	}
	if crossing {
		// A chart needs a projective tree in the graph, and a greedy search starts from one.
		tree, err := p.search.Best(&eisner, &p.candidates, (*candidateScorer)(p))
		p.kept.AddTree(tree.Heads)
		return err
	}
	// Projective marginals rule out every crossing arc, even one that the network is sure of.
	for i, favourite := range p.favourites {
		p.kept.Add(favourite.head, i+1)
	}
	return nil
}

// marginals returns the candidates' probabilities over all trees, or over the projective ones.
func (p *Pruner) marginals(crossing bool, given []int) (decoders.Posterior, error) {
	algorithm := &eisner
	if crossing {
		algorithm = &mst
	}
	posterior, err := p.search.Marginals(algorithm, &p.candidates, (*candidateScorer)(p))
	if given == nil || !errors.Is(err, decoders.ErrNoTree) {
		return posterior, err
	}
	if err := p.addTreeAround(given, crossing); err != nil {
		return posterior, err
	}
	return p.search.Marginals(algorithm, &p.candidates, (*candidateScorer)(p))
}

// addTreeAround is for candidates that hold no tree with the given heads. It
// looks for one among all arcs, however unlikely.
func (p *Pruner) addTreeAround(given []int, crossing bool) error {
	all := &p.kept // It is not in use yet.
	all.Reset(len(given))
	for i, head := range given {
		if head < 0 {
			all.AddAll(i + 1)
		} else {
			all.Add(head, i+1)
		}
	}
	if !crossing {
		heads, err := p.search.AnyProjective(all, p.nats)
		p.candidates.AddTree(heads)
		return err
	}
	tree, err := p.search.Best(&mst, all, decoders.ScoreFunc(func(arc decoders.Part) float64 {
		return p.nats(int(arc.Head), int(arc.Mod))
	}))
	p.candidates.AddTree(tree.Heads)
	return err
}

func (p *Pruner) nats(head, mod int) float64 {
	return float64(p.arcs.Arc(head, mod)) / nn.ArcOne
}

// candidateScorer is a Pruner as a decoders.Scorer of its candidates.
type candidateScorer Pruner

func (c *candidateScorer) Score(parts []decoders.Part, scores []float64) {
	for i, part := range parts {
		head, mod := int(part.Head), int(part.Mod)
		if index := c.candidates.Index(head, mod); index < len(c.scores) {
			scores[i] = c.scores[index]
		} else {
			scores[i] = (*Pruner)(c).nats(head, mod) // The arc came with a tree that was added.
		}
	}
}
