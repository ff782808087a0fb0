// Package entity finds named entities, in integers, so that the result is the same on every CPU.
//
//	wordclasses.go  what is known of words that training has seen seldom or never
//	recogniser.go   a small network scores each word's part in an entity of each type
//	viterbi.go      the best sequence of parts that makes whole entities
//
// It reads the forms alone, so it works behind any decoder. A [Model] never changes,
// and may be shared. A [Recogniser] serves one goroutine.
package entity

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// MaxTypes bounds the time that a word takes.
const MaxTypes = 250

// Model is a trained recogniser.
type Model struct {
	// Types are the entities' types, most frequent first.
	Types []string `json:"types"`
	Sizes nn.Sizes `json:"sizes"`

	// Network has a class for each part of each type: see [Class].
	Network *nn.Network `json:"-"`
	Words   WordClasses `json:"-"`
}

// The sections of a model file that hold a Model. The first is JSON, and has all but the weights.
const (
	listSection    = "entities/lists"
	networkSection = "entities/network"
	wordSection    = "entities/words"
)

// Store adds the model to a file's sections.
func (m *Model) Store(sections map[string][]byte) (err error) {
	sections[networkSection] = m.Network.Marshal()
	sections[wordSection] = m.Words
	sections[listSection], err = json.Marshal(m)
	return err
}

// Load is the inverse of Store, and keeps using the sections. It returns nil if they hold no Model.
func Load(sections map[string][]byte) (m *Model, err error) {
	lists, present := sections[listSection]
	if !present {
		return nil, nil
	}
	m = &Model{Words: sections[wordSection]}
	if err := json.Unmarshal(lists, m); err != nil {
		return nil, fmt.Errorf("its section %q: %w", listSection, err)
	}
	if err := CheckTypes(m.Types); err != nil {
		return nil, err
	}
	if len(m.Words)%wordEntrySize != 0 {
		return nil, errors.New("its table of word classes has an impossible size")
	}
	m.Network, err = nn.Unmarshal(sections[networkSection], m.Sizes, nn.Outputs{Classes: Classes(len(m.Types))})
	if err != nil {
		return nil, err
	}
	return m, nil
}

// CheckTypes reports why a model cannot have these types.
func CheckTypes(types []string) error {
	if len(types) == 0 || len(types) > MaxTypes {
		return fmt.Errorf("there are %d types of entity, and a model takes 1 to %d", len(types), MaxTypes)
	}
	for _, name := range types {
		if document.CheckEntities([]document.Span{{First: 1, Last: 1, Type: name}}, 1) != nil {
			return fmt.Errorf("the type of entity %q cannot stand in a column", name)
		}
	}
	return nil
}
