package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
)

// Options tunes a Parser. The zero value gives the model's own settings.
type Options struct {
	// Beam, between 0 and 1, drops each arc whose probability is below this
	// share of the likeliest into the same word. A larger one is faster and less accurate.
	Beam float64
	// MaxReattachments bounds the changes that a greedy decoder makes to its projective tree.
	MaxReattachments int
	// CubeBeam is the k of cube: how many subtrees it keeps for each phrase.
	CubeBeam int
	// CubeFeatures names cube's feature sets, such as "phrase,gen". Empty means all that were trained.
	CubeFeatures string
}

// Parser parses with one decoder of a model. It serves one goroutine, and
// reuses its memory from sentence to sentence.
type Parser struct {
	model *Model
	other parseFunc // set for a decoder that is no part of the cascade

	weights   weightsEntry
	algorithm decoders.Algorithm
	custom    func(*decoders.Graph, decoders.Scorer) []int
	encoder   features.Encoder
	reading
	pruner   pruner
	scorer   partScorer
	search   decoders.Search
	labeller labeller
}

// NewParser returns a Parser for a decoder, or for DefaultDecoder when that is empty.
func (m *Model) NewParser(decoder string, options Options) (*Parser, error) {
	decoder = cmp.Or(decoder, DefaultDecoder)
	if !(options.Beam >= 0 && options.Beam <= 1) {
		return nil, fmt.Errorf("the beam is %v, and must lie between 0 and 1", options.Beam)
	}
	if options.MaxReattachments < 0 {
		return nil, fmt.Errorf("the bound on re-attachments is %d, and must not be negative", options.MaxReattachments)
	}
	for _, other := range m.others {
		if slices.Contains(other.decoders(), decoder) {
			parse, err := other.newParser(decoder, options)
			if err != nil {
				return nil, err
			}
			return &Parser{model: m, other: parse}, nil
		}
	}
	i := slices.IndexFunc(m.Weights, func(w weightsEntry) bool { return w.Decoder == decoder })
	if _, known := decoders.Lookup(decoder); i < 0 || !known {
		return nil, m.missingWeights(decoder)
	}
	p := m.newParser(m.Weights[i], m.table(weightsSection(decoder)))
	p.weights.Beam = cmp.Or(options.Beam, p.weights.Beam)
	p.search.MaxReattachments = options.MaxReattachments
	return p, nil
}

func (m *Model) newParser(w weightsEntry, table []int8) *Parser {
	p := &Parser{model: m, weights: w}
	p.algorithm, _ = decoders.Lookup(w.Decoder)
	p.algorithm.Parts &= w.Parts
	p.runner = m.network.NewRunner()
	p.pruner.runner = p.runner
	p.scorer = partScorer{reading: &p.reading, table: table, groups: w.Groups, perArc: perArc(w.PrunerShare), gain: 1}
	p.search.MaxEdges = maxEdges
	p.labeller = newLabeller(m, &p.reading)
	return p
}

// NewParserWithSearch returns a Parser that prunes, scores and labels as the
// decoder weightsOf does, and calls search for the tree. search returns each
// word's head. The scorer takes any part, in the graph or not.
func (m *Model) NewParserWithSearch(weightsOf string, search func(*decoders.Graph, decoders.Scorer) []int, options Options) (*Parser, error) {
	p, err := m.NewParser(weightsOf, options)
	if err != nil {
		return nil, err
	}
	if p.other != nil {
		return nil, fmt.Errorf("%s has no scores for the parts of a dependency tree", weightsOf)
	}
	p.custom = search
	return p, nil
}

