package cascade

import (
	"errors"
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/document"
)

// Parser runs the cascade with one decoder.
type Parser struct {
	// CustomSearch, if set, finds each word's head in place of the decoder's algorithm.
	CustomSearch func(*decoders.Graph, decoders.Scorer) []int

	decoder   Decoder
	tuning    Tuning // for the sentence in hand
	algorithm *decoders.Algorithm
	sentence  *Sentence
	pruner    *Pruner
	scorer    partScorer
	search    *decoders.Search
	graph     *decoders.Graph // that the last tree was found in
	labeller  *Labeller
}

// NewParser returns a parser. maxReattachments is that of decoders.Search.
func NewParser(m *Model, d Decoder, maxReattachments int) *Parser {
	sentence, algorithm := NewSentence(m), d.Algorithm()
	pruner := NewPruner(sentence, &d)
	pruner.search.MaxReattachments = maxReattachments
	return &Parser{
		decoder:   d,
		tuning:    d.Tuning,
		algorithm: algorithm,
		sentence:  sentence,
		pruner:    pruner,
		scorer:    newPartScorer(sentence, &d),
		search:    pruner.search,
		labeller:  NewLabeller(sentence),
	}
}

// Parse analyses 1 to decoders.MaxWords words.
func (p *Parser) Parse(words []document.Word, request document.Request) (*document.Analysis, error) {
	err := p.checkRequest(request)
	if err != nil {
		return nil, err
	}
	var given []int
	if request.KeepHeads {
		given, err = givenHeads(words, p.algorithm)
		if err != nil {
			return nil, err
		}
	}
	a := p.sentence.Read(words, request.Retag)
	p.retune()
	tree, err := p.decode(given)
	if given != nil && errors.Is(err, decoders.ErrNoTree) {
		return nil, conflictOfAll(words, p.algorithm)
	}
	if err != nil {
		return nil, err
	}
	a.Heads = slices.Clone(tree.Heads)
	p.labeller.fill(a, words)
	if p.algorithm.Parts&decoders.ExtraParent != 0 {
		a.ExtraParents = p.labeller.extraParents(tree.Extra)
	}
	if request.Confidence {
		a.Confidence, err = p.confidence(a.Heads, given)
		if err != nil {
			return nil, err
		}
	}
	if request.KBest > 1 {
		a.KBest, err = p.kBest(a, request.KBest, given)
		if err != nil {
			return nil, err
		}
	}
	return a, nil
}

func (p *Parser) retune() {
	p.tuning = p.decoder.Tuning
	if p.sentence.predicted != nil && p.decoder.Untagged != nil {
		p.tuning = *p.decoder.Untagged
	}
	p.scorer.setShare(p.tuning.PrunerShare)
}

func (p *Parser) checkRequest(request document.Request) error {
	switch {
	case p.CustomSearch != nil && (request.Confidence || request.KBest > 1):
		return errors.New("a search of your own gives neither confidence nor k-best lists")
	case request.KBest > maxKBest:
		return fmt.Errorf("%d trees were asked for, and the most is %d", request.KBest, maxKBest)
	case request.KBest > 1 && !p.algorithm.Exact():
		return fmt.Errorf("%s searches greedily, so it has no k-best list; mst and the projective decoders do",
			p.algorithm.Name)
	}
	return nil
}

// Labeller returns the parser's last stage, which can also label a tree that was found elsewhere.
func (p *Parser) Labeller() *Labeller { return p.labeller }

// Sentence returns the sentence in hand, which training loads by itself.
func (p *Parser) Sentence() *Sentence { return p.sentence }

// Decode prunes and decodes the sentence in hand. The tree is valid until the next call.
func (p *Parser) Decode() (decoders.Tree, error) { return p.decode(nil) }

func (p *Parser) decode(given []int) (tree decoders.Tree, err error) {
	err = p.pruner.WithGraph(p.tuning.Beam, given, func(g *decoders.Graph) error {
		p.graph = g
		if p.CustomSearch == nil {
			tree, err = p.search.Best(p.algorithm, g, &p.scorer)
			return err
		}
		tree.Heads = p.CustomSearch(g, &p.scorer)
		if len(tree.Heads) != g.Words() {
			return fmt.Errorf("the search gave %d heads for %d words", len(tree.Heads), g.Words())
		}
		return document.CheckTree(tree.Heads)
	})
	return tree, err
}

// TreeScore returns the decoder's score for any tree of the last sentence.
func (p *Parser) TreeScore(tree decoders.Tree) (total float64) {
	parts := p.algorithm.AppendParts(nil, tree)
	scores := make([]float64, len(parts))
	p.scorer.Score(parts, scores)
	for _, score := range scores {
		total += score
	}
	return total
}

// WeightReads returns how many weights the parser has read from its table, for the benchmarks.
func (p *Parser) WeightReads() int { return p.scorer.reads }
