package dispatch

import (
	"context"
	"errors"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/host"
)

// A route by length must know a text's longest sentence before it chooses the
// decoder that cuts the text. So the bundled tokenizer measures it first. A record
// then takes the same route whichever decoders are swapped, tried out or down.

// measure is what is known of a record's length.
type measure struct {
	done    bool
	longest int
	// cutting is the same at each try, as a task's records are.
	cutting host.Record
}

// awaitsLength returns the route that cannot judge a record until its text is
// measured, or nil.
func (b *batch) awaitsLength(t *table, i int) *route {
	if !b.needs[i].words || b.measures[i] != nil && b.measures[i].done {
		return nil
	}
	for _, route := range t.routes {
		switch {
		case !route.takesSource(&b.records[i]):
		case route.goesByLength():
			return route
		default:
			return nil
		}
	}
	return nil
}

// measureAll measures the pending records that need it. If the tokenizer is down
// they stay as they are, and one that it fails on gets its error.
func (b *batch) measureAll(ctx context.Context, t *table, by *tagger) {
	var small []int
	for _, i := range b.pending {
		if b.awaitsLength(t, i) == nil {
			continue
		}
		if b.measures == nil {
			b.measures = map[int]*measure{}
		}
		if b.measures[i] == nil {
			b.measures[i] = &measure{}
		}
		if b.records[i].Survey != nil {
			b.measureLarge(ctx, i, by)
		} else {
			small = append(small, i)
		}
	}
	if len(small) == 0 {
		return
	}
	records := make([]*host.Record, len(small))
	for at, i := range small {
		records[at] = b.measures[i].ask(b.records[i].Sentences)
	}
	answers, err := b.cut(ctx, by, records...)
	if err != nil {
		return
	}
	for _, i := range small {
		m := b.measures[i]
		_, b.results[i].Err = m.take(answers, by)
		m.done, answers = true, answers[len(m.cutting.Sentences):]
	}
}

func (b *batch) measureLarge(ctx context.Context, i int, by *tagger) {
	m := b.measures[i]
	var outage error
	err := b.records[i].Survey(func(sentences []*conll.Sentence) ([]*conll.Analysis, error) {
		var answers []host.Answer
		answers, outage = b.cut(ctx, by, m.ask(sentences))
		if outage != nil {
			return nil, outage
		}
		analyses, fault := m.take(answers, by)
		if fault != nil {
			return nil, fault
		}
		return analyses, nil
	})
	// Any other error is the reader's, and comes again when the record is parsed.
	m.done = outage == nil
	b.results[i].Err, _ = errors.AsType[*RecordError](err)
}

func (b *batch) cut(ctx context.Context, by *tagger, records ...*host.Record) ([]host.Answer, error) {
	b.waits.beginParse(by)
	defer b.waits.endParse(by)
	return by.run(ctx, records)
}

func (m *measure) ask(sentences []*conll.Sentence) *host.Record {
	m.cutting.Sentences = sentences
	return &m.cutting
}

// take measures the leading answers, which are for what was asked.
func (m *measure) take(answers []host.Answer, by *tagger) ([]*conll.Analysis, *RecordError) {
	asked := m.cutting.Sentences
	analyses := make([]*conll.Analysis, len(asked))
	fault := collect(analyses, answers[:len(asked)], asked, 0, by.name)
	if fault != nil {
		return nil, fault
	}
	for _, analysis := range analyses {
		if analysis.Segmentation == nil {
			continue
		}
		for _, sentence := range analysis.Segmentation.Sentences {
			m.longest = max(m.longest, len(sentence.Words))
		}
	}
	return analyses, nil
}
