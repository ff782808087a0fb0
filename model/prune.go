package model

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model/internal/network"
)

const (
	// fewHeads is the number of candidates a word, on average, up to which the
	// marginals cost more time than they save the decoder.
	fewHeads = 2
	// maxHeads is the most heads that a word brings to the marginals.
	maxHeads = 24
	// maxEdges bounds every chart, and so the time and memory of a sentence. A
	// sentence that passes it is pruned harder.
	maxEdges = 400_000
)

var (
	insideOutside, _ = decoders.Lookup("eisner")
	matrixTree, _    = decoders.Lookup("mst")
)

// cut says what the pruner is to leave.
type cut struct {
	// beam is Koo and Collins' threshold: an arc stays if its marginal is at
	// least this share of the best into its word. At 0 every arc stays.
	beam  float64
	heads int // at most, for each word
	// crossing asks for marginals over all trees, not only the projective ones.
	crossing bool
	// projective says that the decoder has no use for crossing arcs.
	projective bool
	fixed      []int // the heads that the input gives, or nil
}

// tighter is the cut to try when a chart was too large. It ends at one head a
// word, with which every chart is small.
func (c cut) tighter() cut {
	c.beam, c.heads = min(max(c.beam*10, 1e-4), 1), max(c.heads/3, 1)
	return c
}

// pruner picks the arcs that a decoder will see.
type pruner struct {
	runner *network.Runner
	search decoders.Search
	// candidates are the arcs that score well for their own word, and kept those that do in a tree.
	candidates, kept decoders.Graph
	scores           []float64 // by candidate, in nats
	favourites       []scoredHead
	row              []scoredHead
	most             []float64
	pending          []pendingWord
	heads            []int
	// crowded says that the last graph lacks heads that the beam would have kept.
	crowded bool
}

type scoredHead struct {
	head  int
	score int32
}

// prune returns a graph that holds a tree for the decoder. It fails only on fixed heads.
func (p *pruner) prune(words int, c cut) (*decoders.Graph, error) {
	for ; ; c = c.tighter() {
		g, err := p.try(words, c)
		if !errors.Is(err, decoders.ErrTooAmbiguous) || c.heads == 1 {
			return g, err
		}
	}
}

func (p *pruner) try(words int, c cut) (*decoders.Graph, error) {
	if c.beam == 0 && words*words > maxEdges {
		return nil, decoders.ErrTooAmbiguous
	}
	p.search.MaxEdges, p.crowded = maxEdges, c.heads < maxHeads
	g := &p.candidates
	p.collect(words, c)
	if c.fixed == nil {
		if c.beam > 0 && !p.search.HoldsProjectiveTree(g) {
			g.AddTree(p.easyFirst())
		}
		if c.beam == 0 || len(g.Arcs()) <= fewHeads*words {
			return g, nil
		}
	}
	marginals := &insideOutside
	if c.crossing {
		marginals = &matrixTree
	}
	posterior, err := p.search.Marginals(marginals, g, p)
	if errors.Is(err, decoders.ErrNoTree) && c.fixed != nil {
		if err := p.complete(c); err != nil {
			return nil, err
		}
		posterior, err = p.search.Marginals(marginals, g, p)
	}
	if err != nil {
		return nil, err
	}

	p.most = slices.Grow(p.most[:0], words+1)[:words+1]
	clear(p.most)
	for i, arc := range g.Arcs() {
		if posterior.Arcs[i] > p.most[arc.Mod] {
			p.most[arc.Mod] = posterior.Arcs[i]
		}
	}
	p.kept.Reset(words)
	for i, arc := range g.Arcs() {
		if posterior.Arcs[i] >= c.beam*p.most[arc.Mod] {
			p.kept.Add(arc.Head, arc.Mod)
		}
	}
	p.kept.AddTree(posterior.Best.Heads)
	switch {
	case c.projective || c.fixed != nil:
	case c.crossing:
		// A greedy search starts from a projective tree.
		tree, err := p.search.Best(&insideOutside, g, p)
		p.kept.AddTree(tree.Heads)
		return &p.kept, err
	default:
		// Projective marginals rule out every crossing arc, even one that the network is sure of.
		for i, favourite := range p.favourites {
			p.kept.Add(favourite.head, i+1)
		}
	}
	return &p.kept, nil
}

// collect fills the candidates with each word's best heads.
func (p *pruner) collect(words int, c cut) {
	p.candidates.Reset(words)
	p.scores, p.favourites = p.scores[:0], p.favourites[:0]
	// Rounded, so that the last bit of a logarithm cannot matter.
	width := int32(min(math.Round(-16*math.Log(c.beam)), 16*1000) * (network.ArcOne / 16))
	for mod := 1; mod <= words; mod++ {
		scores, best := p.runner.Heads(mod)
		row := p.row[:0]
		if c.fixed != nil && c.fixed[mod-1] >= 0 {
			best = scores[c.fixed[mod-1]]
			row = append(row, scoredHead{c.fixed[mod-1], best})
		} else {
			for head, score := range scores {
				if score >= best-width && head != mod {
					row = append(row, scoredHead{head, score})
				}
			}
		}
		if len(row) > c.heads && c.beam > 0 {
			slices.SortStableFunc(row, func(a, b scoredHead) int { return cmp.Compare(b.score, a.score) })
			row, p.crowded = row[:c.heads], true
		}
		favourite := row[0]
		for _, h := range row {
			p.candidates.Add(h.head, mod)
			p.scores = append(p.scores, float64(h.score)/network.ArcOne)
			if h.score == best {
				favourite = h
			}
		}
		p.row, p.favourites = row, append(p.favourites, favourite)
	}
}

// Score implements decoders.Scorer for the candidates.
func (p *pruner) Score(parts []decoders.Part, scores []float64) {
	for i, part := range parts {
		if index := p.candidates.Index(int(part.Head), int(part.Mod)); index < len(p.scores) {
			scores[i] = p.scores[index]
		} else {
			scores[i] = p.nats(int(part.Head), int(part.Mod)) // added by a repair
		}
	}
}

func (p *pruner) nats(head, mod int) float64 {
	return float64(p.runner.Arc(head, mod)) / network.ArcOne
}
