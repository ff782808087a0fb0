package model

import (
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/constituency"
	"github.com/arcstream/arcstream/model/internal/constituency/rerank"
)

const maxCubeBeam = 1000

// newPhraseLabeller returns the labeller for the arcs of pcfg and cube. A treebank
// of brackets has no relations to learn from, so they borrow the bundled model's.
func newPhraseLabeller() (*cascade.Labeller, error) {
	lender, err := Bundled()
	if err != nil {
		return nil, err
	}
	return cascade.NewLabeller(cascade.NewSentence(lender.cascade)), nil
}

func (m *Model) phraseDecoders() []string {
	switch {
	case m.phrases == nil:
		return nil
	case m.phrases.HasCube():
		return []string{pcfgDecoder, cubeDecoder}
	}
	return []string{pcfgDecoder}
}

func (m *Model) newPhraseParser(decoder string, options Options) (*Parser, error) {
	labeller, err := newPhraseLabeller()
	if err != nil {
		return nil, err
	}
	p := &Parser{decoder: decoder, labeller: labeller}
	p.reader, _ = Bundled() // The labeller came from it.
	if decoder == pcfgDecoder {
		p.phrases = m.phrases.NewParser()
		return p, nil
	}
	p.phrases, err = m.newCubeParser(options)
	if err != nil {
		return nil, err
	}
	return p, nil
}

func (m *Model) newCubeParser(options Options) (*constituency.Parser, error) {
	if options.CubeBeam < 0 || options.CubeBeam > maxCubeBeam {
		return nil, fmt.Errorf("cube's beam is %d, and must lie between 1 and %d", options.CubeBeam, maxCubeBeam)
	}
	if options.CubeFeatures == "" {
		return m.phrases.NewCubeParser(0, options.CubeBeam)
	}
	sets, err := rerank.ParseSets(options.CubeFeatures)
	if err != nil {
		return nil, err
	}
	return m.phrases.NewCubeParser(sets, options.CubeBeam)
}

// CubeAblations parses each sentence under every combination of cube's feature sets,
// from one forest. It lists the analyses by names such as "phrase+gen". Under "oracle",
// a sentence with Constituents has the tree of its forest that is nearest to them.
func (m *Model) CubeAblations(sentences []*conll.Sentence) (map[string][]*conll.Analysis, error) {
	if !slices.Contains(m.phraseDecoders(), cubeDecoder) {
		return nil, m.missingWeights(cubeDecoder)
	}
	labeller, err := newPhraseLabeller()
	if err != nil {
		return nil, err
	}
	ablate, analyses := m.phrases.NewAblation(), map[string][]*conll.Analysis{}
	for i, s := range sentences {
		if len(s.Words) == 0 || len(s.Words) > decoders.MaxWords {
			return nil, fmt.Errorf("line %d: a sentence must have 1 to %d words", s.Line, decoders.MaxWords)
		}
		for name, result := range ablate(s.Words, s.Constituents) {
			if analyses[name] == nil {
				analyses[name] = make([]*conll.Analysis, len(sentences))
			}
			analyses[name][i] = result.Analysis(s.Words, labeller)
		}
	}
	return analyses, nil
}
