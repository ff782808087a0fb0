package pipeline

import (
	"fmt"

	"github.com/arcstream/arcstream/document"
)

// Parser is an annotator in this process, such as package model's. Only one goroutine calls it.
type Parser interface {
	// Segment finds the sentences and the tokens of plain text.
	Segment(document.Passage) ([]document.Segment, error)
	// Parse parses a sentence, and tags one that has no tags.
	Parse(*document.Sentence, document.Request) (*document.Analysis, error)
}

// handover carries what an unfinished passage holds back to the job that has the
// next one. Jobs are taken in order, so the sender is never waiting behind it.
type handover chan *document.Segmentation

// annotate is a job's work on a parser's goroutine. All its text is segmented
// first, since another job may be waiting for the last of it.
func (j *job) annotate(parser Parser, covered *Coverage, request document.Request) {
	defer close(j.annotated)
	j.analyses = make([]*document.Analysis, len(j.units))
	for i, unit := range j.units {
		if !covered.Takes(unit) {
			j.analyses[i] = document.Unannotated(unit)
		}
	}
	if j.size.Passages > 0 {
		j.segmentAll(parser)
	}
	parse := func(sentence *document.Sentence) *document.Analysis {
		analysis, err := parser.Parse(sentence, request)
		if err != nil {
			j.fail(sentence, err)
			return nil
		}
		return analysis
	}
	for i, unit := range j.units {
		sentence, isSentence := unit.(*document.Sentence)
		switch {
		case j.analyses[i] != nil && j.analyses[i].Unannotated:
		case isSentence:
			j.analyses[i] = parse(sentence)
		case j.analyses[i] != nil:
			for _, sentence := range j.analyses[i].Segmentation.Sentences {
				if analysis := parse(sentence); analysis != nil {
					sentence.Apply(analysis)
				}
			}
		}
		covered.Settle(unit, j.analyses[i])
	}
}

func (j *job) segmentAll(parser Parser) {
	var last *document.Segmentation
	if j.resumed != nil {
		last = <-j.resumed
	}
	for i, unit := range j.units {
		raw, isRaw := unit.(*document.RawText)
		if !isRaw || j.analyses[i] != nil {
			last = nil
			continue
		}
		var err error
		last, err = segment(parser, last.Continue(raw))
		if err != nil {
			j.fail(raw, err)
			continue
		}
		j.analyses[i] = &document.Analysis{Segmentation: last}
	}
	if j.unfinished != nil {
		j.unfinished <- last
	}
}

func segment(parser Parser, raw *document.RawText) (*document.Segmentation, error) {
	segments, err := parser.Segment(raw.Passage)
	if err != nil {
		return nil, err
	}
	return raw.Split(segments)
}

func (c *chunk) fail(unit document.Unit, err error) {
	if c.failures == nil {
		c.failures = map[document.Unit]error{}
	}
	c.failures[unit] = fmt.Errorf("line %d: %w", unit.FirstLine(), err)
}
