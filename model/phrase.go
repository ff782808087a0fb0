package model

import (
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model/internal/phrase"
	"github.com/arcstream/arcstream/model/internal/phrase/rerank"
)

const (
	pcfgDecoder   = "pcfg"
	cubeDecoder   = "cube"
	phraseSection = "phrase"
	maxCubeBeam   = 1000
)

func init() {
	families = append(families, family{
		section: phraseSection,
		decoders: []DecoderInfo{
			{Name: pcfgDecoder, Summary: "phrase structure: a PCFG with latent annotations, or one read off the treebank", Constituents: true},
			{Name: cubeDecoder, Summary: "phrase structure: Coppola and Steedman's cube decoding of the PCFG's forest", Constituents: true},
		},
		read: func(section []byte) (familyModel, error) {
			m, err := phrase.Unmarshal(section)
			return phraseModel{m}, err
		},
	})
}

type phraseModel struct{ *phrase.Model }

func (m phraseModel) decoders() []string {
	if m.HasCube() {
		return []string{pcfgDecoder, cubeDecoder}
	}
	return []string{pcfgDecoder}
}

func (m phraseModel) newPhraseParser(decoder string, options Options) (*phrase.Parser, error) {
	if decoder == pcfgDecoder {
		return m.NewParser(), nil
	}
	if options.CubeBeam < 0 || options.CubeBeam > maxCubeBeam {
		return nil, fmt.Errorf("cube's beam is %d, and must lie between 1 and %d", options.CubeBeam, maxCubeBeam)
	}
	var sets rerank.Sets
	if options.CubeFeatures != "" {
		var err error
		if sets, err = rerank.ParseSets(options.CubeFeatures); err != nil {
			return nil, err
		}
	}
	return m.NewCubeParser(sets, options.CubeBeam)
}

func (m phraseModel) newParser(decoder string, options Options) (parseFunc, error) {
	parser, err := m.newPhraseParser(decoder, options)
	if err != nil {
		return nil, err
	}
	labeller, err := newPhraseLabeller()
	if err != nil {
		return nil, err
	}
	return func(s *conll.Sentence, request conll.Request) (*conll.Analysis, error) {
		if request.Confidence || request.KBest > 1 || request.KeepHeads {
			return nil, fmt.Errorf("%s finds phrases, so it gives neither confidence nor k-best lists, and keeps no heads", decoder)
		}
		return phraseAnalysis(labeller, s, parser.Parse(s.Words)), nil
	}, nil
}

// newPhraseLabeller uses the bundled model, since brackets have no relations to learn from.
func newPhraseLabeller() (*Parser, error) {
	english, err := Bundled()
	if err != nil {
		return nil, err
	}
	return english.NewParser("", Options{})
}

func phraseAnalysis(labeller *Parser, s *conll.Sentence, result phrase.Result) *conll.Analysis {
	a := labeller.Label(s, result.Heads)
	// The labeller's doubts are about its own treebank, not the grammar's.
	a.Constituents, a.Warnings = result.Root, nil
	if 2*result.GuessedTags > len(s.Words) {
		a.Warnings = append(a.Warnings, conll.Warning{
			Code: conll.WarnUnknownTags,
			Message: fmt.Sprintf("the grammar lacks the tags of %d of %d words, and guessed them; it parses better with its treebank's tags in XPOS",
				result.GuessedTags, len(s.Words)),
		})
	}
	if result.Fallback != "" {
		a.Warnings = append(a.Warnings, conll.Warning{Code: conll.WarnFallback, Message: result.Fallback})
	}
	return a
}

// CubeAblations parses each sentence under every combination of cube's feature sets,
// from one forest. It lists the analyses by names such as "phrase+gen". Under "oracle",
// a sentence with Constituents has the tree of its forest that is nearest to them.
func (m *Model) CubeAblations(sentences []*conll.Sentence) (map[string][]*conll.Analysis, error) {
	i := slices.IndexFunc(m.others, func(other familyModel) bool { return slices.Contains(other.decoders(), cubeDecoder) })
	if i < 0 {
		return nil, m.missingWeights(cubeDecoder)
	}
	labeller, err := newPhraseLabeller()
	if err != nil {
		return nil, err
	}
	ablate, analyses := m.others[i].(phraseModel).NewAblation(), map[string][]*conll.Analysis{}
	for n, s := range sentences {
		if len(s.Words) == 0 || len(s.Words) > decoders.MaxWords {
			return nil, fmt.Errorf("line %d: a sentence must have 1 to %d words", s.Line, decoders.MaxWords)
		}
		for name, result := range ablate(s.Words, s.Constituents) {
			if analyses[name] == nil {
				analyses[name] = make([]*conll.Analysis, len(sentences))
			}
			analyses[name][n] = phraseAnalysis(labeller, s, result)
		}
	}
	return analyses, nil
}