// Parse analyses a sentence, which it does not change. An error is the fault of
// that sentence or request, and the Parser stays usable.
func (p *Parser) Parse(s *conll.Sentence, request conll.Request) (*conll.Analysis, error) {
	if len(s.Words) == 0 || len(s.Words) > decoders.MaxWords {
		return nil, fmt.Errorf("a sentence must have 1 to %d words, and this has %d", decoders.MaxWords, len(s.Words))
	}
	if p.other != nil {
		return p.other(s, request)
	}
	if err := p.checkRequest(request); err != nil {
		return nil, err
	}
	var fixed []int
	if request.KeepHeads {
		var err error
		if fixed, err = fixedHeads(s.Words, &p.algorithm); err != nil {
			return nil, err
		}
	}
	a := p.begin(s)
	c := p.cut(fixed)
	tree, err := p.decode(c)
	if fixed != nil && errors.Is(err, decoders.ErrNoTree) {
		err = allFixed(s.Words, &p.algorithm)
	}
	if err != nil {
		return nil, err
	}
	a.Heads = slices.Clone(tree.Heads)
	p.labeller.label(a, s.Words)
	if p.algorithm.Parts&decoders.ExtraParent != 0 {
		a.ExtraParents = p.labeller.extraParents(tree.Extra)
	}
	if request.Confidence {
		if a.Confidence, err = p.confidence(a.Heads, c); err != nil {
			return nil, err
		}
	}
	if request.KBest > 1 {
		if a.KBest, err = p.kBest(a, request.KBest, c); err != nil {
			return nil, err
		}
	}
	return a, nil
}

func (p *Parser) checkRequest(request conll.Request) error {
	switch {
	case p.custom != nil && (request.Confidence || request.KBest > 1):
		return errors.New("a search of your own gives neither confidence nor k-best lists")
	case request.KBest > maxKBest:
		return fmt.Errorf("%d trees were asked for, and the most is %d", request.KBest, maxKBest)
	case request.KBest > 1 && !p.algorithm.Exact():
		return fmt.Errorf("%s searches greedily, so it has no k-best list; mst and the projective decoders do", p.algorithm.Name)
	}
	return nil
}

// Label analyses a sentence whose tree was found elsewhere: it gives the labels,
// the missing UPOS and the warnings. The Parser must be of a dependency decoder.
func (p *Parser) Label(s *conll.Sentence, heads []int) *conll.Analysis {
	a := p.begin(s)
	a.Heads = heads
	p.labeller.label(a, s.Words)
	return a
}

// begin reads a sentence, and returns an analysis that holds only its warnings.
func (p *Parser) begin(s *conll.Sentence) *conll.Analysis {
	p.words = p.encoder.Encode(p.words[:0], s.Words)
	untagged, unknownFine := p.model.tags.normalise(p.words)
	p.read()
	a := new(conll.Analysis)
	if len(p.model.FineTags) == 0 {
		unknownFine = 0
	}
	if 2*(untagged+unknownFine) > len(p.words) {
		a.Warnings = append(a.Warnings, p.model.unknownTagWarning(s.Words, p.words))
	} else if warning, foreign := p.foreign(p.model.network); foreign && p.model.WideVocabulary {
		a.Warnings = append(a.Warnings, warning)
	}
	return a
}

// wideBeam is used where the likeliest tree is not all that matters, or may be ruled out.
const wideBeam = 1e-4

func (p *Parser) cut(fixed []int) cut {
	c := cut{beam: p.weights.Beam, heads: maxHeads, projective: p.algorithm.Projective(), fixed: fixed}
	c.crossing = !c.projective && (p.model.Crossing || fixed != nil)
	if fixed != nil {
		c.beam = min(c.beam, wideBeam)
	}
	return c
}

// withGraph calls use with the pruned graph, and again with a sparser one for as long as its chart is too large.
func (p *Parser) withGraph(c cut, use func(*decoders.Graph) error) error {
	for ; ; c = c.tighter() {
		g, err := p.pruner.prune(len(p.words), c)
		if err == nil {
			if p.algorithm.Parts&decoders.ExtraParent != 0 {
				p.model.Extra.allow(g, p.words)
			}
			err = use(g)
		}
		if !errors.Is(err, decoders.ErrTooAmbiguous) || c.heads == 1 {
			return err
		}
	}
}

// decode finds the tree of the sentence that was read last.
func (p *Parser) decode(c cut) (tree decoders.Tree, err error) {
	err = p.withGraph(c, func(g *decoders.Graph) error {
		if p.custom == nil {
			tree, err = p.search.Best(&p.algorithm, g, &p.scorer)
			return err
		}
		if tree.Heads = p.custom(g, &p.scorer); len(tree.Heads) != len(p.words) {
			return fmt.Errorf("the search gave %d heads for %d words", len(tree.Heads), len(p.words))
		}
		return conll.CheckTree(tree.Heads)
	})
	return tree, err
}
