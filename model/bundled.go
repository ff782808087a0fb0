package model

import (
	_ "embed" // for the bundled model
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/arcstream/arcstream/internal/language"
	"github.com/arcstream/arcstream/model/internal/bundle"
	"github.com/arcstream/arcstream/model/internal/file"
)

//go:embed english/english.model
var english string

// bytesOf makes no copy of an embedded file, so that processes share its pages. It is part
// of the program, and as sound as the rest of it, so only a test reads its checksum.
func bytesOf(embedded string) []byte { return unsafe.Slice(unsafe.StringData(embedded), len(embedded)) }

var bundled = sync.OnceValues(func() (*Model, error) {
	m, err := readAlone("the bundled English model", bytesOf(english), file.DecodeIntact)
	if err != nil {
		return nil, err
	}
	m.hash, m.isBundled = file.JoinHashes(m.hash, file.HashOf(bytesOf(englishEntities))), true
	return m, nil
})

// Bundled returns the English model that is built in. It was trained on UD
// English-EWT, and is under that treebank's licence, CC BY-SA 4.0.
//
// Its parsers hand a text or a sentence of another Language to that language's bundled model, if the
// program has it. A program gets one by importing its package, and it is opened when it is first needed:
//
//	import _ "github.com/arcstream/arcstream/model/german"
func Bundled() (*Model, error) { return bundled() }

// otherBundled holds a func() (*Model, error) for each language beside English that has been asked for.
var otherBundled sync.Map

// BundledFor returns the bundled model of one language, by its ISO 639-1 code. That of "en" is [Bundled].
func BundledFor(code string) (*Model, error) {
	if code == language.English {
		return Bundled()
	}
	embedded, isLinked := bundle.Files[code]
	if !isLinked {
		return nil, fmt.Errorf("no model is bundled for the language %q; there are %s",
			code, strings.Join(BundledLanguages(), ", "))
	}
	open, isAskedFor := otherBundled.Load(code)
	if !isAskedFor {
		open, _ = otherBundled.LoadOrStore(code, sync.OnceValues(func() (*Model, error) {
			return readAlone("the bundled "+embedded.Name+" model", bytesOf(embedded.Content), file.DecodeIntact)
		}))
	}
	return open.(func() (*Model, error))()
}

// BundledLanguages returns the codes of the languages whose models the program has, in alphabetical order.
func BundledLanguages() []string {
	return slices.Sorted(slices.Values(append(slices.Collect(maps.Keys(bundle.Files)), language.English)))
}

// bundledOrEnglish returns the bundled model of a language if there is one, and else the English.
func bundledOrEnglish(code string) (*Model, error) {
	if _, isLinked := bundle.Files[code]; !isLinked {
		return Bundled()
	}
	return BundledFor(code)
}

// Language returns the ISO 639 code of the language that the model was trained on, or "" if its file does not say.
func (m *Model) Language() string {
	if m.isBundled {
		return language.English
	}
	return m.added.Language
}

// Hashes returns, for [Bundled], the [Model.Hash] of each language's model by its code, and opens
// none of them. For any other model it returns nil.
func (m *Model) Hashes() map[string]string {
	if !m.isBundled {
		return nil
	}
	hashes := map[string]string{language.English: m.hash}
	for code, embedded := range bundle.Files {
		hashes[code] = file.HashOf(bytesOf(embedded.Content))
	}
	return hashes
}

// Languages returns the codes of those that a parser of [Bundled] has a model for. The parser of any
// other model returns nil: it takes whatever it is given for text of its own language.
func (p *Parser) Languages() []string {
	if !p.owner.isBundled {
		return nil
	}
	return BundledLanguages()
}

// Language returns the [Model.Language] of a parser that has one model, and otherwise "".
func (p *Parser) Language() string {
	if p.owner.isBundled {
		return ""
	}
	return p.owner.Language()
}

// forLanguage returns the parser that takes input of that language: this one, or its twin with another bundled model.
func (p *Parser) forLanguage(code string) (*Parser, error) {
	if code == "" || code == language.English || !p.owner.isBundled {
		return p, nil
	}
	if twin := p.twins[code]; twin != nil {
		return twin, nil
	}
	m, err := bundledOrEnglish(code)
	if err != nil || m == p.owner {
		return p, err
	}
	twin, err := m.NewParser(p.decoder, p.options)
	if err != nil {
		return nil, err
	}
	twin.dependencies.CustomSearch = p.dependencies.CustomSearch
	p.twins[strings.Clone(code)] = twin
	return twin, nil
}
