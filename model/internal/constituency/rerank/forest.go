package rerank

import (
	search "github.com/arcstream/arcstream/decoders/phrase"
	"github.com/arcstream/arcstream/document"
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
	Sentence []document.Word
}

// Choice is a phrase with the production that builds it.
type Choice struct{ Phrase, Production int32 }

// Derivation is a tree of a forest: its choices, with children before parents.
type Derivation []Choice

func derivationOf(dst Derivation, cube *search.Cube, item int32) Derivation {
	if cube.Items[item].Production == search.None {
		return dst
	}
	for _, child := range cube.Children(item) {
		dst = derivationOf(dst, cube, child)
	}
	return append(dst, Choice{cube.Items[item].Phrase, cube.Items[item].Production})
}

// Tree returns the constituents of a derivation, without the start symbol.
func (f *Forest) Tree(d Derivation) *document.Constituent {
	var finished []*document.Constituent
	for _, c := range d[:len(d)-1] {
		phrase := f.Phrases[c.Phrase]
		label := f.Labels.names[phrase.Label]
		node := &document.Constituent{Label: label, Start: int(phrase.Start), End: int(phrase.End)}
		first := len(finished)
		for first > 0 && finished[first-1].Start >= node.Start {
			first--
		}
		node.Children = append(node.Children, finished[first:]...)
		finished = append(finished[:first], node)
	}
	if len(finished) == 0 {
		return &document.Constituent{Label: document.RootLabel, End: f.Words}
	}
	return finished[0]
}
