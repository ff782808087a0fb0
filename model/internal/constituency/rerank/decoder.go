package rerank

import (
	"math"
	"slices"

	search "github.com/arcstream/arcstream/decoders/phrase"
	"github.com/arcstream/arcstream/document"
	features "github.com/arcstream/arcstream/features/phrase"
)

// Decoder finds a model's best tree in a forest. It belongs to one goroutine.
type Decoder struct {
	Tables  [LearnedSets]Table
	Mixture Mixture
	// Beam is how many subtrees are kept for each phrase.
	Beam int
	// Costs, if set, are added to the scores of the productions. Training uses them to find the worst offender.
	Costs []float32

	forest      *Forest
	cube        search.Cube
	extractor   features.Extractor
	productions []features.Production // of the phrase in hand
	spanScore   float32               // of the phrase in hand
	arcScores   []float32             // by head and modifier; NaN until known
	keys        []uint32
	subtrees    []int32 // by phrase, while extracting
}

// NewDecoder returns a decoder that uses a part of the model's sets, and keeps beam
// subtrees for each phrase.
func (m *Model) NewDecoder(sets Sets, beam int) *Decoder {
	return &Decoder{Tables: m.Tables, Mixture: m.Mixtures[sets], Beam: beam}
}

// Best returns the best tree.
func (d *Decoder) Best(f *Forest) *document.Constituent {
	return f.Tree(d.AppendDerivation(nil, d.Decode(f)[0]))
}

// AppendDerivation appends the tree of an item that Decode last returned.
func (d *Decoder) AppendDerivation(dst Derivation, item int32) Derivation {
	return derivationOf(dst, &d.cube, item)
}

// Score returns the score of such an item.
func (d *Decoder) Score(item int32) float32 { return d.cube.Items[item].Score }

// Decode returns the search's items for the best trees, best first.
func (d *Decoder) Decode(f *Forest) []int32 {
	d.forest = f
	d.extractor.Load(f.Sentence)
	if d.Mixture[DependencySet] != 0 {
		size := (f.Words + 1) * f.Words
		d.arcScores = slices.Grow(d.arcScores[:0], size)[:size]
		for i := range d.arcScores {
			d.arcScores[i] = float32(math.NaN())
		}
	}
	return d.cube.Decode(f.Hypergraph, (*scorer)(d), d.Beam)
}

// describe fills p with a production of the forest.
func (d *Decoder) describe(p *features.Production, c Choice) {
	f := d.forest
	p.Parent = &f.Labels.categories[f.Phrases[c.Phrase].Label]
	p.Root = c.Phrase == f.Root()
	p.Children = p.Children[:0]
	for _, node := range f.Children(c.Production) {
		child := features.Child{Start: f.Phrases[node].Start, End: f.Phrases[node].End}
		if int(node) < f.Words {
			child.Category = d.extractor.Tag(node)
		} else {
			child.Category = &f.Labels.categories[f.Phrases[node].Label]
		}
		p.Children = append(p.Children, child)
	}
	p.Prepare()
}

// scorer is a Decoder as search.Cube sees it. The extractor numbers its subtrees as
// the search numbers its items.
type scorer Decoder

func (s *scorer) Local(phrase, production int32) float32 {
	node := s.forest.Phrases[phrase]
	if int(production-node.First) == len(s.productions) {
		s.productions = append(s.productions, features.Production{})
	}
	p := &s.productions[production-node.First]
	(*Decoder)(s).describe(p, Choice{phrase, production})
	score := float32(s.Mixture[GenerativeSet] * s.forest.Productions[production].Score)
	if s.Costs != nil {
		score += s.Costs[production]
	}
	if weight := s.Mixture[PhraseSet]; weight != 0 {
		if production == node.First {
			s.keys = s.extractor.AppendSpan(s.keys[:0], p.Parent, node.Start, node.End)
			s.spanScore = s.Tables[PhraseSet].Sum(s.keys)
		}
		s.keys = s.extractor.AppendLocal(s.keys[:0], p)
		score += float32(weight * (s.spanScore + s.Tables[PhraseSet].Sum(s.keys)))
	}
	return score
}

func (s *scorer) NonLocal(phrase, production int32, children []int32) (score float32) {
	p := &s.productions[production-s.forest.Phrases[phrase].First]
	_, arcs := s.extractor.Build(p, children)
	if weight := s.Mixture[PhraseSet]; weight != 0 {
		s.keys = s.extractor.AppendNonLocal(s.keys[:0], p, children)
		score += float32(weight * s.Tables[PhraseSet].Sum(s.keys))
	}
	if weight := s.Mixture[DependencySet]; weight != 0 {
		score += float32(weight * s.scoreArcs(arcs))
	}
	return score
}

func (s *scorer) scoreArcs(arcs []features.Arc) (score float32) {
	for _, arc := range arcs {
		known := &s.arcScores[int(arc.Head+1)*s.forest.Words+int(arc.Mod)]
		if math.IsNaN(float64(*known)) {
			s.keys = s.extractor.AppendModifier(s.keys[:0], arc)
			*known = s.Tables[DependencySet].Sum(s.keys)
		}
		score += *known
	}
	s.keys = s.keys[:0]
	for _, arc := range arcs {
		s.keys = s.extractor.AppendHigherOrder(s.keys, arc)
	}
	return score + s.Tables[DependencySet].Sum(s.keys)
}

// TreeFeatures is everything that a model scores in one tree.
type TreeFeatures struct {
	Keys       [LearnedSets][]uint32
	Generative float32
}

// Extract fills dst for a derivation of the latest forest.
func (d *Decoder) Extract(dst *TreeFeatures, tree Derivation) {
	x, f := &d.extractor, d.forest
	x.Restart()
	phrases, dependencies := dst.Keys[PhraseSet][:0], dst.Keys[DependencySet][:0]
	dst.Generative = 0
	d.subtrees = slices.Grow(d.subtrees[:0], len(f.Phrases))[:len(f.Phrases)]
	for word := range int32(f.Words) {
		d.subtrees[word] = word
	}
	var p features.Production
	var children []int32
	for _, c := range tree {
		d.describe(&p, c)
		children = children[:0]
		for _, node := range f.Children(c.Production) {
			children = append(children, d.subtrees[node])
		}
		var arcs []features.Arc
		d.subtrees[c.Phrase], arcs = x.Build(&p, children)
		phrases = x.AppendSpan(phrases, p.Parent, f.Phrases[c.Phrase].Start, f.Phrases[c.Phrase].End)
		phrases = x.AppendNonLocal(x.AppendLocal(phrases, &p), &p, children)
		for _, arc := range arcs {
			dependencies = x.AppendHigherOrder(x.AppendModifier(dependencies, arc), arc)
		}
		dst.Generative += f.Productions[c.Production].Score
	}
	dst.Keys = [LearnedSets][]uint32{phrases, dependencies}
}
