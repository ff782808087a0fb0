package model

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/constituency"
	"github.com/arcstream/arcstream/model/internal/entity"
	"github.com/arcstream/arcstream/model/internal/text"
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
	// NetworkAlone scores with the network, and not with the decoder's features. It shows what those add.
	NetworkAlone bool
}

// Parser parses with one decoder of a model. It serves one goroutine, and
// reuses its memory from sentence to sentence.
type Parser struct {
	decoder  string
	labeller *cascade.Labeller
	// One of these is set.
	dependencies *cascade.Parser
	phrases      *constituency.Parser

	// reader is the model whose stages read plain text. They are made when they are first needed.
	reader    *Model
	segmenter *text.Segmenter
	tagging   *cascade.Sentence

	// owner is the model that made the parser.
	owner   *Model
	options Options
	// The pointer keeps a Parser comparable, as it was released.
	*onDemand
}

// onDemand is what a parser makes when it is first needed.
type onDemand struct {
	recognisers map[*entity.Model]*entity.Recogniser
	// twins are made as this parser was, each with the bundled model of another language.
	twins map[string]*Parser
}

// NewParser returns a Parser for a decoder, or for DefaultDecoder when that is empty.
// A model that has only entities parses with the bundled one of its language.
func (m *Model) NewParser(decoder string, options Options) (p *Parser, err error) {
	parsing := m
	if len(m.Decoders()) == 0 {
		parsing, err = m.lender()
		if err != nil {
			return nil, err
		}
	}
	p, err = parsing.newParser(decoder, options)
	if err != nil {
		return nil, err
	}
	p.owner, p.options = m, options
	p.onDemand = &onDemand{recognisers: map[*entity.Model]*entity.Recogniser{}, twins: map[string]*Parser{}}
	return p, nil
}

func (m *Model) newParser(decoder string, options Options) (*Parser, error) {
	decoder = cmp.Or(decoder, DefaultDecoder)
	if !isShare(options.Beam) {
		return nil, fmt.Errorf("the beam is %v, and must lie between 0 and 1", options.Beam)
	}
	if options.MaxReattachments < 0 {
		return nil, fmt.Errorf("the bound on re-attachments is %d, and must not be negative", options.MaxReattachments)
	}
	if slices.Contains(m.phraseDecoders(), decoder) {
		return m.newPhraseParser(decoder, options)
	}
	i := slices.IndexFunc(m.Weights, func(w weightsEntry) bool { return w.Decoder == decoder })
	if _, known := decoders.Lookup(decoder); i < 0 || !known {
		return nil, m.missingWeights(decoder)
	}
	d := m.loadDecoder(m.Weights[i])
	if options.NetworkAlone {
		d = d.NetworkAlone()
	}
	d.Beam = cmp.Or(options.Beam, d.Beam)
	if d.Untagged != nil {
		untagged := *d.Untagged
		untagged.Beam = cmp.Or(options.Beam, untagged.Beam)
		d.Untagged = &untagged
	}
	parser := cascade.NewParser(m.cascade, d, options.MaxReattachments)
	return &Parser{decoder: decoder, labeller: parser.Labeller(), dependencies: parser, reader: m}, nil
}

// NewParserWithSearch returns a Parser that prunes, scores and labels as the
// decoder weightsOf does, and calls search for the tree. search returns each
// word's head. The scorer takes any part, in the graph or not.
func (m *Model) NewParserWithSearch(
	weightsOf string, search func(*decoders.Graph, decoders.Scorer) []int, options Options,
) (*Parser, error) {
	p, err := m.NewParser(weightsOf, options)
	if err != nil {
		return nil, err
	}
	if p.dependencies == nil {
		return nil, fmt.Errorf("%s has no scores for the parts of a dependency tree", weightsOf)
	}
	p.dependencies.CustomSearch = search
	return p, nil
}

func checkLength(s *conll.Sentence) error {
	if len(s.Words) == 0 || len(s.Words) > decoders.MaxWords {
		return fmt.Errorf("a sentence must have 1 to %d words, and this has %d", decoders.MaxWords, len(s.Words))
	}
	return nil
}

// Parse analyses a sentence, which it does not change. If no word has a tag, and the
// parser [Parser.ReadsText], the analysis has tags too. An error is the fault of that
// sentence or request, and the Parser stays usable.
func (p *Parser) Parse(s *conll.Sentence, request conll.Request) (*conll.Analysis, error) {
	p, err := p.forLanguage(s.Language)
	if err != nil {
		return nil, err
	}
	analysis, err := p.parse(s, request)
	if err == nil && request.Entities {
		var hashed []features.Word
		if p.dependencies != nil {
			hashed = p.dependencies.Sentence().Spellings()
		}
		analysis.Entities, err = p.entities(s, hashed)
	}
	if err != nil {
		return nil, err
	}
	return analysis, nil
}

func (p *Parser) parse(s *conll.Sentence, request conll.Request) (*conll.Analysis, error) {
	if err := checkLength(s); err != nil {
		return nil, err
	}
	if request.Retag {
		if err := p.checkReadsText(); err != nil {
			return nil, err
		}
	}
	if p.dependencies != nil {
		return p.dependencies.Parse(s.Words, request)
	}
	if request.Confidence || request.KBest > 1 || request.KeepHeads {
		const format = "%s finds phrases, so it gives neither confidence nor k-best lists, and keeps no heads"
		return nil, fmt.Errorf(format, p.decoder)
	}
	return p.parsePhrases(s, request.Retag)
}

// Label analyses a sentence whose tree was found elsewhere: it gives the labels,
// the missing UPOS and the warnings. The Parser must be of a dependency decoder.
func (p *Parser) Label(s *conll.Sentence, heads []int) *conll.Analysis {
	if twin, err := p.forLanguage(s.Language); err == nil {
		p = twin
	}
	return p.labeller.Analyse(s.Words, heads)
}
