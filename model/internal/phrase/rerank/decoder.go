package rerank

import (
	"math"
	"slices"

	"github.com/arcstream/arcstream/conll"
	search "github.com/arcstream/arcstream/decoders/phrase"
	features "github.com/arcstream/arcstream/features/phrase"
)

// Labels are the labels of one grammar's forests.
type Labels struct {
	names      []string
	categories []features.Category
}

// NewLabels prepares a grammar's labels.
func NewLabels(names []string) *Labels {
	labels := &Labels{names: names}
	for _, name := range names {
		labels.categories = append(labels.categories, features.NewCategory(name))
	}
	return labels
}

// Forest is a sentence, with its tags in XPOS, and the trees to choose from.
type Forest struct {
	*search.Hypergraph
	Labels   *Labels
	Sentence []conll.Word
}

// choice is a phrase with the production that builds it.
type choice struct{ phrase, production int32 }

// derivation is a tree of a forest: its choices, with children before parents.
type derivation []choice

func derivationOf(dst derivation, cube *search.Cube, item int32) derivation {
	if cube.Items[item].Production == search.None {
		return dst
	}
	for _, child := range cube.Children(item) {
		dst = derivationOf(dst, cube, child)
	}
	return append(dst, choice{cube.Items[item].Phrase, cube.Items[item].Production})
}

// tree returns the constituents of a derivation, without the start symbol.
func (f *Forest) tree(d derivation) *conll.Constituent {
	var finished []*conll.Constituent
	for _, c := range d[:len(d)-1] {
		phrase := f.Phrases[c.phrase]
		node := &conll.Constituent{Label: f.Labels.names[phrase.Label], Start: int(phrase.Start), End: int(phrase.End)}
		first := len(finished)
		for first > 0 && finished[first-1].Start >= node.Start {
			first--
		}
		node.Children = append(node.Children, finished[first:]...)
		finished = append(finished[:first], node)
	}
	if len(finished) == 0 {
		return &conll.Constituent{Label: conll.RootLabel, End: f.Words}
	}
	return finished[0]
}

// Decoder finds a model's best tree in a forest. It belongs to one goroutine.
type Decoder struct {
	tables  [learnedSets]table
	mixture mixture
	beam    int
	costs   []float32 // by production; training adds them to the scores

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
	return &Decoder{tables: m.tables, mixture: m.mixtures[sets], beam: beam}
}

// Best returns the best tree.
func (d *Decoder) Best(f *Forest) *conll.Constituent {
	return f.tree(derivationOf(nil, &d.cube, d.decode(f)[0]))
}

// decode returns the items of the best trees, best first.
func (d *Decoder) decode(f *Forest) []int32 {
	d.forest = f
	d.extractor.Load(f.Sentence)
	if d.mixture[dependencySet] != 0 {
		size := (f.Words + 1) * f.Words
		d.arcScores = slices.Grow(d.arcScores[:0], size)[:size]
		for i := range d.arcScores {
			d.arcScores[i] = float32(math.NaN())
		}
	}
	return d.cube.Decode(f.Hypergraph, (*scorer)(d), d.beam)
}

// describe fills p with a production of the forest.
func (d *Decoder) describe(p *features.Production, c choice) {
	f := d.forest
	p.Parent, p.Root, p.Children = &f.Labels.categories[f.Phrases[c.phrase].Label], c.phrase == f.Root(), p.Children[:0]
	for _, node := range f.Children(c.production) {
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
	(*Decoder)(s).describe(p, choice{phrase, production})
	score := float32(s.mixture[generativeSet] * s.forest.Productions[production].Score)
	if s.costs != nil {
		score += s.costs[production]
	}
	if weight := s.mixture[phraseSet]; weight != 0 {
		if production == node.First {
			s.keys = s.extractor.AppendSpan(s.keys[:0], p.Parent, node.Start, node.End)
			s.spanScore = s.tables[phraseSet].sum(s.keys)
		}
		s.keys = s.extractor.AppendLocal(s.keys[:0], p)
		score += float32(weight * (s.spanScore + s.tables[phraseSet].sum(s.keys)))
	}
	return score
}

func (s *scorer) NonLocal(phrase, production int32, children []int32) (score float32) {
	p := &s.productions[production-s.forest.Phrases[phrase].First]
	_, arcs := s.extractor.Build(p, children)
	if weight := s.mixture[phraseSet]; weight != 0 {
		s.keys = s.extractor.AppendNonLocal(s.keys[:0], p, children)
		score += float32(weight * s.tables[phraseSet].sum(s.keys))
	}
	if weight := s.mixture[dependencySet]; weight != 0 {
		score += float32(weight * s.scoreArcs(arcs))
	}
	return score
}

func (s *scorer) scoreArcs(arcs []features.Arc) (score float32) {
	for _, arc := range arcs {
		known := &s.arcScores[int(arc.Head+1)*s.forest.Words+int(arc.Mod)]
		if math.IsNaN(float64(*known)) {
			s.keys = s.extractor.AppendModifier(s.keys[:0], arc)
			*known = s.tables[dependencySet].sum(s.keys)
		}
		score += *known
	}
	s.keys = s.keys[:0]
	for _, arc := range arcs {
		s.keys = s.extractor.AppendHigherOrder(s.keys, arc)
	}
	return score + s.tables[dependencySet].sum(s.keys)
}

// treeFeatures is everything that a model scores in one tree.
type treeFeatures struct {
	keys       [learnedSets][]uint32
	generative float32
}

// extract fills dst for a derivation of the latest forest.
func (d *Decoder) extract(dst *treeFeatures, tree derivation) {
	x, f := &d.extractor, d.forest
	x.Restart()
	phrases, dependencies := dst.keys[phraseSet][:0], dst.keys[dependencySet][:0]
	dst.generative = 0
	d.subtrees = slices.Grow(d.subtrees[:0], len(f.Phrases))[:len(f.Phrases)]
	for word := range int32(f.Words) {
		d.subtrees[word] = word
	}
	var p features.Production
	var children []int32
	for _, c := range tree {
		d.describe(&p, c)
		children = children[:0]
		for _, node := range f.Children(c.production) {
			children = append(children, d.subtrees[node])
		}
		var arcs []features.Arc
		d.subtrees[c.phrase], arcs = x.Build(&p, children)
		phrases = x.AppendSpan(phrases, p.Parent, f.Phrases[c.phrase].Start, f.Phrases[c.phrase].End)
		phrases = x.AppendNonLocal(x.AppendLocal(phrases, &p), &p, children)
		for _, arc := range arcs {
			dependencies = x.AppendHigherOrder(x.AppendModifier(dependencies, arc), arc)
		}
		dst.generative += f.Productions[c.production].Score
	}
	dst.keys = [learnedSets][]uint32{phrases, dependencies}
}
