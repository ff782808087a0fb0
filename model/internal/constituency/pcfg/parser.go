package pcfg

import (
	search "github.com/arcstream/arcstream/decoders/phrase"
	"github.com/arcstream/arcstream/document"
	features "github.com/arcstream/arcstream/features/phrase"
)

// Parser parses with a model. It belongs to one goroutine. Call Load, and then the
// other methods, whose results last until the next call.
type Parser struct {
	model       *Model
	chart       *search.Chart
	cky         *search.CKY
	refiner     search.Refiner
	unbinariser search.Unbinariser

	tags, entries []int32
	weights       [][]float32
	forest, spare *search.Forest
}

// NewParser returns a parser.
func (m *Model) NewParser() *Parser {
	p := &Parser{model: m, cky: search.NewCKY(m.compiled), forest: new(search.Forest), spare: new(search.Forest)}
	p.unbinariser.Labels, p.unbinariser.Chains = m.SymbolLabels, m.Chains
	if m.IsLatent() {
		p.chart = search.NewChart(m.compiled)
	}
	return p
}

// MaxWords is the longest sentence to give to Load: a chart grows with the square
// of the length, and the time with its cube.
func (m *Model) MaxWords() int {
	if m.IsLatent() {
		return 320
	}
	return 160 // It has thousands of symbols.
}

// Load takes a sentence of one or more words, and returns how many of its tags had
// to be guessed.
func (p *Parser) Load(words []document.Word) (guesses int) {
	p.tags, p.entries = p.tags[:0], p.entries[:0]
	for i := range words {
		spelling := features.Spell(words[i].Form)
		tag, guessed := p.model.Lexicon.tagOf(&words[i], spelling)
		if guessed {
			guesses++
		}
		e, _ := p.model.Lexicon.find(tag, spelling)
		p.tags, p.entries = append(p.tags, tag), append(p.entries, e)
	}
	return guesses
}

// Tag returns the tag under which a word is parsed.
func (p *Parser) Tag(word int) string { return p.model.Tags[p.tags[word]] }

// thresholds are the posteriors below which an edge is pruned: under the unsplit
// grammar, under the coarse one, and under the first of the product.
type thresholds struct{ chart, coarse, fine float32 }

// The best tree alone needs fewer alternatives than the cube decoder does.
var (
	forBest   = thresholds{1e-5, 1e-4, 1e-4}
	forForest = thresholds{1e-5, 3e-5, 1e-5}
)

// A forest keeps the productions of the trees that are within forestMargin of the
// best log score, and at most maxProductions of them for a phrase.
const (
	forestMargin   = 22
	maxProductions = 32
)

// refine runs coarse-to-fine, and leaves a forest that is scored by the mean log
// posterior under the fine grammars. It reports whether the sentence has a derivation.
func (p *Parser) refine(t thresholds) bool {
	if !p.chart.Parse(p.forest, p.tags, t.chart) {
		return false
	}
	for _, l := range p.model.Coarse {
		p.rescore(l)
		p.prune(t.coarse)
	}
	for g, l := range p.model.Fine {
		p.rescore(l)
		p.forest.Vote(1 / float32(len(p.model.Fine)))
		if g == 0 {
			p.prune(t.fine)
		}
	}
	return true
}

// rescore leaves the previous grammar's posteriors if l derives nothing in the forest.
func (p *Parser) rescore(l *Latent) {
	p.weights = l.Weigh(p.weights[:0], p.entries)
	p.refiner.Refine(p.forest, l.Latent, p.weights, nil)
}

func (p *Parser) prune(threshold float32) {
	p.forest.Prune(p.spare, threshold)
	p.forest, p.spare = p.spare, p.forest
}

// Forest returns the pruned forest of a latent model, or nil if the sentence has no
// derivation. A production's score is its part of the log max-rule-product score.
func (p *Parser) Forest() *search.Hypergraph {
	if !p.refine(forForest) {
		return nil
	}
	return p.unbinariser.Unbinarise(p.forest, forestMargin, maxProductions)
}

// Best returns the model's best tree. If the sentence has no derivation, it returns
// the largest phrases that there are, and derived is false.
func (p *Parser) Best() (phrases []*document.Constituent, derived bool) {
	if p.model.IsLatent() && p.refine(forBest) {
		p.forest.Best(p.spare)
	} else if _, ok := p.cky.Parse(p.spare, p.tags); !ok {
		for _, fragment := range p.cky.Pieces(p.spare, p.model.priors) {
			phrases = p.appendPhrases(phrases, fragment)
		}
		return phrases, false
	}
	return p.appendPhrases(nil, p.spare.Edges[p.spare.Nodes[p.spare.Root()].First].Right), true
}

// appendPhrases appends the topmost phrases at or under a node of the derivation.
func (p *Parser) appendPhrases(dst []*document.Constituent, n int32) []*document.Constituent {
	if n == search.None || p.spare.Nodes[n].First == p.spare.Nodes[n].Last {
		return dst
	}
	node := p.spare.Nodes[n]
	edge, label := p.spare.Edges[node.First], p.model.SymbolLabels[node.Symbol]
	if label == search.None || edge.Rule == search.None {
		return p.appendPhrases(p.appendPhrases(dst, edge.Left), edge.Right)
	}
	newPhrase := func(label int32) *document.Constituent {
		return &document.Constituent{Label: p.model.Labels[label], Start: int(node.Start), End: int(node.End)}
	}
	top := newPhrase(label)
	bottom := top
	for _, label := range p.model.Chains[edge.Rule] {
		bottom.Children = []*document.Constituent{newPhrase(label)}
		bottom = bottom.Children[0]
	}
	bottom.Children = p.appendPhrases(p.appendPhrases(nil, edge.Left), edge.Right)
	return append(dst, top)
}
