package model

import (
	"errors"
	"fmt"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model/internal/cascade"
)

// ErrTaggedOnly says that a model was asked to segment or to tag, and has no weights for that.
var ErrTaggedOnly = errors.New("the model has no tokenizer, tagger or lemmatiser, " +
	"so it parses only tagged words; train it again to add them")

// ReadsText reports whether the parser can segment, tokenize and tag plain
// text. One for pcfg or cube always can: those borrow these stages from the bundled model.
func (p *Parser) ReadsText() bool { return p.reader.text != nil }

func (p *Parser) checkReadsText() error {
	if p.ReadsText() {
		return nil
	}
	return fmt.Errorf("%s: %w", p.reader.name, ErrTaggedOnly)
}

// Segment splits a passage into sentences and tokens. One of white space alone has none.
func (p *Parser) Segment(passage conll.Passage) ([]conll.Segment, error) {
	p, err := p.forLanguage(passage.Language)
	if err != nil {
		return nil, err
	}
	if err := p.checkReadsText(); err != nil {
		return nil, err
	}
	if p.segmenter == nil {
		p.segmenter = p.reader.text.NewSegmenter()
	}
	return p.segmenter.Segment(passage), nil
}

// Tag predicts each word's tags, features and lemma from the forms alone. It is
// for a sentence that something else will parse: [Parser.Parse] tags by itself.
func (p *Parser) Tag(s *conll.Sentence) ([]conll.Tags, error) {
	p, err := p.forLanguage(s.Language)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(p.checkReadsText(), checkLength(s)); err != nil {
		return nil, err
	}
	if p.tagging == nil {
		p.tagging = cascade.NewSentence(p.reader.cascade)
	}
	p.tagging.ReadUntagged(s.Words)
	return p.tagging.Predicted(), nil
}

// parsePhrases tags the words first where they need it, since a grammar starts from tags.
func (p *Parser) parsePhrases(s *conll.Sentence, retag bool) (*conll.Analysis, error) {
	if !retag && s.Tagged() {
		return p.phrases.Parse(s.Words).Analysis(s.Words, p.labeller), nil
	}
	tags, err := p.Tag(s)
	if err != nil {
		return nil, err
	}
	words := make([]conll.Word, len(tags))
	for i, t := range tags {
		words[i] = conll.Word{Form: s.Words[i].Form, Lemma: t.Lemma, UPOS: t.UPOS, XPOS: t.XPOS, Feats: t.Feats}
	}
	a := p.phrases.Parse(words).Analysis(words, p.labeller)
	a.Tags = tags
	return a, nil
}
