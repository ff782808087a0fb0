package model

import (
	"errors"
	"fmt"

	"github.com/arcstream/arcstream/conll"
)

// ErrTaggedOnly says that a model was asked to segment or to tag, and has no weights for that.
var ErrTaggedOnly = errors.New("it parses only tagged words")

// ReadsText reports whether the model can cut text into sentences and words, and tag them.
func (m *Model) ReadsText() bool { return false }

// Segment cuts a passage into sentences and tokens. One of white space alone has none.
func (p *Parser) Segment(conll.Passage) ([]conll.Segment, error) {
	return nil, fmt.Errorf("the model has no tokenizer, so %w", ErrTaggedOnly)
}

// Tag predicts each word's tags, features and lemma from the forms alone. It is
// for a sentence that something else will parse: [Parser.Parse] tags by itself.
func (p *Parser) Tag(*conll.Sentence) ([]conll.Tags, error) {
	return nil, fmt.Errorf("the model has no tagger, so %w", ErrTaggedOnly)
}
