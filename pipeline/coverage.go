package pipeline

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/language"
)

// Coverage says which languages an annotator knows. The zero value is of one that takes whatever it is sent.
type Coverage struct {
	// Languages, if there are any, are those that it has a model for.
	Languages []string
	// Own is the language of an annotator that has one model, if that is known.
	Own string
}

// Multilingual is a [Parser] that knows its languages, as package model's does.
type Multilingual interface {
	// Languages and Language are the fields of a [Coverage].
	Languages() []string
	Language() string
}

func coverageOf(parser Parser) Coverage {
	if knows, isMultilingual := parser.(Multilingual); isMultilingual {
		return Coverage{Languages: knows.Languages(), Own: knows.Language()}
	}
	return Coverage{}
}

// Takes reports whether the annotator is to be given a unit. Any other gets [document.Unannotated]. Tagged words are
// taken in every language, since a parser can go by their tags, and warns that it does not know the words.
func (c *Coverage) Takes(unit document.Unit) bool {
	code, _ := document.LanguageOf(unit)
	return len(c.Languages) == 0 || code == "" || slices.Contains(c.Languages, code) || unit.Tagged()
}

// LanguageOf returns the language that a unit is said to be in, once the annotator has had it. That is a single
// model's own where the text left a doubt, and also if it is one that no text could have been identified as.
func (c *Coverage) LanguageOf(unit document.Unit) string {
	code, isDefault := document.LanguageOf(unit)
	if len(c.Languages) == 0 && c.Own != "" && (isDefault || !language.IsKnown(c.Own)) {
		return c.Own
	}
	return code
}

// Settle has a unit's analysis say what [Coverage.LanguageOf] does.
func (c *Coverage) Settle(unit document.Unit, analysis *document.Analysis) {
	if c.Own != "" && analysis != nil {
		analysis.Language = c.LanguageOf(unit)
	}
}
