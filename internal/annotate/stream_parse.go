package annotate

import (
	"errors"
	"fmt"

	"github.com/arcstream/arcstream/conll"
)

// Segmenter is a [Parser] that can also cut plain text.
type Segmenter interface {
	Segment(conll.Passage) ([]conll.Segment, error)
}

// handover carries what an unfinished passage holds back to the batch that has
// the next one. Batches are taken in order, so the sender is never waiting behind it.
type handover chan *conll.Segmentation

// parse is a batch's work on a parser's goroutine. All its passages are cut
// first, since another batch may be waiting for the last.
func (s *Stream) parse(parser Parser, b *batch) {
	defer close(b.parsed)
	if b.size.Passages > 0 {
		b.cutPassages(parser)
	}
	for _, read := range b.sentences {
		for _, sentence := range Parsed(read) {
			analysis, err := parser.Parse(sentence, s.Request)
			if err != nil {
				b.failParse(sentence, err)
				continue
			}
			sentence.Apply(analysis)
		}
	}
}

func (b *batch) cutPassages(parser Parser) {
	var last *conll.Segmentation
	if b.resumed != nil {
		last = <-b.resumed
	}
	for _, read := range b.sentences {
		if read.Passage == nil {
			continue
		}
		var err error
		last, err = cut(parser, last.Resume(read))
		if err != nil {
			b.failParse(read, err)
			continue
		}
		read.Apply(&conll.Analysis{Segmentation: last})
	}
	if b.unfinished != nil {
		b.unfinished <- last
	}
}

func cut(parser Parser, passage *conll.Sentence) (*conll.Segmentation, error) {
	segmenter, ok := parser.(Segmenter)
	if !ok {
		return nil, errors.New("the parser cannot cut text into words")
	}
	segments, err := segmenter.Segment(*passage.Passage)
	if err != nil {
		return nil, err
	}
	return passage.Cut(segments)
}

func (b *batch) failParse(sentence *conll.Sentence, err error) {
	if b.parseErrors == nil {
		b.parseErrors = map[*conll.Sentence]error{}
	}
	b.parseErrors[sentence] = fmt.Errorf("line %d: %w", sentence.Line, err)
}
