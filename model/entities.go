package model

import (
	_ "embed" // for the bundled recogniser
	"fmt"
	"sync"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/bundle"
	"github.com/arcstream/arcstream/model/internal/entity"
	"github.com/arcstream/arcstream/model/internal/file"
)

// The bundled recogniser is a file of its own, like one that [TrainEntities] writes. It
// shares no weights with the parser, so either can be trained again without the other.
//
//go:embed english/entities.model
var englishEntities string

// bundledRecogniser is opened when entities are first asked for, so that others pay nothing for it.
var bundledRecogniser = sync.OnceValues(func() (*entity.Model, error) {
	m, err := readAlone("the bundled English entities", bytesOf(englishEntities), file.DecodeIntact)
	if err != nil {
		return nil, err
	}
	return m.entities, nil
})

// FindsEntities reports whether the model has weights for named entities. The
// parsers of one that has none use those of the bundled model of each sentence's language.
func (m *Model) FindsEntities() bool { return m.entities != nil || m.isBundled }

// EntityTypes returns the types that the model's parsers find, most frequent first. Do not change them.
func (m *Model) EntityTypes() ([]string, error) {
	recogniser, err := m.recogniser(m.Language())
	if err != nil {
		return nil, err
	}
	return recogniser.Types, nil
}

// recogniser returns the model's own or else a bundled one: that of the given language, or the English.
func (m *Model) recogniser(language string) (*entity.Model, error) {
	if m.entities != nil {
		return m.entities, nil
	}
	if _, isLinked := bundle.Files[language]; !isLinked {
		return bundledRecogniser()
	}
	lender, err := BundledFor(language)
	if err != nil {
		return nil, err
	}
	if lender.entities == nil {
		return nil, fmt.Errorf("%s has none", lender.name)
	}
	return lender.entities, nil
}

// Entities finds a sentence's named entities, from its forms alone. It is for a sentence
// that something else has parsed: [Parser.Parse] finds them if its request says so.
func (p *Parser) Entities(s *conll.Sentence) ([]document.Span, error) {
	if err := checkLength(s); err != nil {
		return nil, err
	}
	return p.entities(s, nil)
}

// entities takes the words' hashes if the parser has made them, and otherwise nil.
func (p *Parser) entities(s *conll.Sentence, hashed []features.Word) ([]document.Span, error) {
	m, err := p.owner.recogniser(s.Language)
	if err != nil {
		return nil, fmt.Errorf("finding entities: %w", err)
	}
	recogniser := p.recognisers[m]
	if recogniser == nil {
		recogniser = m.NewRecogniser()
		p.recognisers[m] = recogniser
	}
	if hashed != nil {
		return recogniser.FindInHashed(hashed), nil
	}
	return recogniser.Find(s.Words), nil
}
