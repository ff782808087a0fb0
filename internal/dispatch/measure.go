package dispatch

import (
	"context"
	"errors"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/host"
)

// A route by length must know a text's longest sentence before it chooses the
// decoder that segments the text. So the bundled tokenizer measures it first. A record
// then takes the same route whichever decoders are swapped, tried out or down.

// measure is what is known of a record's length.
type measure struct {
	done    bool
	longest int
	// segmenting is the same at each try, as a task's records are.
	segmenting host.Record
}

// awaitsLength returns the route that cannot judge a record until its text is
// measured, or nil.
func (w *workload) awaitsLength(t *table, i int) *route {
	if !w.needs[i].words || w.measures[i] != nil && w.measures[i].done {
		return nil
	}
	return t.awaitsLength(&w.records[i])
}

// awaitsLength returns the first route that may take a record, if that goes by length.
func (t *table) awaitsLength(record *Input) *route {
	for _, route := range t.routes {
		switch {
		case !route.takesSource(record):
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
func (w *workload) measureAll(ctx context.Context, t *table, by *tagger) {
	var small []int
	for _, i := range w.pending {
		if w.awaitsLength(t, i) == nil {
			continue
		}
		if w.measures == nil {
			w.measures = map[int]*measure{}
		}
		if w.measures[i] == nil {
			w.measures[i] = &measure{}
		}
		if w.records[i].Survey != nil {
			w.measureLarge(ctx, i, by)
		} else {
			small = append(small, i)
		}
	}
	if len(small) == 0 {
		return
	}
	records := make([]*host.Record, len(small))
	for at, i := range small {
		records[at] = w.measures[i].ask(w.records[i].Units)
	}
	answers, err := w.segment(ctx, by, records...)
	if err != nil {
		return
	}
	for _, i := range small {
		m := w.measures[i]
		_, w.results[i].Err = m.take(answers, by)
		m.done, answers = true, answers[len(m.segmenting.Units):]
	}
}

func (w *workload) measureLarge(ctx context.Context, i int, by *tagger) {
	m := w.measures[i]
	var outage error
	err := w.records[i].Survey(func(units []document.Unit) ([]*conll.Analysis, error) {
		var answers []host.Answer
		answers, outage = w.segment(ctx, by, m.ask(units))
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
	w.results[i].Err, _ = errors.AsType[*RecordError](err)
}

func (w *workload) segment(ctx context.Context, by *tagger, records ...*host.Record) ([]host.Answer, error) {
	w.waits.beginParse(by)
	defer w.waits.endParse(by)
	return by.run(ctx, records)
}

func (m *measure) ask(units []document.Unit) *host.Record {
	m.segmenting.Units = units
	return &m.segmenting
}

// take measures the leading answers, which are for what was asked.
func (m *measure) take(answers []host.Answer, by *tagger) ([]*conll.Analysis, *RecordError) {
	asked := m.segmenting.Units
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
